"""How strongly a collocate is drawn to a query's hits. Each figure may be a number or an array."""

from typing import Any, NamedTuple

import numpy as np

from agts.statistics.keyness import surprise

MEASURES = ("logdice", "mi", "t", "log_likelihood")


class Cooccurrence(NamedTuple):
    """The counts that every measure is made from."""

    count: Any
    """The pairs of a hit and a use of the collocate in its window."""
    frequency: Any
    """The collocate's uses in the whole corpus."""
    hits: Any
    places: Any
    """The pairs of a hit and any token in its window."""
    tokens: Any
    """The size of the corpus."""

    @property
    def expected(self) -> Any:
        return self.frequency / self.tokens * self.places

    @property
    def logdice(self) -> Any:
        """Rychlý's, which is 14 for two words that always come together."""
        return 14 + np.log2(2 * self.count / (self.hits + self.frequency))

    @property
    def mi(self) -> Any:
        """Church and Hanks's pointwise mutual information."""
        return np.log2(self.count / self.expected)

    @property
    def t(self) -> Any:
        return (self.count - self.expected) / np.sqrt(self.count)

    @property
    def log_likelihood(self) -> Any:
        """Dunning's G2, made negative for a collocate that is rarer than expected.

        Where windows overlap, a token is in several pairs, and a cell outside them may reach 0.
        """
        outside = np.maximum(self.frequency - self.count, 0)
        neither = np.maximum(self.tokens - self.places - outside, 0)
        rows = (self.count, self.places - self.count), (outside, neither)
        total = self.places + outside + neither
        share = (self.count + outside) / total
        both = sum(
            surprise(a, (a + b) * share) + surprise(b, (a + b) * (1 - share)) for a, b in rows
        )
        return np.sign(self.count - self.expected) * np.maximum(2 * both, 0)
