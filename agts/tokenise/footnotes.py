"""The numbers of footnotes that cling to a word: `risk.3,4` and `risk²˒³`."""

import re

SUPERSCRIPT = "[⁰¹²³⁴-⁹]"
FOOTNOTE_NUMBERS = r"\d{1,3}(?:[,–-]\d{1,3})*"
ANY_NOTE = re.compile(rf"{SUPERSCRIPT}|[.,]\d+[,–-]\d")
"""A chunk without this needs none of the functions below."""

_BEFORE_SUPERSCRIPT = re.compile(rf"[^\W\d_]{{3}}(?<!{SUPERSCRIPT})(?={SUPERSCRIPT})")
_NUMBERED_NOTES = re.compile(r"(?<=[^\W\d]{3}[.,])\d{1,3}(?:[,–-]\d{1,3})+$")
_SUPERSCRIPT_NOTES = re.compile(rf"⁻?{SUPERSCRIPT}+(?:[,˒⁻–-]{SUPERSCRIPT}+)*")
_LONGEST_NOTED = 100


def notes_at(chunk: str, start: int) -> re.Match[str] | None:
    """Match the numbers of footnotes, if they begin here."""
    return _SUPERSCRIPT_NOTES.match(chunk, start) or _NUMBERED_NOTES.match(chunk, start)


def end_before_notes(chunk: str, start: int, end: int) -> int:
    """Return where a word ends without its footnotes, and without the mark before them."""
    if word := _BEFORE_SUPERSCRIPT.search(chunk, start, end):
        end = word.end()
    if notes := _NUMBERED_NOTES.search(chunk, start, start + _LONGEST_NOTED):
        end = min(end, notes.start() - 1)
    return end
