"""How a piece of XML's raised text and fractions are read. Its markup does not change."""

import re
from collections.abc import Iterator

from agts.formats.read.markup import BLOCK_BREAK, BREAKS, GLUE, SEAM, WORD_BREAK
from agts.formats.read.superscripts import CONTEXT, NOTE_MARKS, as_power, is_note_mark
from agts.formats.read.xml.left_out import LeaveOut
from agts.formats.read.xml.open_elements import OpenElement
from agts.formats.read.xml.roles import XmlKind

Respelling = tuple[int, str]
"""An offset in a piece's text, and what is read there in place of as many characters."""

_Raised = tuple[int, int, bool]
"""Where raised text starts and ends, and whether the input marks it as a token or part of one."""

_WORD_END = re.compile(r"[^\W\d_][.,;]?$")
_AS_SEEN = str.maketrans(dict.fromkeys(BREAKS, " ") | {SEAM: ""})


def in_context(kind: XmlKind, before: str) -> XmlKind:
    """Adjust the kind of a superscript, or of a link to a reference, to the text just before it."""
    if not kind.is_raised:  # A link that touches a word must be raised in print.
        return kind._replace(is_raised=_WORD_END.search(before[-2:]) is not None)
    is_label = before.endswith((" ", "\n", "\t", "\xa0"))  # As the number of a note or verse is.
    return kind._replace(gap=WORD_BREAK) if is_label and not kind.gap else kind


class Superscripts:
    """Gathers the raised text of one piece, and the powers and fractions of its MathML."""

    def __init__(self) -> None:
        self.raised: list[_Raised] = []
        self._powers: list[tuple[int, int]] = []
        self._strokes: list[int] = []
        self._begun: set[int] = set()
        """The fractions and powers whose first part has ended, by the numbers of their marks."""

    def in_formula(self, parent: OpenElement, start: int, end: int) -> str:
        """Note the end of a part of a formula. Return what must be added to the text after it."""
        name = parent.kind.name
        if name not in ("mfrac", "msup"):
            return ""
        is_first = parent.mark not in self._begun
        self._begun.add(parent.mark)
        if name == "mfrac" and is_first:
            self._strokes.append(end + 1)
            return GLUE * 3  # The middle one is read as the stroke.
        if name == "msup" and not is_first:
            self._powers.append((start, end))
        return ""

    def respellings(self, text: str, leave_out: LeaveOut) -> list[Respelling]:
        powers = [(start, as_power(text[start:end])) for start, end in self._powers]
        powers = [(start, power) for start, power in powers if not text.startswith(power, start)]
        strokes = [(offset, "/") for offset in self._strokes]
        return sorted([*_in_prose(text, self.raised, leave_out), *powers, *strokes])


def _in_prose(text: str, raised: list[_Raised], leave_out: LeaveOut) -> Iterator[Respelling]:
    """Blank out the citations among the raised stretches of a text, and raise the powers."""
    for start, end, is_token in _merged(text, raised):
        content, after = text[start:end], text[end : end + CONTEXT].lstrip(SEAM)
        before = text[max(start - CONTEXT, 0) : start].rpartition(BLOCK_BREAK)[2]
        seen, before = content.translate(_AS_SEEN), before.translate(_AS_SEEN)
        if not is_note_mark(seen, before):
            yield start, as_power(content) if before.strip() else content
        elif not is_token:
            leave_out(NOTE_MARKS, seen)
            is_spaced = after[:1].isalnum() or seen != seen.strip()
            yield start, (WORD_BREAK if is_spaced else SEAM) * len(content)


def _merged(text: str, raised: list[_Raised]) -> list[_Raised]:
    """Join the stretches that touch, or that lie within one another."""
    found: list[_Raised] = []
    for start, end, is_token in sorted(raised):
        if found and (start <= found[-1][1] or not text[found[-1][1] : start].strip(SEAM)):
            found[-1] = found[-1][0], max(found[-1][1], end), found[-1][2] or is_token
        else:
            found.append((start, end, is_token))
    return found
