"""A word in its context: as one field of a line, or aligned on a terminal."""

from collections.abc import Sequence
from typing import NamedTuple

from agts.formats.tagged.vertical import EXCERPT_MARKS

REACH = 8
"""The most words on either side."""


class WordInContext(NamedTuple):
    left: str
    word: str
    right: str

    @classmethod
    def of(cls, words: Sequence[str], at: int, start: int, end: int) -> "WordInContext":
        """Within the sentence `words[start:end]`."""
        left, right = words[max(at - REACH, start) : at], words[at + 1 : min(at + REACH + 1, end)]
        return cls(" ".join(left), words[at], " ".join(right))

    def marked(self) -> str:
        return f"{self.left} {self.word.join(EXCERPT_MARKS)} {self.right}".strip(" ")
