"""The lines of a page in reading order.

Most programs draw text in the order in which it is read, and that order knows best where a table's
cell or a side note ends. Only where it cannot be right is the page cut into columns by its gutters.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from agts.formats.read.pdf.segments import GAP, Segment, rows_of

_PROSE_WORDS = 3
"""A segment with fewer says nothing of columns: it may be a label, or a cell of a table."""
_CELL_GAP = 2.0
"""In ems. A justified line has so wide a gap only if all its gaps are wide."""
_BAND = 1.7
"""In ems. Rows that are further apart have a white band between them."""
_LEADER = "...."
_MOST_GUTTERS = 6
_MOST_CUTS = 8


def lines_of(segments: list[Segment]) -> list[Segment]:
    if not _is_in_order(segments):
        segments = list(_by_columns(segments, _MOST_CUTS))
    lines: list[Segment] = []
    for at, segment in enumerate(segments):
        if at and _continues_line(segments[at - 1], segment):
            line = lines[-1]
            main = max(line, segment, key=lambda each: len(each.text))
            line.text, line.right = f"{line.text} {segment.text}", segment.right
            line.y, line.size, line.is_bold = main.y, main.size, main.is_bold
        else:
            lines.append(replace(segment))
    return lines


def _continues_line(last: Segment, segment: Segment) -> bool:
    gap = (segment.left - last.right) / segment.size
    is_spread = last.words == segment.words == 1 or len(last.text) <= 4
    widest = 2.5 * _CELL_GAP if is_spread else _CELL_GAP
    return segment.is_level_with(last) and -1 < gap < widest and not segment.opens_note


def _is_in_order(segments: list[Segment]) -> bool:
    """The text goes up only to the right, and does not keep crossing one gutter."""
    crossings: Counter[int] = Counter()
    telling = (each for each in segments if each.words >= _PROSE_WORDS and _LEADER not in each.text)
    for last, segment in pairwise(telling):
        is_to_right = segment.left > last.right - segment.size
        if abs(segment.y - last.y) < segment.size and is_to_right:
            crossings[round(segment.left)] += 1
        elif segment.y < last.y + segment.size / 2 and not is_to_right:
            return False
    return max(crossings.values(), default=0) < 3


def _by_columns(segments: list[Segment], cuts: int) -> Iterator[Segment]:
    """What is above the longest gutter, then its two sides, then what is below."""
    rows = rows_of(segments)
    starts = Counter(round(each.left) for each in segments if each.words >= _PROSE_WORDS)
    gutters = [
        (end - start, -x, start, end)
        for x, _ in starts.most_common(_MOST_GUTTERS if cuts else 0)
        for start, end in _beside_gutter(rows, x - 1)
    ]
    if not gutters:
        yield from (segment for row in rows for segment in row)
        return
    _, negative_x, start, end = max(gutters)
    beside = [segment for row in rows[start:end] for segment in row]
    for part in (
        [segment for row in rows[:start] for segment in row],
        [segment for segment in beside if segment.left < -negative_x - 1],
        [segment for segment in beside if segment.left >= -negative_x - 1],
        [segment for row in rows[end:] for segment in row],
    ):
        yield from _by_columns(part, cuts - 1)


def _beside_gutter(rows: list[list[Segment]], x: float) -> Iterator[tuple[int, int]]:
    """The stretches of rows that are clear just left of `x`, and have prose on both sides."""

    def is_clear(place: int) -> bool:
        return not any(each.left < x < each.right + GAP * each.size / 2 for each in rows[place])

    for clear, stretch in groupby(range(len(rows)), is_clear):
        places = list(stretch)
        sides = Counter(
            each.left < x for at in places for each in rows[at] if each.words >= _PROSE_WORDS
        )
        if clear and min(sides[True], sides[False]) >= 2:
            yield _without_tables(rows, places[0], places[-1] + 1)


def _without_tables(rows: list[list[Segment]], start: int, end: int) -> tuple[int, int]:
    """Trim from some rows the edge of any table above or below, which a white band sets apart."""
    cuts = [
        at
        for at in range(start + 1, end)
        if rows[at][0].y - rows[at - 1][0].y > _BAND * rows[at - 1][0].size
    ]
    bands = [
        (top, bottom)
        for top, bottom in pairwise([start, *cuts, end])
        if any(_is_prose(each) for row in rows[top:bottom] for each in row)
    ]
    if not bands:
        return start, end
    first, last = bands[0][0], bands[-1][1]
    columns = max(sum(map(_is_prose, row)) for row in rows[first:last])
    above, below = (max(map(len, part), default=0) for part in (rows[start:first], rows[last:end]))
    return first if above > columns else start, last if below > columns else end


def _is_prose(segment: Segment) -> bool:
    return segment.words > _PROSE_WORDS and _LEADER not in segment.text
