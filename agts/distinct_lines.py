"""`Column.of` for the lines of a text, without making a Python string of each."""

import numpy as np

from agts.arrays import Column, Ints, distinct, holders, ranges
from agts.spelt import Spelt

_PACKED = 16
# By length: the bytes of a pair of integers that belong to a string.
_MASK = (np.tri(_PACKED + 1, _PACKED, -1, np.uint8) * np.uint8(255)).view(np.uint64)
_ODD = np.uint64(0xC2B2AE3D27D4EB4F)


def column_of_lines(lines: Spelt) -> Column:
    """Each short line claims a slot. Only those that lose theirs to another need a dictionary."""
    size = lines.size + 1
    padded = np.concatenate((lines.codes, np.zeros(_PACKED, np.uint8)))
    from_each_byte = np.ndarray(len(lines.codes), f"V{_PACKED}", padded, strides=(1,))
    packed = from_each_byte[lines.start].view(np.uint64).reshape(-1, 2)
    packed &= _MASK.take(size, axis=0, mode="clip")

    example = holders(packed[:, 0] + packed[:, 1] * _ODD)
    differs = packed.take(example, axis=0) ^ packed
    others = ((differs[:, 0] | differs[:, 1] != 0) | (size > _PACKED)).nonzero()[0]

    example_of: dict[str, int] = {}
    example[others] = list(map(example_of.setdefault, _strings(lines, others), others.tolist()))
    examples, codes = distinct(example, len(lines))
    return Column(_strings(lines, examples), codes)


def _strings(lines: Spelt, which: Ints) -> list[str]:
    places, _ = ranges(lines.start.take(which), lines.size.take(which) + 1)
    return lines.codes.take(places).tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1]
