"""Small batches are tagged as one, since much of the cost of a batch is the same at any size."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from agts.arrays.column import Column, end_to_end
from agts.arrays.groups import Floats, offsets_of
from agts.core.batch import Batch, Candidates, Tagged
from agts.formats.write.cells import compact
from agts.formats.write.writer import Collector, RowWriter, Writer


class Bundle:
    """Tagged batches. Their sentences may still be renumbered before they are written."""

    def __init__(self, batches: Sequence[Batch], tagged: Tagged) -> None:
        """`tagged` is the result of tagging `joined_batches(batches)`."""
        self._batches = batches
        self._token_offsets = offsets_of([len(batch.words) for batch in batches]).tolist()
        self._tagged = tagged

    def written(self, writer: Writer) -> list[bytes]:
        """Return the output of each batch."""
        batches, tagged = self._batches, self._tagged
        tagged.batch.text_id = end_to_end([batch.text_id for batch in batches])
        tagged.batch.number = np.concatenate([batch.number for batch in batches])
        if isinstance(writer, Collector):
            return writer.parts(tagged, self._token_offsets)
        if isinstance(writer, RowWriter) and all(batch.carried is None for batch in batches):
            rows = writer.rows(tagged)
            return [rows.written(*tokens) for tokens in pairwise(self._token_offsets)]
        if len(batches) == 1:
            return [writer.data(tagged)]
        shares = (_Share(tagged, *each) for each in zip(batches, self._token_offsets, strict=False))
        return [writer.data(share) for share in shares]


class _Share(Tagged):
    """The part of a tagged bundle that came from one of its batches."""

    def __init__(self, whole: Tagged, batch: Batch, token_offsets: int) -> None:
        self.batch = batch
        self._whole = whole
        self._tokens = slice(token_offsets, token_offsets + len(batch.words))

    def work_out(self, name: str) -> Column | Floats:
        whole: Column | Floats = getattr(self._whole, name)
        return _part(whole, self._tokens) if isinstance(whole, Column) else whole[self._tokens]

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
