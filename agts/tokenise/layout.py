"""The chunks of a piece, and what its lines, indents and headings say about them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agts.arrays.groups import Bools, Ints
from agts.tokenise.blanks import blanked
from agts.tokenise.chunk_cache import ChunkCache, Records
from agts.tokenise.chunks import find_chunks
from agts.tokenise.conventions import Conventions
from agts.tokenise.false_paragraphs import false_paragraphs
from agts.tokenise.lib_headings import is_indented
from agts.tokenise.pieces import LONGEST_GAP, TextPiece
from agts.tokenise.rejoining import broken_words, spaced_apostrophes


@dataclass
class Chunks:
    """The chunks of a piece, as arrays. Each has at least one token."""

    text: str
    """The piece's source, with its blanks."""
    fields: Records
    start: Ints
    end: Ints
    """Offsets in that text."""
    breaks: Ints
    """The number of line breaks before it."""
    opens_paragraph: Bools
    must_open: Bools
    """A sentence begins here, whatever the words are."""
    is_title: Bools
    opens_input: Bools
    """It is the first in the source, or after a joint or a very long gap."""


def lay_out(
    piece: TextPiece, cache: ChunkCache, conventions: Conventions, is_word: Callable[[str], bool]
) -> Chunks:
    """Find the chunks of a piece, with each broken word as one."""
    text = piece.source
    if piece.layout != "tokens":
        text = blanked(text, conventions, piece.layout != "lines", is_word)
    spacing = find_chunks(text)
    start, end, break_at = spacing.start, spacing.end, spacing.break_at
    fields = cache.chunks(spacing)
    keep = fields["size"] > 0
    edges = np.array([heading[1:] for heading in piece.headings], np.intp).reshape(-1, 3)
    edges -= piece.source_start
    for serial, title, _ in start.searchsorted(edges).tolist():
        keep[serial:title] = False

    breaks = _breaks_before(start, break_at)
    if piece.layout == "text" and len(break_at) > 1:
        breaks[false_paragraphs(spacing, fields, breaks, start.searchsorted(piece.joints))] = 1
    if piece.layout != "tokens":
        joined = {}
        for first, last in (
            *broken_words(spacing, fields, breaks, conventions, is_word),
            *spaced_apostrophes(spacing, fields),
        ):
            low, high = start[first], start[last]
            may_span_lines = piece.layout == "text" or (
                piece.layout == "lib" and not is_indented(piece.source, high)
            )
            if (
                keep[first : last + 1].all()
                and text[low:high] == piece.source[low:high]
                and (may_span_lines or not breaks[last])
                and last not in joined
            ):
                joined[first] = text[low : end[last]]
                keep[first + 1 : last + 1] = False
        if joined:
            fields[list(joined)] = cache.broken_words(list(joined.values()))
    if not keep.all():
        is_absorbed = ~keep & (fields["size"] > 0)
        breaks = np.where(is_absorbed, 0, breaks).cumsum()[keep]
        breaks[1:] -= breaks[:-1].copy()
        fields, start, end = fields.compress(keep), start[keep], end[keep]

    is_title = np.zeros(len(start), np.bool_)
    if piece.layout == "lib":
        opens_paragraph = np.zeros(len(start) + 1, np.bool_)
        lines = breaks.nonzero()[0]
        opens_paragraph[lines] = [is_indented(piece.source, at) for at in start[lines].tolist()]
        for _, title, body in start.searchsorted(edges).tolist():
            is_title[title:body] = True
            opens_paragraph[title:body] = False
            opens_paragraph[[title, body]] = True
        opens_paragraph = opens_paragraph[:-1]
    else:
        opens_paragraph = breaks > 1
    opens_input = np.zeros(len(start) + 1, np.bool_)
    opens_input[start.searchsorted((0, *piece.joints))] = True
    opens_input = opens_input[:-1]
    if len(text) > LONGEST_GAP:
        opens_input[1:] |= np.diff(start) > LONGEST_GAP
    opens_paragraph |= opens_input
    must_open = opens_paragraph.copy()
    if piece.layout in ("lines", "tokens"):
        must_open |= breaks > 0
    if len(spacing.divided):
        must_open |= np.isin(start, spacing.start[spacing.divided])
    return Chunks(
        text, fields, start, end, breaks, opens_paragraph, must_open, is_title, opens_input
    )


def _breaks_before(start: Ints, break_at: Ints) -> Ints:
    return np.bincount(start.searchsorted(break_at), minlength=len(start) + 1)[:-1]
