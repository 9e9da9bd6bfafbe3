"""The traits of a lattice's tokens as strings. The lattice itself keeps only their hashes."""

from functools import cached_property

import numpy as np

from agts.analysis import Decision
from agts.arrays import Ints
from agts.entry import Reading
from agts.explaining.wording import Fact
from agts.lexicon.casing import Casing, find_casing
from agts.scoring.clues import Part
from agts.scoring.context import context_traits, trait_holders
from agts.scoring.traits import Traits, traits_of
from agts.text.spelling import plain


class Facts:
    def __init__(self, decision: Decision) -> None:
        self._lattice, self._engine = decision.lattice, decision.engine
        self._traits: dict[int, Traits] = {}
        self._entry: list[int] = self._lattice.entry.tolist()
        self._sentence: list[int] = self._lattice.sentence.tolist()

    @cached_property
    def _looked_up_as(self) -> Ints:
        return find_casing(self._lattice.words)[1]

    @cached_property
    def _holders(self) -> dict[str, tuple[Ints, int]]:
        """By token: the token that lends the trait, or -1; and which of its own that is."""
        lattice = self._lattice
        token = lattice.in_slots(np.arange(1, len(lattice) + 1)) - 1
        holders = trait_holders(lattice, context_traits(lattice)).items()
        return {trait: (token[slots[lattice.slot]], theirs) for trait, (slots, theirs) in holders}

    def word(self, token: int) -> str:
        """As it was looked up."""
        return plain(self._lattice.words.form.at(token))

    def casing(self, token: int) -> Casing:
        """The casing that it was looked up under."""
        return Casing(int(self._looked_up_as[token]))

    def reading(self, token: int) -> Reading:
        return self._engine.lexicon.lookup(self.word(token), self.casing(token))

    def neighbour(self, token: int, offset: int) -> int | None:
        """None beyond the token's sentence."""
        other, sentence = token + offset, self._sentence
        return other if 0 <= other < len(sentence) and sentence[other] == sentence[token] else None

    def fact(self, token: int, part: Part) -> Fact:
        holder = self.neighbour(token, part.offset)
        return Fact(*part, None if holder is None else self._value(holder, part.trait))

    def _value(self, token: int, trait: str) -> str | None:
        if trait == "casing":
            return Casing(int(self._lattice.casing[token])).name
        if trait in Traits._fields:
            return self._own(token)[Traits._fields.index(trait)]
        holders, theirs = self._holders[trait]
        holder = int(holders[token])
        return self._own(holder)[theirs] if holder >= 0 else None

    def _own(self, token: int) -> Traits:
        entry = self._entry[token]
        if entry not in self._traits:
            word, engine = self.word(token), self._engine
            relatives = engine.lexicon.relatives(word)
            reading = self.reading(token)
            self._traits[entry] = traits_of(
                word, reading, reading.entry, relatives, engine.model.tagset
            )
        return self._traits[entry]
