"""The corrected text in any output format: one document, or a zip with one for each input."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BytesIO
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from agts.app.corpus import Corpus, Section, TaggedFile, Wordless
from agts.app.progress import Progress
from agts.app.workspace import Workspace
from agts.arrays.strings import encoded
from agts.core.tagset import Tag
from agts.corpus.snapshot import Snapshot, empty
from agts.errors import AgtsError
from agts.formats.read.prose import Spaces
from agts.formats.write.cells import space_after
from agts.formats.write.page import Page, tags_as_written
from agts.formats.write.spreadsheet import Csv, Xlsx
from agts.formats.write.writer import FORMATS, Writer, writer_for
from agts.jobs.document import Document
from agts.jobs.output import Output
from agts.jobs.tasks import Chunk


class DownloadForm(NamedTuple):
    format: str = "vertical"
    as_zip: bool = False


def tags_of(section: Section) -> Sequence[Tag]:
    """Return the tags that a reviewer may give the section's words."""
    if section.tagging is None:
        return ()
    written = section.tagging.written
    return tags_as_written(written.tagset, written.spelling)


class Download:
    def __init__(self, workspace: Workspace, corpus: Corpus, form: DownloadForm) -> None:
        if form.format not in FORMATS:
            raise AgtsError(f"choose the format from {', '.join(FORMATS)}")
        self._workspace, self._corpus, self._form = workspace, corpus, form
        self._revised = workspace.revised(corpus)
        self._layers = list({name: 0 for each in self._revised.values() for name in each.layers})
        self._writer = self._chosen_writer()

    @property
    def name(self) -> str:
        files = self._corpus.files
        stem = _safe(files[0].source.name).rpartition("/")[2] if len(files) == 1 else "texts"
        extension = ".zip" if self._form.as_zip else FORMATS[self._form.format].extension
        return f"{stem}.tagged{extension}"

    def data(self, progress: Progress) -> bytes:
        progress.total = len(self._revised)
        if not self._form.as_zip:
            return self._document(self._corpus.files, self._corpus.is_one_input, progress)
        archive = BytesIO()
        with ZipFile(archive, "w", ZIP_DEFLATED) as zipped:
            for file in self._corpus.files:
                name = _safe(file.source.name)
                while name + FORMATS[self._form.format].extension in zipped.NameToInfo:
                    name += "~"
                name += FORMATS[self._form.format].extension
                zipped.writestr(name, self._document([file], True, progress))
        return archive.getvalue()

    def _chosen_writer(self) -> Writer:
        if self._form.format == "html":
            return Page(tags_of(self._corpus.sections[0]))
        if self._form.format in ("csv", "xlsx"):
            return Csv(self._layers) if self._form.format == "csv" else Xlsx(Csv(self._layers))
        return writer_for(self._form.format)

    def _document(self, files: Sequence[TaggedFile], is_alone: bool, progress: Progress) -> bytes:
        tokens = sum(len(self._revised[each].p) for file in files for each in file.sections)
        if (most := self._writer.most_tokens) and tokens > most:
            remedy = "ask for a file for each input" if len(files) > 1 else "choose another format"
            raise AgtsError(f"one file of this format holds {most:,} tokens at most; {remedy}")
        stream = BytesIO()
        document = Document(self._writer, Output(stream, self.name, may_zip=False), is_alone)
        for file in files:
            document.add(self._chunks(file, progress))
        document.close()
        return stream.getvalue()

    def _chunks(self, file: TaggedFile, progress: Progress) -> Iterator[Chunk]:
        """An input keeps its own markup or trees, unless its words or sentences have changed."""
        is_divided = any(
            self._revised[each].batch.words is not each.tagged.batch.words for each in file.sections
        )
        input_format = "text" if is_divided else file.input_format
        yield Chunk(input_format, b"", 0)
        for part in file.parts:
            if isinstance(part, Section):
                tagged = self._to_write(part, is_divided)
                progress.advance(1, len(tagged.p))
                yield Chunk(input_format, encoded(self._writer.body(tagged)), len(tagged.p))
            elif isinstance(part, Wordless) and not is_divided:
                yield Chunk(input_format, encoded(self._writer.without_words(part.carried)), 0)

    def _to_write(self, section: Section, is_divided: bool) -> Snapshot:
        tagged = self._revised[section]
        batch, blank = tagged.batch, empty(len(tagged.p))
        if is_divided:
            batch = replace(batch, carried=Spaces(space_after(batch)))
        layers = {name: tagged.layers.get(name, blank) for name in self._layers}
        tagged = replace(tagged, batch=batch, layer_columns=layers)
        is_page = isinstance(self._writer, Page)
        return self._workspace.with_reasons(section, tagged) if is_page else tagged


def _safe(name: str) -> str:
    """Return a relative path that any system can unpack, and that stays within its folder."""
    parts = (re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", part) for part in re.split(r"[/\\]", name))
    return "/".join(part for part in parts if part.strip(". ")) or "text"
