"""Fonts that draw other signs in the places of letters, as Symbol draws μ in the place of m."""

import re

_PRIVATE = 0xF000
"""Programs store a sign either as its place in the font, or as this number plus its place."""


def _table(signs_from: dict[int, str]) -> dict[int, str]:
    """Make a table for `str.translate` from runs of signs, each keyed by the place of its first."""
    places = {at: sign for first, run in signs_from.items() for at, sign in enumerate(run, first)}
    return places | {_PRIVATE + at: sign for at, sign in places.items()}


_TABLES = {
    "symbol": _table(
        {
            0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?",
            0x40: "≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
            0x60: "‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
            0xA0: " ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…",
            0xC0: "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑",
            0xF1: "⟩∫",
        }
    ),
    "wingdings": _table(
        {
            0x20: " ",
            0x28: "☎✆✉✉",
            0x43: "👍👎☜☞",
            0x4A: "☺😐☹",
            0x6C: "●❍■□□❑❒",
            0x75: "◆❖",
            0x9F: "•",
            0xA7: "▪□",
            0xAB: "★",
            0xD8: "➢",
            0xDF: "←→↑↓",
            0xE7: "←→↑↓",
            0xEF: "⇦⇨⇧⇩⬄",
            0xFB: "✗✓☒☑",
        }
    ),
}
_SYMBOL_FONT = re.compile(r"(?i)(?:[A-Z]{6}\+)?(?:(symbol)(?: ?MT)?|(wingdings)(?:-Regular)?)")
_PICTURE_FONT = re.compile(r"(?i)wingdings|webdings")
_UNNAMED = re.compile("[\x21-\xff\uf020-\uf0ff]")


def as_drawn(text: str, font: str | None) -> str:
    """Return the signs that a font shows for some text. A picture with no known name is a space."""
    if not font:
        return text
    found = _SYMBOL_FONT.fullmatch(font)
    table = _TABLES[(found[1] or found[2]).lower()] if found else {}
    if _PICTURE_FONT.search(font):
        return _UNNAMED.sub(lambda sign: table.get(ord(sign[0]), " "), text)
    return text.translate(table) if table else text
