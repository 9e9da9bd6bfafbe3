"""Settings for the whole process, which a command may make and a library must not."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

_OBJECTS_A_COLLECTION = 100_000
_LARGEST_RECYCLED = 31 << 20


@contextmanager
def tuned_process() -> Iterator[None]:
    """For a process that ends with the block."""
    # Nearly all objects are acyclic or last to the end, so searching for cycles is time lost.
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    # Once glibc has seen so large a block freed, it keeps the memory of smaller ones. Otherwise
    # each batch gives its arrays back to the system, and the next pays a fault for every page.
    np.empty(_LARGEST_RECYCLED, np.uint8)
    try:
        yield
    finally:
        gc.freeze()  # Spares the collections that Python makes as it exits.
