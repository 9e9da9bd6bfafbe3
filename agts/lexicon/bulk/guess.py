"""`Guesser`, step for step, with an array where it has one word.

Every step is worked out for every word. Where `Guesser` takes one branch, the others get no weight.
"""

import re
from collections.abc import Sequence
from string import ascii_letters, digits
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, distinct, sizes_of
from agts.arrays.strings import StringArray, among, keys_of
from agts.core.entry import NOISE
from agts.lexicon import guess as one
from agts.lexicon.bulk.affixes import NONE, BulkEndings, BulkInflections, BulkPrefixes
from agts.lexicon.bulk.blending import Guesses, blend
from agts.lexicon.bulk.entries import Entries
from agts.lexicon.bulk.lines import EVERY_TAG, FROM_STEM, NO_LINE, Lines, first_of
from agts.lexicon.shapes import is_punctuation, shape_keys

WORTH_BULK = 24
"""Fewer words than this are quicker looked up one by one."""

_STEPS = ["wordlist", "punctuation", "non-word", "capitals", "prefix", "wider", "compound"]
WORDLIST, _PUNCTUATION, _NON_WORD, _CAPITALS, _PREFIX, _WIDER, _COMPOUND = range(len(_STEPS))
_SUFFIX, _DEFAULT, _FIRST_ROUTINE = range(len(_STEPS), len(_STEPS) + 3)
_DIGITS = re.compile("[0-9]+")
_HYPHEN, _LETTERS = among("-"), among(ascii_letters)
# A word that begins with a letter is an ordinary one, unless it has one of these.
_IN_NON_WORDS = among(digits + ".:@") | (np.arange(256) > 127)
_MOST_PATTERNS = 10_000


class Spelling(NamedTuple):
    """The words in one case: their keys, and their lines in the two long lists."""

    key: Ints
    special: Ints
    wider: Ints


class SpellingClues(NamedTuple):
    """What the words show whatever their case."""

    lower: Spelling
    besides_ending: list[Guesses]
    """Of an uncapitalised word: its prefix, the wider vocabulary, its stem and its parts."""
    ending: Guesses
    name_ending: Ints
    from_stem: Entries


class BulkGuesser:
    def __init__(self, guesser: one.Guesser, lines: Lines) -> None:
        self._guesser, self._lines, self._shapes = guesser, lines, lines.of_key["shapes"]
        names, rules = guesser.tagset.names, guesser.stems.rules
        self.steps = [*_STEPS, "suffix", "default", *(f"{rule.ending}-routine" for rule in rules)]
        self._endings = BulkEndings(lines.of_key["suffixes"], lines.of_key["capitals"])
        self._prefixes = BulkPrefixes(guesser.prefix_keys(), lines)
        self._inflections = BulkInflections(rules, lines, len(names))
        self._changed = np.array([self._shape(one.capitalised_key(name)) for name in names])
        self._default = self._shape(one.DEFAULT) or EVERY_TAG
        self._of_pattern: dict[str, tuple[int, int]] = {}

    def clues(self, words: Sequence[str], spelt: StringArray, lower: Spelling) -> SpellingClues:
        """Find the prefixes, stems, parts and endings of words. `spelt` has them in lower case."""
        rule, from_stem = self._inflections.find(spelt)
        besides_ending = [
            self._without_prefix(spelt),
            Guesses.of(lower.wider, _WIDER),
            Guesses.of((rule != NONE) * FROM_STEM, _FIRST_ROUTINE + rule),
            self._from_parts(words, spelt),
        ]
        suffix, name_ending = self._endings.longest(spelt)
        step = np.where(suffix == NO_LINE, _DEFAULT, _SUFFIX)
        ending = Guesses.of(first_of(suffix, self._default), step)
        return SpellingClues(lower, besides_ending, ending, name_ending, from_stem)

    def non_words(
        self, words: Sequence[str], spelt: StringArray, clues: SpellingClues
    ) -> tuple[Ints, Guesses]:
        """The step that each word has if it is listed, and the guess for those that are no word."""
        step, shape = np.zeros((2, len(words)), np.intp)
        is_compound = np.zeros(len(words), np.bool_)
        is_other = spelt.holding(_IN_NON_WORDS) | ~_LETTERS.take(spelt.codes.take(spelt.start))
        if len(others := is_other.nonzero()[0]):
            patterns = [_DIGITS.sub("9", word) for word in Column(words, others).strings()]
            known = self._of_pattern.get
            step[others], shape[others] = np.array([known(p) or self._learn(p) for p in patterns]).T
            is_compound[others] = [pattern[-3:].isalpha() for pattern in patterns]
        by_shape = Guesses.of(first_of(shape, self._default), np.where(shape, step, _DEFAULT))
        parts = clues.besides_ending[-1]
        return step, blend((parts, is_compound * (1 - one.ENDING)), (by_shape, one.ENDING))

    def uncapitalised(self, clues: SpellingClues) -> tuple[Guesses, Bools]:
        """Guess uncapitalised words. Also return whether each had more to go on than its ending."""
        count = np.add.reduce([clue.found for clue in clues.besides_ending], dtype=np.intp)
        ending = np.where(clues.lower.wider, one.MINOR, one.ENDING)
        each = (1 - ending) / np.maximum(count, 1)
        weighted = [(clue, each) for clue in clues.besides_ending]
        return blend(*weighted, (clues.ending, ending)), count > 0

    def capitalised(
        self, clues: SpellingClues, wider: Ints, is_upper: Bools, as_capitalised: Ints, alone: Bools
    ) -> Guesses:
        """Guess capitalised words, as names only where `alone` is true.

        The lines given are of the name, and of `Name`.
        """
        by_capitals = first_of(
            is_upper * self._shape(one.ALL_CAPITALS),
            clues.name_ending,
            self._shape(one.CAPITALISED),
        )
        as_name = blend((Guesses.of(by_capitals, _CAPITALS), 1.0), (clues.ending, by_capitals == 0))
        ordinary, is_joined = clues.lower.special, ~alone
        is_new = is_joined & (ordinary == NO_LINE)
        changed = self._changed.take(self._lines.likeliest(ordinary)) * (is_joined & ~is_new)
        weighted = [
            (as_name, np.where(changed, one.NAME_WHEN_CHANGED, 1.0)),
            (Guesses.of(wider, _WIDER), is_joined * 1.0),
            (Guesses.of(ordinary, WORDLIST), is_joined * one.ORDINARY_IN_NAME),
            (Guesses.of(changed, _CAPITALS), np.ones(len(alone))),
            (Guesses.of(as_capitalised, WORDLIST), (is_new & is_upper) * 1.0),
        ]
        room = is_new * one.CLUES_IN_NAME
        for clue in clues.besides_ending:
            weighted.append((clue, (room > 0) * one.CLUE_IN_NAME))
            room -= clue.found
        return blend(*weighted)

    def entries(self, guesses: Guesses, clues: SpellingClues) -> Entries:
        return guesses.entries(self._lines.entries, clues.from_stem, len(self._guesser.tagset))

    def _without_prefix(self, words: StringArray) -> Guesses:
        usual, rest = self._prefixes.strip(words)
        found, weight = rest != NO_LINE, (usual != NO_LINE) * one.MINOR
        return Guesses(found, _PREFIX, [(usual, weight), (rest, found * (1 - weight))])

    def _from_parts(self, words: Sequence[str], spelt: StringArray) -> Guesses:
        usual, last = np.zeros((2, len(words)), np.intp)
        hyphenated = spelt.holding(_HYPHEN).nonzero()[0].tolist()
        if split := {at: both for at in hyphenated if (both := one.outer_parts(words[at]))}:
            parts, codes = Column.of(part for both in split.values() for part in both)
            lines, _ = self._lines.of_words(keys_of(parts))
            tag = self._lines.likeliest(lines)
            unlisted = (lines == NO_LINE).nonzero()[0]
            tag[unlisted] = self._likeliest(Column(parts, unlisted).strings())
            names, at = self._guesser.tagset.names, np.array(list(split))
            pairs, pair = distinct(
                tag[codes[::2]] * np.intp(len(names)) + tag[codes[1::2]], len(names) ** 2
            )
            tags = (Column(names, each).strings() for each in np.divmod(pairs, len(names)))
            usual[at] = np.take([self._shape(*keys) for keys in map(one.parts_keys, *tags)], pair)
            last[at] = lines[codes[1::2]]
        return blend(
            (Guesses.of(usual, _COMPOUND), 1 - one.MINOR), (Guesses.of(last, _COMPOUND), one.MINOR)
        )

    def _likeliest(self, parts: Sequence[str]) -> Ints:
        """Return the likeliest tag of each part. Non-words and ties are left to `Guesser`."""
        tag = np.full(len(parts), NONE)
        if len(parts) >= WORTH_BULK:
            spelt = StringArray.of(parts)
            keys = spelt.keys()
            clues = self.clues(parts, spelt, Spelling(keys, *self._lines.of_words(keys)))
            entries = self.entries(self.uncapitalised(clues)[0], clues)
            top = entries.only(entries.share >= entries.largest().take(entries.owner) - NOISE)
            is_word = [len(part) > 1 and part.isalpha() for part in parts]
            is_clear = (sizes_of(top.first) == 1) & is_word
            tag[is_clear] = top.tag.take(top.first[:-1])[is_clear]
        for part in (tag == NONE).nonzero()[0].tolist():
            tag[part] = self._guesser.guess(parts[part]).entry.likeliest
        return tag

    def _learn(self, pattern: str) -> tuple[int, int]:
        """The step and the shape's line, for any word that is this but for its digits."""
        if len(self._of_pattern) > _MOST_PATTERNS:
            self._of_pattern.clear()
        found = WORDLIST, NO_LINE
        if keys := shape_keys(pattern):
            found = _PUNCTUATION if is_punctuation(pattern) else _NON_WORD, self._shape(*keys)
        self._of_pattern[pattern] = found
        return found

    def _shape(self, *keys: str) -> int:
        return self._shapes.get(keys[0]) or self._shapes.get(keys[-1], NO_LINE)
