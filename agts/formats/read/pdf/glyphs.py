"""The words of a page and their places, from PDFium."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from ctypes import c_double, create_string_buffer
from functools import partial
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium

from agts.formats.read.pdf.accents import put_on_letters
from agts.formats.read.symbol_fonts import as_drawn

_LINE_END_HYPHEN = "\x02"
"""PDFium's code for a hyphen that ends a line."""
_SPACES = {*"\t\n\r \xa0\u202f\u3000", *map(chr, range(0x2000, 0x200B))}
_PRIVATE = re.compile("[\uf020-\uf0ff]+")
_BOLD = re.compile(rb"(?i)bold|black|demi|-medi\b|(?:cm|sf|ec)bx")


class GlyphRun(NamedTuple):
    """Characters on one baseline with no space between them. Measures are in points."""

    text: str
    left: float
    right: float
    y: float
    """Of the baseline, downwards, once the page is turned so that its text is upright."""
    size: float
    is_bold: bool
    follows_space: bool


class PageRuns(NamedTuple):
    runs: list[GlyphRun]
    """In the order in which they are drawn."""
    top: float
    bottom: float
    at_an_angle: str = ""
    """The text of stamps, watermarks and other runs that do not lie as most do."""


def page_runs(page: Any) -> PageRuns:
    text_page = page.get_textpage()
    try:
        found = list(_runs(text_page.raw))
    finally:
        text_page.close()
    lengths: Counter[int] = Counter()
    for angle, run in found:
        lengths[angle] += len(run.text)
    usual = max(lengths, key=lengths.__getitem__, default=0)
    left, bottom, right, top = page.get_bbox()
    cos, sin = math.cos(math.radians(usual)), math.sin(math.radians(usual))
    edges = sorted((left * sin - bottom * cos, right * sin - top * cos))
    upright = [run for angle, run in found if abs(angle - usual) <= 3]
    others = (" " * run.follows_space + run.text for angle, run in found if abs(angle - usual) > 3)
    return PageRuns(upright, edges[0], edges[1], "".join(others))


def _runs(page: Any) -> Iterator[tuple[int, GlyphRun]]:
    """Each run, after its angle in degrees."""
    x, y = c_double(), c_double()
    run: _OpenRun | None = None
    follows_space = True
    codes = (pdfium.FPDFText_GetUnicode(page, at) for at in range(pdfium.FPDFText_CountChars(page)))
    characters = [chr(code if code < 0x110000 else 0xFFFD) for code in codes]
    put_on_letters(page, characters)
    for index, character in enumerate(characters):
        if character in _SPACES or not character:
            follows_space |= bool(character)
            continue
        pdfium.FPDFText_GetCharOrigin(page, index, x, y)
        if run is None or follows_space or not run.goes_on_at(x.value, y.value):
            if run:
                yield run.closed()
            run = _OpenRun(page, index, x.value, y.value, follows_space)
        follows_space = character == _LINE_END_HYPHEN
        run.characters.append("-" if follows_space else character)
        run.last_index = index
    if run:
        yield run.closed()


class _OpenRun:
    def __init__(self, page: Any, index: int, x: float, y: float, follows_space: bool) -> None:
        matrix = pdfium.FS_MATRIX()
        pdfium.FPDFText_GetMatrix(page, index, matrix)
        self._angle = math.atan2(matrix.b, matrix.a)
        self._cos, self._sin = math.cos(self._angle), math.sin(self._angle)
        scale = abs(matrix.d * self._cos - matrix.c * self._sin)
        self._size = abs(pdfium.FPDFText_GetFontSize(page, index)) * scale
        self._left, self._y = self._turned(x, y)
        self._last_left = self._left
        self._page, self._follows_space = page, follows_space
        self.characters: list[str] = []
        self.last_index = index

    def _turned(self, x: float, y: float) -> tuple[float, float]:
        return x * self._cos + y * self._sin, x * self._sin - y * self._cos

    def goes_on_at(self, x: float, y: float) -> bool:
        left, baseline = self._turned(x, y)
        step, self._last_left = left - self._last_left, left
        size = max(self._size, 4)
        return abs(baseline - self._y) < 0.12 * size and abs(step) < 1.8 * size

    def closed(self) -> tuple[int, GlyphRun]:
        box, font = pdfium.FS_RECTF(), create_string_buffer(128)
        pdfium.FPDFText_GetLooseCharBox(self._page, self.last_index, box)
        pdfium.FPDFText_GetFontInfo(self._page, self.last_index, font, len(font), None)
        right = max(self._turned(box.left, box.bottom)[0], self._turned(box.right, box.top)[0])
        text, is_bold = "".join(self.characters), bool(_BOLD.search(font.value))
        if not text.isascii():
            text = _PRIVATE.sub(partial(_signs, font.value.decode("latin-1")), text)
        # A bitmap font states no true size, so its letters' width must tell.
        size = self._size if self._size > 2 else 10 if right - self._left > 2 * len(text) else 2
        run = GlyphRun(text, self._left, right, self._y, size, is_bold, self._follows_space)
        return round(math.degrees(self._angle)), run


def _signs(font: str, places: re.Match[str]) -> str:
    """Name the signs that a file gives only as places in a symbol font.

    The font is that of a run's last letter, so in `μg` it is not the sign's own. A sign that
    touches a word is then taken to be from Symbol.
    """
    signs = as_drawn(places[0], font)
    is_in_word = signs == places[0] != places.string and "\uf041" <= signs[0] <= "\uf07a"
    return as_drawn(signs, "Symbol") if is_in_word else signs.strip() or places[0]
