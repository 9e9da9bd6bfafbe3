"""Array types, and the indexing tricks that the whole package shares.

A *group* is a run of consecutive items. `first` has one value for each group and one more, so
that group `g` is `first[g]:first[g + 1]`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Sized
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]

# For fewer items than this, a plain loop is quicker than NumPy's calls.
_WORTH_SHARING = 200
# For more groups than this, a running sum is quicker than `repeat`.
_WORTH_SUMMING = 500
# One list of a whole batch would be gone through by the garbage collector, several times.
_GROUPS_AT_ONCE = 256
_SCATTER = np.uint64(0x2545F4914F6CDD1D)


def firsts(sizes: Ints | Bools | Sequence[int]) -> Ints:
    """Where each group starts, and where the last ends: [2, 3] gives [0, 2, 5]."""
    first = np.zeros(len(sizes) + 1, np.intp)
    first[1:] = sizes
    np.add.accumulate(first, out=first)
    return first


def first_items(groups: Sequence[Sized]) -> Ints:
    """`firsts` of their lengths."""
    return firsts(np.fromiter(map(len, groups), np.intp, len(groups)))


def sizes_of(first: Ints) -> Ints:
    """The size of each group: [0, 2, 5] gives [2, 3]."""
    return first[1:] - first[:-1]


def group_of(first: Ints) -> Ints:
    """The group that each item is in: [0, 2, 5] gives [0, 0, 1, 1, 1]."""
    if len(first) < _WORTH_SUMMING:
        return np.arange(len(first) - 1).repeat(sizes_of(first))
    ending_here = np.bincount(first[1:])[:-1]
    return np.add.accumulate(ending_here, out=ending_here)


def spread(starts: Ints, sizes: Ints) -> tuple[Ints, Ints, Ints]:
    """Ranges laid end to end, their `first`, and by item its range.

    [7, 2], [2, 1] gives [7, 8, 2], [0, 2, 3], [0, 0, 1].
    """
    first = firsts(sizes)
    group = group_of(first)
    items = (starts - first[:-1]).take(group)
    items += np.arange(len(items))
    return items, first, group


def ranges(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """The first two of those. Quicker for few or long ranges."""
    first = firsts(sizes)
    shift = starts - first[:-1]
    items = shift.repeat(sizes) if len(first) < _WORTH_SUMMING else shift.take(group_of(first))
    items += np.arange(len(items))
    return items, first


def sums(group: Ints, values: Floats, groups: int) -> Floats:
    """By group: the sum of its values, added in order. The groups may be mixed up."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def distinct(keys: Ints, limit: int) -> tuple[Ints, Ints]:
    """The distinct keys, all below `limit`, in order; and each key's place among them."""
    if limit > 64 * len(keys) + 4096:
        return np.unique(keys, return_inverse=True)
    seen = np.zeros(limit, np.bool_)
    seen[keys] = True
    values = seen.nonzero()[0]
    place = np.empty(limit, np.int32)
    place[values] = np.arange(len(values), dtype=np.int32)
    return values, place.take(keys).astype(np.intp)


def holders(keys: Ints) -> Ints:
    """64-bit keys claim slots by a hash. By key: the one that has its slot."""
    bits = len(keys).bit_length() + 1
    slot = (keys.view(np.uint64) * _SCATTER >> 64 - bits).view(np.int64)
    holder = np.empty(2**bits, np.int32)
    holder[slot] = np.arange(len(keys), dtype=np.int32)
    return holder.take(slot).astype(np.intp)


def one_of_each(keys: Ints) -> tuple[Ints, Ints]:
    """Items that stand for these keys, and each key's place among them. A few may be equal."""
    example = holders(keys)
    lost = (keys.take(example) != keys).nonzero()[0]
    example[lost] = lost
    return distinct(example, len(keys))


class Growing:
    """An array with room at the end."""

    def __init__(self, items: NDArray[Any]) -> None:
        self.items, self.size = items[:0], 0
        self.extend(items)

    def extend(self, more: Sequence[Any] | NDArray[Any]) -> None:
        end = self.size + len(more)
        if end > len(self.items):
            grown = np.empty((2 * end, *self.items.shape[1:]), self.items.dtype)
            grown[: self.size] = self.items[: self.size]
            self.items = grown
        self.items[self.size : end] = more
        self.size = end


def _sliced(items: list[Any], first: Ints) -> list[list[Any]]:
    return [items[start:end] for start, end in pairwise(first.tolist())]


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
        if len(self.codes) < max(len(self.values), _WORTH_SHARING):
            return list(map(self.values.__getitem__, self.codes.tolist()))
        strings: list[str] = (
            np.fromiter(self.values, object, len(self.values)).take(self.codes).tolist()
        )
        return strings

    def map(self, change: Callable[[str], str]) -> "Column":
        return Column([change(value) for value in self.values], self.codes)

    def combine(self, other: "Column", join: Callable[[str, str], str]) -> "Column":
        """`join` of the two columns' strings, called about once for each distinct pair."""
        left, right, codes = self._distinct_pairs(other)
        return Column(list(map(join, left, right)), codes)

    def pairs(self, other: "Column", first: Ints) -> list[list[tuple[str, str]]]:
        """By group: the two columns' strings side by side. Equal pairs may be one object."""
        if len(self.codes) < _WORTH_SHARING:
            return _sliced(list(zip(self.strings(), other.strings(), strict=True)), first)
        left, right, codes = self._distinct_pairs(other)
        distinct_pairs = np.fromiter(zip(left, right, strict=True), object, len(left))
        groups = []
        for start in range(0, len(first) - 1, _GROUPS_AT_ONCE):
            some = first[start : start + _GROUPS_AT_ONCE + 1]
            pairs = distinct_pairs.take(codes[some[0] : some[-1]]).tolist()
            groups += _sliced(pairs, some - some[0])
        return groups

    def _distinct_pairs(self, other: "Column") -> tuple[list[str], list[str], Ints]:
        keys = self.codes * np.int64(len(other.values)) + other.codes
        examples, codes = one_of_each(keys)
        left, right = (Column(each.values, each.codes.take(examples)) for each in (self, other))
        return left.strings(), right.strings(), codes
