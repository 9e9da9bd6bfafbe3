"""What a word's spelling and entry show, as short strings and as the hashes of those."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress, repeat
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple
from zlib import crc32

import numpy as np

from agts.arrays import Floats, Ints
from agts.entry import RARE, Entry, Reading, Relatives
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

_FREQUENCIES = ("once", "2-3 uses", "4-7 uses", "8-15 uses", "16-31 uses", "32+ uses")
_ASCII_SHAPE = str.maketrans(
    ascii_lowercase + ascii_uppercase + digits, "x" * 26 + "X" * 26 + "9" * 10
)
_THIRD_REPEAT = re.compile(r"(.)(?=\1\1)", re.DOTALL)
_MOST_KEPT = 50_000


def hash_of(text: str) -> int:
    """The same on every platform and in every version of Python."""
    return crc32(text.encode("utf-8", "surrogatepass"), 1)


def _shape(word: str) -> str:
    """`McCoy's` is `XxXxx'x`: runs are cut to two."""
    if word.isalpha() and len(word) > 2 and word[1:].islower():
        return "Xxx" if word[0].isupper() else "xx"
    if not word.isascii():
        word = "".join("X" if c.isupper() else "x" if c.isalpha() else c for c in word[:40])
    return _THIRD_REPEAT.sub("", word.translate(_ASCII_SHAPE))[:10]


def _of_spelling(word: str) -> tuple[str, ...]:
    lower = word.lower()
    return lower, _shape(word), lower[-1:], lower[-2:], lower[-3:], lower[-4:], word[:1], lower[:3]


def _frequency(reading: Reading) -> str:
    if reading.uses < 1:
        return "unlisted, " + reading.step.rpartition("-")[2]
    return _FREQUENCIES[min(int(reading.uses).bit_length(), len(_FREQUENCIES)) - 1]


def _common(entry: Entry | None, most: int, names: Sequence[str]) -> str:
    if entry is None:
        return ""
    return " ".join([names[tag] for tag, share in entry.shares.items() if share >= RARE][:most])


def _of_tags(candidates: Iterable[int], leading: Sequence[int], tagset: Tagset) -> tuple[str, ...]:
    """`leading` is the likeliest tag, then the next if that is common."""
    names, likeliest = tagset.names, tagset.tags[leading[0]]
    return (
        " ".join(sorted([names[tag] for tag in candidates])),
        " ".join([names[tag] for tag in leading]),
        likeliest.name,
        likeliest.kind or likeliest.name,
    )


def _of_lists(relatives: Relatives, names: Sequence[str]) -> tuple[str, ...]:
    wider, stem, other_case = relatives
    return _common(wider, 3, names), _common(stem, 2, names), _common(other_case, 1, names)


def traits_of(word: str, reading: Reading, relatives: Relatives, tagset: Tagset) -> Traits:
    shares = reading.entry.shares
    ranked = sorted(shares, key=lambda tag: (-shares[tag], tag))
    leading = [ranked[0], *(tag for tag in ranked[1:2] if shares[tag] >= RARE)]
    of_tags, of_lists = _of_tags(shares, leading, tagset), _of_lists(relatives, tagset.names)
    return Traits._make((*_of_spelling(word), _frequency(reading), *of_tags, *of_lists))


class TraitHasher:
    """The hashes of `traits_of`, for many words at once."""

    def __init__(self, tagset: Tagset) -> None:
        self._tagset = tagset
        self._of_tags: dict[tuple[bytes, int, int], tuple[str, ...]] = {}

    def hashes(
        self,
        words: Sequence[str],
        readings: Sequence[Reading],
        relatives: Sequence[Relatives],
        shares: Floats,
    ) -> Ints:
        """By word and trait. `shares` is by word and tag."""
        if len(self._of_tags) > _MOST_KEPT:
            self._of_tags.clear()
        first = shares.argmax(axis=1)
        common = shares * (shares >= RARE)
        common[np.arange(len(first)), first] = 0
        offered = (shares > 0).view(f"V{shares.shape[1]}")[:, 0].tolist()
        keys = zip(offered, first.tolist(), common.argmax(axis=1).tolist(), strict=True)

        names, known = self._tagset.names, self._of_tags.get
        texts: list[str] = []
        for word, reading, related, key in zip(words, readings, relatives, keys, strict=True):
            texts += _of_spelling(word)
            texts.append(_frequency(reading))
            texts += known(key) or self._learn(key)
            texts += _of_lists(related, names)
        encoded = "\0".join(texts).encode("utf-8", "surrogatepass").split(b"\0")
        hashes = (
            map(crc32, encoded, repeat(1)) if len(encoded) == len(texts) else map(hash_of, texts)
        )
        return np.fromiter(hashes, np.uint32, len(texts)).reshape(len(words), -1)

    def _learn(self, key: tuple[bytes, int, int]) -> tuple[str, ...]:
        offered, first, second = key
        candidates = compress(range(len(offered)), offered)
        self._of_tags[key] = _of_tags(candidates, [first, second][: 1 + bool(second)], self._tagset)
        return self._of_tags[key]
