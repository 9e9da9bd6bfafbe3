"""Telling a corpus file from any other, without loading what reads one."""

from os import PathLike
from pathlib import Path

EXTENSION = ".agts"
APPLICATION_ID = int.from_bytes(b"AGTS")
_SQLITE = b"SQLite format 3\0"


def is_corpus_data(first_bytes: bytes) -> bool:
    """Say whether these are the first bytes, 72 at least, of a corpus file."""
    return first_bytes.startswith(_SQLITE) and first_bytes[68:72] == b"AGTS"


def is_named_as_corpus(path: str | PathLike[str] | None) -> bool:
    return path is not None and Path(path).suffix.lower() == EXTENSION


def is_corpus_file(path: str | PathLike[str] | None) -> bool:
    """Say whether a path is to be read as a corpus file: it is named like one, or it is one.

    A file that is so named is not opened here. On Unix, closing it would drop every lock that this
    process holds on it.
    """
    try:
        if path is None or not Path(path).is_file():
            return False
        if is_named_as_corpus(path):
            return True
        with Path(path).open("rb") as file:
            return is_corpus_data(file.read(72))
    except OSError:
        return False
