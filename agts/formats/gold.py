"""A sentence of a tagged corpus, whichever format it came from."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class GoldSentence:
    """Never empty. Each list is by token; one is None where the corpus does not give it."""

    words: list[str]
    tags: list[str]
    text_id: str = ""
    path: str = ""
    lines: list[int] | None = None
    upos: list[str] | None = None
    lemmas: list[str] | None = None
    space_after: list[bool] | None = None
    opens_paragraph: bool = False


@contextmanager
def collector_paused() -> Iterator[None]:
    """For building a corpus, which has no cycles: looking for them takes as long as the work."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
