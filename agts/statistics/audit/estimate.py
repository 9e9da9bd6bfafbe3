"""Scoring an audit: the corrected count, precision and recall, with 95% intervals.

The false hits and the misses are estimated apart, each by the difference estimator: what the tagger
expects over all places, plus each judged place's surprise over its chance of being judged.

A few errors that each stand for many give a skewed estimate, so the interval is a gamma one, as
Fay and Feuer's is for weighted rates. Its upper end also allows for errors that the sample missed:
part of one more error for each kind of place, with the weight that it would have had.
"""

from collections.abc import Iterator
from itertools import combinations
from math import floor
from operator import add, sub
from typing import NamedTuple

import numpy as np

from agts.arrays.groups import Bools, Floats, Ints, sums
from agts.errors import AgtsError
from agts.searching.selection import field_key, listed
from agts.statistics.audit.census import MOST_GROUPS, PlaceTotals
from agts.statistics.audit.intervals import Interval, Z, combined, gamma_quantile
from agts.statistics.audit.places import HIT_KINDS, MISS_KINDS, PlaceKind
from agts.statistics.audit.sample import MOST_PLACES, Audit

_UNSEEN = 0.5
"""The part of an error that is allowed for in each kind of place, as in Jeffreys's prior."""
_EXPECTED_AT_FIRST = 3
"""How many errors it takes to begin believing that the tagger is worse than it thinks."""
_STEP = 1.1


class CorrectedCount(NamedTuple):
    """The result for all the texts, or for one group. A share of nothing is None."""

    tokens: int
    tagged: int
    verdicts: int
    errors: int
    """The verdicts that went against the tagger."""
    count: Interval  # type: ignore[assignment]
    precision: Interval | None
    recall: Interval | None

    def rate(self, per: int) -> Interval:
        return self.count.times(per / (self.tokens or 1))


class GroupDifference(NamedTuple):
    """How far one group's corrected rate for a token is above another's."""

    higher: str
    lower: str
    difference: Interval

    @property
    def survives(self) -> bool:
        return self.difference.low > 0


class _Judged(NamedTuple):
    """Each field is by judged place."""

    kind: Ints
    wrong: Floats
    doubt: Floats
    is_error: Bools
    chance: Floats
    """Its chance of being both drawn and judged."""
    growth: Floats
    """What its chance would be if a chance could pass 1."""

    def chance_if(self, more: float) -> Floats:
        """Return the chances in a sample whose cut-off is `more` times as high."""
        return self.chance if more == 1 else np.minimum(self.growth * more, 1)


def corrected(audit: Audit) -> CorrectedCount:
    """Return the result for all the texts."""
    return _corrected(audit.totals, _judged(audit, list(audit.verdicts)))


def corrected_by(audit: Audit, field: str) -> dict[str, CorrectedCount]:
    """Return the result for each value of a field. Raises AgtsError if it was not recorded."""
    if (key := field_key(field)) not in audit.groups:
        choice = f"choose from {listed(list(audit.groups))}, or " * bool(audit.groups)
        problem = f"the audit has no field called {field} with 2 to {MOST_GROUPS} values"
        raise AgtsError(f"{problem}; {choice}draw again with --by and any --metadata")
    value_of = {item: audit.places[item].at.fields.get(key, "") for item in audit.verdicts}
    return {
        value: _corrected(totals, _judged(audit, [i for i in value_of if value_of[i] == value]))
        for value, totals in audit.groups[key].items()
    }


def differences(groups: dict[str, CorrectedCount]) -> Iterator[GroupDifference]:
    """Yield the difference between each two groups, in order of their corrected rates."""
    rates = {name: each.rate(1) for name, each in groups.items()}
    for higher, lower in combinations(sorted(rates, key=lambda name: -rates[name].estimate), 2):
        yield GroupDifference(higher, lower, combined(sub, rates[higher], rates[lower]))


def verdicts_to_halve(audit: Audit) -> int | None:
    """Return about how many more verdicts would halve the count's interval; None if too many."""
    judged = _judged(audit, list(audit.verdicts))
    wanted, more = _corrected(audit.totals, judged).count.half_width / 2, 1.0
    while wanted and len(judged.kind) and more < 1000:
        more *= _STEP
        extra = (judged.chance_if(more) / judged.chance).sum() - len(judged.kind)
        if _corrected(audit.totals, judged, more).count.half_width <= wanted:
            return max(int(float(f"{extra:.2g}")), 1) if extra < MOST_PLACES else None
    return None


def _judged(audit: Audit, items: list[int]) -> _Judged:
    """Each round is shuffled, so those of its places that are judged are a random part of it."""
    places = [audit.places[item] for item in items]
    kind = np.array([place.kind for place in places], np.intp)
    wrong, doubt, weight = np.array([place[2:] for place in places]).reshape(-1, 3).T
    chance, growth, last = np.zeros(len(items)), np.zeros(len(items)), 0.0
    for (size, cutoff), members in zip(audit.rounds, audit.items_by_round, strict=True):
        share = sum(item in members for item in audit.verdicts) / size
        chance += share * (np.minimum(weight * cutoff, 1) - np.minimum(weight * last, 1))
        growth += share * weight * (cutoff - last)
        last = cutoff
    is_hit = np.array([audit.verdicts[item] for item in items], np.bool_)
    return _Judged(kind, wrong, doubt, is_hit != np.isin(kind, HIT_KINDS), chance, growth)


def _corrected(totals: PlaceTotals, judged: _Judged, more: float = 1) -> CorrectedCount:
    """With `more`, foresee the intervals of a larger sample that is like this one."""
    false_hits, misses = (_errors(totals, judged, kinds, more) for kinds in (HIT_KINDS, MISS_KINDS))
    hits = totals.hits
    right = Interval(hits - false_hits.estimate, hits - false_hits.high, hits - false_hits.low)
    count = combined(add, right, misses)
    ends = zip(right, (misses.estimate, misses.high, misses.low), strict=True)
    recall = Interval(*(found / ((found + missed) or 1) for found, missed in ends))
    return CorrectedCount(
        totals.tokens,
        hits,
        len(judged.kind),
        int(judged.is_error.sum()),
        count.within(0, totals.tokens),
        right.times(1 / hits) if hits else None,
        recall if count.estimate else None,
    )


def _errors(
    totals: PlaceTotals, judged: _Judged, kinds: tuple[PlaceKind, ...], more: float
) -> Interval:
    """Return the number of errors among the places of some kinds."""
    own = _Judged._make(each[np.isin(judged.kind, kinds)] for each in judged)
    chosen, chance = list(kinds), own.chance_if(more)
    surprise, copies = own.is_error - own.wrong, chance / own.chance
    estimate = totals.wrong[chosen].sum() + (surprise / own.chance).sum()
    variance = (copies * (1 - chance) * (surprise / chance) ** 2).sum()

    def by_kind(values: Floats) -> Floats:
        return sums(own.kind, copies * values, len(PlaceKind))[chosen]

    seen, expected = (copies * own.is_error).sum(), by_kind(own.doubt)
    unjudged = np.maximum(totals.places[chosen] - by_kind(np.ones(len(copies))), 0)
    worse = max((seen + _EXPECTED_AT_FIRST) / (expected.sum() + _EXPECTED_AT_FIRST), 1)
    left = np.maximum(totals.doubt[chosen] - expected, 0) + _UNSEEN * np.minimum(unjudged, 1)
    weight = worse * left * (unjudged > 0) / (_UNSEEN + worse * expected)

    unseen = min(max(estimate - seen, 0), unjudged.sum())
    low = floor(gamma_quantile(unseen, max(variance, unseen), -Z))
    mean = unseen + _UNSEEN * weight.sum()
    high = gamma_quantile(mean, variance + _UNSEEN * (weight**2).sum(), Z)
    return Interval(*(float(seen + min(each, unjudged.sum())) for each in (unseen, low, high)))
