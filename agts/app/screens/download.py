"""A corpus as a file: itself, or its text in any output format, as one document or a zip."""

import re
from collections.abc import Sequence
from typing import Any, BinaryIO, NamedTuple, cast
from zipfile import ZIP_DEFLATED, ZipFile

from flask import Blueprint

from agts.app.forms import filled
from agts.app.progress import RequestProgress
from agts.app.study import Json, Study, held, opened_study
from agts.corpus.file import SourceFile
from agts.errors import AgtsError
from agts.files.corpus_files import EXTENSION
from agts.formats.write.page import Page
from agts.formats.write.spreadsheet import Csv, Xlsx
from agts.formats.write.workbook import MOST_ROWS
from agts.formats.write.writer import FORMATS, Frame, Writer, writer_for
from agts.jobs.document import Document
from agts.jobs.inputs import Input
from agts.jobs.job import Job
from agts.jobs.output import Output
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess
from agts.model.output_tagset import tags_as_written

CORPUS = "corpus"

routes = Blueprint("download", __name__)


class DownloadForm(NamedTuple):
    format: str = "vertical"
    as_zip: bool = False


class _StoppableXlsx(Xlsx):
    """Most of a workbook's time goes in packing its rows, so that too is shown and stopped."""

    most_tokens = MOST_ROWS - 1

    def __init__(self, table: Writer, progress: RequestProgress) -> None:
        super().__init__(table)
        self._progress = progress

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        frame = super().frame(input_format, is_alone)
        pack = cast(Any, frame.pack)
        return frame._replace(pack=lambda lines: pack(self._counted(lines)))

    def _counted(self, lines: BinaryIO) -> object:
        for line in self._progress.through(lines):
            self._progress.done += 1
            yield line


@routes.post("/download")
def download() -> Json:
    form = filled(DownloadForm)
    if form.format not in (CORPUS, *FORMATS):
        raise AgtsError(f"choose the format from {', '.join([CORPUS, *FORMATS])}")
    with opened_study() as study, held().transfers.download() as path:
        if form.format == CORPUS:
            study.corpus.database.copy_to(path, study.progress.advance)
            return {"file": path.name, "name": study.name + EXTENSION}
        with study.corpus.database.reading(), path.open("wb") as file:
            _export(study, form, file)
    extension = ".zip" if form.as_zip else FORMATS[form.format].extension
    return {"file": path.name, "name": f"{study.name}.tagged{extension}"}


def _export(study: Study, form: DownloadForm, file: BinaryIO) -> None:
    sources = study.corpus.sources()
    layers = list(dict.fromkeys(name for source in sources for name in source.about["layers"]))
    writer = _writer(study, form.format, layers)
    _check_size(study, writer, form.as_zip)
    job = Job(study.tagger, writer, explains=form.format == "html", stored_layers=layers)
    study.progress.total = study.tokens * (2 if form.format == "xlsx" else 1)
    if not form.as_zip:
        _write(study, job, sources, file)
        return
    extension = FORMATS[form.format].extension
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for source in sources:
            name = _safe(source.name)
            while name + extension in archive.NameToInfo:
                name += "~"
            with archive.open(name + extension, "w", force_zip64=True) as member:
                _write(study, job, [source], cast(BinaryIO, member))


def _writer(study: Study, output_format: str, layers: Sequence[str]) -> Writer:
    if output_format == "html":
        recipe = study.corpus.recipe
        written = recipe.tags.written() if recipe and recipe.tags else None
        return Page(tags_as_written(written.tagset, written.spelling) if written else ())
    if output_format == "xlsx":
        return _StoppableXlsx(Csv(layers), study.progress)
    return Csv(layers) if output_format == "csv" else writer_for(output_format)


def _check_size(study: Study, writer: Writer, as_zip: bool) -> None:
    """Refuse at once a file that would be too large for its format."""
    sizes: dict[int, int] = {}
    for text in study.corpus.texts():
        sizes[text.source] = sizes.get(text.source, 0) + text.tokens
    largest = max(sizes.values(), default=0)
    size, most = largest if as_zip else study.tokens, writer.most_tokens
    if most and size > most:
        problem = f"one file of this format holds {most:,} tokens, and this would have {size:,}"
        remedy = "ask for a file for each input, or " * (largest <= most)
        raise AgtsError(f"{problem}; {remedy}choose another format, such as CSV")


def _write(study: Study, job: Job, sources: Sequence[SourceFile], file: BinaryIO) -> None:
    path = str(study.corpus.path)
    inputs = [Input(path, study.name, each.name, 0, stored=each.id) for each in sources]
    document = Document(job.writer, Output(file, study.name, may_zip=False), len(inputs) == 1)
    for chunks in tag_inputs(job, inputs, False, ThisProcess(job), study.progress):
        document.add(chunks)
    document.close()


def _safe(name: str) -> str:
    """Return a relative path that any system can unpack, and that stays within its folder."""
    parts = (re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", part) for part in re.split(r"[/\\]", name))
    return "/".join(part for part in parts if part.strip(". ")) or "text"
