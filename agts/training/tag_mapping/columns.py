"""A treebank's other columns, which mapping lines test and set: `[head.lemma=go]`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agts.errors import error_at
from agts.formats.tagged.gold import GoldSentence

STEPS = ("head", "child")
SETTABLE = ("lemma", "upos", "feats")
_LISTS = {
    "form": "words",
    "xpos": "tags",
    "lemma": "lemmas",
    "upos": "upos",
    "feats": "feats",
    "deprel": "deprels",
}
"""By column: the attribute of a sentence that holds it."""
COLUMNS = (*_LISTS, "space", "side")
_MISSING = "_"

_Numbers = NDArray[np.intp]
_Flags = NDArray[np.bool_]


class ColumnTest(NamedTuple):
    steps: tuple[str, ...]
    """The way through the tree, from the token to the one that is tested."""
    column: str
    """One of COLUMNS, or a feature such as `VerbForm`."""
    values: frozenset[str]
    wanted: bool


NO_SPACE = ColumnTest((), "space", frozenset(["no"]), True)


class TokenColumns:
    """The columns of all the sentences in a row, with an empty place on both sides of each.

    A place is a token's position before any word was split, joined or dropped.
    """

    def __init__(self, sentences: Sequence[GoldSentence]) -> None:
        self._sentences = sentences
        self._first = np.cumsum([1, *(len(sentence.words) + 1 for sentence in sentences)])
        self._coded: dict[str, tuple[dict[str, int], _Numbers]] = {}
        self._heads: _Numbers | None = None
        self._were_set: set[str] = set()

    @property
    def heads(self) -> _Numbers:
        """Return, for each place, the place of its head, or the empty place 0."""
        if self._heads is None:
            self._heads = np.zeros(self._first[-1], np.intp)
            for first, sentence in zip(self._first.tolist(), self._sentences, strict=False):
                size = len(sentence.words)
                heads = [first + h - 1 if 0 < h <= size else 0 for h in sentence.heads or ()]
                self._heads[first : first + len(heads)] = heads
        return self._heads

    def passing(self, test: ColumnTest) -> _Flags:
        """Return, for each place, whether the token passes the test."""
        if test.column == "side":
            is_before = np.arange(len(self.heads)) < self.heads
            found = np.where(is_before, "before" in test.values, "after" in test.values)
            found &= self.heads > 0
        else:
            is_feature = test.column not in COLUMNS
            numbers, codes = self._column("feats" if is_feature else test.column)
            found = np.array(list(map(_allows(test, is_feature), numbers)), np.bool_)[codes]
        for step in reversed(test.steps):
            if step == "head":
                found = found[self.heads]
            else:
                found = np.bincount(self.heads[found], minlength=len(found)) > 0
                found[0] = False
        return found if test.wanted else ~found

    def get(self, column: str, places: Sequence[int]) -> list[str]:
        numbers, codes = self._column(column)
        values = list(numbers)
        return [values[code] for code in codes[list(places)].tolist()]

    def set(self, column: str, places: Sequence[int], values: Sequence[str]) -> None:
        numbers, codes = self._column(column)
        codes[list(places)] = [numbers.setdefault(value, len(numbers)) for value in values]
        self._were_set.add(column)

    def sentences(self) -> Sequence[GoldSentence]:
        """The sentences, with the values that were set in any column that they have."""
        sentences = self._sentences
        for column in sorted(self._were_set):
            values = self.get(column, range(self._first[-1]))
            sentences = [
                _with_cells(each, column, values[first : first + len(each.words)])
                for first, each in zip(self._first.tolist(), sentences, strict=False)
            ]
        return sentences

    def check_tree(self, source: str) -> None:
        """Raise unless some sentence has the dependencies that the mapping at `source` tests."""
        if self._sentences and not self.heads.any() and self._first[-1] > 3 * len(self._first):
            problem = f"has no HEAD and DEPREL columns, which {source} needs to convert its tags"
            raise error_at(self._sentences[0].path, None, f"{problem}; give a parsed treebank")

    def _column(self, column: str) -> tuple[dict[str, int], _Numbers]:
        """The number of each distinct value, and by place the number of its value."""
        if column not in self._coded:
            cells = chain([""], *([*_cells(each, column), ""] for each in self._sentences))
            numbers: dict[str, int] = {}
            codes = np.fromiter((numbers.setdefault(c, len(numbers)) for c in cells), np.intp)
            self._coded[column] = numbers, codes
        return self._coded[column]


def _cells(sentence: GoldSentence, column: str) -> Sequence[str]:
    if column == "space":
        spaces = sentence.space_after or [True] * len(sentence.words)
        return ["yes" if space else "no" for space in spaces]
    return getattr(sentence, _LISTS[column]) or [_MISSING] * len(sentence.words)


def _with_cells(sentence: GoldSentence, column: str, cells: list[str]) -> GoldSentence:
    """Return the sentence with new cells in one of SETTABLE, if it has that column at all."""
    if column == "lemma":
        return replace(sentence, lemmas=sentence.lemmas and cells)
    if column == "upos":
        return replace(sentence, upos=sentence.upos and cells)
    return replace(sentence, feats=sentence.feats and cells)


def _allows(test: ColumnTest, is_feature: bool) -> Callable[[str], bool]:
    values = test.values
    if is_feature:
        wanted = {f"{test.column}={value}" for value in values}
        return lambda cell: not wanted.isdisjoint(cell.split("|"))
    if test.column == "deprel":
        return lambda cell: cell in values or cell.partition(":")[0] in values
    return lambda cell: cell in values or cell.lower() in values
