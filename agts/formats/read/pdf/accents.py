"""Accents that a PDF draws apart from their letters, as TeX does, put back on them."""

import unicodedata
from ctypes import c_double
from typing import Any

import pypdfium2.raw as pdfium

COMBINING = dict(
    zip(
        "`´ˆ^˜~¯˘˙¨˚˝ˇ¸˛",
        "\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        strict=True,
    )
)
"""For each accent that stands alone, the one that joins the letter before it."""

_BELOW = "¸˛"
_REACH = 0.25
"""In ems: how far from an accent's nearer edge its letter is sought."""
_MOST_ACCENTS = 2000
"""On one page. Each is a search of the page, and so many are a drawing rather than words."""


def accented(letter: str, accent: str) -> str:
    """Return a letter with an accent on it, as one character if Unicode has one."""
    return unicodedata.normalize("NFC", letter.replace("ı", "i") + COMBINING[accent])


def put_on_letters(page: Any, characters: list[str]) -> None:
    """Join each accent of a text page to the letter that it is drawn on, and empty its place."""
    places = [index for index, each in enumerate(characters) if each in COMBINING]
    for index in places[:_MOST_ACCENTS]:
        host = _letter_under(page, index, characters[index] in _BELOW)
        if 0 <= host < len(characters) and characters[host].isalpha():
            letter = accented(characters[host], characters[index])
            if len(letter) == 1:
                characters[host], characters[index] = letter, ""
                _close_up(page, characters, index)


def _letter_under(page: Any, index: int, is_below: bool) -> int:
    left, right, bottom, top = _box(page, index)
    cell = _cell(page, index)
    em = min(cell.top - cell.bottom, 4 * (cell.right - cell.left) or 10)
    y = top + _REACH * em if is_below else bottom - _REACH * em
    return int(pdfium.FPDFText_GetCharIndexAtPos(page, (left + right) / 2, y, em / 10, em / 10))


def _close_up(page: Any, characters: list[str], index: int) -> None:
    """Remove the spaces that PDFium saw beside an accent, if the letters around them touch."""
    start, end = index, index + 1
    while start > 0 and pdfium.FPDFText_IsGenerated(page, start - 1) == 1:
        start -= 1
    while end < len(characters) and pdfium.FPDFText_IsGenerated(page, end) == 1:
        end += 1
    if start > 0 and end < len(characters) and end - start > 1:
        before, after = _cell(page, start - 1), _cell(page, end)
        em = before.top - before.bottom
        if abs(after.left - before.right) < em / 8 and abs(after.bottom - before.bottom) < em / 2:
            characters[start:end] = [""] * (end - start)


def _box(page: Any, index: int) -> list[float]:
    """Return the left, right, bottom and top of a character's ink."""
    edges = [c_double() for _ in range(4)]
    pdfium.FPDFText_GetCharBox(page, index, *edges)
    return [edge.value for edge in edges]


def _cell(page: Any, index: int) -> Any:
    """Return the whole space that a character takes in its line."""
    cell = pdfium.FS_RECTF()
    pdfium.FPDFText_GetLooseCharBox(page, index, cell)
    return cell
