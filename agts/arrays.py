"""Array types, and the indexing tricks that the whole package shares.

A *group* is a run of consecutive items. `first` has one value for each group and one more, so
that group `g` is `first[g]:first[g + 1]`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]


def firsts(sizes: Ints | Sequence[int]) -> Ints:
    """Where each group starts, and where the last ends: [2, 3] gives [0, 2, 5]."""
    first = np.zeros(len(sizes) + 1, np.intp)
    np.add.accumulate(np.asarray(sizes, np.intp), out=first[1:])
    return first


def sizes_of(first: Ints) -> Ints:
    """The size of each group: [0, 2, 5] gives [2, 3]."""
    return first[1:] - first[:-1]


def group_of(first: Ints) -> Ints:
    """The group that each item is in: [0, 2, 5] gives [0, 0, 1, 1, 1]."""
    return np.arange(len(first) - 1).repeat(sizes_of(first))


def ranges(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Ranges laid end to end, and their `first`: [7, 2], [2, 1] gives [7, 8, 2], [0, 2, 3]."""
    first = firsts(sizes)
    items = (starts - first[:-1]).repeat(sizes)
    items += np.arange(len(items))
    return items, first


def distinct(keys: Ints, limit: int) -> tuple[Ints, Ints]:
    """The distinct keys, all below `limit`, in order; and each key's place among them."""
    if limit > 64 * len(keys) + 4096:
        return np.unique(keys, return_inverse=True)
    seen = np.zeros(limit, np.bool_)
    seen[keys] = True
    values = seen.nonzero()[0]
    place = np.empty(limit, np.intp)
    place[values] = np.arange(len(values))
    return values, place[keys]


class Column(NamedTuple):
    """A string for each item, held once for each distinct string: item i is `values[codes[i]]`."""

    values: Sequence[str]
    codes: Ints

    @classmethod
    def of(cls, strings: Iterable[str]) -> "Column":
        code_of: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, strings), np.intp)
        return cls(list(code_of), codes)

    def at(self, item: int) -> str:
        return self.values[int(self.codes[item])]

    def strings(self) -> list[str]:
        strings: list[str] = np.array(self.values, object)[self.codes].tolist()
        return strings

    def map(self, change: Callable[[str], str]) -> "Column":
        return Column([change(value) for value in self.values], self.codes)

    def combine(self, other: "Column", join: Callable[[str, str], str]) -> "Column":
        """`join` of the two columns' strings, called once for each distinct pair."""
        width = len(other.values)
        pairs, codes = distinct(self.codes * np.intp(width) + other.codes, len(self.values) * width)
        left, right = (pairs // max(width, 1)).tolist(), (pairs % max(width, 1)).tolist()
        joined = [join(self.values[a], other.values[b]) for a, b in zip(left, right, strict=True)]
        return Column(joined, codes)
