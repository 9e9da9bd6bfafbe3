"""Letting one run at a time write a corpus file or a folder of outputs."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from agts.errors import error_at


@contextmanager
def only_writer(output: Path) -> Iterator[None]:
    """Hold an output for this run. Raises AgtsError at once if another run holds it.

    The lock is SQLite's, on a hidden file, since that works everywhere and ends with its process.
    """
    import sqlite3

    real = output.resolve()
    file = real / ".agts-lock" if real.is_dir() else real.with_name(f".{real.name[-200:]}-lock")
    in_use = error_at(output, None, "another run of agts is writing it; wait for that to end")
    try:
        connection = sqlite3.connect(file, 0, isolation_level=None)
    except sqlite3.Error as error:
        remedy = "check its folder's permissions, or choose another place"
        raise error_at(output, None, f"cannot be written ({error}); {remedy}") from None
    with closing(connection):
        try:
            connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise in_use from None
        if not file.exists():  # The run that held it was just then ending.
            raise in_use
        try:
            yield
        finally:
            if os.name == "nt":  # It deletes no file that is open, here or in another run.
                connection.close()
            with suppress(OSError):
                file.unlink()
