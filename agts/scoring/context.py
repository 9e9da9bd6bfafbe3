"""The learned factor of the `context` scorer."""

from dataclasses import dataclass

import numpy as np

from agts.arrays import Bools, Floats, Ints
from agts.lattice import Lattice
from agts.scoring.clues import TraitTable
from agts.scoring.crc import hash_of
from agts.scoring.traits import Traits
from agts.scoring.trellis import Choices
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
OF_WORD = len(Traits._fields)


def nearest(is_stop: Bools) -> tuple[Ints, Ints]:
    """By slot: the nearest stop before it, and after it. The first and last slots are stops."""
    stops = is_stop.nonzero()[0]
    so_far = np.add.accumulate(is_stop, dtype=np.intp)
    return stops.take(so_far - is_stop - 1), stops.take(so_far, mode="wrap")


def trait_holders(lattice: Lattice, traits: TraitTable) -> dict[str, tuple[Ints, int]]:
    """For each trait borrowed from afar: by token's slot, whose it is; and which of theirs.

    Where the sentence has no such word, that is a slot between sentences.
    """
    kind = traits.of_word[_KIND]
    is_stop = (kind == _VERB) | (kind == _AUXILIARY)
    is_stop[0] = True
    before, after = nearest(is_stop.take(traits.entry))
    last = lattice.slot.take(lattice.words.first_token[1:] - 1)
    return {
        "verb_before": (before, _WORD),
        "verb_tag_before": (before, _LIKELIEST),
        "verb_tag_after": (after, _LIKELIEST),
        "last_word": (lattice.in_slots(last.take(lattice.sentence)), _WORD),
    }


def context_traits(lattice: Lattice) -> TraitTable:
    """In the order of CONTEXT_TRAITS."""
    traits = TraitTable.of_words(lattice, lattice.traits, len(IN_SENTENCE))
    casing, *borrowed = traits.of_place
    casing[:] = lattice.in_slots(lattice.casing + 1)
    lent = {trait: traits.by_slot(trait) for trait in (_WORD, _LIKELIEST)}
    for row, (holder, trait) in zip(borrowed, trait_holders(lattice, traits).values(), strict=True):
        lent[trait].take(holder, out=row, mode="wrap")
    traits.of_place[1:] *= traits.entry > 0
    return traits


@dataclass(frozen=True)
class ContextWeights:
    weights: Weights
    code: Ints
    """By tag: its place among the weights' labels."""

    @classmethod
    def of(cls, arrays: Arrays, tagset: Tagset) -> "ContextWeights | None":
        weights = Weights.of(arrays, "context", CONTEXT_TRAITS, OF_WORD)
        return cls(weights, weights.codes(tagset.names)) if weights else None

    def log_factors(self, lattice: Lattice, choices: Choices) -> Floats:
        """By node."""
        slots, codes = lattice.slot.take(choices.token), self.code.take(choices.tag)
        steps = self.weights.steps(context_traits(lattice), slots, choices.first_node, codes)
        return steps * self.weights.unit
