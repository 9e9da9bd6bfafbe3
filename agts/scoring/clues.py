"""Clues: combinations of the traits of a word and its neighbours, hashed into a table of weights.

A template such as `word-1 likeliest+1` names up to three parts. Each is a trait and how far from
the word it is taken. A model stores its templates with its weights.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agts.arrays import Ints
from agts.lattice import REACH, Lattice
from agts.scoring.crc import hash_of

_PART = re.compile(r"([a-z_]+\d?)([-+]\d)?")
_AROUND = np.arange(-REACH, REACH + 1)[:, None]
_MOST_PARTS = 3
_ODD_FACTORS = np.array([0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D], np.uint32)
_SCRAMBLE = np.uint32(0x27D4EB2F)


class Part(NamedTuple):
    trait: str
    offset: int


class TraitTable(NamedTuple):
    """The hashes of a batch's traits: first those of the word, then those of its place."""

    entry: Ints
    """By slot: its row of `of_word`."""
    of_word: Ints
    """By row and trait."""
    of_place: Ints
    """By trait and slot."""

    @classmethod
    def of(cls, lattice: Lattice, of_entry: Ints, of_token: Sequence[Ints]) -> "TraitTable":
        """A slot between sentences has 0 for every trait."""
        entry = lattice.in_slots(lattice.entry + 1)
        of_word = np.zeros((len(of_entry) + 1, of_entry.shape[1]), np.uint32)
        of_word[1:] = of_entry
        of_place = np.zeros((len(of_token), len(entry)), np.uint32)
        for row, values in zip(of_place, of_token, strict=True):
            row[lattice.slot] = values
        return cls(entry, of_word, of_place)


class Templates:
    def __init__(self, templates: Sequence[str], traits: Sequence[str]) -> None:
        """`traits` names those of the tables that `hashes` will be given."""
        self.names = list(templates)
        self.parts = [_parts(template, traits) for template in templates]
        every_part = dict.fromkeys(part for parts in self.parts for part in parts)
        used = sorted(every_part, key=lambda part: traits.index(part.trait))
        # By used part.
        self._trait = np.array([traits.index(part.trait) for part in used], np.intp)[:, None]
        self._offset = np.array([part.offset for part in used], np.intp)[:, None]
        self._salt = np.array([hash_of(template) for template in templates], np.uint32)[:, None]
        # For each of the three places in a template: which part fills it, and what multiplies it.
        self._part = np.zeros((_MOST_PARTS, len(templates)), np.intp)
        self._factor = np.zeros((_MOST_PARTS, len(templates), 1), np.uint32)
        for template, parts in enumerate(self.parts):
            self._part[: len(parts), template] = [used.index(part) for part in parts]
            self._factor[: len(parts), template, 0] = _ODD_FACTORS[: len(parts)]

    @classmethod
    def parse(cls, text: str, traits: Sequence[str]) -> "Templates":
        """From templates that are parted by semicolons or line ends."""
        return cls([each.strip() for each in re.split(r"[;\n]", text.strip())], traits)

    def __len__(self) -> int:
        return len(self.names)

    def _values(self, traits: TraitTable, slots: Ints) -> Ints:
        """By used part and slot."""
        entry, of_word, of_place = traits
        width = of_word.shape[1]
        own = int(self._trait[:, 0].searchsorted(width))
        around = entry.take(slots + _AROUND) * width
        of_words = around.take(self._offset[:own, 0] + REACH, axis=0)
        of_words += self._trait[:own]
        of_places = slots + (self._offset[own:] + (self._trait[own:] - width) * len(entry))
        return np.concatenate((of_word.take(of_words), of_place.take(of_places)))

    def hashes(self, traits: TraitTable, slots: Ints, bits: int) -> Ints:
        """By template and slot: a number below `2**bits`."""
        placed = self._values(traits, slots).take(self._part, axis=0)
        placed *= self._factor
        mixed: Ints = placed[0] + placed[1]
        mixed += placed[2]
        mixed += self._salt
        mixed ^= mixed >> 15
        mixed *= _SCRAMBLE
        mixed >>= 32 - bits
        return mixed


def _parts(template: str, traits: Sequence[str]) -> list[Part]:
    parts = []
    for field in template.split():
        match = _PART.fullmatch(field)
        if not match or match[1] not in traits or abs(int(match[2] or 0)) > REACH:
            raise ValueError(f"unknown clue {field}")
        parts.append(Part(match[1], int(match[2] or 0)))
    if len(parts) > _MOST_PARTS:
        raise ValueError(f"the clue {template} is too long")
    return parts
