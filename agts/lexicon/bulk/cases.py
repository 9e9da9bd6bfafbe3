"""Many words in each case, and which words can be looked up in bulk."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, ranges
from agts.arrays.strings import LONGEST_KEYED, StringArray, among

_CASES = str.lower, str.capitalize, str.upper
_SLASH = among("/")


def suit_bulk(words: Sequence[str]) -> Bools:
    """Return whether each word suits bulk.

    Single letters, long strings, words with a slash and irregular cases do not.
    """
    spelt = StringArray.of(words)
    suits = (spelt.size > 1) & (spelt.size <= LONGEST_KEYED) & ~spelt.holding(_SLASH)
    suits[spelt.beyond_ascii] &= np.array(
        [_is_regular(word) for word in Column(words, spelt.beyond_ascii).strings()], np.bool_
    )
    return suits


def _is_regular(word: str) -> bool:
    """Whether its cases behave as those of ASCII do. That of `ß` in capitals is longer, say."""
    lower, capitalised, upper = cases = [case(word) for case in _CASES]
    sizes = {(len(each), len(each.encode("utf-8", "surrogatepass"))) for each in (word, *cases)}
    return (
        len(word) > 1
        and len(sizes) == 1
        and capitalised.lower() == lower == lower.lower()
        and all(name.isupper() == (name == upper != lower) for name in (word, capitalised))
    )


class Cases(NamedTuple):
    written: StringArray
    lower: StringArray
    capitalised: StringArray
    upper: StringArray

    @classmethod
    def of(cls, words: Sequence[str]) -> "Cases":
        """Put words that pass `suit_bulk` into each case."""
        written = StringArray.of(words)
        start, end, beyond = written.start, written.end, written.beyond_ascii
        raw = written.codes.tobytes()
        lower, upper = (
            np.frombuffer(bytearray(each), np.uint8) for each in (raw.lower(), raw.upper())
        )
        capitalised = lower.copy()
        capitalised[start] = upper[start]
        if others := Column(words, beyond).strings():
            places, _ = ranges(start[beyond], written.size[beyond] + 1)
            for codes, case in zip((lower, capitalised, upper), _CASES, strict=True):
                codes[places] = StringArray.of(list(map(case, others))).codes
        return cls(
            written, *(StringArray(codes, start, end) for codes in (lower, capitalised, upper))
        )
