"""How a chunk begins and ends, which is all that the finding of sentences sees of it."""

import re

from agts.core.spelling import CLOSING_SINGLE, fold, plain
from agts.tokenise.conventions import Conventions
from agts.tokenise.footnotes import FOOTNOTE_NUMBERS, SUPERSCRIPT
from agts.tokenise.quotes import OPENERS
from agts.tokenise.roles import BULLETS, ROMAN_NUMERALS, is_picture
from agts.tokenise.sentences import End, Start
from agts.tokenise.splitter import Span, listed

_LABEL = re.compile(r"\d{1,2}(?:\.\d{1,2})*\.")
_FOOTNOTES = re.compile(
    rf"""(?: (?:\[(?:\^?\d[\d,–-]{{0,12}}|[a-z])\]){{1,8}}
    | {SUPERSCRIPT}{{1,3}}(?:[,˒⁻–-]{SUPERSCRIPT}{{1,3}}){{0,8}} | [†‡] )$""",
    re.VERBOSE,
)
_STOP_AND_FOOTNOTE = re.compile(rf"""(?:[^\W\d]|[)\]%"'])[.?!]["')]{{0,2}}({FOOTNOTE_NUMBERS})$""")
_BEFORE_ROMAN_ONE = frozenset(["ch.", "chap.", "p.", "pp.", "vol.", "vols."])
"""Unlike `no.`, these are no words, so they end no sentence before `i`."""
_EMPHASIS = frozenset(["*", "**", "***", "_", "__"])
_CLOSERS = frozenset([*")]}”'»›", CLOSING_SINGLE])
_AFTER_LAST = _CLOSERS | _EMPHASIS | {'"'}
_BEFORE_FIRST = OPENERS | _EMPHASIS


class Edges:
    """Finds how a chunk starts and ends, from its outline and the spans and forms of its tokens."""

    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._abbreviations = conventions.abbreviations | conventions.also_words

    def start(self, shape: str, spans: list[Span], forms: list[str]) -> Start:
        shape_proper = shape.strip()
        if _FOOTNOTES.match(shape_proper):
            return Start.TRAILER
        first = 0
        while first < len(spans) - 1 and (
            forms[first] in _BEFORE_FIRST or spans[first][2] == "MARKUP"
        ):
            first += 1
        start, end, kind = spans[first]
        word = shape[start:end]
        if kind in ("WORD", "ADDRESS"):
            return self._word_start(word, is_bracketed=shape_proper[0] in "([")
        if kind == "EMOTICON" or is_picture(word):
            return Start.EMOTICON
        if first == 0 and (word in (",", ";", ":") or forms[0] in _CLOSERS):
            return Start.TRAILER
        if first == 0 and kind == "STOP":
            is_misplaced = word.strip("?!") in (".", "") and shape[end : end + 1].isalpha()
            if is_misplaced or spans[-1][2] != "WORD":
                return Start.TRAILER
        if kind == "MARKUP" and word.startswith("</"):
            return Start.TRAILER
        return Start.BULLET if shape_proper in BULLETS else Start.SIGN

    def _word_start(self, word: str, is_bracketed: bool) -> Start:
        c = self._conventions
        if not word[0].isupper():
            if is_bracketed and word[0].isalnum():
                return Start.BRACKETED
            if word[0].isalpha():
                if word in c.speech_verbs:
                    return Start.SPEECH_VERB
                front = word.partition("-")[0] if word[1:2] != "-" else word
                if front.upper() in ROMAN_NUMERALS:
                    return Start.NUMBER
                return Start.LOWER if word[0].islower() else Start.CAPITAL
            return Start.NUMBER if word[-1].isdigit() or word[0].isdigit() else Start.SIGN
        if word in ROMAN_NUMERALS:
            return Start.NUMBER
        word = plain(word)
        if word in c.openers or (word.isupper() and word.capitalize() in c.openers):
            return Start.OPENER
        if word[-1] == "." and (len(word) == 2 or listed(word, self._abbreviations)):
            return Start.ABBREVIATION
        return Start.AFTER_ABBREVIATION if word in c.after_abbreviations else Start.CAPITAL

    def end(self, chunk: str, shape: str, spans: list[Span], forms: list[str]) -> tuple[int, End]:
        """Return the last token but closing marks and footnotes, and how the chunk ends."""
        shape, notes = shape.rstrip(), len(shape)
        if shape[-1] not in ".," and (marks := _FOOTNOTES.search(shape)):
            notes = marks.start()
        elif shape[-1].isdigit() and (numbers := _STOP_AND_FOOTNOTE.search(shape)):
            stop = numbers.start() + 1
            if any(start == stop and kind == "STOP" for start, _, kind in spans):
                notes = numbers.start(1)
        last = len(spans) - 1
        while last >= 0 and (
            forms[last] in _AFTER_LAST or spans[last][2] == "MARKUP" or spans[last][0] >= notes
        ):
            last -= 1
        return last, self._end(chunk, shape, spans, last) if last >= 0 else End.CLOSER

    def _end(self, chunk: str, shape: str, spans: list[Span], last: int) -> End:
        start, end, kind = spans[last]
        word = shape[start:end]
        is_closed = last < len(spans) - 1
        if kind in ("WORD", "PATH"):
            if word[-1] == ".":
                return self._abbreviation(word.rpartition("-")[2], is_closed)
            if chunk[-1] == "\u00ad" or (word[-1] == "-" and len(word) > 2 and not is_closed):
                return End.HYPHEN
            if fold(word) in self._conventions.never_last and not is_closed:
                return End.NEVER_LAST
            return End.WORD
        if kind == "STOP":
            if word.strip(".…") == "" and word != ".":
                after_abbreviation = last > 0 and shape[start - 1] == "."
                return End.STOP if after_abbreviation else End.ELLIPSIS
            if is_closed:
                return End.QUOTED_STOP if word == "." else End.QUOTED_QUESTION
            if word != ".":
                return End.QUESTION
            if shape == ".":
                return End.LONE_STOP
            return End.LABEL if _LABEL.fullmatch(shape) else End.STOP
        if is_picture(word):
            return End.PICTURE
        if kind == "EMOTICON":
            return End.EMOTICON
        if kind == "ADDRESS":
            return End.ADDRESS
        if word == "-" and start > 1 and shape[start - 2 : start].isalpha() and not is_closed:
            return End.HYPHEN
        return End.COLON if word == ":" else End.COMMA

    def _abbreviation(self, word: str, is_closed: bool) -> End:
        c = self._conventions
        if len(word) == 2 and word[0].isupper():
            return End.ALSO_WORD if is_closed else End.INITIAL
        if listed(word, c.before_numbers):
            return End.ALSO_WORD if word in _BEFORE_ROMAN_ONE else End.BEFORE_NUMBER
        if listed(word, c.also_words):
            return End.ALSO_WORD
        if listed(word, c.titles):
            return End.TITLE
        return End.SMALL_ABBREVIATION if word.islower() else End.ABBREVIATION
