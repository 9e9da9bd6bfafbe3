"""How a corpus file stores arrays and columns of strings: as one blob, which holds no code.

A blob is zlib's compression of a line of JSON, followed by the bytes of each array that the line
lists. An array's bytes are stored plane by plane, the lowest byte of every item first.
"""

import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats, Ints
from agts.arrays.strings import StringArray

DAMAGE = (zlib.error, ValueError, KeyError, IndexError, TypeError, AttributeError)
"""What unpacking a damaged row may raise."""

_QUICKEST = 1
_STEPS = 8_000_000
"""A probability is stored in steps of one in this many, on which every rounding boundary lies."""
_UNKNOWN = 2 * _STEPS + 1


def packed(members: Mapping[str, Any]) -> bytes:
    """Return the blob of some members. Each is a Column, an array of whole numbers, or JSON."""
    header: dict[str, Any] = {}
    parts: list[bytes] = []

    def array(numbers: Ints) -> list[int]:
        least = int(numbers.min(initial=0))
        width = ((int(numbers.max(initial=0)) - least).bit_length() + 7) // 8
        planes = (numbers.astype("<i8") - least).view(np.uint8).reshape(-1, 8)
        parts.append(planes[:, :width].T.tobytes())
        return [len(numbers), least, width]

    for name, member in members.items():
        if isinstance(member, Column):
            strings = StringArray.of(member.values)
            if strings.is_plain:
                parts.append(strings.codes.tobytes() * bool(len(strings)))
            values = len(parts[-1]) if strings.is_plain else list(member.values)
            header[name] = {"values": values, "array": array(member.codes)}
        elif isinstance(member, np.ndarray):
            header[name] = {"array": array(member)}
        else:
            header[name] = {"json": member}
    return zlib.compress(b"".join([json.dumps(header).encode(), b"\n", *parts]), _QUICKEST)


def unpacked(blob: bytes) -> dict[str, Any]:
    """Return the members of a blob. A damaged one raises zlib.error or ValueError."""
    data = zlib.decompress(blob)
    at = data.index(b"\n") + 1
    members: dict[str, Any] = {}
    for name, form in json.loads(data[:at]).items():
        if "json" in form:
            members[name] = form["json"]
            continue
        values = form.get("values")
        if isinstance(values, int):
            values = StringArray.split(data[at : (at := at + values)])
        count, least, width = form["array"]
        numbers = np.full(count, least, np.intp)
        for plane in range(width):
            numbers += np.frombuffer(data, np.uint8, count, at).astype(np.intp) << 8 * plane
            at += count
        if values is not None and count and not 0 <= least <= numbers.max() < len(values):
            raise ValueError(f"the column {name} has a code with no value")
        members[name] = numbers if values is None else Column(values, numbers)
    return members


def in_steps(p: Floats) -> Ints:
    """Return probabilities as whole numbers, from which each is written just as it would have been.

    An even number is a whole step, and an odd number stands for anything between two steps.
    """
    scaled = np.nan_to_num(p.clip(0, 1) * np.float64(_STEPS), nan=_UNKNOWN / 2)
    steps: Ints = (np.floor(scaled) + np.ceil(scaled)).astype(np.intp)
    return steps


def from_steps(steps: Ints) -> Floats:
    """Undo `in_steps`."""
    return np.where(steps == _UNKNOWN, np.nan, steps / (2 * _STEPS))
