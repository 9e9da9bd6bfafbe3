"""The cells of a workbook (.xlsx, .xls, .ods) as text."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import count
from typing import NamedTuple

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from agts.errors import error_at
from agts.files.archive import LOCKED, Archive, damaged
from agts.files.sheet_xml import ERROR_SIGN, ErrorCell, PreparedWorkbook, prepared

MOST_WORKBOOK_BYTES = 512 << 20
"""The most that a workbook's sheets may unpack to."""
MOST_CELLS = 50_000_000
"""In the rectangle round a sheet's values, once its long empty stretches are closed up."""

_KIND = "a workbook"
_LONGEST_GAP = 1000


class Worksheet(NamedTuple):
    name: str
    lines: Iterator[tuple[int, list[str]]]
    """The number of each row that is not blank, and its cells from the first column."""

    @property
    def rows(self) -> Iterator[list[str]]:
        """The rows from the first, with the blank ones. A very long gap is shortened."""
        last = 0
        for number, cells in self.lines:
            yield from ([] for _ in range(min(number - last - 1, _LONGEST_GAP)))
            yield cells
            last = number


def sheets(
    data: bytes, shown: str, on_hidden: Callable[[Worksheet], None] | None = None
) -> Iterator[Worksheet]:
    """Yield the worksheets that are not hidden. Raises AgtsError for a file that cannot be read."""
    ready = PreparedWorkbook(data, 0)
    if data.startswith(b"PK"):
        archive = Archive(data, shown, _KIND, MOST_WORKBOOK_BYTES)
        archive.check_unlocked()
        ready = prepared(data, archive)
    if ready.span > MOST_CELLS:
        remedy = "delete any stray cell far from the table, or save it as .csv"
        raise error_at(shown, None, f"a sheet spans over {MOST_CELLS:,} cells; {remedy}")
    with _reading(shown):
        workbook = CalamineWorkbook.from_filelike(BytesIO(ready.data))
    for each in workbook.sheets_metadata:
        is_visible = each.visible == SheetVisibleEnum.Visible
        if each.typ == SheetTypeEnum.WorkSheet and (is_visible or on_hidden):
            with _reading(shown):
                rows = workbook.get_sheet_by_name(each.name).to_python(skip_empty_area=False)
            sheet = Worksheet(each.name, _lines(rows, ready))
            if is_visible:
                yield sheet
            elif on_hidden:
                on_hidden(sheet)


def _lines(
    rows: Iterable[Sequence[object]], ready: PreparedWorkbook
) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows that are not blank, with their cells back in the places that they had."""
    for number, row in zip(ready.rows or count(1), rows, strict=False):
        if row.count("") == len(row):
            continue
        cells = list(map(_text, row))
        if ready.columns:
            placed = zip(ready.columns, cells, strict=False)
            kept = {at: cell for at, cell in placed if cell.strip() or type(cell) is ErrorCell}
            cells = [kept.get(at, "") for at in range(1, max(kept, default=0) + 1)]
        if cells:
            yield number, cells


@contextmanager
def _reading(shown: str) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise error_at(shown, None, LOCKED) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is no Exception, and its class cannot be imported.
        raise damaged(shown, _KIND) from None


def _text(value: object) -> str:
    """A number without its format, and a date as ISO 8601 has it."""
    if isinstance(value, str):
        return ErrorCell() if value == ERROR_SIGN else value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        is_whole = value.is_integer() and abs(value) < 1e20
        return str(int(value)) if is_whole else f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)
