"""Reading the word, lemma and tag columns ("wlp") of COCA and its sister corpora.

The three columns may follow a text's number and a token's. The tags are CLAWS's C7 in small
letters, and `nn1@_vv0` lists two, the likelier first. A word such as `##4000161` or `@@4000161`
opens a text. Sentences are not marked, and a run of `@` stands for words that were withheld.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, pairwise, takewhile
from pathlib import Path
from statistics import mode
from typing import NamedTuple

from agts.core.tagset import NO_TAG
from agts.formats.tagged.gold import GoldSentence, text_name
from agts.formats.tagged.sheet_layout import opening_of
from agts.model.written_tags import WrittenTags, shipped_written_tags

_TEXT_OPENING = re.compile(r"(?:##|@@)(\d+)")
_PARAGRAPH = re.compile(r"(?i)</?[ph]>|#")
_WITHHELD = "@"
_PUNCTUATION = "Y"
_MARKS = {"--": "-", "[": "(", "]": ")", "'": '"'}
"""The C7 tag of each punctuation mark that is not its own tag."""
_STOPS = (".", "?", "!")
_HEADER = ["word", "lemma", "pos"]


class _WlpRow(NamedTuple):
    line: int
    text_id: str
    word: str
    lemma: str
    tag: str
    has_spare_tab: bool


def recognises(lines: list[str]) -> bool:
    """Whether the last of three columns or more, and not the one before, mostly has C7 tags."""
    c7 = _c7()
    rows = [cells for line in lines if len(cells := line.rstrip().split("\t")) >= 3]
    tagged = [
        cells
        for cells in rows
        if len(cells) <= 5
        and all(map(str.isdecimal, cells[:-3]))
        and not (cells[-3].isdecimal() or (cells[-2].isupper() and c7.meanings(cells[-2])))
        and _tag(cells[-3], cells[-1], c7) != NO_TAG
    ]
    has_words = any(cells[-1].lower() not in (cells[-3].lower(), "y") for cells in tagged)
    return has_words and 2 * len(tagged) > len(lines)


def read(lines: Iterable[str], path: Path, column: str = "xpos") -> Iterator[GoldSentence]:
    """A sentence ends after a stop, and at a paragraph, a new text or withheld words."""
    text_id, opens_paragraph = text_name(path), True
    tokens: list[_WlpRow] = []
    end = _WlpRow(0, "", "", "", "", False)
    for row, after in pairwise(chain(_rows(lines), [end])):
        opening = _TEXT_OPENING.fullmatch(row.word)
        text_id = opening[1] if opening else row.text_id or text_id
        is_break = bool(opening or _PARAGRAPH.fullmatch(row.word))
        if row.word and not is_break:
            tokens.append(row)
        is_last = is_break or not after.word or after.text_id != row.text_id
        if tokens and (is_last or _has_ended(tokens, after.word)):
            yield _sentence(tokens, text_id, path, opens_paragraph)
            tokens, opens_paragraph = [], False
        opens_paragraph |= is_break


def _has_ended(tokens: list[_WlpRow], next_word: str) -> bool:
    """A closing bracket after a stop stays with its sentence, and so does a closing quote."""
    if _TEXT_OPENING.fullmatch(next_word):
        return True
    last = next((row.tag for row in reversed(tokens) if row.tag not in ('"', ")")), "")
    if last not in _STOPS or next_word in (*_STOPS, ")"):
        return False
    return next_word != '"' or sum(row.word == '"' for row in tokens) % 2 == 0


def _rows(lines: Iterable[str]) -> Iterator[_WlpRow]:
    """Yield the rows, with one that has no word in place of each run of withheld words."""
    c7 = _c7()
    opening, lines = opening_of(lines)
    numbers = max(0, mode(line.rstrip().count("\t") for line in opening if line) - 2)
    rows = (_row(number, line, numbers, c7) for number, line in enumerate(lines, 1))
    for is_withheld, run in groupby(filter(None, rows), lambda row: row.word == _WITHHELD):
        if is_withheld:
            first, *others = run
            yield first._replace(word="") if others else first
        else:
            yield from run


def _row(number: int, line: str, numbers: int, c7: WrittenTags) -> _WlpRow | None:
    """Return None for a header or a row without a word. A row opens with so many `numbers`."""
    filled = [cell.strip() for cell in line.split("\t") if cell.strip()]
    numbers = len(list(takewhile(str.isdecimal, filled[:numbers])))
    if len(filled) == numbers or [cell.lower() for cell in filled[-3:]] == _HEADER:
        return None
    word, *rest = filled[numbers:]
    lemma, tag = rest[0] if len(rest) > 1 else "", _tag(word, rest[-1], c7) if rest else NO_TAG
    has_spare_tab = line.rstrip().count("\t") > numbers + 2
    return _WlpRow(number, filled[0] if numbers else "", word, lemma, tag, has_spare_tab)


def _tag(word: str, written: str, c7: WrittenTags) -> str:
    tag = written.strip().upper().partition("_")[0].rstrip("@%")
    if tag == _PUNCTUATION:
        tag = _MARKS.get(word, word)
    return tag if c7.meanings(tag) else NO_TAG


def _c7() -> WrittenTags:
    return next(tags for tags in shipped_written_tags() if tags.model == "claws")


def _sentence(rows: list[_WlpRow], text_id: str, path: Path, opens_paragraph: bool) -> GoldSentence:
    return GoldSentence(
        words=[row.word for row in rows],
        tags=[row.tag for row in rows],
        text_id=text_id,
        path=str(path),
        lines=[row.line for row in rows],
        lemmas=[row.lemma for row in rows],
        opens_paragraph=opens_paragraph,
        mended_lines=[row.line for row in rows if row.has_spare_tab],
    )
