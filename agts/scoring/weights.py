"""A table of learned weights, and weights.npz, which holds a model's tables."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agts.arrays import Floats, Ints, group_of
from agts.errors import error_at
from agts.scoring.clues import Templates, TraitTable

Arrays = Mapping[str, NDArray[Any]]

SPARE_CELLS = 4096
"""A clue's weights lie side by side from its hash, one for each label, so the table runs on."""
# Words are scored this many at a time, so that the arrays between steps stay in the CPU's cache.
_WORDS_AT_ONCE = 512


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

    def by_clue(self, traits: TraitTable, slots: Ints, first: Ints, codes: Ints) -> Ints:
        """By template and choice: its weight. Each slot has a group of labels to choose from."""
        cells = self.templates.hashes(traits, slots, self.bits).take(
            group_of(first - first[0]), axis=1
        )
        cells += codes
        return self.table.take(cells, mode="clip")

    def logs(self, traits: TraitTable, slots: Ints, first: Ints, codes: Ints) -> Floats:
        """By choice: the logarithm of its factor."""
        total = np.empty(len(codes))
        for start in range(0, len(slots), _WORDS_AT_ONCE):
            bounds = first[start : start + _WORDS_AT_ONCE + 1]
            choices = slice(bounds[0], bounds[-1])
            some = slots[start : start + _WORDS_AT_ONCE]
            total[choices] = self.by_clue(traits, some, bounds, codes[choices]).sum(0, np.int16)
        return total * self.unit

    def arrays(self, name: str) -> Arrays:
        return {
            f"{name}_templates": np.array(self.templates.names),
            f"{name}_labels": np.array(self.labels),
            f"{name}_table": self.table,
            f"{name}_unit": np.array(self.unit, "<f8"),
        }

    @classmethod
    def of(cls, arrays: Arrays, name: str, traits: Sequence[str]) -> "Weights | None":
        if f"{name}_table" not in arrays:
            return None
        table = arrays[f"{name}_table"]
        if table.dtype != np.int8 or table.ndim != 1 or len(table) <= SPARE_CELLS + 1:
            raise ValueError("the table has the wrong shape")
        templates = Templates(arrays[f"{name}_templates"].tolist(), traits)
        return cls(
            templates, arrays[f"{name}_labels"].tolist(), table, float(arrays[f"{name}_unit"])
        )


def pack(arrays: Arrays, compress: bool = True) -> bytes:
    """An .npz file, the same bytes whenever it is made."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, array in arrays.items():
            member = zipfile.ZipInfo(f"{name}.npy")
            member.create_system = 3
            member.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
            with archive.open(member, "w") as file:
                np.lib.format.write_array(file, array, allow_pickle=False)
    return packed.getvalue()


def unpack(path: str, packed: bytes) -> Arrays:
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            return {
                name.removesuffix(".npy"): np.lib.format.read_array(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
    except Exception:  # Damage shows as any of a dozen errors of zipfile, zlib and NumPy.
        raise error_at(path, None, "is damaged; restore it, or train the model again") from None
