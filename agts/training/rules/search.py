"""Finding one good rule: start from a narrow frame, then widen each place and the action in turn.

A rule's *worth* is the doubt that it takes away, less a price for each error that it risks and a
fee for each tag, prefix or word that it lists. The fee keeps rules short, and keeps out whatever
rests on only a few examples.

Doubt is counted on the tags that earlier rules leave, but risk on all that phase 1 offered. A rule
may well fire before those that were learned first, so it must be true without their help.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from agts.arrays.groups import Bools, Floats, Ints, distinct
from agts.core.tagset import Tagset
from agts.grammar.rules import CONTEXT, Item, Rule
from agts.training.rules.sample import Sample

LONGEST_LIST = 4
"""The most tags, prefixes and words in one place: a rule must be short enough to judge."""
SEEDS = 5
"""How many starting frames are widened for each action."""
PASSES = 3
PARTIAL_CREDIT = 0.6
"""The doubt in a word with very many tags, beyond the 1 in a word with two."""

# What starting frames look at: the tags (t) or the word (w) at an offset from the `?`.
_TEMPLATES = [
    [(look[0], int(look[1:])) for look in template.split()]
    for template in (
        *("t-1", "t1", "w-1", "w1", "w0 t-1", "w0 t1", "w0 w-1", "w0 w1"),
        *("t-1 t1", "w-1 t1", "t-2 t-1", "t-2 w-1", "t1 t2", "w0 t-1 t1"),
        *("w0 t1 t2", "w0 t-2 t-1", "t-2 t-1 t1", "t-1 t1 t2"),
    )
]


class FramePlace(NamedTuple):
    names: tuple[int, ...] = ()
    """Indexes into `RuleSearch.names`."""
    words: tuple[int, ...] = ()
    """Indexes into `Sample.words`."""

    @property
    def size(self) -> int:
        return len(self.names) + len(self.words)


@dataclass(frozen=True)
class Draft:
    frame: dict[int, FramePlace]
    """By offset from the `?`. The place at 0 holds only words."""
    action: tuple[int, ...]
    deletes: bool
    worth: float = 0.0


def _gain(before: Ints | Floats, after: Ints | Floats) -> Floats:
    """The doubt that goes when so many tags become so many. Leaving none is no change."""
    old, new = ((n > 1) * (1 + PARTIAL_CREDIT * (1 - 2 / n.clip(1))) for n in (before, after))
    gain: Floats = (old - new) * (after > 0)
    return gain


def _buckets(columns: list[Ints]) -> Ints:
    """Return, for each row, a hash of its values.

    The odd collision only spoils a starting frame.
    """
    keys = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        keys = (keys + column.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
    return (keys >> np.uint64(62 - len(keys).bit_length())).astype(np.intp)


def _prefixes(tagset: Tagset) -> list[str]:
    """Beginnings of two or three letters that several tags share; one for each such family."""
    families: dict[tuple[int, ...], str] = {}
    for prefix in sorted({name[:size] for name in tagset.names for size in (2, 3)}):
        if prefix.isalpha() and len(prefix) > 1 and prefix + "-" not in tagset:
            families.setdefault(tuple(Item(prefixes=(prefix,)).covered(tagset)), prefix)
    return [prefix for family, prefix in families.items() if len(family) > 1]


class RuleSearch:
    def __init__(self, sample: Sample, tagset: Tagset, price: float, fee: float) -> None:
        self.sample, self.price, self.fee = sample, price, fee
        self.names = [Item(tags=(name,)) for name in tagset.names]
        """What a rule can list: each tag, at its own number, and then the prefixes."""
        self.names += [Item(prefixes=(prefix,)) for prefix in _prefixes(tagset)]
        self.covers = np.zeros((len(self.names), len(tagset)), np.bool_)
        """By name and tag."""
        for number, name in enumerate(self.names):
            self.covers[number, name.covered(tagset)] = True
        self.kind = [tagset.tags[tag].kind for tag in self.covers.argmax(axis=1).tolist()]
        """By name. An action keeps to one kind, so that a reader can see what it is about."""

    def best(self, name: int, deletes: bool) -> Draft | None:
        """The best rule that grows from selecting or deleting this tag or prefix."""
        bare = Draft({}, (name,), deletes)
        slots, worth = self._open_to(bare)
        if worth[worth > 0].sum() <= 2 * self.fee:
            return None
        seeds = sorted(self._seeds(bare, slots, worth), key=lambda seed: -seed.worth)[:SEEDS]
        grown = [self._fit_frame(seed, slots, worth) for seed in seeds]
        return self.refit(max(grown, key=lambda draft: draft.worth)) if grown else None

    def refit(self, draft: Draft) -> Draft:
        """The draft fitted to the sample as it now stands."""
        for _ in range(PASSES):
            widened = self._fit_action(draft)
            settled = set(widened.action) == set(draft.action)
            draft = self._fit_frame(widened, *self._open_to(widened))
            if settled:
                break
        return draft

    def apply(self, draft: Draft) -> None:
        self.sample.strike(self._matching(draft.frame, self.sample.ambiguous), self._struck(draft))

    def evidence(self, draft: Draft) -> tuple[int, int]:
        """Return how often the draft would fire now, and how often strike the right tag."""
        sample, struck = self.sample, self._struck(draft)
        slots = self._matching(draft.frame, sample.ambiguous)
        slots = slots[sample.splits(struck)[sample.surviving[slots]]]
        candidates, _ = sample.candidates(slots)
        is_struck = struck[sample.tag[candidates]] & sample.alive[candidates]
        return len(slots), int((is_struck & (sample.risk[candidates] == 1)).sum())

    def rule(self, draft: Draft) -> Rule:
        items = {offset: self._item(place) for offset, place in sorted(draft.frame.items())}
        left = tuple(item for offset, item in items.items() if offset < 0)
        right = tuple(item for offset, item in items.items() if offset > 0)
        words = items.get(0, Item()).words
        return Rule(left, right, self._item(FramePlace(draft.action)), draft.deletes, words)

    def _item(self, place: FramePlace) -> Item:
        names = [self.names[name] for name in sorted(place.names)]
        return Item(
            tuple(tag for name in names for tag in name.tags),
            tuple(prefix for name in names for prefix in name.prefixes),
            tuple(sorted(self.sample.words[word] for word in place.words)),
        )

    def _tags(self, names: tuple[int, ...]) -> Bools:
        return np.asarray(self.covers[list(names)].any(axis=0))

    def _struck(self, draft: Draft) -> Bools:
        return self._tags(draft.action) ^ (not draft.deletes)

    def _matches(self, place: FramePlace, slots: Ints) -> Bools:
        sample = self.sample
        matches = np.zeros(len(slots), np.bool_)
        if place.names:
            covered = ~sample.has_any(~self._tags(place.names))
            matches |= covered[sample.surviving[slots]]
        if place.words:
            listed = np.zeros(len(sample.words), np.bool_)
            listed[list(place.words)] = True
            matches |= listed[sample.word[slots]]
        return matches

    def _matching(self, frame: dict[int, FramePlace], slots: Ints) -> Ints:
        for offset, place in frame.items():
            slots = slots[self._matches(place, slots + offset)]
        return slots

    def _open_to(self, draft: Draft) -> tuple[Ints, Floats]:
        """The slots that the action would change, whatever the frame, and the worth of each."""
        sample, struck = self.sample, self._struck(draft)
        slots = sample.ambiguous[sample.splits(struck)[sample.offered[sample.ambiguous]]]
        gain = _gain(sample.has.sum(axis=1), sample.has[:, ~struck].sum(axis=1))
        candidates, place = sample.candidates(slots)
        risks = sample.risk[candidates] * struck[sample.tag[candidates]]
        return slots, gain[sample.surviving[slots]] - self.price * np.bincount(place, risks)

    def _seeds(self, bare: Draft, slots: Ints, worth: Floats) -> Iterator[Draft]:
        """Yield each template's best frame with one word or one reading in each place."""
        sample = self.sample
        seen = {
            (kind, offset): (sample.word if kind == "w" else sample.surviving)[slots + offset]
            for kind, offset in {look for template in _TEMPLATES for look in template}
        }
        for template in _TEMPLATES:
            group = _buckets([seen[look] for look in template])
            totals = np.bincount(group, worth)
            slot = slots[np.argmax(group == totals.argmax())]
            frame = {offset: self._place_at(kind, slot + offset) for kind, offset in template}
            if totals.max() > 0:
                yield replace(bare, frame=frame, worth=totals.max() - self.fee * len(frame))

    def _place_at(self, kind: str, slot: int) -> FramePlace:
        sample = self.sample
        if kind == "w" and sample.word[slot]:
            return FramePlace(words=(int(sample.word[slot]),))
        return FramePlace(tuple(sample.has[sample.surviving[slot]].nonzero()[0].tolist()))

    def _fit_frame(self, draft: Draft, slots: Ints, worth: Floats) -> Draft:
        """Each place in turn becomes the best that it can be, given the others."""
        frame = dict(draft.frame)
        matches = {offset: self._matches(place, slots + offset) for offset, place in frame.items()}
        for _ in range(PASSES):
            before = dict(frame)
            for offset in (0, -1, 1, -CONTEXT, CONTEXT):
                if abs(offset) == CONTEXT and offset // CONTEXT not in frame:
                    continue
                others = [mask for at, mask in matches.items() if at != offset]
                rest = np.logical_and.reduce(others) if others else slice(None)
                place, total = self._best_place(offset, slots[rest] + offset, worth[rest])
                holds_another = abs(offset) == 1 and offset * CONTEXT in frame
                only_context = offset != 0 and not frame.keys() - {0, offset}
                if worth[rest].sum() >= total and not (holds_another or only_context):
                    frame.pop(offset, None)
                    matches.pop(offset, None)
                elif place.size and place != frame.get(offset):
                    frame[offset], matches[offset] = place, self._matches(place, slots + offset)
            if frame == before:
                break
        listed = len(draft.action) + sum(place.size for place in frame.values())
        total = worth[np.logical_and.reduce(list(matches.values()))].sum() - self.fee * listed
        return replace(draft, frame=frame, worth=float(total))

    def _best_place(self, offset: int, slots: Ints, worth: Floats) -> tuple[FramePlace, float]:
        """Words alone, or tags with any words that they leave out; and the worth of that."""
        options = []
        by_tags = self._best_names(slots, worth) if offset else ()
        for names in dict.fromkeys([by_tags, ()]):
            covered = self._matches(FramePlace(names), slots)
            by_word = np.bincount(self.sample.word[slots[~covered]], worth[~covered], 1)
            by_word[0] = 0
            paying = (by_word > self.fee).nonzero()[0]
            words = paying[np.argsort(-by_word[paying], kind="stable")][: LONGEST_LIST - len(names)]
            place = FramePlace(names, tuple(sorted(words.tolist())))
            total = worth[covered].sum() + by_word[words].sum() - self.fee * place.size
            options.append((place, float(total)))
        return max(options, key=lambda option: option[1])

    def _best_names(self, slots: Ints, worth: Floats) -> tuple[int, ...]:
        by_reading = np.bincount(self.sample.surviving[slots], worth)
        readings = by_reading.nonzero()[0]
        uncovered, by_reading = self.sample.has[readings], by_reading[readings]
        outside = (~self.covers).T.astype(np.float32)
        # By reading and name: how many of its tags would still be uncovered with that name added.
        lacking = uncovered.astype(np.float32) @ outside
        names: tuple[int, ...] = ()
        while len(names) < LONGEST_LIST:
            gains = by_reading @ (lacking == 0)
            name = int(gains.argmax())
            if gains[name] <= self.fee:
                break
            by_reading[lacking[:, name] == 0] = 0
            new = self.covers[name] & ~self._tags(names)
            lacking -= uncovered[:, new].astype(np.float32) @ outside[new]
            names = self._with(names, name)
        return tuple(sorted(names))

    def _with(self, names: tuple[int, ...], name: int) -> tuple[int, ...]:
        """One more name, less any that it makes needless."""
        return (*(old for old in names if (self.covers[old] > self.covers[name]).any()), name)

    def _fit_action(self, draft: Draft) -> Draft:
        """Names are added to the action, or dropped, for as long as that pays."""
        sample = self.sample
        slots = self._matching(draft.frame, sample.ambiguous)
        # Each of the two has a row for each reading that occurs.
        readings, row = distinct(sample.surviving[slots], len(sample.has))
        surviving, count = sample.has[readings].astype(np.float32), np.bincount(row)
        readings, row = distinct(sample.offered[slots], len(sample.has))
        offered = sample.has[readings].astype(np.float32)
        candidates, place = sample.candidates(slots)
        cells = row[place] * offered.shape[1] + sample.tag[candidates]
        risk = np.bincount(cells, sample.risk[candidates], offered.size).reshape(offered.shape)
        present = np.flatnonzero(self.covers @ surviving.any(axis=0)).tolist()
        useful = [name for name in present if self.kind[name] == self.kind[draft.action[0]]]

        action = draft.action
        for _ in range(2 * LONGEST_LIST):
            options = [action, *(self._with(action, name) for name in useful)]
            options += [tuple(name for name in action if name != out) for out in action]
            options = [option for option in options if 0 < len(option) <= LONGEST_LIST]
            kept = np.array([self._tags(option) ^ draft.deletes for option in options]).T
            gains = count @ _gain(surviving.sum(axis=1, keepdims=True), surviving @ kept)
            risks = ((risk @ ~kept) * (offered @ kept > 0)).sum(axis=0)
            totals = gains - self.price * risks - self.fee * np.array([*map(len, options)])
            if totals.max() <= totals[0] + 1e-6:
                break
            action = options[int(totals.argmax())]
        return replace(draft, action=action)
