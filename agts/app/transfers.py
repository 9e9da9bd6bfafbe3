"""Files on their way in or out. They wait in a temporary folder, so none need fit in memory."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

from agts.errors import AgtsError
from agts.jobs.output import explained

_KEY = re.compile(r"[0-9a-f-]{36}")


class Transfers:
    """Each file is known by a random key. An upload's is chosen by the page that sends it."""

    @cached_property
    def _folder(self) -> TemporaryDirectory[str]:
        return TemporaryDirectory(prefix="agts-", ignore_cleanup_errors=True)

    def path(self, key: str) -> Path:
        if not _KEY.fullmatch(key):
            raise AgtsError("that is not the key of a file; reload the page")
        return Path(self._folder.name, key)

    def add_piece(self, key: str, offset: int, data: bytes) -> None:
        """Write the next piece of an upload."""
        path = self.path(key)
        with explained("the temporary folder"), path.open("ab" if offset else "wb") as file:
            if file.tell() != offset:
                raise AgtsError("a piece of the file went missing; add the file again")
            file.write(data)

    @contextmanager
    def uploaded(self, key: str) -> Iterator[Path]:
        """Yield the path of a whole upload, and then delete it."""
        if not (path := self.path(key)).exists():
            raise AgtsError("the app was restarted while a file was being added; try again")
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    @contextmanager
    def download(self) -> Iterator[Path]:
        """Yield a path to write a download to. Its name is its key. A failure leaves no file."""
        path = self.path(str(uuid4()))
        try:
            with explained("the temporary folder"):
                yield path
        except BaseException:
            path.unlink(missing_ok=True)
            raise
