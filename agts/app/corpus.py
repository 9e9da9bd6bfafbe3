"""Tagging a workspace's inputs, as the commands do, into sections that are kept in memory."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from secrets import token_hex
from threading import Lock
from typing import NamedTuple

from agts.app.progress import Progress
from agts.arrays.column import Column
from agts.core.batch import Tagged
from agts.corpus.already_tagged import Completed, shipped_tagger
from agts.corpus.changes import Tagging
from agts.corpus.snapshot import Snapshot
from agts.errors import AgtsError
from agts.explain.reasons import reasons
from agts.formats.read.source import ReadOptions
from agts.formats.write.cells import compact
from agts.formats.write.writer import Writer
from agts.jobs.inputs import Input
from agts.jobs.tasks import BadInput, Job, tag_inputs
from agts.jobs.workers import ThisProcess
from agts.model.disk_cache import digest
from agts.model.written_tags import WrittenTags
from agts.tagger import Tagger

MOST_TOKENS = 3_000_000
SECTION_CHARACTERS = 100_000

_PDF_LIBRARY = Lock()
"""PDFium must not be used by two threads at once."""


@dataclass(eq=False)
class Section:
    """Whole sentences of one input, as they were tagged: what is reviewed at one time."""

    tagged: Snapshot
    tagging: Tagging | None
    """None if no model knows its tags."""
    was_tagged: bool
    """Whether its tags are those of its file."""

    @cached_property
    def key(self) -> str:
        """Sections that are alike in their words and their tagset can have the same corrections."""
        batch, written = self.tagged.batch, self.tagging and self.tagging.written
        tagset = [*written.tagset.names, written.spelling] if written else []
        words = "\0".join(batch.spelling.strings())
        places = (str(each.tolist()) for each in (batch.words.token_offsets, batch.number[:1]))
        return digest([*tagset, batch.text_id.at(0), *places, words])

    @cached_property
    def reasons(self) -> Column | None:
        """Few sections are ever opened, so each is tagged again when its reasons are wanted."""
        if self.was_tagged or self.tagging is None:
            return None
        return compact(reasons(self.tagging.tagger.analyse(self.tagged.batch)))


class Wordless(NamedTuple):
    """A stretch of markup or comments with no sentence in it."""

    carried: object


class TaggedFile(NamedTuple):
    source: Input
    input_format: str
    parts: list[Section | Wordless]

    @property
    def sections(self) -> list[Section]:
        return [part for part in self.parts if isinstance(part, Section)]


@dataclass
class Corpus:
    tagger: Tagger
    files: list[TaggedFile] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    """Why each input that is not among `files` could not be read."""
    messages: list[str] = field(default_factory=list)
    is_one_input: bool = True
    version: str = field(default_factory=lambda: token_hex(4))
    """Tells a page whether what it shows is still this tagging."""

    @cached_property
    def sections(self) -> list[Section]:
        return [section for file in self.files for section in file.sections]


class _Keeper(Writer):
    """Keeps each batch, and writes only its number among `parts`."""

    needs_unique_ids = True
    piece_size = SECTION_CHARACTERS

    def __init__(self, tagger: Tagger) -> None:
        tagset = tagger.engine.options.tagset
        spelling = tagset if tagset in tagger.tagset.output_tagsets else ""
        self._tagging = Tagging(tagger, WrittenTags(tagger.tagset, spelling))
        self.parts: list[Section | Wordless] = []

    def body(self, tagged: Tagged) -> str:
        if not isinstance(tagged, Completed):
            return self._kept(Section(Snapshot.of(tagged), self._tagging, was_tagged=False))
        written, tagger = tagged.written_tags, self._tagging.tagger
        tagger = shipped_tagger(written.model) if written and written.model else tagger
        tagging = Tagging(tagger, written) if written else None
        return self._kept(Section(Snapshot.of(tagged), tagging, was_tagged=True))

    def without_words(self, carried: object) -> str:
        return self._kept(Wordless(carried))

    def _kept(self, part: Section | Wordless) -> str:
        self.parts.append(part)
        return str(len(self.parts) - 1)


def tag_corpus(
    tagger: Tagger, inputs: Sequence[Input], options: ReadOptions, progress: Progress
) -> Corpus:
    """Tag the inputs. One that cannot be read is reported, and the others are finished."""
    keeper = _Keeper(tagger)
    job = Job(tagger, keeper, options)
    corpus = Corpus(tagger, messages=progress.messages, is_one_input=len(inputs) == 1)
    progress.total = sum(source.size or 0 for source in inputs)
    with _in_turn(progress) if any(map(_may_be_pdf, inputs)) else nullcontext():
        done = tag_inputs(job, inputs, False, ThisProcess(job), progress)
        for source, chunks in zip(inputs, done, strict=True):
            parts, input_format = [], "text"
            try:
                for chunk in chunks:
                    input_format = chunk.input_format
                    parts += [keeper.parts[int(chunk.data)]] if chunk.data else []
                    if progress.tokens > MOST_TOKENS:
                        problem = f"the app holds {MOST_TOKENS:,} tokens at most"
                        raise AgtsError(f"{problem}; take out some files, or use `agts tag`")
            except BadInput as error:
                corpus.failures.append(str(error))
                continue
            corpus.files.append(TaggedFile(source, input_format, parts))
            if not corpus.files[-1].sections:
                progress.say(f"{source.shown}: has no words")
    return corpus


def _may_be_pdf(source: Input) -> bool:
    head = (source.data or b"")[:4096]
    return b"%PDF-" in head or head.startswith(b"\x1f\x8b") or source.shown.lower().endswith(".pdf")


@contextmanager
def _in_turn(progress: Progress) -> Iterator[None]:
    """Wait for the PDF library, unless the work is stopped meanwhile."""
    while not _PDF_LIBRARY.acquire(timeout=0.2):
        progress.advance(0, 0)
    try:
        yield
    finally:
        _PDF_LIBRARY.release()
