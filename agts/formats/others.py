"""The `others` column: the candidates that were not chosen, with their marks, likeliest first."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from agts.arrays import Column, Ints, distinct, firsts, group_of
from agts.entry import MARKS
from agts.lattice import Lattice, mark_numbers


def others(lattice: Lattice, chosen: Ints, spellings: Sequence[str]) -> Column:
    """By token. It is written once for each kind of token: an entry, and a choice within it."""
    if not len(lattice):
        return Column([], chosen)
    start, offered = lattice.first_candidate[:-1], lattice.offered()
    widest = int(offered.max())
    limit = (int(lattice.entry.max()) + 1) * widest
    kinds, kind = distinct(lattice.entry * np.intp(widest) + (chosen - start), limit)
    example = np.empty(len(kinds), np.intp)
    example[kind] = np.arange(len(kind))

    several = (offered.take(example) > 1).nonzero()[0]
    tokens = example.take(several)
    first = firsts(offered.take(tokens) - 1)
    candidates = _ranked(lattice, start.take(tokens), chosen.take(tokens), first)
    marked = lattice.tag.take(candidates) * np.intp(len(MARKS))
    marked += mark_numbers(lattice.share.take(candidates))
    marked[first[1:] - 1] += len(spellings) * len(MARKS)
    lines = "".join(_marked_tags(tuple(spellings)).take(marked).tolist()).split("\n")

    lists = Column.of(["", *lines[:-1]])
    list_of_kind = np.zeros(len(kinds), np.intp)
    list_of_kind[several] = lists.codes[1:]
    return Column(lists.values, list_of_kind.take(kind))


def _ranked(lattice: Lattice, start: Ints, chosen: Ints, first: Ints) -> Ints:
    """In a group for each token: its candidates from `start` on, less the chosen, by share."""
    group = group_of(first)
    candidates = (start - first[:-1]).take(group) + np.arange(len(group))
    candidates += candidates >= chosen.take(group)
    order = (group - lattice.share.take(candidates) / np.float64(2)).argsort(kind="stable")
    ranked: Ints = candidates.take(order)
    return ranked


@lru_cache(maxsize=8)
def _marked_tags(spellings: tuple[str, ...]) -> NDArray[np.object_]:
    """By whether it ends a list, then tag, then mark."""
    marked = (tag + mark + after for after in " \n" for tag in spellings for mark in MARKS)
    return np.fromiter(marked, object)
