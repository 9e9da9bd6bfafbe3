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

_LINE_LENGTHS = range(40, 131)
"""In characters, of a full line of print."""
_STOP = re.compile(r"""[.?!…]["'’”)\]]*$""")
_OPEN_END = re.compile(r"[\w,’”)-]$")
_NEEDS_MORE = re.compile(
    r"(?: (?:the|an?|of|to|in|on|at|by|for|from|with|and|or|but|that|as|than|when|which)|\w,)$"
)
_LABEL = re.compile(r"\(?\w{1,3}[.)]\s|[^\w\s]\s|o\t|https?:|www\.|\S+@|\w+:\s")
_WORD_START = re.compile(r"[A-Z][a-z]{2}|(?:A|I|[AI][fnst]|[BHMW][ey]|[DNOST][ofnr])\s")


class _Paragraph(NamedTuple):
    text: str
    is_title: bool
    setting: object


class Paragraphs:
    """The paragraphs of one document, in the order in which they are read."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._found: list[_Paragraph] = []

    def add(self, runs: Iterable[TextRun], is_title: bool, setting: object) -> None:
        """Add a paragraph, unless it is blank.

        Neighbours with equal settings may be lines of one paragraph. So give each cell, note and
        item of a list a setting of its own.
        """
        if text := self._joined(runs).strip():
            self._found.append(_Paragraph(text, is_title, setting))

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


def _rejoined(paragraphs: list[_Paragraph]) -> Iterator[list[_Paragraph]]:
    """Group the lines of text that was pasted, or typed, with a new paragraph for each line.

    Such lines are full, and run on until a sentence ends. Headings, lists and speech without stops
    do not, and so stay apart.
    """
    lines: list[_Paragraph] = []
    for paragraph, following in pairwise([*paragraphs, _Paragraph("", True, None)]):
        lines.append(paragraph)
        if not _runs_on(paragraph, following, len(lines) > 1):
            is_whole = _STOP.search(paragraph.text[-8:]) or paragraph.text.endswith(":")
            yield from [lines] if is_whole else ([line] for line in lines)
            lines = []


def _runs_on(line: _Paragraph, following: _Paragraph, has_run_on: bool) -> bool:
    if line.is_title or following.is_title or line.setting != following.setting:
        return False
    if len(line.text) not in _LINE_LENGTHS or not _OPEN_END.search(line.text[-1]):
        return False
    if _LABEL.match(following.text) and not re.match(r"[a-z]{2,3}\. ", following.text):
        return False
    if following.text[0].islower():
        return True
    is_cut = _NEEDS_MORE.search(line.text[-8:]) is not None
    if line.text.endswith(","):  # So may a line of verse, or a greeting.
        return has_run_on
    return is_cut or (has_run_on and len(following.text) < _LINE_LENGTHS.stop)
