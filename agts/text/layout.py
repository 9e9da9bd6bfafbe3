"""The runs of a piece, and what its lines, indents and headings say about them."""

from dataclasses import dataclass

import numpy as np

from agts.arrays import Bools, Ints
from agts.text.boundaries import End, Start
from agts.text.cache import END, SIZE, START, RunCache
from agts.text.lib import is_indent
from agts.text.pieces import Piece
from agts.text.spacing import find_runs
from agts.text.spelling import fold


@dataclass
class Runs:
    """By run. Each has at least one token."""

    fields: Ints
    start: Ints
    """Offsets in the piece's source."""
    breaks: Ints
    """The number of line breaks before it."""
    opens_paragraph: Bools
    must_open: Bools
    """A sentence begins here, whatever the words are."""
    is_title: Bools


def lay_out(piece: Piece, cache: RunCache, after_hanging_hyphen: frozenset[str]) -> Runs:
    strings, start, break_at, divided = find_runs(piece.source)
    fields = cache.runs(strings)
    keep = fields[:, SIZE] > 0
    edges = np.array([heading[1:] for heading in piece.headings], np.intp).reshape(-1, 3)
    edges -= piece.source_start
    for serial, title, _ in start.searchsorted(edges).tolist():
        keep[serial:title] = False

    breaks = _breaks_before(start, break_at)
    if len(break_at) and piece.layout in ("text", "lib"):
        for at in _broken_words(fields, breaks).tolist():
            tail = strings[at + 1]
            if keep[at] and keep[at + 1] and fold(tail) not in after_hanging_hyphen:
                if piece.layout != "lib" or not _is_indented(piece.source, int(start[at + 1])):
                    fields[at] = cache.runs([piece.source[start[at] : start[at + 1]] + tail])[0]
                    keep[at + 1] = False
    if not keep.all():
        joined = ~keep & (fields[:, SIZE] > 0)
        breaks = np.where(joined, 0, breaks).cumsum()[keep]
        breaks[1:] -= breaks[:-1].copy()
        fields, start = fields[keep], start[keep]

    is_title = np.zeros(len(start), np.bool_)
    if piece.layout == "lib":
        opens_paragraph = np.zeros(len(start) + 1, np.bool_)
        lines = breaks.nonzero()[0]
        opens_paragraph[lines] = [_is_indented(piece.source, at) for at in start[lines].tolist()]
        for _, title, body in start.searchsorted(edges).tolist():
            is_title[title:body] = True
            opens_paragraph[title:body] = False
            opens_paragraph[[title, body]] = True
        opens_paragraph = opens_paragraph[:-1]
    else:
        opens_paragraph = breaks > 1
    opens_paragraph[:1] = True
    must_open = opens_paragraph.copy()
    if piece.layout in ("lines", "tokens"):
        must_open |= breaks > 0
    if divided:
        must_open |= np.isin(start, divided)
    return Runs(fields, start, breaks, opens_paragraph, must_open, is_title)


def _breaks_before(start: Ints, break_at: Ints) -> Ints:
    return np.bincount(start.searchsorted(break_at), minlength=len(start) + 1)[:-1]


def _broken_words(fields: Ints, breaks: Ints) -> Ints:
    """The runs that end a line with a hyphen, before a lower-case word that has none."""
    at = (fields[:-1, END] == End.HYPHEN).nonzero()[0]
    after = fields[at + 1]
    is_rest = (after[:, START] == Start.LOWER) & (after[:, END] != End.HYPHEN)
    return at[is_rest & (breaks[at + 1] == 1)]


def _is_indented(source: str, at: int) -> bool:
    before = source[max(at - 2, 0) : at]
    return is_indent(before.rpartition("\n")[2].rpartition("\r")[2])
