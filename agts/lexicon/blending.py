"""`Reading.entry` for many readings at once."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from agts.arrays import Floats
from agts.entry import LEAST_SHARE, Reading


def blended(readings: Sequence[Reading], tags: int) -> Floats:
    """By reading and tag: its share, or 0."""
    parts = [part for reading in readings for part in reading.parts]
    lines = [part[0].shares for part in parts]
    sizes, counts = list(map(len, lines)), np.array([len(reading.parts) for reading in readings])
    cell = np.arange(0, len(readings) * tags, tags).repeat(counts).repeat(sizes)
    cell += np.fromiter(chain.from_iterable(lines), np.intp, len(cell))
    share = np.fromiter(chain.from_iterable(map(dict.values, lines)), np.float64, len(cell))
    share *= np.array([part[1] for part in parts]).repeat(sizes)
    shares = np.bincount(cell, share, len(readings) * tags).reshape(-1, tags)
    floor = np.minimum(shares.max(axis=1), LEAST_SHARE * (counts > 1))
    shares *= shares >= floor[:, None]
    normalised: Floats = shares / shares.sum(axis=1, keepdims=True)
    return normalised
