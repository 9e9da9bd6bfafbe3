"""The learned factor of the `context` scorer."""

from dataclasses import dataclass

import numpy as np

from agts.arrays import Bools, Floats, Ints
from agts.lattice import Lattice
from agts.scoring.clues import TraitTable
from agts.scoring.crc import hash_of
from agts.scoring.traits import Traits
from agts.scoring.trellis import Trellis
from agts.scoring.weights import Arrays, Weights
from agts.tagset import Tagset

IN_SENTENCE = {
    "casing": "use of capitals",
    "verb_before": "nearest verb before",
    "verb_tag_before": "likeliest tag of the nearest verb before",
    "verb_tag_after": "likeliest tag of the nearest verb after",
    "last_word": "last word of the sentence",
}
"""The traits that a token has from its place in its sentence, with their descriptions."""
CONTEXT_TRAITS = (*Traits._fields, *IN_SENTENCE)

_WORD, _LIKELIEST, _KIND = map(Traits._fields.index, ("word", "likeliest", "kind"))
_VERB, _AUXILIARY = hash_of("verb"), hash_of("auxiliary")
_ENDS = np.array([-1]), np.array([2**62])


def nearest(chosen: Bools, lattice: Lattice) -> tuple[Ints, Ints]:
    """By token: the nearest chosen token before it in its sentence, and after it; else -1."""
    at = np.concatenate((_ENDS[0], chosen.nonzero()[0], _ENDS[1]))
    so_far = np.add.accumulate(chosen, dtype=np.intp)
    before, after = at.take(so_far - chosen), at[1:].take(so_far)
    bounds, sentence = lattice.words.first_token, lattice.sentence
    before |= (before - bounds.take(sentence)) >> 63
    after |= ~(after - bounds[1:].take(sentence)) >> 63
    return before, after


def trait_holders(lattice: Lattice) -> dict[str, tuple[Ints, int]]:
    """For each trait borrowed from afar: by token, whose it is (or -1); and which of theirs."""
    kind = lattice.traits[:, _KIND]
    before, after = nearest(((kind == _VERB) | (kind == _AUXILIARY)).take(lattice.entry), lattice)
    return {
        "verb_before": (before, _WORD),
        "verb_tag_before": (before, _LIKELIEST),
        "verb_tag_after": (after, _LIKELIEST),
        "last_word": ((lattice.words.first_token[1:] - 1).take(lattice.sentence), _WORD),
    }


def by_token(lattice: Lattice, trait: int) -> Ints:
    """A trait of the word, with a 0 at the end for the -1 that means there is no such token."""
    hashes = np.zeros(len(lattice) + 1, np.uint32)
    hashes[:-1] = lattice.traits[:, trait].take(lattice.entry)
    return hashes


def context_traits(lattice: Lattice) -> TraitTable:
    """In the order of CONTEXT_TRAITS."""
    lent = {trait: by_token(lattice, trait) for trait in (_WORD, _LIKELIEST)}
    borrowed = [lent[trait].take(holder) for holder, trait in trait_holders(lattice).values()]
    return TraitTable.of(lattice, lattice.traits, [lattice.casing + 1, *borrowed])


@dataclass(frozen=True)
class ContextWeights:
    weights: Weights
    code: Ints
    """By tag: its place among the weights' labels."""

    @classmethod
    def of(cls, arrays: Arrays, tagset: Tagset) -> "ContextWeights | None":
        weights = Weights.of(arrays, "context", CONTEXT_TRAITS)
        return cls(weights, weights.codes(tagset.names)) if weights else None

    def log_factors(self, lattice: Lattice, trellis: Trellis) -> Floats:
        """By node."""
        slots, codes = lattice.slot[trellis.token], self.code[trellis.tag]
        return self.weights.logs(context_traits(lattice), slots, trellis.first_node, codes)
