"""JSON lines as a table: a row an object, and a column a member."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice

from agts.errors import error_at
from agts.formats.read.table.delimited import lines_of
from agts.formats.read.table.table import SAMPLE_ROWS, InputTable, Row


class _Number(str):
    """A number as it was written, so that `1.10` and long ids keep their digits."""


_DECODER = json.JSONDecoder(parse_float=_Number, parse_int=_Number, strict=False)


def table(chunks: Iterable[str], shown: str) -> InputTable:
    rows = _rows(chunks, shown)
    sample = list(islice(rows, SAMPLE_ROWS))
    return InputTable(list(dict.fromkeys(name for row in sample for name in row)), sample, rows)


def _rows(chunks: Iterable[str], shown: str) -> Iterator[Row]:
    for number, line in enumerate(lines_of(chunks), 1):
        if line.isspace():
            continue
        try:
            value = _DECODER.decode(line.lstrip("\ufeff"))
            row = dict(_cells("", value if isinstance(value, dict) else {"text": value}))
        except (ValueError, RecursionError):
            value = None
        if type(value) not in (dict, str):
            problem = "this line is not a JSON object; correct it, or give --input-format text"
            raise error_at(shown, number, problem)
        yield row


def _cells(prefix: str, members: dict[str, object]) -> Iterator[tuple[str, str]]:
    """The members of an inner object are named like `user.name`."""
    for name, value in members.items():
        if isinstance(value, dict):
            yield from _cells(f"{prefix}{name}.", value)
        elif value is not None and (text := _written(value)).strip():
            yield prefix + name or "_", text


def _written(value: object, is_inner: bool = False) -> str:
    """A string as it is, and anything else as JSON."""
    if isinstance(value, _Number) or (isinstance(value, str) and not is_inner):
        return str(value)
    if isinstance(value, list):
        return f"[{', '.join(_written(item, True) for item in value)}]"
    if isinstance(value, dict):
        members = (f"{_written(name, True)}: {_written(value[name], True)}" for name in value)
        return f"{{{', '.join(members)}}}"
    return json.dumps(value, ensure_ascii=False)
