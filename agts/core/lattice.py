"""The one value that the three phases share: every candidate tag of every token in a batch.

Phase 1 fills it, phase 2 only strikes candidates out, and phase 3 only picks among those in play.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, starmap
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Floats, Ints, group_of, offsets_of, sizes_of
from agts.core.batch import Words
from agts.core.entry import RARE, VERY_RARE

ALIVE = -1
REACH = 3
"""How far to either side of a token any rule or clue looks."""
FEW_TOKENS = 100
"""For a lattice no longer than this, plain loops are quicker than NumPy's calls."""

_Value = TypeVar("_Value", bound=np.generic)


def mark_numbers(shares: Floats) -> Ints:
    """Indexes into MARKS."""
    return np.add(shares < RARE, shares < VERY_RARE, dtype=np.intp)


@dataclass
class Lattice:
    words: Words

    # By token.
    candidate_offsets: Ints
    """One more than there are tokens. Each token has a candidate; they are in tagset order."""
    entry: Ints
    """Tokens that were looked up alike have the same number here, and the same candidates."""
    step: Column
    """The step of phase 1 that answered."""
    casing: Ints
    """How its capitals were read: a `Casing`."""

    # By entry.
    folded: Ints
    """The key of its word as rules and patterns compare it."""
    features: Ints
    """A row of hashes of what its spelling shows, for the learned weights."""

    # By candidate.
    tag: Ints
    share: Floats
    """P(tag given word)."""

    # Filled by phase 2. Rules and patterns are numbered together, as `Grammar.sources` lists them.
    removed_by: Ints = field(init=False)
    """By candidate: what struck it out, or ALIVE."""
    doubted: Bools = field(init=False)
    """By candidate: it was struck out by a soft rule, so phase 3 may still choose it."""
    decided_by: Ints = field(init=False)
    """By token: the last rule or pattern to change it, or ALIVE."""

    lost_classes: Bools | None = field(init=False, default=None)
    """By token and UD class: whether the user's files rule it out. None if they name no class."""

    sentence: Ints = field(init=False)
    """By token."""
    slot: Ints = field(init=False)
    """By token: its place in a row that has REACH empty slots around every sentence."""

    def __post_init__(self) -> None:
        self.removed_by = np.full(len(self.tag), ALIVE, np.int32)
        self.doubted = np.zeros(len(self.tag), np.bool_)
        self.decided_by = np.full(len(self.words), ALIVE, np.int32)
        self.sentence = self.words.sentence
        self.slot = np.arange(REACH, len(self.words) + REACH) + REACH * self.sentence

    def __len__(self) -> int:
        return len(self.words)

    @cached_property
    def token(self) -> Ints:
        """The token that each candidate belongs to."""
        return group_of(self.candidate_offsets)

    @property
    def alive(self) -> Bools:
        """Whether each candidate has escaped being struck out."""
        alive: Bools = self.removed_by == ALIVE
        return alive

    @property
    def in_play(self) -> Bools:
        """Whether phase 3 weighs each candidate."""
        return self.alive | self.doubted

    @property
    def mark(self) -> Ints:
        """Each candidate's rarity mark, as an index into MARKS."""
        return mark_numbers(self.share)

    def offered(self) -> Ints:
        """Return, for each token, how many candidates phase 1 gave it."""
        return sizes_of(self.candidate_offsets)

    def surviving(self) -> Ints:
        """Return how many candidates each token has left."""
        return np.bincount(self.token[self.alive], minlength=len(self))

    def find(self, tags: Ints) -> Ints:
        """Return each token's candidate that has the given tag, struck or not; else -1."""
        found = np.full(len(self), -1)
        matching = (self.tag == tags[self.token]).nonzero()[0]
        found[self.token[matching]] = matching
        return found

    def parts(self, most_pairs: int) -> list["Lattice"]:
        """Runs of its sentences, each with about so many pairs of neighbouring candidates."""
        offered, token_offsets = self.offered(), self.words.token_offsets
        if np.dot(offered[1:], offered[:-1]) <= most_pairs:
            return [self]
        part = offsets_of(offered[1:] * offered[:-1]).take(token_offsets[:-1]) // most_pairs
        bounds = [0, *(np.diff(part).nonzero()[0] + 1).tolist(), len(part)]
        return list(starmap(self._sentences, pairwise(bounds)))

    def _sentences(self, start: int, end: int) -> "Lattice":
        (forms, codes), token_offsets = self.words.form, self.words.token_offsets[start : end + 1]
        tokens = slice(token_offsets[0], token_offsets[-1])
        first = self.candidate_offsets[tokens.start : tokens.stop + 1]
        candidates = slice(first[0], first[-1])
        form, is_title = Column(forms, codes[tokens]), self.words.is_title[start:end]
        part = replace(
            self,
            words=Words(form, token_offsets - tokens.start, is_title),
            candidate_offsets=first - candidates.start,
            entry=self.entry[tokens],
            step=Column(self.step.values, self.step.codes[tokens]),
            casing=self.casing[tokens],
            tag=self.tag[candidates],
            share=self.share[candidates],
        )
        part.removed_by, part.doubted = self.removed_by[candidates], self.doubted[candidates]
        part.decided_by = self.decided_by[tokens]
        return part

    def in_slots(self, by_token: NDArray[_Value]) -> NDArray[_Value]:
        """Values laid out by `slot`, with 0 between sentences, so a neighbour is `slot + 1`."""
        slots = len(self) + REACH * len(self.words.token_offsets)
        laid_out = np.zeros(slots, by_token.dtype)
        laid_out[self.slot] = by_token
        return laid_out
