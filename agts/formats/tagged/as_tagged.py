"""A tagged corpus in the shape that writers take. A field that the corpus lacks is empty."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from math import nan
from typing import NamedTuple, cast

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Floats, offsets_of
from agts.core.batch import Batch, Candidates, Tagged, Words
from agts.core.fields import FIELDS
from agts.formats.tagged.gold import GoldCandidate, GoldSentence, words_of
from agts.formats.tagged.sheet import number_in

_GOLD_COLUMNS = {"tag": "tags", "upos": "upos", "lemma": "lemmas", "feats": "feats"}
"""The fields that a GoldSentence has as attributes. It keeps any others in `fields`."""
_NOT_LAYERS = FIELDS.keys() - _GOLD_COLUMNS
_OTHER = re.compile(r"(.+?)([@%]?)(?::[\d.]+)?")

FROM_TAGS = ("upos", "lemma", "feats", "penn")
"""The fields that can be worked out from a word and its tag."""


def layer_names(sentences: Iterable[GoldSentence]) -> list[str]:
    names = dict.fromkeys(name for sentence in sentences for name in sentence.fields)
    return [name for name in names if name not in _NOT_LAYERS]


def opens_text(before: GoldSentence, sentence: GoldSentence) -> bool:
    is_other = (before.path, before.text_id) != (sentence.path, sentence.text_id)
    return is_other or (sentence.number or 0) < (before.number or 0)


def batch_of(sentences: Sequence[GoldSentence], offset: int = 0) -> Batch:
    """The sentences' words. `offset` is where they begin, if the corpus has no offsets."""
    words = words_of(sentences)
    spelling = words.form
    if any(sentence.forms for sentence in sentences):
        spelling = Words.of([sentence.words for sentence in sentences]).form
    spaces = [each for s in sentences for each in s.space_after or [True] * len(s.words)]
    if all(sentence.spans for sentence in sentences):
        start, end = np.array([span for s in sentences for span in s.spans or ()]).T
    else:
        length = np.array(list(map(len, spelling.values)))[spelling.codes]
        start = offset + offsets_of(length + spaces)[:-1]
        end = start + length
    text_meta = [sentence.meta for sentence in sentences]
    sentence_meta = [sentence.sentence_meta for sentence in sentences]
    return Batch(
        words=words,
        spelling=spelling,
        start=start,
        end=end,
        source="",
        source_start=0,
        text_id=Column.of(sentence.text_id for sentence in sentences),
        number=np.array([sentence.number or 1 for sentence in sentences]),
        opens_paragraph=np.array([sentence.opens_paragraph for sentence in sentences]),
        carried=CorpusSentences(sentences, np.array(spaces)),
        text_meta=text_meta if any(text_meta) else None,
        sentence_meta=sentence_meta if any(sentence_meta) else None,
    )


class CorpusSentences(NamedTuple):
    """What a batch from a tagged corpus carries."""

    sentences: Sequence[GoldSentence]
    space_after: Bools

    @property
    def fused(self) -> dict[int, tuple[int, str]]:
        """`GoldSentence.fused`, by token of the batch."""
        starts = offsets_of([len(sentence.words) for sentence in self.sentences]).tolist()
        pairs = zip(starts, self.sentences, strict=False)
        return {start + at: token for start, each in pairs for at, token in each.fused.items()}


class Stored(Tagged):
    """A batch from `batch_of`, with the fields that its corpus gives."""

    def __init__(self, batch: Batch, layers: Sequence[str] | None = None) -> None:
        self.batch = batch
        self.sentences = cast(CorpusSentences, batch.carried).sentences
        self._layers = layer_names(self.sentences) if layers is None else layers

    def work_out(self, name: str) -> Column | Floats:
        if name in _GOLD_COLUMNS:
            given = self._given(name)
            return given.map(lambda feats: feats.strip("_")) if name == "feats" else given
        if name == "others":
            return self._column(s.fields.get("others") or _others(s) for s in self.sentences)
        written = self.field(name)
        if name != "p":
            return written
        p: Floats = np.array(list(map(_probability, written.values)))[written.codes]
        return p

    def lacks(self, name: str) -> Bools:
        """Return, for each token, whether the corpus leaves out this one of `FROM_TAGS`."""
        values, codes = self._given(name)
        is_missing: Bools = np.array([not value for value in values]).take(codes)
        return is_missing

    def _given(self, name: str) -> Column:
        if name not in _GOLD_COLUMNS:
            return self.field(name)
        return self._column(getattr(s, _GOLD_COLUMNS[name]) for s in self.sentences)

    def _column(self, by_sentence: Iterable[list[str] | None]) -> Column:
        pairs = zip(by_sentence, self.sentences, strict=True)
        return Column.of(chain.from_iterable(cells or [""] * len(s.words) for cells, s in pairs))

    def field(self, name: str) -> Column:
        return self._column(sentence.fields.get(name) for sentence in self.sentences)

    @cached_property
    def layers(self) -> Mapping[str, Column]:
        return {name: self.field(name) for name in self._layers}

    @cached_property
    def candidates(self) -> Candidates:
        """Where the corpus does not list them: the chosen tag, and the others without their `p`."""
        listed = (each for s in self.sentences for each in s.candidates or [[]] * len(s.words))
        tokens = zip(
            listed, self.tag.strings(), self.p.tolist(), self.others.strings(), strict=True
        )
        by_token = [
            given
            or [GoldCandidate(tag, "", p, ""), *(c for c in parsed_others(others) if c.tag != tag)]
            for given, tag, p, others in tokens
        ]
        tag, mark, p, removed_by = zip(*chain.from_iterable(by_token), strict=True)
        first = offsets_of(list(map(len, by_token)))
        return Candidates(
            first, Column.of(tag), Column.of(mark), np.array(p), Column.of(removed_by)
        )


def _probability(written: str) -> float:
    """A spreadsheet may have respelt the number, or have read `0.999` as 999."""
    p = number_in(written)
    return p if p is not None and p <= 1 else nan


@lru_cache(maxsize=4096)
def parsed_others(others: str) -> list[GoldCandidate]:
    """Return the candidates in a cell of the `others` column, without their probabilities."""
    fields = filter(None, map(_OTHER.fullmatch, others.split()))
    return [GoldCandidate(field[1], field[2], nan, "") for field in fields]


def _others(sentence: GoldSentence) -> list[str]:
    """The commoner marks first, and under one mark the likelier here."""
    return [
        " ".join(
            each.tag + each.mark
            for each in sorted(candidates, key=lambda c: ("@%".find(c.mark or " "), -c.p))
            if each.tag != tag
        )
        for tag, candidates in zip(sentence.tags, sentence.candidates or (), strict=False)
    ]
