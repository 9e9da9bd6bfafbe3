"""Where the runs between spaces lie in a text, and where its lines break."""

from typing import NamedTuple

import numpy as np

from agts.arrays import Ints

LONGEST_RUN = 4096

_LAST_SPACE = 0x3000
_SPACES = [*range(9, 14), *range(28, 33), 0x85, 0xA0, 0x1680, *range(0x2000, 0x200B)]
_SPACES += [0x2028, 0x2029, 0x202F, 0x205F, _LAST_SPACE]
_IS_SPACE = np.zeros(_LAST_SPACE + 2, np.bool_)
_IS_SPACE[_SPACES] = True
_BREAKS = np.zeros(_LAST_SPACE + 2, np.intp)
_BREAKS[[0x0A, 0x0B, 0x0D, 0x85, 0x2028]] = 1
_BREAKS[0x2029] = 2


class Spacing(NamedTuple):
    runs: list[str]
    start: Ints
    """By run."""
    break_at: Ints
    """The offset of each line break; a paragraph separator is there twice."""
    divided: list[int]
    """The offsets at which a run was divided because of its length."""


def find_runs(text: str) -> Spacing:
    """The runs are those of `str.split`, but none is longer than `LONGEST_RUN`."""
    padded = f" {text}  "
    if text.isascii():
        codes: Ints = np.frombuffer(padded.encode(), np.uint8)
        unusual = (codes < 32).nonzero()[0]
    else:
        codes = np.frombuffer(padded.encode("utf-32-le", "surrogatepass"), np.uint32)
        unusual = ((codes < 32) | (codes > 127)).nonzero()[0]
    is_space = codes == 32
    break_at = unusual
    if len(unusual):
        code = codes[unusual]
        is_space[unusual] = _IS_SPACE.take(code, mode="clip")
        breaks = _BREAKS.take(code, mode="clip")
        if "\r" in text:
            # CR LF is one break, and so is the CR CR LF of a file that was converted twice.
            following = codes[unusual + 1]
            feeds = (following == 10) | ((following == 13) & (codes[unusual + 2] == 10))
            breaks[(code == 13) & feeds] = 0
        break_at = unusual.repeat(breaks) - 1
    edges = (is_space[1:] != is_space[:-1]).nonzero()[0]
    runs, start = text.split(), edges[::2]
    if len(text) <= LONGEST_RUN or not runs or (edges[1::2] - start).max() <= LONGEST_RUN:
        return Spacing(runs, start, break_at, [])
    parts = [
        (run[at : at + LONGEST_RUN], first + at, at > 0)
        for run, first in zip(runs, start.tolist(), strict=True)
        for at in range(0, len(run), LONGEST_RUN)
    ]
    start = np.array([at for _, at, _ in parts], np.intp)
    return Spacing([run for run, _, _ in parts], start, break_at, [p[1] for p in parts if p[2]])
