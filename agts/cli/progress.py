"""A progress bar for training."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from agts.training.progress import Progress, Silent


class _Bar:
    def __init__(self, bar: bars.Progress) -> None:
        self._bar = bar
        self._task = bar.add_task("Reading", total=None)

    def stage(self, name: str, steps: int = 1) -> None:
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(name, total=steps if steps > 1 else None)

    def advance(self) -> None:
        self._bar.advance(self._task)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shown only if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield Silent()
        return
    with bars.Progress(console=Console(stderr=True), transient=True) as bar:
        yield _Bar(bar)
