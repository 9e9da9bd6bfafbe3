"""Where the bytes go. A file is written under another name, and takes its own only when whole."""

import errno
import os
import stat
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from agts.errors import AgtsError

_PARTIAL = ".agts-part"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_GZIP_LEVEL, _GZIP_WRAPPER = 3, 31


class CannotWrite(AgtsError):
    """One output cannot be made, though others may be."""


class Output:
    """An unbuffered stream that knows the size of what it was given, and may keep a checksum."""

    def __init__(
        self,
        stream: BinaryIO,
        shown: str,
        can_rewind: bool = False,
        is_summed: bool = False,
        may_zip: bool = True,
    ) -> None:
        self._stream = stream
        self.shown = shown
        self._zips = may_zip and shown.lower().endswith(".gz")
        self.can_rewind, self._is_summed = can_rewind, is_summed
        self.size = self.checksum = 0

    def write(self, data: bytes) -> None:
        if self._zips and (data or not self.size):
            # A gzip file may have many members. With one to a write, it can still be rewound.
            data = zlib.compress(data, _GZIP_LEVEL, _GZIP_WRAPPER)
        self.size += len(data)
        if self._is_summed:
            self.checksum = zlib.crc32(data, self.checksum)
        unwritten = memoryview(data)
        with explained(self.shown):
            while unwritten:
                unwritten = unwritten[self._stream.write(unwritten) or 0 :]

    def rewind(self, size: int, checksum: int) -> None:
        self._stream.seek(size)
        self._stream.truncate()
        self.size, self.checksum = size, checksum


@contextmanager
def explained(shown: str) -> Iterator[None]:
    """Turns a failure to write into one line. A full disk ends the whole run."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        problem = f"{shown}: cannot be written ({error.strerror or error})"
        if error.errno in _NO_ROOM:
            raise AgtsError(f"{problem}; free some space, or write to another disk") from None
        raise CannotWrite(f"{problem}; choose another place with -o") from None


def standard_output() -> Output:
    sys.stdout.flush()
    return Output(getattr(sys.stdout.buffer, "raw", sys.stdout.buffer), "standard output")


@contextmanager
def whole_file(
    path: Path, shown: str, before_replacing: Callable[[Path, Output], None] | None = None
) -> Iterator[Output]:
    """The file is replaced if the block ends well, and is left as it was if not.

    `before_replacing` is given the old file and the new output, which then has its checksum.
    """
    with explained(shown):
        mode = _mode(path)
        if mode is not None and not stat.S_ISREG(mode):
            # A device or a pipe, which must not be replaced.
            with path.open("wb", buffering=0) as stream:
                yield Output(stream, shown)
            return
        if mode is not None and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        path = path.resolve() if path.is_symlink() else path
        partial = path.with_name(f"{_partial_prefix(path.name)}{os.urandom(4).hex()}{_PARTIAL}")
        try:
            with _created(partial) as stream:
                if mode is not None:
                    with suppress(OSError):
                        partial.chmod(stat.S_IMODE(mode))
                output = Output(stream, shown, True, is_summed=before_replacing is not None)
                yield output
            if before_replacing:
                before_replacing(path, output)
            partial.replace(path)
        except BaseException:
            with suppress(OSError):
                partial.unlink()
            raise


def _mode(path: Path) -> int | None:
    try:
        return path.stat().st_mode
    except FileNotFoundError:
        return None


def _created(path: Path) -> BinaryIO:
    try:
        return path.open("xb", buffering=0)
    except FileNotFoundError:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("xb", buffering=0)


def _partial_prefix(name: str) -> str:
    """Return a short prefix, so that an output's own name may be as long as the system allows."""
    return f".{zlib.crc32(os.fsencode(name)):08x}-"


def remove_partial_files(outputs: Iterable[str]) -> None:
    """Clears away what a killed process left of these outputs."""
    names_in = defaultdict(list)
    for folder, name in map(os.path.split, outputs):
        names_in[folder].append(name)
    for folder, names in names_in.items():
        with suppress(OSError):
            if partials := list(Path(folder).glob(f".*{_PARTIAL}")):
                prefixes = set(map(_partial_prefix, names))
                for partial in partials:
                    if "".join(partial.name.partition("-")[:2]) in prefixes:
                        partial.unlink()


def matches(path: Path, size: int, checksum: int) -> bool:
    """Whether a file holds what an `Output` was given."""
    try:
        if path.stat().st_size != size:
            return False
        found = 0
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                found = zlib.crc32(block, found)
    except OSError:
        return False
    return found == checksum
