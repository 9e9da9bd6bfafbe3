"""A UD class for each token. The tag limits the choice, and learned weights make it."""

from copy import copy
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.crc32 import hash_of
from agts.arrays.groups import Bools, Floats, Ints, group_of, offsets_of, ranges, sizes_of
from agts.arrays.npz import Arrays
from agts.core.lattice import REACH, Lattice
from agts.core.tagset import Tagset
from agts.core.word_features import Features
from agts.scoring.context import nearest
from agts.scoring.feature_templates import FeatureTable, of_places, of_words
from agts.scoring.opinion import Opinion
from agts.scoring.weights import Weights

UPOS_FEATURES = (
    "word",
    "shape",
    "ending3",
    "wider",
    "other_case",
    "tag",
    "next_tag",
    "next_verb",
    "verb_distance",
    "before_verb",
    "last_verb",
)
"""After the word's own: its chosen tag; the next that is no adverb's; the next verb's, how far off
that is, and the tag just before it; and the last verb."""

OF_WORD = 5
_OWN = [Features._fields.index(name) for name in UPOS_FEATURES[:OF_WORD]]
_UNKNOWN_CLASS = "X"
_SHAPE, _CAPITALISED = Features._fields.index("shape"), hash_of("Xxx")
_NORMAL, _INITIAL = 0, 1
"""Two values of `Lattice.casing`."""
_KINDS = ("name", "noun", "adjective", "determiner")
_FAR = 7
_BEYOND_ANY_SUM = 2**20
_PENALTY = _BEYOND_ANY_SUM // 4
"""What a class loses if it is ruled out. A user's rule outweighs it."""
TEACHER_SHARE = 0.75


class ClassChoices(NamedTuple):
    token: Ints
    """The tokens whose tag allows several classes."""
    first: Ints
    code: Ints
    """By choice: its place in `UposChooser.classes`."""


def _is_lost(lost_classes: Bools, choices: ClassChoices) -> Bools:
    """Mark the choices that the user's files rule out, unless that is all of a group."""
    group = group_of(choices.first)
    is_lost: Bools = lost_classes[choices.token.take(group), choices.code]
    is_lost &= ~np.logical_and.reduceat(is_lost, choices.first[:-1]).take(group)
    return is_lost


class UposChooser:
    def __init__(self, tagset: Tagset, arrays: Arrays) -> None:
        allowed = [tag.spellings.get("upos", "").split() or [_UNKNOWN_CLASS] for tag in tagset.tags]
        self.classes, self._allowed = Column.of(name for names in allowed for name in names)
        self._first_allowed = offsets_of([len(names) for names in allowed])
        self.weights = Weights.of(arrays, "upos", UPOS_FEATURES, OF_WORD)
        self._hash = np.array([*map(hash_of, tagset.names)], np.uint32)
        kinds = [tag.kind for tag in tagset.tags]
        self._is_verb = np.isin(kinds, ["verb", "auxiliary"])
        self._is_adverb = np.isin(kinds, ["adverb"])
        self._is_kind = {kind: np.isin(kinds, [kind]) for kind in _KINDS}
        self._may_be_adjective = np.array(["ADJ" in names for names in allowed])
        self._is_verbal = np.isin(list(self.classes), ["VERB", "AUX"])
        self._is_no_word = np.isin(list(self.classes), ["PUNCT", "SYM"])

    def of(self, lattice: Lattice, tag: Ints, opinion: Opinion | None = None) -> Column:
        """`tag` is by token. Without weights, each tag has its usual class."""
        code = self._allowed[self._first_allowed[:-1]].take(tag)
        token, first, choice = self.choices(tag)
        if len(token):
            choices = ClassChoices(token, first, choice)
            steps: Ints = np.zeros(len(choice), np.intp)
            if self.weights:
                labels = self.weights.codes(self.classes)[choice]
                slots = lattice.slot.take(token)
                steps = self.weights.steps(self.features(lattice, tag), slots, first, labels)
                steps = self._with_opinion(steps, choices, opinion)
                steps = steps - _PENALTY * self._ruled_out(lattice, tag, tag.take(token), choices)
            if lattice.lost_classes is not None:
                steps = steps - _is_lost(lattice.lost_classes, choices) * _BEYOND_ANY_SUM
            # Of equal choices, the earlier has the greater value.
            value, best = (
                steps * np.intp(len(steps)) - np.arange(len(steps)),
                np.full(len(token), -(2**62)),
            )
            np.maximum.at(best, group_of(first), value)
            code[token] = choice.take(-best % len(steps))
        return Column(self.classes, code)

    def probabilities(
        self, lattice: Lattice, tag: Ints, opinion: Opinion | None = None
    ) -> tuple[Ints, Ints, Floats]:
        """The classes that each candidate would have, if its neighbours kept their `tag`.

        Returns offsets by candidate, and by class its code and P(class given the candidate).
        """
        count = sizes_of(self._first_allowed).take(lattice.tag)
        at, offsets = ranges(self._first_allowed.take(lattice.tag), count)
        odds = np.zeros(len(at))
        odds[offsets[:-1]] = 1
        candidate, first, choice = self.choices(lattice.tag)
        if self.weights and len(candidate):
            # Each candidate gets a copy of the slots around its token, with its own tag put in.
            entry, of_word, of_place = self._features(lattice, tag)
            slots = lattice.slot.take(lattice.token.take(candidate))
            around = (slots[:, None] + np.arange(-REACH, REACH + 1)).ravel()
            of_place = of_place.take(around, axis=1)
            middles = np.arange(REACH, len(around), 2 * REACH + 1)
            of_place[0, middles] = self._hash.take(lattice.tag.take(candidate))
            copies = FeatureTable(entry.take(around), of_word, of_places(of_place))
            labels = self.weights.codes(self.classes)[choice]
            steps = self.weights.steps(copies, middles, first, labels)
            choices = ClassChoices(lattice.token.take(candidate), first, choice)
            logs = self._with_opinion(steps, choices, opinion) * self.weights.unit
            ruled_out = self._ruled_out(lattice, tag, lattice.tag.take(candidate), choices)
            odds[(count > 1).repeat(count)] = np.exp(logs) * ~ruled_out
        if lattice.lost_classes is not None:
            every = ClassChoices(lattice.token, offsets, self._allowed.take(at))
            odds = np.where(_is_lost(lattice.lost_classes, every), 0, odds + 1e-300)
        total = np.add.reduceat(odds, offsets[:-1]).repeat(count)
        return offsets, self._allowed.take(at), odds / total

    def apart_from_context(self) -> "UposChooser":
        """Return a chooser that sees only the word itself and its tag."""
        chooser, own = copy(self), {(name, 0) for name in (*UPOS_FEATURES[:OF_WORD], "tag")}
        if weights := self.weights:
            chooser.weights = weights.only([own >= set(each) for each in weights.templates.parts])
        return chooser

    def _ruled_out(self, lattice: Lattice, chosen: Ints, tag: Ints, choices: ClassChoices) -> Bools:
        """Return whether each choice of class is one that the weights may not make.

        A word in a name is no verb, though some treebanks call *United* one in *United States*.
        Nor is a compound of words a mark or a symbol. `chosen` has every token's tag, and `tag`
        the one that each group of choices is for.
        """
        token, first, code = choices
        is_in_name = self._is_kind["name"].take(tag)
        if len(some := self._may_be_adjective.take(tag).nonzero()[0]):
            is_in_name[some] |= self._opens_name(lattice, chosen, tag[some], token[some])
        steps, step = lattice.step
        is_compound = np.array([name == "compound" for name in steps]).take(step.take(token))
        count = sizes_of(first)
        ruled_out: Bools = is_in_name.repeat(count) & self._is_verbal.take(code)
        ruled_out |= is_compound.repeat(count) & self._is_no_word.take(code)
        return ruled_out & ~np.logical_and.reduceat(ruled_out, first[:-1]).repeat(count)

    def _opens_name(self, lattice: Lattice, chosen: Ints, tag: Ints, token: Ints) -> Bools:
        """Return whether each word and the next have capitals that show them to be in a name.

        In a title or at the start of a sentence, the tags must show that too.
        """
        before, after = np.maximum(token - 1, 0), np.minimum(token + 1, len(lattice) - 1)
        casing = lattice.casing.take(token)
        opens: Bools = (casing == _NORMAL) | self._is_kind["adjective"].take(tag)
        opens |= (casing == _INITIAL) & self._is_kind["noun"].take(chosen.take(after))
        opens |= self._is_kind["determiner"].take(chosen.take(before)) & (casing != _INITIAL)
        for place in (token, after):
            opens &= lattice.features[lattice.entry.take(place), _SHAPE] == _CAPITALISED
        opens &= lattice.slot.take(after) == lattice.slot.take(token) + 1
        return opens

    def _with_opinion(self, steps: Ints, choices: ClassChoices, opinion: Opinion | None) -> Ints:
        """Blend the sums of weights with what a teacher said, where it was asked."""
        if opinion is None or not opinion.labels or not self.weights:
            return steps
        token, first, code = choices
        theirs = opinion.of_choices(token, first, self.classes, code) / self.weights.unit
        was_asked = (opinion.row.take(token) >= 0).repeat(sizes_of(first))
        blend = TEACHER_SHARE * theirs + (1 - TEACHER_SHARE) * steps
        return np.where(was_asked, np.rint(blend).astype(steps.dtype), steps)

    def choices(self, tag: Ints) -> ClassChoices:
        count = sizes_of(self._first_allowed)[tag]
        token = (count > 1).nonzero()[0]
        at, first = ranges(self._first_allowed[tag[token]], count[token])
        return ClassChoices(token, first, self._allowed[at])

    def features(self, lattice: Lattice, tag: Ints) -> FeatureTable:
        """In the order of UPOS_FEATURES."""
        entry, of_word, of_place = self._features(lattice, tag)
        return FeatureTable(entry, of_word, of_places(of_place))

    def lenders(self, lattice: Lattice, tag: Ints) -> dict[str, Ints]:
        """Return, for each feature that tells of another word, that word's slot for every slot."""
        is_stop = ~lattice.in_slots(~self._is_verb.take(tag))
        slots = np.arange(len(is_stop))
        last_verb, next_verb = nearest(is_stop, slots)
        _, next_word = nearest(~lattice.in_slots(self._is_adverb.take(tag)), slots)
        of_next_verb = dict.fromkeys(("next_verb", "verb_distance", "before_verb"), next_verb)
        return {"next_tag": next_word, "last_verb": last_verb, **of_next_verb}

    def _features(self, lattice: Lattice, tag: Ints) -> tuple[Ints, Ints, Ints]:
        entry, of_word = of_words(lattice, lattice.features[:, _OWN])
        is_between, slots = entry == 0, np.arange(len(entry))
        tag_hash = lattice.in_slots(self._hash.take(tag))
        is_verb = lattice.in_slots(self._is_verb.take(tag))
        lenders = self.lenders(lattice, tag)
        next_word, next_verb = lenders["next_tag"], lenders["next_verb"]
        has_verb = is_verb.take(next_verb)
        of_place = np.empty((len(UPOS_FEATURES) - OF_WORD, len(entry)), np.uint32)
        of_place[:] = (
            tag_hash,
            tag_hash.take(next_word),
            tag_hash.take(next_verb),
            np.minimum(next_verb - slots, _FAR) * has_verb,
            tag_hash.take(next_verb - 1) * has_verb,
            of_word[0].take(entry.take(lenders["last_verb"])),
        )
        of_place[1:] *= ~is_between
        return entry, of_word, of_place
