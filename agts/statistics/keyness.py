"""How surely, and by how much, an item's frequency differs between two groups of texts."""

from math import log, log2


def log_likelihood(count_a: int, count_b: int, tokens_a: int, tokens_b: int) -> float:
    """Return Rayson and Garside's G2. From 3.84 on, a difference is significant at p < 0.05."""
    rate = (count_a + count_b) / (tokens_a + tokens_b)
    cells = ((count_a, tokens_a), (count_b, tokens_b))
    return max(0.0, 2 * sum(count * log(count / (rate * size)) for count, size in cells if count))


def log_ratio(count_a: int, count_b: int, tokens_a: int, tokens_b: int) -> float:
    """Return Hardie's Log Ratio, which is 1 for twice the rate in A. A count of 0 is taken as ½."""
    return log2((count_a or 0.5) / tokens_a / ((count_b or 0.5) / tokens_b))
