"""How a piece of XML's raised text and fractions are read. Its markup does not change."""

from collections.abc import Iterator

from agts.formats.read.markup import BLOCK_BREAK, BREAKS, GLUE, SEAM, WORD_BREAK
from agts.formats.read.superscripts import CONTEXT, NOTE_MARKS, as_power, is_note_mark
from agts.formats.read.xml.left_out import LeaveOut
from agts.formats.read.xml.open_elements import OpenElement

Respelling = tuple[int, str]
"""An offset in a piece's text, and what is read there in place of as many characters."""

_AS_SEEN = str.maketrans(dict.fromkeys(BREAKS, " ") | {SEAM: ""})


class Superscripts:
    """Gathers the raised text of one piece, and the powers and fractions of its MathML."""

    def __init__(self) -> None:
        self.raised: list[tuple[int, int]] = []
        """Where each stretch of raised text starts and ends, outside formulae."""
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


def _in_prose(
    text: str, raised: list[tuple[int, int]], leave_out: LeaveOut
) -> Iterator[Respelling]:
    """Blank out the citations among the raised stretches of a text, and raise the powers."""
    for start, end in _merged(text, raised):
        content, after = text[start:end], text[end : end + CONTEXT].lstrip(SEAM)
        before = text[max(start - CONTEXT, 0) : start].rpartition(BLOCK_BREAK)[2]
        seen, before = content.translate(_AS_SEEN), before.translate(_AS_SEEN)
        if is_note_mark(seen, before):
            leave_out(NOTE_MARKS, seen)
            is_spaced = after[:1].isalnum() or seen != seen.strip()
            yield start, (WORD_BREAK if is_spaced else SEAM) * len(content)
        elif before.strip():
            yield start, as_power(content)


def _merged(text: str, raised: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Join the stretches that touch, or that lie within one another."""
    found: list[tuple[int, int]] = []
    for start, end in sorted(raised):
        if found and (start <= found[-1][1] or not text[found[-1][1] : start].strip(SEAM)):
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found
