"""64-bit keys, by which a chunk or a word is known without making a Python string of it.

Two different strings share one about once in 10**19 pairs. Keys hold only within one process, so
no text can be made to have such a pair.
"""

import os

import numpy as np

from agts.arrays.groups import Ints
from agts.arrays.hash_table import salted_keys, scattered
from agts.arrays.strings import LONGEST_PACKED, packed
from agts.tokenise.chunks import Stretches

_SALT, _ODD_SALT = (np.uint64(int.from_bytes(os.urandom(8)) | odd) for odd in (0, 1))
_NO_BYTE = 0xFF
# By code point: a byte of its own, if it has one. Dashes and curly quotes replace unused controls.
_BYTE = np.full(0x2031, _NO_BYTE, np.uint8)
_BYTE[0xA0:0x100] = np.arange(0xA0, 0x100)
_BYTE[0x2010:0x2030] = np.arange(0x80, 0xA0)
_LOW_BITS, _HIGH_BITS = np.uint64(0x0101010101010101), np.uint64(0x8080808080808080)


def keys_between(text: str, codes: Ints, start: Ints, end: Ints) -> Ints:
    """Return a key for each stretch of `text`, whose code points are `codes`.

    Most stretches can be packed into two integers. The rest are hashed as strings.
    """
    length = end - start
    narrow = codes.astype(np.uint8, copy=False)
    if codes.itemsize > 1:
        beyond = (codes > 127).nonzero()[0]
        narrow[beyond] = _BYTE.take(codes[beyond], mode="clip")
    halves = packed(narrow, start, length)
    keys = scattered(halves[:, 0] + _SALT)
    keys += halves[:, 1]
    keys *= _ODD_SALT
    keys += length.view(np.uint64)

    is_unfit = length > LONGEST_PACKED
    if codes.itemsize > 1:
        lacks_byte = (~halves - _LOW_BITS) & halves & _HIGH_BITS  # Finds any byte that is 0xFF.
        is_unfit |= lacks_byte[:, 0] | lacks_byte[:, 1] != 0
    if len(unfit := is_unfit.nonzero()[0]):
        keys[unfit] = salted_keys(Stretches(text, codes, start, end).strings(unfit))
    return keys
