"""The endings, prefixes and stems of many lower-case words."""

from collections.abc import Mapping, Sequence

import numpy as np

from agts.arrays.groups import Ints, offsets_of, sizes_of, spread
from agts.arrays.hash_table import HashTable
from agts.arrays.strings import StringArray, Tails
from agts.lexicon.bulk.entries import Entries
from agts.lexicon.bulk.lines import NO_LINE, Lines, first_of
from agts.lexicon.guess import SHORTEST_STEM
from agts.lexicon.stems import LEAST_CHANGED, SHORTEST_BASE, StemRule

NONE = -1


class _Affixes:
    """Strings to look for at one end of words, the earlier before the later."""

    def __init__(self, affixes: Sequence[str], at_end: bool) -> None:
        spelt = StringArray.of(affixes)
        self.size, self._key = spelt.size, spelt.keys()
        self._at_end = at_end
        outermost = self._outermost(spelt)
        self._by_outermost = outermost.argsort(kind="stable")
        self._first = offsets_of(np.bincount(outermost, minlength=256))

    def _outermost(self, spelt: StringArray) -> Ints:
        return spelt.codes.take(spelt.end - 1 if self._at_end else spelt.start)

    def matches(self, words: StringArray) -> tuple[Ints, Ints]:
        """Find the affixes that words have. Return the word and the affix of each match.

        An affix must be shorter than its word.
        """
        outermost = self._outermost(words)
        tried, _, word = spread(self._first.take(outermost), sizes_of(self._first).take(outermost))
        affix = self._by_outermost.take(tried)
        size, start, end = self.size.take(affix), words.start.take(word), words.end.take(word)
        has_room = end - start > size
        size *= has_room
        bounds = (end - size, end) if self._at_end else (start, start + size)
        found = (has_room & (words.keys_between(*bounds) == self._key.take(affix))).nonzero()[0]
        return word[found], affix[found]


def _first_for_each(word: Ints, succeeds: Ints, words: int) -> Ints:
    """Return, for each word, the first of its tries that is among those that succeed, or NONE."""
    first = np.full(words, NONE)
    first[word[succeeds[::-1]]] = succeeds[::-1]
    return first


def _or(values: Ints, otherwise: int) -> Ints:
    """Append a value for NONE to index."""
    return np.append(values, otherwise)


class BulkEndings:
    def __init__(self, *lists: Mapping[str, int]) -> None:
        """Each list gives a line to keys such as `-able`."""
        keys = list({key: None for each in lists for key in each if key[:1] == "-" and key[1:]})
        spelt = StringArray.of([key[1:] for key in keys])
        self._index = HashTable(spelt.keys())
        self._sizes = np.bincount(spelt.size).nonzero()[0][:, None]
        self._lines = [np.array([NO_LINE, *(each.get(key, 0) for key in keys)]) for each in lists]

    def longest(self, words: StringArray) -> list[Ints]:
        """Return, for each list and word, the line of the word's longest ending there."""
        start = words.end - self._sizes * (self._sizes < words.size)
        ending = self._index.find(words.keys_between(start, words.end).ravel()).reshape(start.shape)
        none = np.zeros(len(words), np.intp)
        return [first_of(*lines.take(ending[::-1]), none) for lines in self._lines]


class BulkPrefixes:
    def __init__(self, keys: Sequence[str], lines: Lines) -> None:
        """`keys` are in the order that they are tried."""
        self._lines = lines
        self._line = np.array([lines.of_key["prefixes"][key] for key in keys], np.intp)
        self._affixes = _Affixes([key.removesuffix("-") for key in keys], at_end=False)

    def strip(self, words: StringArray) -> tuple[Ints, Ints]:
        """Return, for each word, the lines of its prefix and of the listed word after that."""
        word, prefix = self._affixes.matches(words)
        start, end = words.start[word] + self._affixes.size[prefix], words.end[word]
        start += words.codes[start] == ord("-")
        rest, _ = self._lines.of_words(words.keys_between(start, end))
        rest *= words.characters_between(start, end) >= SHORTEST_STEM
        succeeds = rest.nonzero()[0]
        chosen = _first_for_each(word, succeeds, len(words))
        return _or(self._line[prefix], NO_LINE)[chosen], _or(rest, NO_LINE)[chosen]


class BulkInflections:
    def __init__(self, rules: Sequence[StemRule], lines: Lines, tags: int) -> None:
        self._lines, self._tags = lines, tags
        self._affixes = _Affixes([rule.ending for rule in rules], at_end=True)
        self._replacements = Tails.of([rule.replacement for rule in rules])
        # By rule and tag, as one number: the tags that it becomes.
        changes = [
            (number * tags + old, new)
            for number, rule in enumerate(rules)
            for old in sorted(rule.becomes)
            for new in rule.becomes[old]
        ]
        cell, self._new = np.array(changes, np.intp).reshape(-1, 2).T
        self._changes = np.bincount(cell, minlength=len(rules) * tags)
        self._first_change = offsets_of(self._changes)

    def find(self, words: StringArray) -> tuple[Ints, Entries]:
        """Return the rule that finds each word a stem, or NONE, and the entry that it gives."""
        word, rule = self._affixes.matches(words)
        base = words.start[word], words.end[word] - self._affixes.size[rule]
        shift, replacement = self._replacements
        keys = words.keys_between(*base) * shift[rule] + replacement[rule]
        stem = first_of(*self._lines.of_words(keys))
        stem *= words.characters_between(*base) >= SHORTEST_BASE
        changed = self._changed(self._lines.entries.take(stem), rule)
        succeeds = (changed.totals() >= LEAST_CHANGED).nonzero()[0]
        chosen = _first_for_each(word, succeeds, len(words))

        items = (chosen[word] == np.arange(len(word))).take(changed.owner).nonzero()[0]
        owner, tag, share = word[changed.owner[items]], changed.tag[items], changed.share[items]
        entries, first_item = Entries.summed(owner, tag, share, len(words), self._tags)
        return _or(rule, NONE)[chosen], entries.ordered(first_item, -entries.share).normalised()

    def _changed(self, stems: Entries, rule: Ints) -> Entries:
        """Each stem's entry as its rule changes it. A tag may come more than once."""
        cell = rule.take(stems.owner) * self._tags + stems.tag
        change, _, item = spread(self._first_change.take(cell), self._changes.take(cell))
        return Entries.owned_by(stems.owner[item], self._new[change], stems.share[item], len(stems))
