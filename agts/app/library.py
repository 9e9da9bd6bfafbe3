"""The user's corpora: the corpus files in one folder, and any other that the command named."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from threading import Lock

from platformdirs import user_data_path

from agts.corpus.file import CorpusFile
from agts.errors import AgtsError
from agts.files.corpus_files import EXTENSION
from agts.files.lock import only_writer
from agts.jobs.output import explained

_LONGEST_NAME = 60
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff<>:"/\\|?*]')


class NoSuchCorpus(AgtsError):
    """A page asked for a corpus that has been renamed or deleted."""


class Library:
    """A corpus is known by its file's name. A request's name is looked up, and is never a path."""

    def __init__(self, home: str | None = None, opened: str | None = None) -> None:
        """`opened` is a corpus file that may lie anywhere. Raises AgtsError if it is none."""
        self.home = Path(home).absolute() if home else user_data_path("agts", appauthor=False)
        if self.home.exists() and not self.home.is_dir():
            raise AgtsError(f"{home}: is not a folder; give --home a folder for your corpora")
        self._lock, self._reserved = Lock(), set[str]()
        self._outside: dict[str, Path] = {}
        self.opened = ""
        """The name of the corpus that the app is to start in, if there is one."""
        if opened is not None:
            with CorpusFile(opened) as corpus:
                path = corpus.path.resolve()
            names = [name for name, each in self.paths().items() if each.resolve() == path]
            self.opened = names[0] if names else self._free_name(path.stem)
            self._outside = {} if names else {self.opened: path}

    def paths(self) -> dict[str, Path]:
        own = {path.stem: path for path in self.home.glob(f"[!.]*{EXTENSION}") if path.is_file()}
        return own | self._outside

    def path(self, name: str) -> Path:
        if (path := self.paths().get(name)) is None:
            raise NoSuchCorpus(f"there is no corpus called “{name}” now; choose one from the list")
        return path

    def is_outside(self, name: str) -> bool:
        """Say whether a corpus lies outside the library's folder."""
        return name in self._outside

    @contextmanager
    def new_path(self, wanted: str) -> Iterator[Path]:
        """Yield a path for a new corpus, named as wanted or with a number after that.

        If making the corpus fails or is stopped, nothing is left under that name.
        """
        with self._lock:
            self._reserved.add(name := self._free_name(wanted))
        path = self.home / f"{name}{EXTENSION}"
        try:
            with explained(str(self.home)):
                self.home.mkdir(parents=True, exist_ok=True)
            yield path
        except Exception:
            with suppress(OSError):
                path.unlink()
            raise
        finally:
            self._reserved.discard(name)

    def take_in(self, file: Path, wanted: str) -> str:
        """Move a corpus file into the library, and return its name there."""
        with self.new_path(wanted) as path, explained(str(path)):
            Path(shutil.move(file, path.with_name(f".{path.name}-part"))).replace(path)
        return path.stem

    def rename(self, name: str, wanted: str) -> str:
        """Return the new name, which lacks any characters that a file's name cannot have."""
        if not (new := _fit_for_a_file(wanted)):
            raise AgtsError("a corpus needs a name; type one with a letter or a digit")
        with self._lock, self._alone(name) as path:
            if new.casefold() in self._taken() - {name.casefold()}:
                raise AgtsError(f"another corpus is called “{new}”; choose another name")
            path.rename(path.with_name(new + EXTENSION))
        return new

    def delete(self, name: str) -> None:
        with self._alone(name) as path:
            path.unlink()
            path.with_name(f"{path.name}-journal").unlink(missing_ok=True)

    @contextmanager
    def _alone(self, name: str) -> Iterator[Path]:
        """Yield the path of one of the library's own files, which no run is then tagging."""
        path = self.path(name)
        if self.is_outside(name):
            raise AgtsError(f"{path}: is outside the app's folder; rename or delete the file")
        with only_writer(path), explained(str(path)):
            yield path

    def _taken(self) -> set[str]:
        return {name.casefold() for name in (*self.paths(), *self._reserved)}

    def _free_name(self, wanted: str) -> str:
        name, taken = _fit_for_a_file(wanted) or "corpus", self._taken()
        names = (f"{name} {number}" if number > 1 else name for number in count(1))
        return next(each for each in names if each.casefold() not in taken)


def _fit_for_a_file(name: str) -> str:
    words = _NOT_IN_A_NAME.sub(" ", name.removesuffix(EXTENSION)).split()
    return " ".join(words)[:_LONGEST_NAME].strip(". ")
