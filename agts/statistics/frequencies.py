"""How often, and how evenly, each group of texts has each item."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from agts.arrays.groups import Floats, Ints, distinct, sums
from agts.statistics.tally import Roster, TextItems

_TEXT_BITS = 32


class Frequencies(NamedTuple):
    """A row for each item that a group has, in the order of groups and then of items."""

    group: Ints
    item: Ints
    uses: Ints
    range: Ints
    """How many texts have it."""
    peak: Ints
    """Its count in the text that has it most, and that text, as `unpacked_peak` reads them."""


class Dispersion(NamedTuple):
    """By row of some `Frequencies`. A figure that needs two texts is NaN for a group of one."""

    dp: Floats
    """Gries's deviation of proportions: 0 for an even spread, and near 1 for a clump."""
    dp_norm: Floats
    """That, over the most that it could be, after Lijffijt and Gries."""
    juilland_d: Floats
    """1 for an even spread, and 0 for an item that is in one text."""
    mean: Floats
    sd: Floats
    """The mean of its rate in each text, and their sample standard deviation, for one token."""


def frequencies(lots: Iterable[TextItems], roster: Roster, kinds: int) -> Frequencies:
    """Add up the texts of each group. The items are numbered below `kinds`."""
    kinds = max(kinds, 1)
    keys: Ints = np.zeros(0, np.int64)
    count = held = peak = keys
    for lot in lots:
        own = roster.group.take(lot.text) * kinds + lot.item
        keys, place = distinct(np.append(keys, own), len(roster.groups) * kinds)
        count = np.bincount(place, np.append(count, lot.uses)).astype(np.int64)
        held = np.bincount(place, np.append(held, np.ones(len(own)))).astype(np.int64)
        peaks, peak = np.append(peak, lot.uses << _TEXT_BITS | lot.text), np.zeros_like(count)
        np.maximum.at(peak, place, peaks)
    return Frequencies(*np.divmod(keys, kinds), count, held, peak)


def unpacked_peak(peak: Ints) -> tuple[Ints, Ints]:
    """Return the counts and the texts of `Frequencies.peak`."""
    return peak >> _TEXT_BITS, peak & (1 << _TEXT_BITS) - 1


def dispersion(
    lots: Callable[[], Iterable[TextItems]], roster: Roster, found: Frequencies
) -> Dispersion:
    """Measure the spread of each row over its group's texts. Those without tokens are left out."""
    kinds, rows = int(found.item.max(initial=0)) + 1, len(found.item)
    keys, tokens = found.group * kinds + found.item, roster.totals()
    shared, rates, squares = np.zeros((3, rows))
    for lot in lots():
        group, size = roster.group.take(lot.text), roster.tokens.take(lot.text)
        row = keys.searchsorted(group * kinds + lot.item)
        expected = size / tokens.take(group).clip(1)
        shared += sums(row, np.minimum(lot.uses / found.uses.take(row), expected), rows)
        rate = np.where(size > 0, lot.uses / size.clip(1), 0)
        rates += sums(row, rate, rows)
        squares += sums(row, rate**2, rows)
    smallest, has_tokens = tokens.copy(), roster.tokens > 0
    np.minimum.at(smallest, roster.group[has_tokens], roster.tokens[has_tokens])
    texts = roster.texts.take(found.group)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Half the sum of the differences between two sets of shares is all but what they share.
        dp, mean = (1 - shared).clip(0), rates / texts
        several = np.where(texts > 1, texts, np.nan)
        sd = np.sqrt((squares - rates * mean).clip(0) / (several - 1))
        dp_norm = np.where(texts > 1, dp / (1 - smallest / tokens).take(found.group), np.nan)
        return Dispersion(dp, dp_norm, (1 - sd / mean / np.sqrt(several)).clip(0), mean, sd)
