"""agts: an English part-of-speech tagger whose every decision can be read and overruled.

The names here are the public interface. The modules beneath may change between releases.
"""

from agts.errors import AgtsError
from agts.loading import load
from agts.tagger import Tagger
from agts.tokens import Candidate, Sentence, Token

__all__ = ["AgtsError", "Candidate", "Sentence", "Tagger", "Token", "load"]
