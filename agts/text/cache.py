"""The readings of the runs met so far, as tables that NumPy can index."""

from array import array
from collections import defaultdict
from itertools import count

import numpy as np

from agts.arrays import Column, Ints, distinct
from agts.text.runs import RunReader, Token, WholeRuns

MOST_RUNS = 200_000
MOST_CHARACTERS = 4_000_000

# The fields of a run, and of a token.
FIRST, SIZE, OTHER_SIZE, START, END, QUOTING = range(6)
OFFSET, LENGTH, SPELLING, FORM, OPENS = range(5)


class RunCache(dict[str, int]):
    """The row of each run. A run's other tokens, if it has any, follow its usual ones."""

    def __init__(self, reader: RunReader | WholeRuns) -> None:
        self._reader = reader
        self._runs = array("i")
        self._tokens = array("i")
        self._strings: list[str] = []
        self._code_of: dict[str, int] = {}
        self._characters = 0

    @property
    def is_full(self) -> bool:
        return len(self) > MOST_RUNS or self._characters > MOST_CHARACTERS

    def __missing__(self, run: str) -> int:
        tokens, start, end, quoting, other = self._reader.read(run)
        first = len(self._tokens) // 5
        for token in tokens + (other or []):
            self._add(token)
        self[run] = row = len(self._runs) // 6
        self._runs.extend((first, len(tokens), len(other or ()), start, end, quoting))
        self._characters += len(run)
        return row

    def _add(self, token: Token) -> None:
        offset, spelling, form, opens = token
        self._tokens.extend((offset, len(spelling), self._code(spelling), self._code(form), opens))

    def _code(self, string: str) -> int:
        code = self._code_of.setdefault(string, len(self._strings))
        if code == len(self._strings):
            self._strings.append(string)
        return code

    def runs(self, runs: list[str]) -> Ints:
        """By run, then field."""
        rows = np.fromiter(map(self.__getitem__, runs), np.intp, len(runs))
        return np.frombuffer(self._runs, np.intc).reshape(-1, 6).take(rows, 0)

    def tokens(self, rows: Ints) -> Ints:
        """By token, then field."""
        return np.frombuffer(self._tokens, np.intc).reshape(-1, 5).take(rows, 0)

    def column(self, codes: Ints) -> Column:
        used, place = distinct(codes, len(self._strings))
        return Column(list(map(self._strings.__getitem__, used.tolist())), place)
