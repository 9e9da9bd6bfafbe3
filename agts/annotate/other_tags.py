"""The `others` column: the candidates that were not chosen, with their marks, likeliest first."""

from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats, Ints, one_of_each, ranges, spread
from agts.arrays.hash_table import scattered
from agts.core.entry import MARKS
from agts.core.lattice import mark_numbers


class Offers(NamedTuple):
    """The candidates of a batch. `offsets` is by token, and one more."""

    offsets: Ints
    tag: Column
    share: Floats


def others(offers: Offers, tokens: Ints, chosen: Ints) -> Column:
    """Return the column for some tokens, given the candidate that each has chosen."""
    start = offers.offsets.take(tokens)
    count = offers.offsets.take(tokens + 1) - start - 1
    several = (count > 0).nonzero()[0]
    count = count.take(several)
    candidates, offsets, group = spread(start.take(several), count)
    candidates += candidates >= chosen.take(several).take(group)
    share = offers.share.take(candidates)
    order = (group - share / np.float64(2)).argsort(kind="stable")
    marked = offers.tag.codes.take(candidates) * np.intp(len(MARKS)) + mark_numbers(share)
    marked = marked.take(order)

    # Only one of each list is written out.
    rank = np.arange(len(marked)) - offsets.take(group)
    example, place = one_of_each(
        np.add.reduceat(scattered((rank << 32) + marked + 1), offsets[:-1])
    )
    items, ends = ranges(offsets.take(example), count.take(example))
    lists = Column.of(_written(marked.take(items), ends, offers.tag))
    codes = np.zeros(len(tokens), np.intp)
    codes[several] = lists.codes.take(place) + 1
    return Column(["", *lists.values], codes)


def _written(marked: Ints, offsets: Ints, tag: Column) -> list[str]:
    """Write out each group of marked tags, with spaces between them."""
    parts = [name + mark + after for after in " \n" for name in tag.values for mark in MARKS]
    marked[offsets[1:] - 1] += len(parts) // 2
    return "".join(Column(parts, marked).strings()).split("\n")[:-1]
