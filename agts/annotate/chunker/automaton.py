"""Finding the leftmost, longest matches of many rules at once, in time linear in the text.

Each test in a rule is a *place*, and a set of places is the bits of an int. Three passes find the
matches: backwards, the places from which a rule can still be finished; forwards, those of the match
in hand; and backwards again, one place for each token. Each pass is a deterministic machine whose
moves are worked out when first needed, so a token costs three dictionary lookups, all made from C.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import accumulate, islice
from operator import attrgetter, getitem, or_
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from agts.annotate.chunker.patterns import BracketRule, Choice, Pattern, Repeat, Test
from agts.arrays.groups import Bools, Ints, distinct

Value = TypeVar("Value", bound=Hashable)
OUTSIDE = -1


class _Ends(NamedTuple):
    """The places at which a pattern can begin and end."""

    first: int = 0
    last: int = 0
    may_be_empty: bool = True


class Places:
    """Rules as one position automaton."""

    def __init__(self, rules: Sequence[BracketRule]) -> None:
        self.labels: list[str] = []
        """The label of each bracket, counting through all the rules."""
        self.tests: list[Test] = []
        self.bracket: list[int] = []
        """The bracket that each place is in; OUTSIDE for a place in a context."""
        self.following: dict[int, int] = defaultdict(int)
        self.preceding: dict[int, int] = defaultdict(int)
        self.initial = self.final = self.before = self.bracketed = 0
        for rule in rules:
            start = self._all()
            ends = self._add(rule.before, OUTSIDE)
            self.before |= self._all() ^ start
            start = self._all()
            for label, pattern in rule.brackets:
                ends = self._joined(ends, self._add(pattern, len(self.labels)))
                self.labels.append(label)
            self.bracketed |= self._all() ^ start
            ends = self._joined(ends, self._add(rule.after, OUTSIDE))
            self.initial |= ends.first
            self.final |= ends.last

    def _all(self) -> int:
        return (1 << len(self.tests)) - 1

    def _add(self, pattern: Pattern, bracket: int) -> _Ends:
        if isinstance(pattern, Test):
            place = 1 << len(self.tests)
            self.tests.append(pattern)
            self.bracket.append(bracket)
            return _Ends(place, place, False)
        if isinstance(pattern, Repeat):
            ends = self._add(pattern.part, bracket)
            if pattern.sign != "?":
                self._joined(ends, ends)
            return ends._replace(may_be_empty=ends.may_be_empty or pattern.sign != "+")
        parts = [self._add(part, bracket) for part in pattern.parts]
        if isinstance(pattern, Choice):
            return _either(parts)
        so_far = [_Ends()]
        for end, part in enumerate(parts, 1):
            ways = [(so_far[-1], part)] + [
                (so_far[each.first], self._add(each.test, bracket))
                for each in pattern.shortcuts
                if each.end == end
            ]
            so_far.append(_either([self._joined(*way) for way in ways]))
        return so_far[-1]

    def _joined(self, left: _Ends, right: _Ends) -> _Ends:
        for place in _members(left.last):
            self.following[place] |= right.first
        for place in _members(right.first):
            self.preceding[place] |= left.last
        return _Ends(
            left.first | (right.first if left.may_be_empty else 0),
            right.last | (left.last if right.may_be_empty else 0),
            left.may_be_empty and right.may_be_empty,
        )


def _either(ways: Sequence[_Ends]) -> _Ends:
    first, last, may_be_empty = zip(*ways, strict=True)
    return _Ends(reduce(or_, first), reduce(or_, last), any(may_be_empty))


def _members(places: int) -> Iterator[int]:
    while places:
        yield (highest := places.bit_length() - 1)
        places ^= 1 << highest


def neighbours(links: dict[int, int], places: int) -> int:
    """Return every place that is linked to one of `places`."""
    return reduce(or_, map(links.__getitem__, _members(places)), 0)


class _State(dict[int, "_State"]):
    """The state that each symbol leads to."""

    __slots__ = ("machine", "number")
    machine: "_Machine[Any]"
    number: int

    def __missing__(self, symbol: int) -> "_State":
        state = self[symbol] = self.machine.move(self.number, symbol)
        return state


class _Machine(Generic[Value]):
    def __init__(self, start: Value, step: Callable[[Value, int], Value]) -> None:
        self.values: list[Value] = []
        """What each state stands for, indexed by its number."""
        self._states: dict[Value, _State] = {}
        self._step = step
        self._start = self._state(start)

    def _state(self, value: Value) -> _State:
        if (state := self._states.get(value)) is None:
            state = _State()
            state.machine, state.number = self, len(self.values)
            self.values.append(value)
            self._states[value] = state
        return state

    def move(self, number: int, symbol: int) -> _State:
        return self._state(self._step(self.values[number], symbol))

    def run(self, symbols: Iterable[int]) -> list[int]:
        """The number of the state after each symbol."""
        states = accumulate(symbols, getitem, initial=self._start)
        return list(map(attrgetter("number"), islice(states, 1, None)))


class Matcher:
    """Finds the matches of some rules in a row of symbols. No two matches overlap."""

    def __init__(self, places: Places, passed: Sequence[int], is_lazy: bool = False) -> None:
        """`passed` gives, by symbol, the places whose tests it passes; it may grow between runs.

        A lazy matcher ends each match as early as it can, not as late.
        """
        self._places, self._passed, self._is_lazy = places, passed, is_lazy
        self._after = cache(partial(neighbours, places.following))
        self._before = cache(partial(neighbours, places.preceding))
        self._viable = _Machine(0, self._still_viable)
        self._open = _Machine((0, 0, True), self._still_open)
        self._chosen = _Machine((0, True), self._choose)

    def __len__(self) -> int:
        """Return the number of states that the three machines hold."""
        return len(self._viable.values) + len(self._open.values) + len(self._chosen.values)

    def match(self, symbols: Ints) -> tuple[Ints, Bools]:
        """Return each symbol's bracket, or OUTSIDE; and whether a match begins at the symbol."""
        viable = self._viable.run(symbols[::-1].tolist())
        chosen = self._chosen.run(reversed(self._open.run(reversed(viable))))
        used, state = distinct(np.array(chosen, np.intp)[::-1], len(self._chosen.values))
        values = [self._chosen.values[number] for number in used.tolist()]
        brackets = [
            self._places.bracket[at.bit_length() - 1] if at else OUTSIDE for at, _ in values
        ]
        begins = [begins for _, begins in values]
        return np.array(brackets, np.intp)[state], np.array(begins, np.bool_)[state]

    def _still_viable(self, viable_next: int, symbol: int) -> int:
        return self._passed[symbol] & (self._before(viable_next) | self._places.final)

    def _still_open(self, state: tuple[int, int, bool], symbol: int) -> tuple[int, int, bool]:
        """The places reached in left contexts and in the match, and whether that begins here."""
        places, viable = self._places, self._viable.values[symbol]
        in_context, in_match, _ = state
        fresh = (self._after(in_context) | places.initial) & viable
        following = self._after(in_match) & viable
        may_end = in_match & places.final or following & ~places.bracketed
        going_on = 0 if self._is_lazy and may_end else following & places.bracketed
        return fresh & places.before, going_on or fresh & places.bracketed, not going_on

    def _choose(self, state: tuple[int, bool], symbol: int) -> tuple[int, bool]:
        """The lowest place wins, which favours the earlier rule and the earlier bracket."""
        chosen_next, begins_next = state
        _, in_match, begins = self._open.values[symbol]
        if not begins_next:
            in_match &= self._before(chosen_next)
        return in_match & -in_match, begins
