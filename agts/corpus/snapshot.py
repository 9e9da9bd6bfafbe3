"""A tagged batch that is kept: every field is worked out, and the lattice is let go."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats
from agts.core.batch import Batch, Candidates, Tagged
from agts.core.fields import FIELDS
from agts.corpus.already_tagged import NoModelFits
from agts.formats.write.cells import compact

COLUMNS = tuple(name for name in FIELDS if name != "p")


@dataclass(eq=False)
class Snapshot(Tagged):
    """It is never changed, so threads can share it."""

    batch: Batch
    columns: Mapping[str, Column]
    probabilities: Floats
    offered: Candidates
    layer_columns: Mapping[str, Column]

    @classmethod
    def of(cls, tagged: Tagged) -> "Snapshot":
        columns = {name: _column(tagged, name) for name in COLUMNS}
        return cls(tagged.batch, columns, tagged.p, tagged.candidates, dict(tagged.layers))

    def work_out(self, name: str) -> Column | Floats:
        return self.probabilities if name == "p" else self.columns[name]

    @cached_property
    def candidates(self) -> Candidates:
        return self.offered

    @cached_property
    def layers(self) -> Mapping[str, Column]:
        return self.layer_columns

    def with_layers(self, layers: Mapping[str, Column]) -> "Snapshot":
        return replace(self, layer_columns={**self.layers, **layers})


def empty_column(size: int) -> Column:
    return Column([""], np.zeros(size, np.intp))


def _column(tagged: Tagged, name: str) -> Column:
    """A file whose tags no model knows has no lemmas, and can still be read and searched."""
    try:
        return compact(getattr(tagged, name))
    except NoModelFits:
        return empty_column(len(tagged.batch.words))
