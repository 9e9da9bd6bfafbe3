"""agts: an English part-of-speech tagger whose every decision can be read and overruled.

The names here are the public interface. The modules beneath may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from agts.errors import AgtsError
from agts.tagger import Tagger, load
from agts.tokens import Candidate, Sentence, Token

if TYPE_CHECKING:
    from agts.explain.explanation import Explanation
    from agts.queries import collocates, count, search, table
else:
    _LAZY = {"Explanation": "explain.explanation"}
    _LAZY |= dict.fromkeys(("collocates", "count", "search", "table"), "queries")

    def __getattr__(name: str) -> object:
        """Some names are imported at first use, to keep start-up short."""
        if name not in _LAZY:
            raise AttributeError(f"module 'agts' has no attribute {name!r}")
        return getattr(import_module(f"agts.{_LAZY[name]}"), name)


__all__ = [
    "AgtsError",
    "Candidate",
    "Explanation",
    "Sentence",
    "Tagger",
    "Token",
    "collocates",
    "count",
    "load",
    "search",
    "table",
]
