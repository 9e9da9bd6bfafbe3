"""Finding a query's matches in tagged batches, with the layers' automaton.

Each condition is tried once on each distinct value. Tokens that pass the same tests share a
symbol, and the automaton reads the symbols of each sentence between one for `<s>` and one for
`</s>`, with a wall after them that no match can cross.
"""

from collections import defaultdict
from itertools import filterfalse
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from agts.annotate.chunker.automaton import OUTSIDE, Matcher, Places
from agts.annotate.chunker.patterns import AllOf, AnyOf, Fact, Not, Test
from agts.arrays.groups import Bools, Ints, distinct, example_of
from agts.core.batch import Tagged, Words
from agts.searching.attributes import column_of
from agts.searching.query import (
    COMPARISONS,
    SENTENCE_END,
    SENTENCE_START,
    Query,
    Threshold,
)

_MOST_VALUES = 100_000
_MOST_STATES = 50_000
_WALL, _START, _END = range(3)
_TESTS_AT_ONCE = 6


class Matches(NamedTuple):
    """Match i is the tokens `start[i]:end[i]` of its batch. They are in order and apart."""

    start: Ints
    end: Ints


class QueryMatcher:
    """Matches one query against batch after batch. It can be pickled, or shared between threads."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self._places = Places(query.rules)
        self._places_of: dict[Test, int] = defaultdict(int)
        """The places at which each test stands, as bits."""
        for place, test in enumerate(self._places.tests):
            self._places_of[test] |= 1 << place
        self._verdicts: dict[Fact, dict[str, bool]] = defaultdict(dict)
        """By condition: whether each value that has been met passes it."""
        self._lock = Lock()
        self._forget()

    def __reduce__(self) -> tuple[Any, ...]:
        return QueryMatcher, (self.query,)

    def _forget(self) -> None:
        places = self._places
        at_start, at_end = (
            sum(bits for test, bits in self._places_of.items() if _names(test, edge))
            for edge in (SENTENCE_START, SENTENCE_END)
        )
        self._passed = [0, at_start, at_end]
        """The places whose tests each symbol passes."""
        self._symbols = {0: _WALL}
        self._matcher = Matcher(places, self._passed, self.query.is_lazy)

    def matches(self, tagged: Tagged) -> Matches:
        """Return the leftmost matches, each as long as it can be and within one sentence."""
        words = tagged.batch.words
        if not len(words):
            return Matches(np.zeros(0, np.intp), np.zeros(0, np.intp))
        with self._lock:
            if len(self._matcher) > _MOST_STATES:
                self._forget()
            row, slot = _between_edges(self._symbols_of(tagged), words)
            passes_any = np.array([bool(places) for places in self._passed]).take(row)
            # Of a run of symbols that pass no test, the automaton needs to see only the first.
            seen = (passes_any | np.append(True, passes_any[:-1])).nonzero()[0]
            bracket, begins = self._matcher.match(row.take(seen))
        is_inside = bracket != OUTSIDE
        ends = is_inside & np.append(begins[1:] | ~is_inside[1:], True)
        start = slot.searchsorted(seen.compress(is_inside & begins))
        end = slot.searchsorted(seen.compress(ends), "right")
        return Matches(start.compress(start < end), end.compress(start < end))

    def _symbols_of(self, tagged: Tagged) -> Ints:
        """Return a symbol for each token."""
        done: dict[Test, Bools] = {}
        passes = [self._passes(test, tagged, done) for test in self._places_of]
        kind: Ints = np.zeros(len(tagged.batch.words), np.intp)
        kinds = 1
        for first in range(0, len(passes), _TESTS_AT_ONCE):
            for each in passes[first : first + _TESTS_AT_ONCE]:
                kind, kinds = 2 * kind + each, 2 * kinds
            used, kind = distinct(kind, kinds)
            kinds = len(used)
        example = example_of(kind, kinds)
        symbols = []
        for outcomes in np.array([each.take(example) for each in passes]).T.tolist():
            bits = zip(self._places_of.values(), outcomes, strict=True)
            places = sum(places for places, is_passed in bits if is_passed)
            if places not in self._symbols:
                self._symbols[places] = len(self._passed)
                self._passed.append(places)
            symbols.append(self._symbols[places])
        return np.array(symbols, np.intp).take(kind)

    def _passes(self, test: Test, tagged: Tagged, done: dict[Test, Bools]) -> Bools:
        """Return whether each token passes a test. `done` keeps the answers for this batch."""
        if test in done:
            return done[test]
        if isinstance(test, Fact):
            passes = self._is_true(test, tagged)
        elif isinstance(test, Not):
            passes = ~self._passes(test.test, tagged, done)
        else:
            join = np.logical_and if isinstance(test, AllOf) else np.logical_or
            passes = np.full(len(tagged.batch.words), isinstance(test, AllOf))
            for part in test.tests:
                join(passes, self._passes(part, tagged, done), out=passes)
        done[test] = passes
        return passes

    def _is_true(self, fact: Fact, tagged: Tagged) -> Bools:
        test = self.query.tests.get(fact)
        if test is None:
            return np.zeros(len(tagged.batch.words), np.bool_)
        if isinstance(test, Threshold):
            # A probability is compared as it is shown, to three places.
            p = np.rint(tagged.p.astype(np.float64) * 1000) / 1000
            is_true: Bools = COMPARISONS[test.comparison](p, test.value) & ~np.isnan(p)
            return is_true
        values, codes = column_of(tagged, test.attribute)
        verdicts = self._verdicts[fact]
        if len(verdicts) * len(self._verdicts) > 10 * _MOST_VALUES or len(verdicts) > _MOST_VALUES:
            verdicts.clear()
        new = list(filterfalse(verdicts.__contains__, values))
        verdicts.update(zip(new, test.verdicts(new), strict=True))
        return np.fromiter(map(verdicts.__getitem__, values), np.bool_, len(values)).take(codes)


def _names(test: Test, edge: Fact) -> bool:
    """Say whether a test is an edge of a sentence, or a choice with that edge in it."""
    return (
        any(_names(each, edge) for each in test.tests) if isinstance(test, AnyOf) else test == edge
    )


def _between_edges(symbols: Ints, words: Words) -> tuple[Ints, Ints]:
    """Return the symbols with each sentence's edges and wall, and where each token now stands."""
    slot = np.arange(len(words)) + 3 * words.sentence + 1
    row = np.full(len(words) + 3 * len(words.is_title), _WALL, np.intp)
    row[slot] = symbols
    row[slot[words.token_offsets[:-1]] - 1] = _START
    row[slot[words.token_offsets[1:] - 1] + 1] = _END
    return row, slot
