"""A table as an Excel workbook (.xlsx), in which text stays text."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from datetime import datetime
from io import BytesIO
from itertools import chain
from math import isfinite
from tempfile import TemporaryDirectory
from typing import Any

from agts.core.escapes import visible
from agts.errors import AgtsError

MOST_ROWS, MOST_COLUMNS, MOST_CHARACTERS = 1_048_576, 16_384, 32_767
"""Excel's limits."""

Cell = str | int | float | None

_REMEDY = "write csv instead"
_CREATED = datetime(2000, 1, 1)
"""A fixed date, so that the same table always gives the same bytes."""


def workbook(
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    text_columns: Iterable[int] = (),
    styles: Iterable[tuple[int, dict[str, Any]]] = (),
    about: Sequence[tuple[str, str]] = (),
) -> bytes:
    """Return a table as a workbook. A string is never made a formula, a number or a link.

    Whatever is later typed into one of `text_columns` stays text too. `styles` are the first
    columns' widths and XlsxWriter formats. Rows are not kept in memory.
    Raises AgtsError for a table that Excel cannot hold. Any pairs `about` how the table was
    made go on a second sheet.
    """
    from xlsxwriter import Workbook

    stream = BytesIO()
    with TemporaryDirectory(prefix="agts-") as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        with closing(Workbook(stream, options)) as book:
            book.set_properties({"created": _CREATED})
            sheet, as_text = book.add_worksheet(), book.add_format({"num_format": "@"})
            for column in text_columns:
                sheet.set_column(column, column, 14, as_text)
            for column, (width, style) in enumerate(styles):
                sheet.set_column(column, column, width, book.add_format(style))
            sheet.set_row(0, None, book.add_format({"bold": True}))
            sheet.freeze_panes(1, 0)
            for number, row in enumerate(chain([header], rows)):
                _write_row(sheet, number, row)
            if about:
                sheet = book.add_worksheet("About")
                sheet.set_column(0, 0, 24, book.add_format({"bold": True}))
                for number, (name, value) in enumerate(about):
                    _write_row(sheet, number, [name, value[:MOST_CHARACTERS]])
    return stream.getvalue()


def _write_row(sheet: Any, number: int, row: Sequence[Cell]) -> None:
    if number == MOST_ROWS:
        raise AgtsError(f"a workbook holds {MOST_ROWS:,} rows at most; {_REMEDY}")
    if len(row) > MOST_COLUMNS:
        raise AgtsError(f"a workbook holds {MOST_COLUMNS:,} columns at most; {_REMEDY}")
    for column, cell in enumerate(row):
        if not isinstance(cell, str):
            if cell is not None and isfinite(cell):
                sheet.write_number(number, column, cell)
        elif len(cell) > MOST_CHARACTERS:
            problem = f"a workbook's cell holds {MOST_CHARACTERS:,} characters at most"
            raise AgtsError(f"{problem}, and `{visible(cell[:20])}…` has more; {_REMEDY}")
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take this for its own markup of rich text, so it goes in two runs.
            sheet.write_rich_string(number, column, cell[:1], cell[1:2], cell[2:])
        elif cell:
            sheet.write_string(number, column, cell.encode("utf-8", "backslashreplace").decode())
