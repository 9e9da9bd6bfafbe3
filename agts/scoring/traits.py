"""What a word's spelling and entry show, as short strings and as the hashes of those."""

import re
from typing import NamedTuple
from zlib import crc32

from agts.entry import Entry, Reading, Relatives
from agts.tagset import Tagset


class Traits(NamedTuple):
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


DESCRIPTIONS = Traits(
    word="word",
    shape="shape",
    ending1="last letter",
    ending2="two-letter ending",
    ending3="three-letter ending",
    ending4="four-letter ending",
    beginning1="first letter",
    beginning3="three-letter beginning",
    frequency="frequency",
    candidates="candidates",
    common="common tags",
    likeliest="likeliest tag",
    kind="likeliest class",
    wider="tags in the wider vocabulary",
    stem="tags from its stem",
    other_case="tags in the other case",
)

_FREQUENCIES = ("unlisted", "once", "2-3 uses", "4-7 uses", "8-15 uses", "16-31 uses", "32+ uses")
_ASCII_SHAPE = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", "x" * 26 + "X" * 26 + "9" * 10
)
_REPEATS = re.compile(r"(.)\1\1+")


def _shape(word: str) -> str:
    """`McCoy's` is `XxXxx'x`: runs are cut to two."""
    if word.isalpha() and word.islower():
        return "xx" if len(word) > 1 else "x"
    if not word.isascii():
        word = "".join("X" if c.isupper() else "x" if c.isalpha() else c for c in word[:40])
    return _REPEATS.sub(r"\1\1", word.translate(_ASCII_SHAPE))[:10]


def traits_of(word: str, reading: Reading, relatives: Relatives, tagset: Tagset) -> Traits:
    names, entry, lower = tagset.names, reading.entry, word.lower()

    def common(of: Entry | None, most: int) -> str:
        return " ".join([names[tag] for tag in of.common_tags()[:most]]) if of else ""

    band = min(int(entry.uses).bit_length(), len(_FREQUENCIES) - 1)
    likeliest = tagset.tags[entry.likeliest]
    return Traits(
        lower,
        _shape(word),
        lower[-1:],
        lower[-2:],
        lower[-3:],
        lower[-4:],
        word[:1],
        lower[:3],
        _FREQUENCIES[band] if band else f"unlisted, {reading.step.rpartition('-')[2]}",
        " ".join(sorted([names[tag] for tag in entry.shares])),
        common(entry, 2),
        likeliest.name,
        likeliest.kind or likeliest.name,
        common(relatives.wider, 3),
        common(relatives.stem, 2),
        common(relatives.other_case, 1),
    )


def hash_of(text: str) -> int:
    """The same on every platform and in every version of Python."""
    return crc32(text.encode("utf-8", "surrogatepass"), 1)


def hashes_of(traits: Traits) -> list[int]:
    joined = "\0".join(traits).encode("utf-8", "surrogatepass").split(b"\0")
    if len(joined) != len(traits):
        return list(map(hash_of, traits))
    return [crc32(text, 1) for text in joined]
