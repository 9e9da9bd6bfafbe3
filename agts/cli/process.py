"""Settings for the whole process, which a command may make and a library must not."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_A_COLLECTION = 100_000


@contextmanager
def tuned_process() -> Iterator[None]:
    """For a process that ends with the block."""
    # Nearly all objects are acyclic or last to the end, so searching for cycles is time lost.
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    try:
        yield
    finally:
        gc.freeze()  # Spares the collections that Python makes as it exits.
