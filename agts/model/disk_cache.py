"""Compiled parts of models, kept between runs. The cache may be absent, damaged or unwritable.

A file is named by a hash of everything that went into it, the code included, so it is never stale.
"""

import contextlib
import os
import sys
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

from agts.arrays.npz import Arrays, pack, unpack
from agts.errors import AgtsError
from agts.files.datafiles import PACKAGE

_MOST_FILES = 16


def digest(parts: Iterable[str | bytes]) -> str:
    hashed = sha256()
    for part in parts:
        raw = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        hashed.update(b"%d:" % len(raw))
        hashed.update(raw)
    return hashed.hexdigest()[:32]


@cache
def code_digest() -> str:
    """Return a hash of all the package's code, so that no change to it leaves a cache stale."""
    files = sorted(
        Path(folder, name)
        for folder, _, names in os.walk(PACKAGE)
        for name in names
        if name.endswith((".py", ".lark"))
    )
    # Python's version decides which Unicode tables are used.
    return digest([str(sys.version_info[:2]), *(file.read_bytes() for file in files)])


def cache_folder() -> Path | None:
    if (chosen := os.environ.get("AGTS_CACHE")) is not None:
        return Path(chosen) if chosen else None
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base, "agts")
    try:
        return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "agts"
    except RuntimeError:
        return None


class Slot:
    """The place in the cache for what is compiled from certain contents."""

    def __init__(self, kind: str, contents: Iterable[str | bytes]) -> None:
        folder = cache_folder()
        self._path = folder and folder / f"{kind}-{digest([code_digest(), *contents])}.npz"

    def read(self) -> Arrays | None:
        if self._path is None:
            return None
        try:
            return unpack(str(self._path), self._path)
        except AgtsError:
            return None

    def is_writable(self) -> bool:
        if self._path is None:
            return False
        with contextlib.suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
        return self._path.parent.is_dir() and os.access(self._path.parent, os.W_OK)

    def write(self, arrays: Arrays) -> None:
        if self._path is None or not self.is_writable():
            return
        partial = self._path.with_suffix(f".{os.urandom(6).hex()}.part")
        try:
            with contextlib.suppress(OSError):
                partial.write_bytes(pack(arrays, compress=False))
                partial.replace(self._path)
                kind = self._path.name.partition("-")[0]
                ours = self._path.parent.glob(f"{kind}-{'[0-9a-f]' * 32}.npz")
                for old in sorted(ours, key=lambda file: -file.stat().st_mtime)[_MOST_FILES:]:
                    old.unlink()
        finally:
            with contextlib.suppress(OSError):
                partial.unlink()
