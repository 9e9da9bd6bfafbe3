"""Feature templates: features of a word and its neighbours, hashed into a table of weights.

A template such as `word-1 likeliest+1` names up to three parts. Each is a feature and how far from
the word it is taken. A model stores its templates with its weights.

The table may be cut into equal *stretches*, each for a few templates that are scored one after
another. A stretch fits in the processor's cache, where the whole table does not.
"""

import re
from collections.abc import Callable, Sequence
from itertools import chain, compress, groupby
from typing import NamedTuple

import numpy as np

from agts.arrays.crc32 import hash_of
from agts.arrays.groups import Ints
from agts.core.lattice import FEW_TOKENS, REACH, Lattice

_PART = re.compile(r"([a-z_]+\d?)([-+]\d)?")
_MOST_PARTS = 3
_ODD_FACTORS = np.array([0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D], np.uint32)
_SCRAMBLE = np.uint32(0x27D4EB2F)


class TemplatePart(NamedTuple):
    feature: str
    offset: int


class FeatureTable(NamedTuple):
    """The hashes of a batch's features: first those of the word, then those of its place.

    A slot between sentences has 0 for every trait.
    """

    entry: Ints
    """By slot: its entry plus 1, or 0."""
    of_word: Ints
    """By feature, and by that number."""
    of_place: Callable[[Ints, Ints], Ints]
    """From some of those features and some slots, to the hashes by feature and slot."""


def of_words(lattice: Lattice, features: Ints) -> tuple[Ints, Ints]:
    """Return a `FeatureTable`'s `entry` and `of_word`. `features` is by entry and feature."""
    of_word = np.empty((features.shape[1], len(features) + 1), np.uint32)
    of_word[:, 0], of_word[:, 1:] = 0, features.T
    return lattice.in_slots(lattice.entry + 1), of_word


def of_places(hashes: Ints) -> Callable[[Ints, Ints], Ints]:
    """Return a `FeatureTable`'s `of_place`, given all the hashes by feature and slot."""
    return lambda features, slots: hashes.take(features, axis=0).take(slots, axis=1)


class _Source(NamedTuple):
    """Parts that are read together."""

    is_of_word: bool
    offset: int
    rows: Ints
    """Of `FeatureTable.of_word` or `of_place`."""
    parts: slice


class Templates:
    def __init__(
        self,
        templates: Sequence[str],
        features: Sequence[str],
        of_word: int,
        stretches: Sequence[int] = (),
        last_stretch: int = 0,
    ) -> None:
        """`features` are those of a `FeatureTable`, which begin with this many of the word.

        `stretches` are by template. Without them, all share the whole table.
        `last_stretch` is the table's, if none of these templates is in that.
        """
        self.names, self.stretches = list(templates), list(stretches or [0] * len(templates))
        if len(self.stretches) != len(templates) or min(self.stretches, default=0) < 0:
            raise ValueError("the stretches do not fit the clues")
        self._features, self._of_word = features, of_word
        self._last_stretch = max([last_stretch, *self.stretches])
        self._stretch_bits = self._last_stretch.bit_length()
        self._stretch = np.array(self.stretches, np.uint32)[:, None]
        self.parts = [_parts(template, features) for template in templates]
        self._salt = np.array([hash_of(template) for template in templates], np.uint32)[:, None]

        def source(part: TemplatePart) -> tuple[bool, int]:
            return features.index(part.feature) < of_word, part.offset

        used = sorted(dict.fromkeys(part for parts in self.parts for part in parts), key=source)
        self._used, self._sources = len(used), []
        for (is_of_word, offset), group in groupby(used, source):
            some = list(group)
            rows = np.array(
                [features.index(part.feature) - of_word * (not is_of_word) for part in some]
            )
            start = used.index(some[0])
            self._sources.append(_Source(is_of_word, offset, rows, slice(start, start + len(some))))

        # The parts of the word come last. For a few slots, they are read all at once.
        of_words = [part for part in used if source(part)[0]]
        self._word_rows = np.array([features.index(part.feature) for part in of_words], np.intp)
        self._word_offsets = np.array([part.offset for part in of_words], np.intp)

        # For each of the three places in a template: which part fills it, and what multiplies it.
        self._size = [len(parts) for parts in self.parts]
        self._part = np.zeros((_MOST_PARTS, len(templates)), np.intp)
        self._factor = np.zeros((_MOST_PARTS, len(templates), 1), np.uint32)
        for template, parts in enumerate(self.parts):
            self._part[: len(parts), template] = [used.index(part) for part in parts]
            self._factor[: len(parts), template, 0] = _ODD_FACTORS[: len(parts)]

    @classmethod
    def parse(cls, text: str, features: Sequence[str], of_word: int) -> "Templates":
        """From templates that are parted by semicolons or line ends, and stretches by `|`."""
        groups = [re.split(r"[;\n]", group.strip()) for group in text.split("|")]
        stretches = [number for number, group in enumerate(groups) for _ in group]
        return cls([each.strip() for each in chain(*groups)], features, of_word, stretches)

    def __len__(self) -> int:
        return len(self.names)

    def only(self, kept: Sequence[bool]) -> "Templates":
        """Return some of the templates, with the hashes that they have among all."""
        names, stretches = [*compress(self.names, kept)], [*compress(self.stretches, kept)]
        return Templates(names, self._features, self._of_word, stretches, self._last_stretch)

    def stretch_of(self, template: int, bits: int) -> slice:
        """Return the cells that a template's hashes fall in."""
        size = 1 << bits - self._stretch_bits
        return slice(self.stretches[template] * size, (self.stretches[template] + 1) * size)

    def values(self, features: FeatureTable, slots: Ints) -> Ints:
        """Return the value of each used part at each slot, for `mixed`."""
        values = np.empty((self._used, len(slots)), np.uint32)
        for is_of_word, offset, rows, parts in self._sources:
            if is_of_word and len(slots) <= FEW_TOKENS:
                at = features.entry.take(np.add.outer(self._word_offsets, slots))
                values[parts.start :] = features.of_word[self._word_rows[:, None], at]
                break
            if is_of_word:
                table, at = features.of_word.take(rows, axis=0), features.entry.take(slots + offset)
                table.take(at, axis=1, out=values[parts], mode="wrap")
            else:
                values[parts] = features.of_place(rows, slots + offset)
        return values

    def hashes(self, features: FeatureTable, slots: Ints, bits: int) -> Ints:
        """Return, for each template and slot, a number below `2**bits`."""
        return self.mixed(self.values(features, slots), slice(None), bits)

    def mixed(self, values: Ints, templates: slice, bits: int) -> Ints:
        """The hashes of some of the templates."""
        places = slice(max([1, *self._size[templates]]))
        placed = values.take(self._part[places, templates], axis=0)
        placed *= self._factor[places, templates]
        mixed: Ints = placed[0]
        for more in placed[1:]:
            mixed += more
        mixed += self._salt[templates]
        mixed ^= mixed >> 15
        mixed *= _SCRAMBLE
        mixed >>= 32 - bits + self._stretch_bits
        if self._stretch_bits:
            mixed += self._stretch[templates] << bits - self._stretch_bits
        return mixed


def _parts(template: str, features: Sequence[str]) -> list[TemplatePart]:
    parts = []
    for field in template.split():
        match = _PART.fullmatch(field)
        if not match or match[1] not in features or abs(int(match[2] or 0)) > REACH:
            raise ValueError(f"unknown clue {field}")
        parts.append(TemplatePart(match[1], int(match[2] or 0)))
    if len(parts) > _MOST_PARTS:
        raise ValueError(f"the clue {template} is too long")
    return parts
