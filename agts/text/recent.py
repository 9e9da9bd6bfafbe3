"""Finds the row of a run met recently without making a Python string of it."""

import numpy as np

from agts.arrays import Ints

_KEY_LENGTH = 16
_SLOT_BITS = 18
_SCATTER = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], np.uint64)
# By length: the bytes of a key that belong to the run.
_MASK = (np.tri(_KEY_LENGTH + 1, _KEY_LENGTH, -1, np.uint8) * np.uint8(255)).view(np.uint64)
# By code point: a byte of its own, or 0. Dashes and curly quotes take the place of unused controls.
_BYTE = np.zeros(0x2031, np.uint8)
_BYTE[:256] = np.arange(256)
_BYTE[0x80:0xA0] = 0
_BYTE[0x2010:0x2030] = np.arange(0x80, 0xA0)


def keys_of(codes: Ints, start: Ints, length: Ints) -> Ints:
    """By run: its characters packed into two integers, or two zeros if they do not fit."""
    packed = np.ones(len(codes) + _KEY_LENGTH, np.uint8)
    packed[: len(codes)] = codes if codes.itemsize == 1 else _BYTE.take(codes, mode="clip")
    from_each_byte = np.ndarray(len(codes), f"V{_KEY_LENGTH}", packed, strides=(1,))
    keys: Ints = from_each_byte[start].view(np.uint64).reshape(-1, 2)
    keys &= _MASK.take(length, 0, mode="clip")
    keys[length > _KEY_LENGTH] = 0
    if not packed.all():
        keys[start.searchsorted((packed == 0).nonzero()[0], "right") - 1] = 0
    return keys


class Recent:
    """Each key has one slot, and pushes out whatever was there. A row that it gives is exact."""

    def __init__(self) -> None:
        # By slot: the two halves of a key, its row, and padding.
        self._slots = np.zeros((1 << _SLOT_BITS, 4), np.uint64)

    def find(self, keys: Ints) -> tuple[Ints, Ints]:
        """The row of each key, and the places of the keys for which that is meaningless."""
        held = self._slots.take(_slot(keys), 0)
        missing = (held[:, 0] != keys[:, 0]) | (held[:, 1] != keys[:, 1]) | (keys[:, 0] == 0)
        return held[:, 2].astype(np.intp), missing.nonzero()[0]

    def keep(self, keys: Ints, rows: Ints) -> None:
        entries = np.zeros((len(rows), 4), np.uint64)
        entries[:, :2], entries[:, 2] = keys, rows
        self._slots[_slot(keys)] = entries


def _slot(keys: Ints) -> Ints:
    mixed = keys[:, 0] * _SCATTER[0] + keys[:, 1] * _SCATTER[1]
    slot: Ints = (mixed >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
    return slot
