"""Prepares the XML of a workbook's sheets for calamine, which reads their values.

calamine holds the whole rectangle round a sheet's values in memory, and ends the process if it
cannot. So wide empty stretches are closed up first. It also reads an error as an empty cell, so
errors are made text first.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from agts.files.archive import Archive

ERROR_SIGN = "\ue000#"
"""The text that stands for a cell whose formula gave no value."""

_ODS_CONTENT = "content.xml"
_SMALL_SPAN, _SPAN_A_VALUE = 200_000, 10
"""A sheet that spans more cells than this, and so many more for each value, is closed up."""
_LONGEST_TAG = 256
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]{0,200}+(?<!/)>""")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*/>")
_SIGNS_OF_ERROR = (b' t="e"', b"</f></c>", b"</f><v/>", b"</f><v />", b"</f><v></v>")
_ERROR = re.compile(
    rb"""<c\ r="(?P<place>\w+)"(?P<is_error>[^<>]*?\ t="e")?[^<>]*+(?<!/)>
      (?: <f(?:\ [^<>]*+)?(?<!/)>(?P<formula>[^<]*)</f> | (?(is_error)(?:<f[^<>]*/>)?|(?!)) )
      (?: <v\ ?/> | <v>(?(is_error)[^<]*)</v> )?</c>""",
    re.VERBOSE,
)
_TYPED_WORDS = re.compile(
    rb"(?s)(?!.*(?:\w\(|\b[A-Z]{1,3}\$?\d|[\[#]))(?:[-+@].*[a-z]{2}|.*[a-z] [a-z])"
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s>/])([^<>]*+)>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")
_ODS_EMPTY_ROWS = re.compile(
    rb"""(?<=number-rows-repeated=["'])\d{3,}(?=[^<>]*+(?:(?<=/)>|>
      (?:\s*<table:table-cell(?![^<>]*value)[^<>]*/>)*+\s*</table:table-row>))""",
    re.VERBOSE,
)
_ODS_ERROR = re.compile(
    rb"""(?s)<table:table-cell(?P<attributes>\s[^<>]*?value-type="error"[^<>]*+)(?<!/)>
      .*?</table:table-cell>""",
    re.VERBOSE,
)
_ODS_FORMULA = re.compile(rb'formula="(?:\w+:)?=([^"]*)')


class ErrorCell(str):
    """The empty text of a cell that shows an error, such as `#REF!`, in place of a value."""

    __slots__ = ()


class PreparedWorkbook(NamedTuple):
    data: bytes
    span: int
    """The most cells that calamine will hold at once."""
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()
    """If the sheets were closed up: the number that each row and column had, from 1."""


@dataclass
class _Extent:
    """The rows and columns of one sheet that have values."""

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    values: int = 0
    may_have_error: bool = False

    @property
    def span(self) -> int:
        return max(self.rows, default=0) * max(self.columns, default=0)


def prepared(data: bytes, archive: Archive) -> PreparedWorkbook:
    """Return the workbook, rewritten only if it needs to be."""
    if _ODS_CONTENT in archive:
        return _prepared_ods(data, archive)
    names = [name for name in archive.names() if name.endswith((".xml", ".rels"))]
    extents = {name: _extent(archive.blocks(name)) for name in names}
    sheets = {name: extent for name, extent in extents.items() if extent.values}
    rows: list[int] = []
    columns: list[int] = []
    if any(_is_sparse(each.span, each.values) for each in sheets.values()):
        rows = sorted({row for each in sheets.values() for row in each.rows})
        columns = sorted({column for each in sheets.values() for column in each.columns})
    new_row, new_column = ({old: new for new, old in enumerate(x, 1)} for x in (rows, columns))

    def moved(cell: re.Match[bytes]) -> bytes:
        column, row = new_column[_column_number(cell[1])], new_row[int(cell[2])]
        rest = cell[0][cell.end(2) + 1 - cell.start() :]
        return f' r="{column_letters(column - 1)}{row}"'.encode() + rest

    def rewritten(name: str, xml: bytes) -> bytes:
        if name not in sheets:
            return xml
        xml = _FILLED_CELL.sub(moved, _EMPTY_CELL.sub(b"", xml)) if rows else xml
        return _ERROR.sub(_xlsx_text, xml)

    spans = [
        new_row[max(each.rows)] * new_column[max(each.columns)] if rows else each.span
        for each in sheets.values()
    ]
    if rows or any(each.may_have_error for each in sheets.values()):
        data = archive.copy(names, rewritten)
    return PreparedWorkbook(data, max(spans, default=0), rows, columns)


def column_letters(place: int) -> str:
    """Return a spreadsheet's name for the column at this place, from 0: `A`, `B` ... `AA`."""
    higher, last = divmod(place, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def _column_number(letters: bytes) -> int:
    return sum((code - ord("@")) * 26**at for at, code in enumerate(letters.upper()[::-1]))


def _is_sparse(span: int, values: int) -> bool:
    return span > _SMALL_SPAN + _SPAN_A_VALUE * values


def _extent(blocks: Iterable[bytes]) -> _Extent:
    found, tail = _Extent(), b""
    for block in blocks:
        xml = tail + block
        # A formatted column gives a million cells with no value, and so with no end tag.
        start = 0 if b"c>" in xml else max(xml.rfind(b" r="), 0)
        if cells := _FILLED_CELL.findall(xml, start):
            columns, rows = map(set, zip(*cells, strict=True))
            found.columns.update(map(_column_number, columns))
            found.rows.update(map(int, rows))
            found.values += len(cells)
        found.may_have_error |= any(sign in xml for sign in _SIGNS_OF_ERROR)
        tail = block[-_LONGEST_TAG:]
    return found


def _error_text(formula: bytes | None) -> bytes:
    """A spreadsheet takes an answer such as `- too cold` for a formula. It is given back."""
    return formula if formula and _TYPED_WORDS.match(formula) else ERROR_SIGN.encode()


def _xlsx_text(cell: re.Match[bytes]) -> bytes:
    text = _error_text(cell["formula"])
    return b'<c r="%s" t="inlineStr"><is><t>%s</t></is></c>' % (cell["place"], text)


def _ods_text(cell: re.Match[bytes]) -> bytes:
    formula, repeat = (each.search(cell["attributes"]) for each in (_ODS_FORMULA, _ODS_REPEAT))
    return (
        b'<table:table-cell office:value-type="string" table:number-columns-repeated="%s">'
        b"<text:p>%s</text:p></table:table-cell>"
    ) % (repeat[1] if repeat else b"1", _error_text(formula[1] if formula else None))


def _prepared_ods(data: bytes, archive: Archive) -> PreparedWorkbook:
    original = archive.read(_ODS_CONTENT)
    xml = _ODS_ERROR.sub(_ods_text, original) if b'"error"' in original else original
    if _is_sparse(span := _ods_span(xml), xml.count(b"office:value-type")):
        span = _ods_span(xml := _ODS_EMPTY_ROWS.sub(b"99", xml))
    if xml != original:
        names = [name for name in archive.names() if name.endswith((".xml", "mimetype"))]
        data = archive.copy(names, lambda name, part: xml if name == _ODS_CONTENT else part)
    return PreparedWorkbook(data, span)


def _ods_span(xml: bytes) -> int:
    """Count the cells of all the sheets together, since calamine reads them at once."""
    cells = row = column = height = width = 0
    for tag in _ODS_TAG.finditer(xml):
        repeat = _ODS_REPEAT.search(tag[2])
        count = int(repeat[1]) if repeat else 1
        if tag[1] == b"table":
            cells, row, height, width = cells + height * width, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in tag[2]:
                height, width = row, max(width, column)
    return cells + height * width
