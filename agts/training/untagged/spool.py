"""The training text, kept on disk: it is read many times, and may be larger than memory."""

from collections.abc import Iterator
from itertools import pairwise
from typing import IO

import numpy as np

from agts.arrays.column import Column
from agts.core.batch import Words


class BatchSpool:
    """Batches of words in an open temporary file. Only one reading can go on at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._batches = 0
        self.tokens = self.sentences = 0

    def add(self, words: Words) -> None:
        forms = words.form.values
        text = np.frombuffer("".join(forms).encode("utf-8", "surrogatepass"), np.uint8)
        ends = np.cumsum([len(form) for form in forms], dtype=np.intp)
        codes = words.form.codes.astype(np.int32)
        for array in (text, ends, codes, words.token_offsets, words.is_title):
            np.save(self._file, array)
        self._batches += 1
        self.tokens += len(words)
        self.sentences += len(words.is_title)

    def __iter__(self) -> Iterator[Words]:
        self._file.seek(0)
        for _ in range(self._batches):
            raw, ends, codes, token_offsets, is_title = (np.load(self._file) for _ in range(5))
            text, bounds = raw.tobytes().decode("utf-8", "surrogatepass"), [0, *ends.tolist()]
            forms = [text[start:end] for start, end in pairwise(bounds)]
            yield Words(Column(forms, codes.astype(np.intp)), token_offsets, is_title)
