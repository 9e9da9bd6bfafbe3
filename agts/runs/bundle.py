"""Small batches are tagged as one, since much of the cost of a batch is the same at any size."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from agts.arrays import Column, Floats, firsts, sizes_of
from agts.batch import Batch, Candidates, Tagged, Words
from agts.formats.cells import compact


def bundled(batches: Sequence[Batch]) -> Batch:
    """One batch of all their sentences. It has no source, so it is for tagging alone."""
    if len(batches) == 1:
        return batches[0]
    words = [batch.words for batch in batches]
    return Batch(
        Words(
            _end_to_end([each.form for each in words]),
            firsts(np.concatenate([sizes_of(each.first_token) for each in words])),
            np.concatenate([each.is_title for each in words]),
        ),
        _end_to_end([batch.spelling for batch in batches]),
        np.concatenate([batch.start for batch in batches]),
        np.concatenate([batch.end for batch in batches]),
        "",
        0,
        _end_to_end([batch.text_id for batch in batches]),
        np.concatenate([batch.number for batch in batches]),
        np.concatenate([batch.opens_paragraph for batch in batches]),
    )


def _end_to_end(columns: Sequence[Column]) -> Column:
    values = Column.of(chain.from_iterable(column.values for column in columns))
    first_value = firsts([len(column.values) for column in columns])
    places = [column.codes + first for column, first in zip(columns, first_value, strict=False)]
    return Column(values.values, values.codes[np.concatenate(places)])


def unbundled(tagged: Tagged, batches: Sequence[Batch]) -> list[Tagged]:
    """Each batch's share of their tagged bundle."""
    if len(batches) == 1:
        return [tagged]
    first = firsts([len(batch.words) for batch in batches]).tolist()
    return [_Share(tagged, batch, start) for batch, start in zip(batches, first, strict=False)]


class _Share:
    def __init__(self, whole: Tagged, batch: Batch, first_token: int) -> None:
        self.batch = batch
        self._whole = whole
        self._tokens = slice(first_token, first_token + len(batch.words))

    @property
    def tag(self) -> Column:
        return _part(self._whole.tag, self._tokens)

    @property
    def others(self) -> Column:
        return _part(self._whole.others, self._tokens)

    @property
    def by(self) -> Column:
        return _part(self._whole.by, self._tokens)

    @property
    def p(self) -> Floats:
        return self._whole.p[self._tokens]

    @cached_property
    def upos(self) -> Column:
        return _part(self._whole.upos, self._tokens)

    @property
    def lemma(self) -> Column:
        return _part(self._whole.lemma, self._tokens)

    @cached_property
    def candidates(self) -> Candidates:
        first, tag, mark, p, removed_by = self._whole.candidates
        first = first[self._tokens.start : self._tokens.stop + 1]
        own = slice(first[0], first[-1])
        return Candidates(
            first - first[0], _part(tag, own), _part(mark, own), p[own], _part(removed_by, own)
        )

    @cached_property
    def layers(self) -> Mapping[str, Column]:
        return {name: _part(column, self._tokens) for name, column in self._whole.layers.items()}


def _part(column: Column, items: slice) -> Column:
    return compact(Column(column.values, column.codes[items]))
