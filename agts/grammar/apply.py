"""Applying rules to a lattice, in rounds, until nothing changes.

In a round, every ambiguous word takes the first rule that suits the state at the start of the
round. So the result depends neither on the order of the words nor on what else is in the batch.
"""

import numpy as np

from agts.arrays import Bools, Growing, Ints, firsts, ranges
from agts.grammar.compiled import PLACES, RuleMasks, first_rule
from agts.grammar.few import FEW_TOKENS, apply_to_few
from agts.grammar.rules import CONTEXT
from agts.lattice import ALIVE, Lattice

_OFFSETS = np.arange(-CONTEXT, CONTEXT + 1)[:, None]
_PLACES = np.arange(PLACES)[:, None]
# Below this many tokens, finding those that share a state costs more than it saves.
_WORTH_SHARING = 256
_MASK_WORDS_AT_ONCE = 8192


def _scrambled(numbers: Ints) -> Ints:
    """Well-spread 64-bit keys, whose sum stands for a set of the numbers."""
    keys = (numbers.astype(np.uint64) + 1) * np.uint64(0x9E3779B97F4A7C15)
    keys = (keys ^ keys >> 30) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ keys >> 27) * np.uint64(0x94D049BB133111EB)
    scrambled: Ints = keys ^ keys >> 31
    return scrambled


_TAG_KEYS = _scrambled(np.arange(4096))


class _Run:
    def __init__(self, lattice: Lattice, rules: RuleMasks, literal: Ints) -> None:
        self.lattice, self.rules, self.literal = lattice, rules, literal
        self.offered = lattice.offered()
        # By slot.
        self.token = lattice.in_slots(np.arange(len(lattice)))
        self.state = np.zeros(len(self.token), np.intp)
        self.is_ambiguous = np.zeros(len(self.token), np.bool_)
        # By state. State 0 is the sentence boundary.
        self.masks = Growing(rules.boundary)

    def survivors(self, tokens: Ints) -> tuple[Ints, Ints]:
        """The tokens' surviving candidates, and how many each has."""
        candidates, first = ranges(self.lattice.first_candidate[tokens], self.offered[tokens])
        alive = self.lattice.removed_by[candidates] == ALIVE
        return candidates[alive], np.add.reduceat(alive, first[:-1], dtype=np.intp)

    def start(self) -> None:
        """Tokens that were looked up alike share a state, unless something was struck from one."""
        lattice = self.lattice
        tokens = np.arange(len(lattice))
        example = np.zeros(int(lattice.entry.max()) + 1, np.intp)
        example[lattice.entry] = tokens
        offered = self.offered[example]
        candidates, _ = ranges(lattice.first_candidate[example], offered)
        self.state[lattice.slot] = self._states(example, candidates, offered)[lattice.entry]
        self.is_ambiguous[lattice.slot] = self.offered > 1
        if len(changed := (lattice.decided_by != ALIVE).nonzero()[0]):
            self.set_states(changed, *self.survivors(changed))

    def set_states(self, tokens: Ints, survivors: Ints, counts: Ints) -> None:
        slots = self.lattice.slot[tokens]
        self.state[slots] = self._states(tokens, survivors, counts)
        self.is_ambiguous[slots] = counts > 1

    def _states(self, tokens: Ints, survivors: Ints, counts: Ints) -> Ints:
        tags, first, literal = self.lattice.tag[survivors], firsts(counts), self.literal[tokens]
        state: Ints = np.arange(len(tokens))
        if len(tokens) >= _WORTH_SHARING:
            keys = np.add.reduceat(_TAG_KEYS[tags], first[:-1]) + literal.astype(np.uint64)
            example, state = _one_of_each(keys)
            at, first = ranges(first[example], counts[example])
            tags, literal = tags[at], literal[example]
        state += self.masks.size
        self.masks.extend(self.rules.of_states(first, tags, literal))
        return state

    def rules_at(self, slots: Ints) -> Ints:
        """The first rule that suits each slot and its neighbours, else -1."""
        rows = self.state[slots + _OFFSETS] * PLACES + _PLACES
        masks = self.masks.items.reshape(-1, self.rules.width)
        step = max(_MASK_WORDS_AT_ONCE // self.rules.width, 1)
        found = np.empty(len(slots), np.intp)
        for start in range(0, len(slots), step):
            some = masks.take(rows[:, start : start + step], axis=0)
            found[start : start + step] = first_rule(np.bitwise_and.reduce(some, axis=0))
        return found

    def fire(self, tokens: Ints, rules: Ints) -> None:
        candidates, counts = self.survivors(tokens)
        rule = rules.repeat(counts)
        struck = self.rules.strikes[rule, self.lattice.tag[candidates]]
        self.lattice.removed_by[candidates[struck]] = rule[struck]
        self.lattice.decided_by[tokens] = rules
        left = counts - np.add.reduceat(struck, counts.cumsum() - counts, dtype=np.intp)
        self.set_states(tokens, candidates[~struck], left)

    def ambiguous_near(self, slots: Ints) -> Ints:
        near: Ints = (slots + _OFFSETS).ravel()
        near = near[self.is_ambiguous[near]]
        near.sort()
        return near[_run_starts(near)]


def _run_starts(ordered: Ints) -> Bools:
    starts = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def _one_of_each(keys: Ints) -> tuple[Ints, Ints]:
    """An item for each distinct key, and each item's place among those."""
    order = keys.argsort()
    starts = _run_starts(keys[order])
    place = np.empty(len(keys), np.intp)
    place[order] = starts.cumsum() - 1
    return order[starts], place


def apply_rules(lattice: Lattice, rules: RuleMasks, literal: Ints) -> None:
    """`literal` is by token: the number that the rules know its word by, else 0."""
    if not rules.count or not len(lattice):
        return
    if len(lattice) <= FEW_TOKENS:
        apply_to_few(lattice, rules, literal)
        return
    run = _Run(lattice, rules, literal)
    run.start()
    slots: Ints = run.is_ambiguous.nonzero()[0]
    while len(slots):
        found = run.rules_at(slots)
        firing = found >= 0
        slots = slots[firing]
        if len(slots):
            run.fire(run.token[slots], found[firing])
            slots = run.ambiguous_near(slots)
