"""Output without a loop over tokens: each distinct string is made once, and all are joined at once.

*Cells* are an array with a string for each token. A writer makes a few and joins them row by row.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from agts.arrays import Bools, Column, Floats, Ints, distinct, group_of, sizes_of
from agts.batch import Batch

Cells = NDArray[np.object_]


def table(strings: Iterable[str]) -> Cells:
    """Strings that an array can index."""
    return np.fromiter(strings, object)


def cells(column: Column) -> Cells:
    return table(column.values).take(column.codes)


def rows(*columns: Cells | str) -> Cells:
    """The columns side by side. The first is cells; a lone string is the same in every row."""
    grid = np.empty((len(columns[0]), len(columns)), object)
    for place, column in enumerate(columns):
        grid[:, place] = column
    return grid


def joined(*columns: Cells | str) -> str:
    """The columns, read row by row."""
    return "".join(rows(*columns).ravel().tolist())


def chosen(where: Bools, then: str, otherwise: str = "") -> Cells:
    return table((otherwise, then)).take(where.astype(np.intp))


def compact(column: Column) -> Column:
    """The same strings, without the values that no item has."""
    used, codes = distinct(column.codes, len(column.values))
    return Column(list(map(column.values.__getitem__, used.tolist())), codes)


def separated(columns: Sequence[Column], separator: str) -> Column:
    """Columns that have few combinations, made into one."""
    if len(columns) == 1:
        return columns[0]
    codes, kinds = columns[0].codes, len(columns[0].values)
    for column in columns[1:]:
        width = len(column.values)
        pairs, codes = distinct(codes * np.intp(width) + column.codes, kinds * width)
        kinds = len(pairs)
    example = np.empty(kinds, np.intp)
    example[codes] = np.arange(len(codes))
    parts = (table(column.values).take(column.codes[example]).tolist() for column in columns)
    return Column(list(map(separator.join, zip(*parts, strict=True))), codes)


def between(before: str, column: Column, after: str = "") -> Cells:
    """A column's cells, each between two fixed strings."""
    return table([f"{before}{value}{after}" for value in column.values]).take(column.codes)


def numerals(numbers: Ints, before: str = "", after: str = "") -> Cells:
    """Small numbers, written out between two fixed strings."""
    size = 1 << int(numbers.max(initial=0)).bit_length()
    make = _numerals if size <= 1 << 14 else _numerals.__wrapped__
    return make(size, before, after).take(numbers)


@cache
def _numerals(size: int, before: str, after: str) -> Cells:
    return table(f"{before}{number}{after}" for number in range(size))


def decimals(p: Floats, places: int, before: str = "", after: str = "", unknown: str = "") -> Cells:
    """Probabilities, rounded and written out between two fixed strings; `unknown` for NaN."""
    scale = 10**places
    steps = np.rint(p.clip(0, 1) * scale)
    steps[np.isnan(steps)] = scale + 1
    written: Cells = _decimals(places, before, after, unknown).take(steps.astype(np.intp))
    return written


@cache
def _decimals(places: int, before: str, after: str, unknown: str) -> Cells:
    fractions = ["0." + str(step).zfill(places) for step in range(10**places)]
    return table(before + text + after for text in (*fractions, "1." + "0" * places, unknown))


def words(batch: Batch) -> Column:
    """By token: its spelling, but whole again if it was broken at the end of a line."""
    if len("".join(batch.spelling.values).splitlines()) < 2:
        return batch.spelling
    return batch.spelling.combine(
        batch.words.form, lambda spelling, form: form if spelling.splitlines()[1:] else spelling
    )


def word_numbers(batch: Batch) -> Ints:
    """By token: its place in its sentence, from 1."""
    first = batch.words.first_token
    numbers: Ints = np.arange(1, len(batch.words) + 1) - first[:-1].repeat(sizes_of(first))
    return numbers


def ends_sentence(batch: Batch) -> Bools:
    """By token."""
    ends = np.zeros(len(batch.words), np.bool_)
    ends[batch.words.first_token[1:] - 1] = True
    return ends


def before_sentences(batch: Batch, openings: Iterable[str], otherwise: str = "") -> Cells:
    """Cells with one of `openings` at the first token of each sentence."""
    column = np.empty(len(batch.words), object)
    column[:] = otherwise
    column[batch.words.first_token[:-1]] = table(openings)
    return column


def throughout_sentences(batch: Batch, strings: Iterable[str]) -> Cells:
    """Cells with one of `strings` at every token of each sentence."""
    return table(strings).take(group_of(batch.words.first_token))


@runtime_checkable
class Spaced(Protocol):
    """What a reader carries when the offsets of its tokens do not show the spaces between them."""

    space_after: Bools


def space_after(batch: Batch) -> Bools:
    """By token: whether white space, or the end of the batch, follows it in the running text."""
    if isinstance(batch.carried, Spaced):
        return batch.carried.space_after
    return np.append(batch.start[1:] > batch.end[:-1], True)
