"""Keeping a copy of a file that is about to be replaced, unless agts wrote it just as it is.

What agts wrote is known from a folder's journal, or from a note in the cache. Where there is no
note, a copy is kept, so losing the cache loses nothing else.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from agts.jobs.output import Output, matches, whole_file
from agts.model.disk_cache import cache_folder, digest

Written = tuple[int, int]
"""The size and the checksum of an output."""


@contextmanager
def replaced_with_care(
    path: Path, shown: str, say: Callable[[str], None], journal: list[Written] | None = None
) -> Iterator[Output]:
    """Do as `whole_file` does. `journal` is what a folder's own record says, if it has one."""
    note = _note_of(path)

    def keep_copy(old: Path, output: Output) -> None:
        known = [(output.size, output.checksum), (0, 0), *(journal or ()), *_noted(note)]
        if old.exists() and not any(matches(old, *written) for written in known):
            copies = (old.with_name(f"{old.name[:240]}.kept-{number}") for number in count(1))
            old.rename(copy := next(each for each in copies if not os.path.lexists(each)))
            say(f"{shown}: was edited, or was not written by agts; it is kept as {copy.name}")

    with whole_file(path, shown, keep_copy) as output:
        yield output
    if note and journal is None and output.can_rewind:
        with suppress(OSError):
            note.parent.mkdir(parents=True, exist_ok=True)
            note.write_text(f"{output.size} {output.checksum}", encoding="ascii")


def _note_of(path: Path) -> Path | None:
    folder = cache_folder()
    return folder and folder / "outputs" / digest([os.path.realpath(path)])


def _noted(note: Path | None) -> list[Written]:
    with suppress(OSError, ValueError):
        size, checksum = map(int, note.read_text(encoding="ascii").split() if note else ())
        return [(size, checksum)]
    return []
