"""Finds the row of a run met recently without making a Python string of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agts.arrays import Growing, Ints

_KEY_LENGTH = 16
_KEY = np.dtype((np.void, _KEY_LENGTH))
_SLOT_BITS = 21
_SCATTER = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64)
# By length: the bytes of a key that belong to the run; none, if it is too long.
_MASK = (np.tri(_KEY_LENGTH + 2, _KEY_LENGTH, -1, np.uint8) * np.uint8(255)).view(np.uint64)
_MASK[-1] = 0
# By code point: a byte of its own, or 0. Dashes and curly quotes take the place of unused controls.
_BYTE = np.zeros(0x2031, np.uint8)
_BYTE[:256] = np.arange(256)
_BYTE[0x80:0xA0] = 0
_BYTE[0x2010:0x2030] = np.arange(0x80, 0xA0)


def keys_of(codes: Ints, start: Ints, length: Ints) -> Ints:
    """By run: its characters packed into two integers, or two zeros if they do not fit."""
    packed = np.ones(len(codes) + _KEY_LENGTH, np.uint8)
    packed[: len(codes)] = codes if codes.itemsize == 1 else _BYTE.take(codes, mode="clip")
    from_each_byte = np.ndarray(len(codes), _KEY, packed, strides=(1,))
    keys: Ints = from_each_byte[start].view(np.uint64).reshape(-1, 2)
    keys &= _MASK.take(length, 0, mode="clip")
    if not packed.all():
        keys[start.searchsorted((packed == 0).nonzero()[0], "right") - 1] = 0
    return keys


class Recent:
    """Each key has one slot, and pushes out whatever was there. A row that it gives is exact."""

    def __init__(self) -> None:
        self._row_in_slot = np.zeros(1 << _SLOT_BITS, np.int32)
        self._key_of_row = Growing(np.zeros((1, 2), np.uint64))
        self.is_empty = True

    def find(self, keys: Ints) -> tuple[Ints, Ints]:
        """The row of each key, and the places of the keys for which that is meaningless."""
        rows = self._row_in_slot.take(_slot(keys)).astype(np.intp)
        differs = self._key_of_row.items.take(rows, 0) != keys
        # Read as one number, a pair of truths is tested at once.
        missing = (differs.view(np.uint16)[:, 0] != 0) | (keys[:, 0] == 0)
        return rows, missing.nonzero()[0]

    def keep(self, keys: Ints, rows: Ints) -> None:
        lacking = max(int(rows.max()) + 1 - self._key_of_row.size, 0)
        self._key_of_row.extend(np.zeros((lacking, 2), np.uint64))
        _whole(self._key_of_row.items)[rows] = _whole(keys)
        self._row_in_slot[_slot(keys)] = rows
        self.is_empty = False


def _whole(keys: Ints) -> NDArray[Any]:
    """Each key as one item, which NumPy moves several times faster than a row."""
    return keys.view(_KEY)[:, 0]


def _slot(keys: Ints) -> Ints:
    mixed = keys[:, 0] * _SCATTER[0] + keys[:, 1] * _SCATTER[1]
    slot: Ints = (mixed >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
    return slot
