"""A table of learned weights."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agts.arrays.groups import Ints, group_of
from agts.arrays.npz import Arrays
from agts.scoring.feature_templates import FeatureTable, Templates

SPARE_CELLS = 4096
"""A clue's weights lie side by side from its hash, one for each label, so the table runs on."""
# A large batch is scored a template at a time, so that its common clues stay in the CPU's cache.
_CELLS_AT_ONCE = 2**15
_FEW_CHOICES = 500
_CELLS_A_CHOICE = 32
"""A stretch is worth reading ahead if it has no more cells than this for each choice."""
_TWO_ROWS = np.arange(2)[:, None]


@dataclass(frozen=True)
class Weights:
    templates: Templates
    labels: Sequence[str]
    table: Ints
    unit: float
    """The logarithm that one step of the table stands for."""

    @property
    def bits(self) -> int:
        return (len(self.table) - SPARE_CELLS).bit_length() - 1

    def codes(self, names: Sequence[str]) -> Ints:
        """Each name's place among the labels. A name that is new to them gets a spare one."""
        known = {label: code for code, label in enumerate(self.labels)}
        return np.array([known.get(name, SPARE_CELLS - 1) for name in names], np.uint32)

    def only(self, templates: Sequence[bool]) -> "Weights":
        return replace(self, templates=self.templates.only(templates))

    def by_template(self, features: FeatureTable, slots: Ints, first: Ints, codes: Ints) -> Ints:
        """Return the weight of each choice under each template.

        Each slot has a group of labels to choose from.
        """
        hashes = self.templates.hashes(features, slots, self.bits)
        return self.table.take(hashes.take(group_of(first), axis=1) + codes)

    def steps(self, features: FeatureTable, slots: Ints, first: Ints, codes: Ints) -> Ints:
        """Return, for each choice, the sum of its weights. Each slot has two choices or more."""
        if len(codes) < _FEW_CHOICES:
            sums: Ints = np.add.reduce(
                self.by_template(features, slots, first, codes), dtype=np.int16
            )
            return sums
        # A slot's hash moves on to its first choice, then its second. Only the others need a copy.
        two = first[:-1] + _TWO_ROWS
        is_other = np.ones(len(codes), np.bool_)
        is_other[two] = False
        others = is_other.nonzero()[0]
        slot_of_other = group_of(first).take(others)
        first_code, second_code = codes.take(two)
        moves = first_code, second_code - first_code
        other_moves = codes.take(others) - second_code.take(slot_of_other)
        step = max(_CELLS_AT_ONCE // len(codes), 1)
        two_sums, other_sums = np.zeros(two.shape, np.int16), np.zeros(len(others), np.int16)

        values, bits = self.templates.values(features, slots), self.bits
        fetched = slice(0)
        for start in range(0, len(self.templates), step):
            stretch = self.templates.stretch_of(start, bits)
            if stretch != fetched and len(codes) * _CELLS_A_CHOICE > stretch.stop - stretch.start:
                # Read in order, it reaches the cache far sooner than it would a cell at a time.
                self.table[fetched := stretch].max()
            hashes = self.templates.mixed(values, slice(start, start + step), bits)
            for sums, move in zip(two_sums, moves, strict=True):
                hashes += move
                self._add(sums, hashes)
            cells = hashes.take(slot_of_other, axis=1, mode="wrap")
            cells += other_moves
            self._add(other_sums, cells)
        total = np.empty(len(codes), np.int16)
        total[two], total[others] = two_sums, other_sums
        return total

    def _add(self, sums: Ints, cells: Ints) -> None:
        """`cells` are by template, and then as `sums` are."""
        weights = self.table.take(cells, mode="wrap")
        sums += weights[0] if len(weights) == 1 else np.add.reduce(weights, dtype=np.int16)

    def arrays(self, name: str) -> Arrays:
        return {
            f"{name}_templates": np.array(self.templates.names),
            f"{name}_stretches": np.array(self.templates.stretches, np.uint8),
            f"{name}_labels": np.array(self.labels),
            f"{name}_table": self.table,
            f"{name}_unit": np.array(self.unit, "<f8"),
        }

    @classmethod
    def of(
        cls, arrays: Arrays, name: str, features: Sequence[str], of_word: int
    ) -> "Weights | None":
        if f"{name}_table" not in arrays:
            return None
        table = arrays[f"{name}_table"]
        if table.dtype != np.int8 or table.ndim != 1 or len(table) <= SPARE_CELLS + 1:
            raise ValueError("the table has the wrong shape")
        stretches = arrays.get(f"{name}_stretches", np.zeros(0)).tolist()
        templates = Templates(arrays[f"{name}_templates"].tolist(), features, of_word, stretches)
        return cls(
            templates, arrays[f"{name}_labels"].tolist(), table, float(arrays[f"{name}_unit"])
        )
