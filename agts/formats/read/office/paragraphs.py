"""A word processor's paragraphs as running text, with superscripts and broken lines mended."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from agts.formats.read.prose import Prose
from agts.formats.read.source import Piece, Source
from agts.formats.read.superscripts import CONTEXT, NOTE_MARKS, as_power, is_note_mark

TextRun = tuple[str, bool]
"""Some text, and whether it is raised above the line."""

_LINE_LENGTHS = range(20, 131)
_FULL_LINE = 40
"""Both are in characters. A shorter line than this needs more evidence that it was cut."""
_STOP = re.compile(r"""[.?!…:]["'’”)\]]*$""")
_OPEN_END = re.compile(r"[\w,’”)-]$")
_NEEDS_MORE = re.compile(
    r"(?: (?:the|an?|of|to|in|on|at|by|for|from|with|and|or|but|that|as|than|when|which)|\w-)$"
)
_LABEL = re.compile(r"\(?\w{1,3}[.)]\s|[^\w\s]\s|o\t|https?:|www\.|\S+@|\w+:\s")
_WORD_START = re.compile(r"[A-Z][a-z]{2}|(?:A|I|[AI][fnst]|[BHMW][ey]|[DNOST][ofnr])\s")


class _TypedParagraph(NamedTuple):
    text: str
    is_title: bool
    setting: object


class Paragraphs:
    """The paragraphs of one document, in the order in which they are read."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._found: list[_TypedParagraph] = []

    def add(self, runs: Iterable[TextRun], is_title: bool, setting: object) -> None:
        """Add a paragraph, unless it is blank.

        Neighbours with equal settings may be lines of one paragraph. So give each cell, note and
        item of a list a setting of its own.
        """
        if text := self._joined(runs).strip():
            self._found.append(_TypedParagraph(text, is_title, setting))

    def pieces(self) -> Iterator[Piece]:
        prose = Prose()
        for lines in _rejoined(self._found):
            prose.paragraph("\n".join(line.text for line in lines), lines[0].is_title)
        return prose.pieces(self._source)

    def _joined(self, runs: Iterable[TextRun]) -> str:
        """Join runs, leaving out the citations and writing powers in raised figures."""
        groups = groupby(filter(itemgetter(0), runs), itemgetter(1))
        merged = [("".join(text for text, _ in group), is_raised) for is_raised, group in groups]
        parts, before = [], ""
        for (text, is_raised), (after, _) in pairwise([*merged, ("", False)]):
            if not is_raised:
                pass
            elif after.startswith(("/", "⁄")) and text.isdecimal() and after[1:2].isdecimal():
                text = " " * before[-1:].isdecimal() + text  # It is the top of a fraction.
            elif is_note_mark(text, before):
                self._source.leave_out(NOTE_MARKS, text)
                text = " " * (text != text.strip() or after[:1].isalnum())
            elif not before[-1:].strip() and not re.match(r"[A-Z][a-z]?\b", after):
                text += " " * after[:1].isalpha()  # It labels a note, a verse or an address.
            elif not before.strip() and _WORD_START.match(after):
                text += " "
            else:
                text = as_power(text)
            parts.append(text)
            before = (before + text)[-CONTEXT:]
        return "".join(parts)


def _rejoined(paragraphs: list[_TypedParagraph]) -> Iterator[list[_TypedParagraph]]:
    """Group the lines of text that was pasted, or typed, with a new paragraph for each line.

    Such lines run on until a sentence ends. Headings, lists and speech without stops
    do not, and so stay apart.
    """
    pairs = list(pairwise([*paragraphs, _TypedParagraph("", True, None)]))
    is_sure = [_may_run_on(*pair) and _is_cut(*(each.text for each in pair)) for pair in pairs]
    lines: list[_TypedParagraph] = []
    for at, (line, following) in enumerate(pairs):
        lines.append(line)
        # Among such lines, one that is as full as its neighbour runs on even before a capital.
        neighbours = [near for near in (at - 1, at + 1) if is_sure[near : near + 1] == [True]]
        is_full = any(len(line.text) > 0.8 * len(paragraphs[near].text) for near in neighbours)
        is_prose = not line.text.istitle() and len(line.text) >= _FULL_LINE
        if not (is_sure[at] or (is_full and is_prose and _may_run_on(line, following))):
            is_whole = _STOP.search(line.text[-8:]) or all(
                _NEEDS_MORE.search(each.text[-8:]) for each in lines[:-1]
            )
            yield from [lines] if is_whole else ([each] for each in lines)
            lines = []


def _may_run_on(line: _TypedParagraph, following: _TypedParagraph) -> bool:
    if line.is_title or following.is_title or line.setting != following.setting:
        return False
    is_item = _LABEL.match(following.text) and not re.match(r"[a-z]{2,3}\. ", following.text)
    is_line = len(line.text) in _LINE_LENGTHS and line.text.count(" ") >= 3
    return is_line and not is_item and _OPEN_END.match(line.text[-1]) is not None


def _is_cut(line: str, following: str) -> bool:
    """Tell whether the words on either side of a line's end show that its sentence goes on."""
    is_within = len(line) >= _FULL_LINE or line[0].islower()
    needs_more = is_within and _NEEDS_MORE.search(line[-8:]) is not None
    return following[0].islower() or needs_more
