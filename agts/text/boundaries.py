"""Whether a sentence ends between two runs, from how one ends and the next begins."""

from enum import IntEnum, auto

import numpy as np

from agts.arrays import Bools, Ints


class End(IntEnum):
    """How a run ends, closing quotes and brackets aside."""

    WORD = 0
    CAPITALISED = auto()
    NEVER_LAST = auto()
    HYPHEN = auto()
    COMMA = auto()
    COLON = auto()
    STOP = auto()
    QUESTION = auto()
    """Or an exclamation."""
    QUOTED_STOP = auto()
    """Any of the three marks, inside a quote or bracket."""
    ELLIPSIS = auto()
    ABBREVIATION = auto()
    TITLE = auto()
    INITIAL = auto()
    BEFORE_NUMBER = auto()
    ALSO_WORD = auto()
    LABEL = auto()
    """A number with a stop, which may count the items of a list."""
    EMOTICON = auto()
    ADDRESS = auto()
    CLOSER = auto()
    """Nothing but closing quotes and brackets."""


class Start(IntEnum):
    """How a run begins, opening quotes and brackets aside."""

    LOWER = 0
    CAPITAL = auto()
    OPENER = auto()
    SURE_OPENER = auto()
    INITIAL = auto()
    NUMBER = auto()
    BRACKETED = auto()
    """A number or a lower-case word in brackets: a citation or an aside."""
    BULLET = auto()
    SIGN = auto()
    EMOTICON = auto()
    TRAILER = auto()
    """Punctuation that belongs to what goes before."""


_OPENERS = [Start.OPENER, Start.SURE_OPENER]
_CAPITALS = [Start.CAPITAL, Start.INITIAL, *_OPENERS]
_NOT_LOWER = [*_CAPITALS, Start.NUMBER, Start.BULLET, Start.SIGN]
_ENDS_BEFORE = {
    End.WORD: [Start.SURE_OPENER],
    End.STOP: [*_NOT_LOWER, Start.LOWER, Start.BRACKETED],
    End.LABEL: [*_NOT_LOWER, Start.LOWER, Start.BRACKETED],
    End.QUESTION: [*_NOT_LOWER, Start.LOWER, Start.BRACKETED],
    End.QUOTED_STOP: _NOT_LOWER,
    End.ELLIPSIS: _OPENERS,
    End.ABBREVIATION: _OPENERS,
    End.INITIAL: _OPENERS,
    End.BEFORE_NUMBER: [*_CAPITALS, Start.LOWER, Start.BULLET, Start.SIGN],
    End.ALSO_WORD: [*_CAPITALS, Start.BULLET],
    End.EMOTICON: _CAPITALS,
    End.ADDRESS: _OPENERS,
}
_ALSO_AT_LINE_END = {
    End.WORD: [*_OPENERS, Start.BULLET],
    End.CAPITALISED: [*_OPENERS, Start.BULLET],
    End.COLON: [Start.BULLET],
}


def _table() -> Bools:
    table = np.zeros((2, len(End), len(Start)), np.bool_)
    for end, starts in _ENDS_BEFORE.items():
        table[:, end, starts] = True
    for end, starts in _ALSO_AT_LINE_END.items():
        table[1, end, starts] = True
    return table


ENDS = _table()
"""By whether a line ends there, the `End` before and the `Start` after."""


def opens_sentence(end: Ints, start: Ints, opens_line: Bools, opens_paragraph: Bools) -> Bools:
    """All by run. No answer depends on a run more than three before or after."""
    opens = opens_paragraph.copy()
    before = end[:-1].copy()
    # A stop still counts when a smile or a loose bracket follows it.
    trailing = (end[1:-1] >= End.EMOTICON).nonzero()[0] + 1
    if len(trailing):
        trailing = trailing[(start[trailing] >= Start.EMOTICON) & ~opens_paragraph[trailing]]
        stopped = ENDS[0, end[trailing - 1], Start.CAPITAL]
        before[trailing[stopped]] = End.QUOTED_STOP
    opens[1:] |= ENDS[opens_line[1:].view(np.uint8), before, start[1:]]
    # The number of an item is part of the item.
    labels = (before == End.LABEL).nonzero()[0]
    if len(labels):
        after_colon = (labels > 0) & (end[labels - 1] == End.COLON) & opens_line[labels]
        labels = labels[opens[labels] | after_colon]
        opens[labels] = True
        opens[labels + 1] = opens_paragraph[labels + 1]
    return opens
