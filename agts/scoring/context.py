"""The learned factor of the `context` scorer."""

from dataclasses import dataclass

import numpy as np

from agts.arrays import Bools, Floats, Ints
from agts.lattice import Lattice
from agts.scoring.traits import Traits, hash_of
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
_PAST_THE_END = np.ones(1, np.bool_)


def nearest_before(chosen: Bools, lattice: Lattice) -> Ints:
    """By token: the nearest chosen token before it in its sentence, else -1."""
    nearest = np.full(len(chosen) + 1, -1)
    at = chosen.nonzero()[0]
    nearest[at + 1] = at
    nearest = np.maximum.accumulate(nearest[:-1])
    nearest[nearest < lattice.words.first_token[lattice.sentence]] = -1
    return nearest


def nearest_after(chosen: Bools, lattice: Lattice) -> Ints:
    """By token: the nearest chosen token after it in its sentence, else -1."""
    nearest: Ints = np.concatenate((chosen, _PAST_THE_END)).nonzero()[0][chosen.cumsum()]
    nearest[nearest >= lattice.words.first_token[lattice.sentence + 1]] = -1
    return nearest


def trait_holders(lattice: Lattice) -> dict[str, tuple[Ints, int]]:
    """For each trait borrowed from afar: by token, whose it is (or -1); and which of theirs."""
    kind = lattice.traits[:, _KIND]
    is_verb = (kind == _VERB) | (kind == _AUXILIARY)
    before = nearest_before(is_verb, lattice)
    return {
        "verb_before": (before, _WORD),
        "verb_tag_before": (before, _LIKELIEST),
        "verb_tag_after": (nearest_after(is_verb, lattice), _LIKELIEST),
        "last_word": (lattice.words.first_token[lattice.sentence + 1] - 1, _WORD),
    }


def context_traits(lattice: Lattice) -> Ints:
    """By slot and CONTEXT_TRAITS."""
    holders, theirs = map(np.array, zip(*trait_holders(lattice).values(), strict=True))
    borrowed = lattice.traits.take(holders * lattice.traits.shape[1] + theirs[:, None])
    borrowed *= holders >= 0
    columns = lattice.traits, lattice.casing[:, None] + 1, borrowed.T
    return lattice.in_slots(np.concatenate(columns, axis=1, dtype=np.uint32, casting="unsafe"))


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
