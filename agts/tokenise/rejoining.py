"""Finds what a line's end, a page's end or a stray space has broken: words and paragraphs."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from agts.arrays.groups import Bools, Ints
from agts.core.spelling import fold
from agts.tokenise.blanks import BLANK
from agts.tokenise.chunk_cache import Records
from agts.tokenise.chunks import Spacing
from agts.tokenise.conventions import Conventions
from agts.tokenise.quotes import Quoting
from agts.tokenise.roles import Role
from agts.tokenise.sentences import CAPITALS, End, Start

_LONGEST_BROKEN_WORD = 120
_HALVES = re.compile(r"([^\W\d_]{2,})[-\u00ad\u2010¬] {1,3}([^\W\d_]{2,})(?![-\w])")
_AUXILIARY = "do|does|did|is|are|was|were|has|have|had|ca|wo|sha|ai|[cw]ould|should|must|need|might"
_SPACED_APOSTROPHE = re.compile(
    rf"""(?<![^\s"“(]) (?: (?i: (?:{_AUXILIARY})?n (?:\ ['’]\ ?|['’]\ ) t )
        | (?:[^\W\d_]++|(?<=\w\ )) ['’]\ (?:s|ll|re|ve|d|m) ) (?![\w'’/)-]|\.\w)""",
    re.VERBOSE,
)
_BEGINS_CLITIC = np.isin(np.arange(128), [*b"tTslrvdm"])

_REPLY = re.compile(
    r"(?i:ye(?:ah?|s|p)|u[hm]+|erm?|[oa]h|[mh]+m|ok(?:ay)?|wow|lol|haha)\b|(?i:right|well|no)[,.?!]"
)
_FULL_WIDTHS = 45, 130
"""A line with this many characters may have been broken only because it was full."""
# All three are in chunks. No answer may reach beyond the margin of a piece.
_LONGEST_LINE, _CAPITAL_REACH, _STOP_REACH = 26, 24, 36
_IS_CAPITAL = np.isin(np.arange(len(Start)), CAPITALS)
_IS_STOP = np.isin(np.arange(len(End)), [End.STOP, End.QUESTION, End.QUOTED_STOP, End.LONE_STOP])


def broken_words(
    spacing: Spacing,
    fields: Records,
    breaks: Ints,
    conventions: Conventions,
    is_word: Callable[[str], bool],
) -> Iterator[tuple[int, int]]:
    """Yield the first and last chunk of each word that a hyphen and white space divide.

    Within a line, as in `govern- ment`, the halves must make a known word.
    """
    at = (fields["end"][:-1] == End.HYPHEN.value).nonzero()[0]
    if not len(at):
        return
    after = fields.take(at + 1)
    is_rest = (after["start"] <= Start.SPEECH_VERB.value) & (after["end"] != End.HYPHEN.value)
    text = spacing.text
    for head in at[is_rest & (breaks[at + 1] <= 1)].tolist():
        first, second = spacing.start[head : head + 2].tolist()
        rest = text[second : spacing.end[head + 1]]
        if (
            second - first > _LONGEST_BROKEN_WORD
            or rest.startswith(BLANK)
            or fold(rest) in conventions.after_hanging_hyphen
        ):
            continue
        if breaks[head + 1] or (
            (halves := _HALVES.search(text, first, second + len(rest)))
            and is_word(halves[1] + halves[2])
        ):
            yield head, head + 1


def spaced_apostrophes(spacing: Spacing, fields: Records) -> Iterator[tuple[int, int]]:
    """Yield the first and last chunk of each word like `didn 't`, `it’ s` or `don ' t`."""
    start, codes = spacing.start, spacing.codes
    has_mark = fields["quoting"] > Quoting.NONE.value
    if " ’t" in spacing.text:  # There the mark is read as part of a word.
        has_mark |= codes.take(start) == ord("’")
    if not len(at := has_mark.nonzero()[0]):
        return
    leads = _BEGINS_CLITIC.take(codes.take(spacing.end[at] + 1, mode="clip"), mode="clip")
    follows = (codes.take(start[at] + 1, mode="clip") | 32) == ord("t")
    for mark in at[leads | follows].tolist():
        for first in range(max(mark - 1, 0), mark + 1):
            found = _SPACED_APOSTROPHE.search(spacing.text, start[first], spacing.end[mark] + 5)
            if found and found.start() < spacing.end[first]:
                yield first, int(start.searchsorted(found.end())) - 1
                break


def false_paragraphs(spacing: Spacing, fields: Records, breaks: Ints, joints: Ints) -> Ints:
    """Return the chunks that go on with a sentence, though a blank line stands before them.

    That happens at a page break, and where each line of a page has become a paragraph. `joints`
    are the chunks that begin another input.
    """
    at = (breaks[1:] > 1).nonzero()[0] + 1
    at = at[fields["end"][at - 1] <= End.COMMA.value]
    if not len(at):
        return at
    edges = np.concatenate(([0], joints, [len(breaks)]))
    place = edges.searchsorted(at, "right")
    low, high = edges[place - 1], edges[place]
    end, start, role = fields["end"][at - 1], fields["start"][at], fields["role"][at]
    may_go_on = (at > low) & ((role == Role.NONE.value) | (role == Role.GENITIVE.value))
    is_lower = may_go_on & (start <= Start.SPEECH_VERB.value)
    leads_on = (end == End.NEVER_LAST.value) | (end == End.HYPHEN.value)
    is_led_to = may_go_on & leads_on & (start != Start.OPENER.value) & (start < Start.BULLET.value)
    if not (is_lower | is_led_to).any() and "\f" not in spacing.text:
        return at[:0]

    opens_line = np.append(breaks > 0, True)
    opens_line[edges] = True
    lines = opens_line.nonzero()[0]
    line = lines.searchsorted(at)
    above, below = lines[line - 1], lines[line + 1]
    is_full = may_go_on & _is_full(spacing, above, at, below)
    is_wrapped = is_full & (breaks[at] == 2)
    starts = spacing.start[at[is_wrapped]].tolist()
    is_wrapped[is_wrapped] = [not _REPLY.match(spacing.text, offset) for offset in starts]
    # Speech and chat also break off, and begin turns in small letters. So a sentence must have
    # its capital and its stop, and either two such lines or one that cannot be its last.
    runs_on = at[is_wrapped & (is_lower | is_led_to)]
    is_sure = is_wrapped & is_lower & (leads_on | _among(above, runs_on) | _among(below, runs_on))
    for place in is_sure.nonzero()[0].tolist():
        chunk = at[place]
        before = fields["start"][max(chunk - _CAPITAL_REACH, low[place]) : chunk]
        after = fields["end"][chunk : min(chunk + _STOP_REACH, high[place])]
        is_sure[place] = _IS_CAPITAL.take(before).any() and _IS_STOP.take(after).any()
    follows_sure = _among(above, at[is_sure])
    precedes_sure = _among(below, at[is_sure]) & (is_lower | (end != End.WORD.value))
    is_false = is_sure | (is_wrapped & (follows_sure | precedes_sure))
    if "\f" in spacing.text:
        after_page = spacing.start.searchsorted((spacing.codes == ord("\f")).nonzero()[0])
        is_false |= np.isin(at, after_page) & (is_lower | is_full | (may_go_on & leads_on))
    found: Ints = at[is_false]
    return found


def _among(chunks: Ints, in_order: Ints) -> Bools:
    """Do what `np.isin` does, more quickly."""
    is_there: Bools = np.append(in_order, -1).take(in_order.searchsorted(chunks)) == chunks
    return is_there


def _is_full(spacing: Spacing, first: Ints, next_first: Ints, after_next: Ints) -> Bools:
    """Whether each line is as long as a full one, with no much longer line below it."""
    start, end = spacing.start, spacing.end
    width = end[next_first - 1] - start[first]
    with_next_word = width + 1 + end[next_first] - start[next_first]
    is_full: Bools = (with_next_word >= _FULL_WIDTHS[0]) & (width <= _FULL_WIDTHS[1])
    is_full &= np.maximum(next_first - first, after_next - next_first) <= _LONGEST_LINE
    is_full &= 3 * (end[after_next - 1] - start[next_first]) <= 4 * with_next_word
    return is_full
