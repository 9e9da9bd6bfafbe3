"""Sentence ends that only the lines of a text show: lists, speakers' turns, headings and titles."""

import numpy as np

from agts.arrays.groups import Bools, Ints, offsets_of
from agts.tokenise.layout import Chunks
from agts.tokenise.roles import Role
from agts.tokenise.sentences import CAPITALS, End, Start

_MOST_CHUNKS = 20
"""No more of a line is measured, so that no answer reaches beyond the margin of a piece."""
_FULL_WIDTHS = 45, 110
"""A line with this many characters may have been broken only because it was full."""
_LONGEST_TITLE = 14
_LONGEST_NAME = 3
_TITLE_WIDTH = 0.7
"""A title is shorter than this share of the line below it."""


def _table(size: int, *members: int) -> Bools:
    return np.isin(np.arange(size), members)


_IS_CAPITAL = _table(len(Start), *CAPITALS)
_IS_LOWER = _table(len(Start), Start.LOWER, Start.SPEECH_VERB)
_LEADS_ON = _table(len(End), End.NEVER_LAST, End.HYPHEN, End.TITLE, End.INITIAL, End.BEFORE_NUMBER)
_IS_STOP = _table(len(End), End.STOP, End.QUESTION, End.QUOTED_STOP, End.QUOTED_QUESTION)


class _LineFacts:
    """Facts by line. No fact looks beyond its paragraph."""

    def __init__(self, chunks: Chunks) -> None:
        self._start, self._end = chunks.fields["start"], chunks.fields["end"]
        self.first = first = ((chunks.breaks > 0) | chunks.must_open).nonzero()[0]
        self.last = last = np.append(first[1:], len(chunks.start)) - 1
        self.size = last - first + 1
        self.continues = ~chunks.must_open[first]
        self.is_measured = self.size <= _MOST_CHUNKS
        self.role, self.last_role = chunks.fields["role"][first], chunks.fields["role"][last]
        self.start, self.end = self._start[first], self._end[last]
        self.second_start = self._start[np.minimum(first + 1, last)]
        self.width = chunks.end[np.minimum(first + _MOST_CHUNKS, last)] - chunks.start[first]
        self.width_with_next = self.width + self.below(chunks.end[first] - chunks.start[first])
        self.is_full = (self.width_with_next >= _FULL_WIDTHS[0]) & (self.width <= _FULL_WIDTHS[1])
        self.is_full &= self.is_measured

    def above(self, fact: Bools) -> Bools:
        moved: Bools = np.append(False, fact[:-1]) & self.continues
        return moved

    def below(self, fact: Ints | Bools) -> Ints:
        moved = np.zeros_like(fact)
        moved[:-1] = fact[1:] * self.continues[1:]
        return moved  # type: ignore[return-value]

    def beside(self, fact: Bools) -> Bools:
        """The fact holds for the line above or the line below."""
        holds: Bools = (self.below(fact) > 0) & self.is_measured
        holds |= self.above(fact & self.is_measured)
        return holds

    def items(self) -> Bools:
        """The lines that begin with the number, letter or bullet of an item."""
        is_label = (self.role == Role.LABEL.value) & (self.size > 1)
        is_number = (self.role == Role.NUMBER.value) & _IS_CAPITAL[self.second_start]
        may_be = is_label | is_number | (self.role == Role.BULLET.value)
        is_wrapped = (self.is_full & (self.end != End.COLON.value)) | _LEADS_ON[self.end]
        items: Bools = (is_label & ~self.above(is_wrapped)) | (may_be & self.beside(may_be))
        return items

    def turns(self) -> Bools:
        """The lines that begin with a speaker's name and a colon."""
        may_be = self._end[self.first] == End.COLON.value
        is_name = ~_IS_LOWER[self.start]
        for place in range(1, _LONGEST_NAME):
            chunk = np.minimum(self.first + place, self.last)
            is_name &= ~_IS_LOWER[self._start[chunk]]
            may_be |= is_name & (self._end[chunk] == End.COLON.value)
        is_wrapped = self.above(self.is_full | _LEADS_ON[self.end] | (self.end == End.COMMA.value))
        is_sure = (self.role == Role.SPEAKER.value) | (~_IS_LOWER[self.start] & ~is_wrapped)
        turns: Bools = may_be & (is_sure | self.beside(may_be))
        return turns

    def marked_off(self) -> Bools:
        """Markdown's headings, rules and rows, and the lines that are all in bold."""
        is_heading = self.role == Role.HEADING.value
        is_heading &= ~(_IS_LOWER[self.second_start] & self.beside(is_heading))  # A comment.
        is_bold = (self.role == Role.OPENS_BOLD.value) & (self.last_role == Role.CLOSES_BOLD.value)
        is_bold |= (self.role == Role.BOLD.value) & (self.size == 1)
        is_bold &= self.below(_IS_LOWER[self.start]) == 0
        is_ruled = (self.role == Role.RULE.value) & (self.last_role == Role.RULE.value)
        marked: Bools = (is_heading | is_bold | is_ruled) & self.is_measured
        return marked

    def titles(self, items: Bools) -> Bools:
        """The short lines without a stop that stand above a capital: titles and last items."""
        capitals = offsets_of(_IS_CAPITAL.take(self._start))
        has_capitals = 3 * (capitals[self.last + 1] - capitals[self.first]) >= 2 * self.size
        is_short = self.width_with_next < _TITLE_WIDTH * self.below(self.width)
        is_short |= ((has_capitals & (self.size > 1)) | items) & ~self.is_full
        may_be = is_short & (self.size <= _LONGEST_TITLE) & (self.end == End.WORD.value)
        may_be &= ~_IS_LOWER[self.start] & (self.below(_IS_CAPITAL[self.start]) > 0)
        titles: Bools = may_be & (~self.continues | items | self.above(_IS_STOP[self.end]))
        titles |= may_be & self.above(titles)
        return titles


def opened_by_lines(chunks: Chunks) -> Ints:
    """Return the chunks that begin a sentence because of the lines that they begin or follow."""
    if not (chunks.breaks == 1).any():
        return chunks.start[:0]
    lines = _LineFacts(chunks)
    items, marked = lines.items(), lines.marked_off()
    return lines.first[items | lines.turns() | marked | lines.above(marked | lines.titles(items))]


def after_labels(chunks: Chunks, opens: Bools) -> Ints:
    """Return the chunks that follow an item's label or bullet, and so begin no sentence."""
    first = (opens[:-1] & ((chunks.breaks[:-1] > 0) | chunks.must_open[:-1])).nonzero()[0]
    role = chunks.fields["role"][first]
    after = first[(role >= Role.LABEL.value) & (role <= Role.BULLET.value)] + 1
    on_the_line: Ints = after[(chunks.breaks[after] == 0) & ~chunks.must_open[after]]
    return on_the_line
