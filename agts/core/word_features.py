"""What a word's spelling and entry show, as short strings."""

import re
from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from agts.core.entry import NOISE, RARE, Entry, Reading, Relatives
from agts.core.tagset import Tagset


class Features(NamedTuple):
    word: str
    shape: str
    ending1: str
    ending2: str
    ending3: str
    ending4: str
    beginning1: str
    beginning3: str
    frequency: str
    candidates: str
    common: str
    likeliest: str
    kind: str
    wider: str
    stem: str
    other_case: str


FREQUENCIES = ("once", "2-3 uses", "4-7 uses", "8-15 uses", "16-31 uses", "32+ uses")
ASCII_SHAPE = str.maketrans(
    ascii_lowercase + ascii_uppercase + digits, "x" * 26 + "X" * 26 + "9" * 10
)
_THIRD_REPEAT = re.compile(r"(.)(?=\1\1)", re.DOTALL)
LOST_IN_ROUNDING = 0.25
"""A list's counts are rounded, so those of a word that was used twice may add up to 1.99."""
LONGEST_SHAPE = 10
COMMON = RARE - NOISE
RANKING_STEPS = 2**32
"""Shares are ranked as whole numbers of this many parts of 1, so that noise breaks no tie."""


def _shape(word: str) -> str:
    """`McCoy's` is `XxXxx'x`: runs are cut to two."""
    if word.isalpha() and len(word) > 2 and word[1:].islower():
        return "Xxx" if word[0].isupper() else "xx"
    if not word.isascii():
        word = "".join("X" if c.isupper() else "x" if c.isalpha() else c for c in word[:40])
    return _THIRD_REPEAT.sub("", word.translate(ASCII_SHAPE))[:LONGEST_SHAPE]


def of_spelling(word: str) -> tuple[str, str, str, str, str, str, str, str]:
    lower = word.lower()
    return lower, _shape(word), lower[-1:], lower[-2:], lower[-3:], lower[-4:], word[:1], lower[:3]


def unlisted(step: str) -> str:
    """The frequency of a word that this step guessed."""
    return "unlisted, " + step.rpartition("-")[2]


def _frequency(reading: Reading) -> str:
    band = min(int(reading.uses + LOST_IN_ROUNDING).bit_length(), len(FREQUENCIES)) - 1
    return unlisted(reading.step) if band < 0 else FREQUENCIES[band]


def _common(entry: Entry | None, most: int, names: Sequence[str]) -> str:
    if entry is None:
        return ""
    return " ".join([names[tag] for tag, share in entry.shares.items() if share >= COMMON][:most])


def features_of(
    word: str, reading: Reading, entry: Entry, relatives: Relatives, tagset: Tagset
) -> Features:
    """Return a word's features. `entry` is that of `reading`."""
    names, shares = tagset.names, entry.shares
    first, *others = sorted(shares, key=lambda tag: (-round(shares[tag] * RANKING_STEPS), tag))
    has_second = others and shares[others[0]] >= COMMON
    return Features(
        *of_spelling(word),
        frequency=_frequency(reading),
        candidates=" ".join(sorted([names[tag] for tag in shares])),
        common=f"{names[first]} {names[others[0]]}" if has_second else names[first],
        likeliest=names[first],
        kind=tagset.tags[first].kind or names[first],
        wider=_common(relatives.wider, 3, names),
        stem=_common(relatives.stem, 2, names),
        other_case=_common(relatives.other_case, 1, names),
    )
