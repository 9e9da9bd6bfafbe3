"""A tagged corpus as the rule learner sees it: each word's surviving tags, and its neighbours'."""

from collections.abc import Sequence

import numpy as np

from agts.arrays import Bools, Column, Floats, Ints, firsts, group_of, ranges, sizes_of
from agts.lattice import REACH, Lattice
from agts.text.spelling import fold


class Sample:
    """Many lattices in one row of slots, in which those between sentences have the tag `---`.

    A *reading* is a distinct set of surviving tags.
    """

    def __init__(self, lattices: Sequence[Lattice], risk: Floats, tags: int) -> None:
        offered = np.concatenate([each.in_slots(each.offered()) for each in lattices])
        folded = [word for each in lattices for word in each.words.form.map(fold).strings()]
        self.words, codes = Column.of(["", *folded])

        # By slot.
        self.first_candidate = firsts(offered)
        self.word = np.zeros(len(offered), np.intp)
        self.word[offered > 0] = codes[1:]
        self.reading = np.zeros(len(offered), np.intp)

        # By candidate.
        self.tag = np.concatenate([each.tag for each in lattices]).astype(np.intp)
        self.risk = risk
        """The errors that striking it out is reckoned to make."""
        self.alive = np.ones(len(self.tag), np.bool_)

        self.has: Bools = np.eye(1, tags, dtype=np.bool_)
        """By reading and tag. Reading 0 is the sentence boundary."""
        self._reading_of = {np.packbits(self.has[0]).tobytes(): 0}
        self.ambiguous: Ints = np.empty(0, np.intp)
        """The slots with a choice left."""
        self._read(offered.nonzero()[0])
        assert not self.reading[:REACH].any()

    def candidates(self, slots: Ints) -> tuple[Ints, Ints]:
        """The survivors at these slots, and for each its slot's place among them."""
        sizes = self.first_candidate[slots + 1] - self.first_candidate[slots]
        candidates, first = ranges(self.first_candidate[slots], sizes)
        alive = self.alive[candidates]
        return candidates[alive], group_of(first)[alive]

    def has_any(self, tags: Bools) -> Bools:
        """By reading: whether it has one of these tags."""
        return np.asarray(self.has[:, tags].any(axis=1))

    def splits(self, struck: Bools) -> Bools:
        """By reading: whether striking these tags would change it without emptying it."""
        return self.has_any(struck) & self.has_any(~struck)

    def strike(self, slots: Ints, struck: Bools) -> None:
        candidates, _ = self.candidates(slots)
        self.alive[candidates[struck[self.tag[candidates]]]] = False
        self._read(slots)

    def restart(self, alive: Bools) -> None:
        """Takes on the survivors of a run of the real grammar."""
        changed = np.unique(group_of(self.first_candidate)[alive != self.alive])
        self.alive = alive
        self._read(changed)

    def unique_share(self) -> float:
        """The share of words with one tag left."""
        return 1 - len(self.ambiguous) / int(np.count_nonzero(sizes_of(self.first_candidate)))

    def _read(self, slots: Ints) -> None:
        candidates, place = self.candidates(slots)
        tags = self.tag[candidates]
        bits = np.zeros((len(slots), (self.has.shape[1] + 7) // 8), np.uint8)
        np.bitwise_or.at(bits, (place, tags // 8), (128 >> tags % 8).astype(np.uint8))
        known = self._reading_of
        rows = bits.view(f"V{bits.shape[1]}").ravel().tolist()
        self.reading[slots] = [known.setdefault(row, len(known)) for row in rows]
        packed = np.frombuffer(b"".join(known), np.uint8).reshape(len(known), -1)
        self.has = np.unpackbits(packed, axis=1, count=self.has.shape[1]).astype(np.bool_)
        self.ambiguous = (self.has.sum(axis=1) > 1)[self.reading].nonzero()[0]
