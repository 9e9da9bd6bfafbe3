"""One tab's work: its files, their tagging, and the corrections made to that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from threading import Lock
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from agts.app.corpus import Corpus, Section, tag_corpus
from agts.app.progress import Progress
from agts.app.taggers import DEFAULT_CHOICE, TAG_CHOICES, tagger_for
from agts.corpus.changes import Changes, changed
from agts.corpus.snapshot import Snapshot
from agts.errors import AgtsError
from agts.formats.read.reader import INPUT_FORMATS
from agts.formats.read.source import ReadOptions
from agts.formats.read.table.metadata_file import read_metadata
from agts.formats.write.page import WHY
from agts.jobs.inputs import Input, inputs_in_memory

PASTED = "pasted"
MOST_STORED_BYTES = 1 << 30


class Conflict(AgtsError):
    """Another tab has changed what this request was about."""


class Settings(NamedTuple):
    """What the form of the first page says. The names are those of its controls."""

    text: str = ""
    tags: str = DEFAULT_CHOICE
    wordlist: str = ""
    rules: str = ""
    metadata: str = ""
    text_column: str = ""
    id_column: str = ""
    input_format: str = "auto"
    encoding: str = ""
    tags_again: bool = False


class Review(NamedTuple):
    """What has been done to one section."""

    revision: int = 0
    kept: object = None
    """The page's own record of its steps, for undoing them."""
    changes: Changes = MappingProxyType({})


@dataclass
class Workspace:
    files: dict[str, bytes] = field(default_factory=dict)
    """By name. A name is only a label: nothing on disk is ever found by it."""
    settings: Settings = field(default_factory=Settings)
    corpus: Corpus | None = None
    is_downloaded: bool = True
    """Whether the tagged text has been downloaded since the last correction."""
    _reviews: dict[str, Review] = field(default_factory=dict)
    """By `Section.key`, so that they outlast tagging again."""
    _revised: dict[Section, tuple[int, Snapshot]] = field(default_factory=dict)
    _lock: Lock = field(default_factory=Lock)

    def add_file(self, name: str, data: bytes) -> None:
        with self._lock:
            files = self.files | {name: data}
            if sum(map(len, files.values())) > MOST_STORED_BYTES:
                problem = f"the app holds {MOST_STORED_BYTES >> 20:,} MB of files at most"
                raise AgtsError(f"{name}: {problem}; take out some, or use `agts tag`")
            self.files = files

    def remove_files(self, names: list[str]) -> None:
        with self._lock:
            self.files = {name: self.files[name] for name in self.files.keys() - names}

    def tag(self, settings: Settings, progress: Progress) -> None:
        """Tag everything afresh. If that fails or is stopped, the earlier tagging stands."""
        if (choice := TAG_CHOICES.get(settings.tags)) is None:
            raise AgtsError(f"choose the tags from {', '.join(TAG_CHOICES)}")
        tagger = tagger_for(choice.model, choice.tagset, settings.wordlist, settings.rules)
        files = dict(self.files)
        options = _read_options(settings, files, progress)
        files.pop(settings.metadata, None)
        corpus = tag_corpus(tagger, _inputs(settings.text, files), options, progress)
        if not corpus.sections:
            raise AgtsError("\n".join(corpus.failures + corpus.messages))
        with self._lock:
            keys = {section.key for section in corpus.sections}
            earlier = self.corpus.sections if self.corpus else []
            left = [each for each in earlier if self.review(each).changes and each.key not in keys]
            for name in dict.fromkeys(section.tagged.batch.text_id.at(0) for section in left):
                problem = "its corrections are set aside, since its words or its tagset changed"
                corpus.messages.append(f"{name}: {problem}; tag it as before to have them back")
            self.settings, self.corpus, self._revised = settings, corpus, {}

    def review(self, section: Section) -> Review:
        return self._reviews.get(section.key, Review())

    def keep(self, section: Section, review: Review) -> None:
        """Keep the review that follows the present one. Raises Conflict for any other."""
        revised = changed(section.tagged, review.changes, section.tagging)
        with self._lock:
            if review.revision != self.review(section).revision + 1:
                raise Conflict("another tab has corrected this text meanwhile")
            self._reviews[section.key] = review
            self._revised[section] = review.revision, revised
            self.is_downloaded = not any(each.changes for each in self._reviews.values())

    def revised(self, corpus: Corpus) -> dict[Section, Snapshot]:
        """Return each section as corrected, with its sentences numbered on from the one before."""
        revised: dict[Section, Snapshot] = {}
        last: tuple[str, int] | None = None
        for section in corpus.sections:
            tagged = self._corrected(section)
            batch = tagged.batch
            if last and last[0] == batch.text_id.at(0) and (shift := last[1] + 1 - batch.number[0]):
                is_same_text = np.array(batch.text_id.strings()) == last[0]
                number = batch.number + shift * is_same_text
                tagged = replace(tagged, batch=(batch := replace(batch, number=number)))
            last = batch.text_id.at(-1), int(batch.number[-1])
            revised[section] = tagged
        return revised

    def with_reasons(self, section: Section, tagged: Snapshot) -> Snapshot:
        """Add to a section from `revised` the layer that the review page shows as its reasons."""
        if section.reasons is None:
            return tagged
        explained = section.tagged.with_layers({WHY: section.reasons})
        why = changed(explained, self.review(section).changes, None).layers[WHY]
        return tagged.with_layers({WHY: why})

    def _corrected(self, section: Section) -> Snapshot:
        review = self.review(section)
        revision, tagged = self._revised.get(section, (0, section.tagged))
        if revision != review.revision:
            tagged = changed(section.tagged, review.changes, section.tagging)
            self._revised[section] = review.revision, tagged
        return tagged


def _inputs(text: str, files: Mapping[str, bytes]) -> list[Input]:
    inputs = inputs_in_memory(files)
    if text.strip():
        data = text.encode(errors="replace")
        inputs.insert(0, Input(None, "the pasted text", PASTED, len(data), None, data, True))
    if not inputs:
        raise AgtsError("there is nothing to tag; paste some text, or add a file")
    return inputs


def _read_options(
    settings: Settings, files: Mapping[str, bytes], progress: Progress
) -> ReadOptions:
    if settings.input_format not in INPUT_FORMATS:
        raise AgtsError(f"choose the input format from {', '.join(INPUT_FORMATS)}")
    encoding, id_column = settings.encoding.strip() or None, settings.id_column.strip() or None
    try:
        b"    ".decode(encoding or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise AgtsError(f"there is no text encoding {encoding!r}; try windows-1252") from None
    metadata = None
    if name := settings.metadata:
        if name not in files:
            raise AgtsError(f"{name}: is not among the files; add it, or choose another table")
        metadata = read_metadata(name, id_column, progress.say, files[name])
    columns = tuple(filter(None, map(str.strip, settings.text_column.split(";"))))
    keeps_tags = not settings.tags_again
    return ReadOptions(settings.input_format, encoding, columns, id_column, metadata, keeps_tags)
