"""The learned factor of the `context` scorer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from agts.arrays.crc32 import hash_of
from agts.arrays.groups import Bools, Floats, Ints, examples, ranges
from agts.arrays.npz import Arrays
from agts.core.lattice import Lattice
from agts.core.tagset import Tagset
from agts.core.word_features import Features
from agts.scoring.feature_templates import FeatureTable, of_words
from agts.scoring.trellis import Choices
from agts.scoring.weights import Weights

IN_SENTENCE = {
    "casing": "use of capitals",
    "verb_before": "nearest verb before",
    "verb_tag_before": "likeliest tag of the nearest verb before",
    "verb_tag_after": "likeliest tag of the nearest verb after",
    "last_word": "last word of the sentence",
    "first_word": "first word of the sentence",
    "phrase_before": "word before its phrase",
    "phrase_tag_before": "likeliest tag of the word before its phrase",
    "phrase_tag_after": "likeliest tag of the word after its phrase",
}
"""The features that a token has from its place in its sentence, with their descriptions."""
CONTEXT_FEATURES = (*Features._fields, *IN_SENTENCE)

_WORD, _LIKELIEST, _KIND = map(Features._fields.index, ("word", "likeliest", "kind"))
_VERB, _AUXILIARY = hash_of("verb"), hash_of("auxiliary")
_IN_PHRASE = np.array(
    [*map(hash_of, ("determiner", "number", "adverb", "adjective", "noun", "name"))], np.uint32
)[:, None]
"""A word's *phrase* is the run of words around it that are usually of these kinds."""
OF_WORD = len(Features._fields)
_OWN = {*Features._fields, "casing"}
_WORTH_SHARING = 5000
"""Among fewer ambiguous words than this, too few are alike."""


def nearest(is_stop: Bools, slots: Ints) -> tuple[Ints, Ints]:
    """Return, for each of `slots`, the nearest stop before it, and after it.

    The first and last of all slots are stops.
    """
    stops = is_stop.nonzero()[0]
    so_far = np.add.accumulate(is_stop, dtype=np.intp).take(slots)
    return stops.take(so_far - is_stop.take(slots) - 1), stops.take(so_far, mode="wrap")


def feature_holders(
    lattice: Lattice, entry: Ints, of_word: Ints, slots: Ints
) -> dict[str, tuple[Ints, int]]:
    """Return each borrowed feature's lender for each of `slots`, and which of its own it lends.

    Where the sentence has no such word, that is a slot between sentences.
    """
    kind = of_word[_KIND]
    is_stop = (kind == _VERB) | (kind == _AUXILIARY)
    is_stop[0] = True
    before, after = nearest(is_stop.take(entry), slots)
    left, right = nearest((kind != _IN_PHRASE).all(axis=0).take(entry), slots)
    offsets, sentence = lattice.words.token_offsets, lattice.in_slots(lattice.sentence).take(slots)
    first, last = lattice.slot.take(offsets[:-1]), lattice.slot.take(offsets[1:] - 1)
    return {
        "verb_before": (before, _WORD),
        "verb_tag_before": (before, _LIKELIEST),
        "verb_tag_after": (after, _LIKELIEST),
        "last_word": (last.take(sentence), _WORD),
        "first_word": (first.take(sentence), _WORD),
        "phrase_before": (left, _WORD),
        "phrase_tag_before": (left, _LIKELIEST),
        "phrase_tag_after": (right, _LIKELIEST),
    }


def context_features(lattice: Lattice) -> FeatureTable:
    """In the order of CONTEXT_FEATURES."""
    entry, of_word = of_words(lattice, lattice.features)
    casing = lattice.in_slots(lattice.casing + 1)

    def of_place(features: Ints, slots: Ints) -> Ints:
        is_borrowed = any(features.tolist())
        hashes = np.empty((len(IN_SENTENCE) if is_borrowed else 1, len(slots)), np.uint32)
        hashes[0] = casing.take(slots)
        if is_borrowed:
            holders = feature_holders(lattice, entry, of_word, slots).values()
            for row, (holder, feature) in zip(hashes[1:], holders, strict=True):
                of_word[feature].take(entry.take(holder), out=row, mode="wrap")
            hashes *= hashes[0] != 0
        return hashes.take(features, axis=0)

    return FeatureTable(entry, of_word, of_place)


@dataclass(frozen=True)
class ContextWeights:
    weights: Weights
    code: Ints
    """By tag: its place among the weights' labels."""

    @classmethod
    def of(cls, arrays: Arrays, tagset: Tagset) -> "ContextWeights | None":
        weights = Weights.of(arrays, "context", CONTEXT_FEATURES, OF_WORD)
        return cls(weights, weights.codes(tagset.names)) if weights else None

    def log_factors(self, lattice: Lattice, choices: Choices) -> Floats:
        """Return the logarithm of each node's learned factor."""
        features, weights = context_features(lattice), self.weights
        slots, codes = lattice.slot.take(choices.token), self.code.take(choices.tag)
        if len(slots) < _WORTH_SHARING:
            return weights.steps(features, slots, choices.node_offsets, codes) * weights.unit
        own, others = self._own_and_others
        steps = others.steps(features, slots, choices.node_offsets, codes)
        steps += self._shared_steps(own, features, lattice, choices)
        return steps * weights.unit

    @cached_property
    def _own_and_others(self) -> tuple[Weights, Weights]:
        """The weights of the templates that see only a word and its casing, and the rest."""
        is_own = [
            all(feature in _OWN and not offset for feature, offset in parts)
            for parts in self.weights.templates.parts
        ]
        return self.weights.only(is_own), self.weights.only([not each for each in is_own])

    def _shared_steps(
        self, own: Weights, features: FeatureTable, lattice: Lattice, choices: Choices
    ) -> Ints:
        """Sum each node's weights once for all the words that have its entry and casing."""
        token, offsets = choices.token, lattice.candidate_offsets
        casing = lattice.casing.take(token)
        casings = int(casing.max()) + 1
        keys = lattice.entry.take(token) * np.intp(casings) + casing
        example, kind = examples(keys, len(lattice.folded) * casings)
        example = token.take(example)
        start = offsets.take(example)
        candidates, first = ranges(start, offsets.take(example + 1) - start)
        codes = self.code.take(lattice.tag.take(candidates))
        steps = own.steps(features, lattice.slot.take(example), first, codes)
        shift = first.take(kind) - offsets.take(token)
        return steps.take(shift.take(choices.word) + choices.candidate)
