"""Which column of a table holds its texts, and which their ids, when the user has not said."""

import re
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from agts.formats.read.table.table import ERRORS, MISSING, InputTable, folded

_WORD = re.compile(r"(?<!\S)[\"'‘“(]?([^\W\d_][^\s/@\\=_]*+)(?!\S)")
_ID_NAME = re.compile(r"(?:text|doc|document|response)?[ _-]?id")
_MOST_LISTED = 40
_SENTENCE_WORDS, _TITLE_WORDS = 4, 12
"""On average, a sentence has at least the first number, and a title at most the second."""


class _Profile(NamedTuple):
    name: str
    words: float
    """In a filled cell, on average."""
    is_phrases: bool
    """Many cells have several words, and are no names: some word begins in lower case."""
    is_varied: bool
    """It is not a few fixed answers, given again and again."""


def prose_columns(table: InputTable) -> list[str]:
    """The columns that may be the text. One is plainly prose only if it is alone here."""
    cells: dict[str, list[str]] = {name: [] for name in table.columns}
    for row in table.sample:
        for name, cell in row.items():
            if cell not in MISSING and cell not in ERRORS:
                cells[name].append(cell)
    profiles = [_profile(name, filled) for name, filled in cells.items() if filled]
    if len(profiles) == 1 and profiles[0].words:
        return [profiles[0].name]
    named = [each for each in profiles if folded(each.name) == "text" and each.words]
    found = [each for each in profiles if each.is_phrases or each in named]
    varied = [each for each in found if each.is_varied or each in named]
    found = varied or [each for each in found if each.words >= _SENTENCE_WORDS]
    longest = max((each.words for each in found), default=0)
    if named and named[0].words == longest:
        least = max(longest / 2, _SENTENCE_WORDS)
    else:  # A far shorter column holds labels or titles.
        least = max(min(longest / 2.5, _SENTENCE_WORDS), min(longest / 10, _TITLE_WORDS))
    return [each.name for each in found if each.words >= least or each in named]


def _profile(name: str, cells: list[str]) -> _Profile:
    words = [[] if cell.startswith(('["', '[{"')) else _WORD.findall(cell[:2000]) for cell in cells]
    phrases = sum(
        len(each) > 1 and (len(each) > _SENTENCE_WORDS or any(word.islower() for word in each))
        for each in words
    )
    is_varied = 2 * len(set(cells)) > len(cells) or len(set(cells)) > 12
    return _Profile(name, fmean(map(len, words)), 4 * phrases >= len(cells), is_varied)


def id_column(table: InputTable, text_columns: list[str]) -> str | None:
    """The first column that is named like an id, and tells all the sampled texts apart."""
    rows = [row for row in table.sample if not row.keys().isdisjoint(text_columns)]
    for name in table.columns:
        ids = [row[name] for row in rows if name in row] if _ID_NAME.fullmatch(folded(name)) else []
        if len(rows) / 2 < len(ids) == len(set(ids)):
            return name
    return None


def listed(names: Iterable[str]) -> str:
    quoted = [repr(name) for name in dict.fromkeys(names)]
    more = f" and {len(quoted) - _MOST_LISTED:,} more" if len(quoted) > _MOST_LISTED else ""
    return ", ".join(quoted[:_MOST_LISTED]) + more
