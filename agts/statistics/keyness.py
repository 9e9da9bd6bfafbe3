"""How surely, and by how much, an item's frequency differs between two groups of texts.

Each function takes numbers, or arrays of them.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def surprise(observed: ArrayLike, expected: ArrayLike) -> Any:
    """Return one cell's term of a log-likelihood: O ln(O / E), and 0 where O is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = np.multiply(observed, np.log(np.divide(observed, expected)))
    return np.where(np.greater(observed, 0), terms, 0.0)


def log_likelihood(count_a: Any, count_b: Any, tokens_a: Any, tokens_b: Any) -> Any:
    """Return Rayson and Garside's G2. From 3.84 on, a difference is significant at p < 0.05."""
    rate = (count_a + count_b) / (tokens_a + tokens_b)
    both = surprise(count_a, rate * tokens_a) + surprise(count_b, rate * tokens_b)
    return np.maximum(0.0, 2 * both)


def log_ratio(count_a: Any, count_b: Any, tokens_a: Any, tokens_b: Any) -> Any:
    """Return Hardie's Log Ratio, which is 1 for twice the rate in A.

    A count of 0 is taken as ½. In a group so small that ½ would reach the other's rate, and so turn
    the sign, it is taken as half that rate.
    """

    def rate(count: Any, tokens: Any, other_count: Any, other_tokens: Any) -> Any:
        is_turned = (other_count > 0) & (2 * other_count * tokens <= other_tokens)
        stand_in = np.where(is_turned, other_count / other_tokens / 2, 0.5 / tokens)
        return np.where(count > 0, count / tokens, stand_in)

    rate_a = rate(count_a, tokens_a, count_b, tokens_b)
    return np.log2(rate_a / rate(count_b, tokens_b, count_a, tokens_a))
