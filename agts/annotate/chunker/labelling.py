"""Labelling a batch by a grammar. Tokens of which the same facts are true share a symbol."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from threading import Lock
from typing import NamedTuple

import numpy as np

from agts.annotate.chunker.automaton import Matcher, Places
from agts.annotate.chunker.patterns import (
    BOUNDARY,
    UNLABELLED,
    AllOf,
    BracketRule,
    Fact,
    Not,
    Test,
    keys_of,
)
from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, distinct, group_of
from agts.core.batch import Words
from agts.core.spelling import plain

_MOST_WORDS = 100_000
_MOST_STATES = 100_000
# Between sentences stand a boundary, a symbol that passes no test, and another boundary.
_WALL, _EDGE, _GAP = 0, 1, 3


class Spans(NamedTuple):
    """The labelled stretches of a batch. Each field has a value for every token."""

    label: Column
    """Empty outside any span."""
    begins: Bools

    @property
    def ends(self) -> Bools:
        return np.append(self.begins[1:], True)[: len(self.begins)]

    def marked(self) -> Column:
        """`B-NP` on a span's first token, and `I-NP` on the rest."""
        marks = [label and f"{mark}-{label}" for label in self.label.values for mark in "IB"]
        return Column(marks, 2 * self.label.codes + self.begins)


class Labeller:
    """Labels the tokens of a batch by a grammar's rules. It can be shared between threads."""

    def __init__(self, rules: Sequence[BracketRule]) -> None:
        self._places = Places(rules)
        self._labels = Column.of(
            "" if label == UNLABELLED else label for label in (*self._places.labels, "")
        )
        """The label of each bracket, and an empty one for OUTSIDE."""
        tests = dict.fromkeys([BOUNDARY, *self._places.tests])
        facts = dict.fromkeys(fact for test in tests for fact in _facts(test))
        self._number = {fact: number for number, fact in enumerate(facts)}
        self._true_of: dict[str, dict[str, int]] = defaultdict(dict)
        """For each kind of fact and each value, the facts that the value makes true, as bits."""
        for (kind, values), number in self._number.items():
            true_of, bit = self._true_of[kind], 1 << number
            true_of.update({value: true_of.get(value, 0) | bit for value in values})
        spellings = self._true_of["spelling"].items()
        self._spellings = [(re.compile(spelling).fullmatch, bits) for spelling, bits in spellings]
        self._lock = Lock()
        self._forget()

    def _forget(self) -> None:
        self._kind_of_word: dict[str, int] = {}
        self._kinds: dict[int, int] = {}
        """Numbers the sets of facts that words have had."""
        self._symbols: dict[int, int] = {}
        """Numbers the sets of facts that tokens have had."""
        (at_edge,) = self._passed_by([1 << self._number[BOUNDARY]])
        self._passed = [0, at_edge & ~self._places.bracketed]
        self._matcher = Matcher(self._places, self._passed)

    def spans(self, words: Words, tags: Column, phrases: Spans | None = None) -> Spans:
        slot = np.arange(len(words)) + _GAP * group_of(words.token_offsets) + 1
        row = np.full(len(words) + _GAP * len(words.is_title), _EDGE, np.intp)
        row[slot[words.token_offsets[1:] - 1] + 2] = _WALL
        with self._lock:
            if len(self._kind_of_word) > _MOST_WORDS:
                self._kind_of_word.clear()
            if len(self._matcher) > _MOST_STATES:
                self._forget()
            row[slot] = self._symbols_of(words.form, tags, phrases)
            bracket, begins = self._matcher.match(row)
        bracket, begins = bracket[slot], begins[slot]
        begins[1:] |= bracket[1:] != bracket[:-1]
        return Spans(Column(self._labels.values, self._labels.codes[bracket]), begins)

    def _symbols_of(self, form: Column, tags: Column, phrases: Spans | None) -> Ints:
        known = self._kind_of_word
        for word in [word for word in form.values if word not in known]:
            known[word] = self._kinds.setdefault(self._facts_of_word(word), len(self._kinds))
        kind: Ints = np.fromiter(map(known.__getitem__, form.values), np.intp)[form.codes]
        of_tag = [self._true_of["tag"].get(tag, 0) for tag in tags.values]
        facts, kind = _combined(list(self._kinds), kind, of_tag, tags.codes)
        if phrases:
            of_place = [
                self._true_of[start].get(label, 0) | self._true_of["E"].get(label, 0) * ends
                for label in phrases.label.values
                for start in "IB"
                for ends in (0, 1)
            ]
            place = 4 * phrases.label.codes + 2 * phrases.begins + phrases.ends
            facts, kind = _combined(facts, kind, of_place, place)
        if new := list(set(facts).difference(self._symbols)):
            passed = self._passed_by(new)
            self._symbols.update({each: at for at, each in enumerate(new, len(self._passed))})
            self._passed += passed
        return np.array([self._symbols[each] for each in facts], np.intp)[kind]

    def _facts_of_word(self, word: str) -> int:
        facts, spelling, true_of = 0, plain(word), self._true_of["word"]
        for key in keys_of(word):
            facts |= true_of.get(key, 0)
        for matches, bits in self._spellings:
            if matches(spelling):
                facts |= bits
        return facts

    def _passed_by(self, tokens: Sequence[int]) -> list[int]:
        """Given each token's facts as bits, return the places whose tests it passes."""
        width = len(self._number) // 8 + 1
        packed = np.frombuffer(b"".join(each.to_bytes(width, "little") for each in tokens), "u1")
        is_true = np.unpackbits(packed.reshape(-1, width), axis=1, bitorder="little").T
        done: dict[Test, Bools] = {f: is_true[at].view(np.bool_) for f, at in self._number.items()}

        def passes(test: Test) -> Bools:
            if test not in done and not isinstance(test, Fact):
                if isinstance(test, Not):
                    done[test] = ~passes(test.test)
                else:
                    parts = np.array(list(map(passes, test.tests)), bool).reshape(-1, len(tokens))
                    join = np.logical_and if isinstance(test, AllOf) else np.logical_or
                    done[test] = join.reduce(parts)
            return done[test]

        by_place = np.array(list(map(passes, self._places.tests)), bool).reshape(-1, len(tokens))
        by_token = np.packbits(by_place.T, axis=1, bitorder="little")
        return [int.from_bytes(row.tobytes(), "little") for row in by_token]


def _facts(test: Test) -> Iterator[Fact]:
    waiting, seen = [test], set()
    while waiting:
        if isinstance(test := waiting.pop(), Fact):
            yield test
        elif test not in seen:
            seen.add(test)
            waiting += [test.test] if isinstance(test, Not) else test.tests


def _combined(
    facts: Sequence[int], codes: Ints, more: Sequence[int], more_codes: Ints
) -> tuple[list[int], Ints]:
    """Two sets of facts for each token as one: token t has `facts[codes[t]]`."""
    pairs, pair = distinct(codes * len(more) + more_codes, len(facts) * len(more))
    return [facts[each // len(more)] | more[each % len(more)] for each in pairs.tolist()], pair
