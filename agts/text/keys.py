"""64-bit keys, by which a run is known without making a Python string of it.

Two different runs share one about once in 10**18 pairs.
"""

from collections.abc import Sequence

import numpy as np

from agts.arrays import Ints
from agts.text.spacing import Spacing

_LONGEST_PACKED = 16
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
# By length: the packed bytes that belong to the run.
_MASK = np.tri(_LONGEST_PACKED + 1, _LONGEST_PACKED, -1, np.uint8) * np.uint8(255)
# By code point: a byte of its own, or 0. Dashes and curly quotes take the place of unused controls.
_BYTE = np.zeros(0x2031, np.uint8)
_BYTE[:256] = np.arange(256)
_BYTE[0x80:0xA0] = 0
_BYTE[0x2010:0x2030] = np.arange(0x80, 0xA0)


def scattered(numbers: Ints) -> Ints:
    """A key for each number, such that sums of different keys differ too."""
    keys = numbers.astype(np.uint64)
    for _ in range(2):
        keys *= _SCATTER
        keys ^= keys >> np.uint64(32)
    return keys


def keys_of_runs(spacing: Spacing) -> Ints:
    """Most runs can be packed into two integers. The rest are hashed as strings."""
    codes, start, length = spacing.codes, spacing.start, spacing.end - spacing.start
    packed = np.ones(len(codes) + _LONGEST_PACKED, np.uint8)
    packed[: len(codes)] = codes if codes.itemsize == 1 else _BYTE.take(codes, mode="clip")
    from_each_byte = np.ndarray(len(codes), f"V{_LONGEST_PACKED}", packed, strides=(1,))
    halves = from_each_byte[start].view(np.uint64).reshape(-1, 2)
    halves &= _MASK.take(length, 0, mode="clip").view(np.uint64)
    keys: Ints = (scattered(halves[:, 0]) + halves[:, 1]) * _SCATTER

    is_unfit = length > _LONGEST_PACKED
    if len(start) and not packed.all():
        is_unfit[start.searchsorted((packed == 0).nonzero()[0], "right") - 1] = True
    if len(unfit := is_unfit.nonzero()[0]):
        keys[unfit] = keys_of_strings(spacing.strings(unfit))
    return keys


def keys_of_strings(runs: Sequence[str]) -> Ints:
    """They hold only within this process."""
    return np.fromiter(map(hash, runs), np.int64, len(runs)).view(np.uint64)
