"""The features of a lattice's tokens as strings. The lattice itself keeps only their hashes."""

from functools import cached_property

import numpy as np

from agts.arrays.groups import Ints
from agts.core.entry import Reading
from agts.core.word_features import Features, features_of
from agts.explain.wording import Fact
from agts.lexicon.casing import Casing, find_casing
from agts.pipeline.decision import Decision
from agts.scoring.context import context_features, feature_holders
from agts.scoring.feature_templates import Part


class Facts:
    def __init__(self, decision: Decision) -> None:
        self._lattice, self._engine = decision.lattice, decision.engine
        self._features: dict[int, Features] = {}
        self._entry: list[int] = self._lattice.entry.tolist()
        self._sentence: list[int] = self._lattice.sentence.tolist()

    @cached_property
    def _looked_up_as(self) -> Ints:
        return find_casing(self._lattice.words)[1]

    @cached_property
    def _holders(self) -> dict[str, tuple[Ints, int]]:
        """Each borrowed feature's lender for each token, or -1, and which of its own it lends."""
        lattice = self._lattice
        token = lattice.in_slots(np.arange(1, len(lattice) + 1)) - 1
        holders = feature_holders(lattice, *context_features(lattice)[:2], lattice.slot).items()
        return {feature: (token[slots], theirs) for feature, (slots, theirs) in holders}

    def word(self, token: int) -> str:
        """Return a token's word as it was looked up."""
        return self._engine.lexicon.standard(self._lattice.words.form.at(token))

    def casing(self, token: int) -> Casing:
        """The casing that it was looked up under."""
        return Casing(int(self._looked_up_as[token]))

    def reading(self, token: int) -> Reading:
        return self._engine.lexicon.read(self._lattice.words.form.at(token), self.casing(token))[1]

    def neighbour(self, token: int, offset: int) -> int | None:
        """None beyond the token's sentence."""
        other, sentence = token + offset, self._sentence
        return other if 0 <= other < len(sentence) and sentence[other] == sentence[token] else None

    def fact(self, token: int, part: Part) -> Fact:
        holder = self.neighbour(token, part.offset)
        return Fact(*part, None if holder is None else self._value(holder, part.feature))

    def _value(self, token: int, feature: str) -> str | None:
        if feature == "casing":
            return Casing(int(self._lattice.casing[token])).name
        if feature in Features._fields:
            return self._own(token)[Features._fields.index(feature)]
        holders, theirs = self._holders[feature]
        holder = int(holders[token])
        return self._own(holder)[theirs] if holder >= 0 else None

    def _own(self, token: int) -> Features:
        entry = self._entry[token]
        if entry not in self._features:
            word, engine = self.word(token), self._engine
            relatives = engine.lexicon.relatives(word)
            reading = self.reading(token)
            self._features[entry] = features_of(
                word, reading, reading.entry, relatives, engine.model.tagset
            )
        return self._features[entry]
