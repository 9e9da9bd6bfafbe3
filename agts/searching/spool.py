"""Rows that wait on disk, so that a table of any length can be sorted in bounded memory."""

import pickle
import sqlite3
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from agts.errors import AgtsError

Row = TypeVar("Row")


class Spool(Generic[Row]):
    """A temporary SQLite table, which stays in memory while it is small."""

    def __init__(self, key: Callable[[Row], str] | None = None) -> None:
        """Rows come back in the order of `key`, and otherwise in the order they were added."""
        self._key = key or (lambda row: "")
        self._order = "key, rowid" if key else "rowid"
        self._database = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._database.close)
        self._database.execute("CREATE TABLE spool (key BLOB, row BLOB)")

    def extend(self, rows: Iterable[Row]) -> None:
        """Add all the rows, or none of them if taking one raises an error."""
        key = self._key
        packed = ((key(row).encode(errors="surrogatepass"), pickle.dumps(row)) for row in rows)
        with _explained(), self._database:
            self._database.executemany("INSERT INTO spool VALUES (?, ?)", packed)

    def __iter__(self) -> Iterator[Row]:
        with _explained():
            for (row,) in self._database.execute(f"SELECT row FROM spool ORDER BY {self._order}"):
                yield pickle.loads(row)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        problem = f"a temporary file cannot be written ({error})"
        raise AgtsError(f"{problem}; free some space, or set TMPDIR to another disk") from None
