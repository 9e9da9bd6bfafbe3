"""Biber's published figures: each feature's mean, deviation and loading, and his genres' scores."""

from functools import cache
from math import copysign
from typing import NamedTuple

import numpy as np

from agts.arrays.groups import Floats
from agts.files.datafiles import DATA, read_data


class Dimension(NamedTuple):
    """A scale of register, with what a high and a low score mean."""

    column: str
    high: str
    low: str


DIMENSIONS = (
    Dimension("d1", "involved", "informational"),
    Dimension("d2", "narrative", "non-narrative"),
    Dimension("d3", "explicit reference", "situation-dependent reference"),
    Dimension("d4", "overtly persuasive", "not overtly persuasive"),
    Dimension("d5", "abstract", "non-abstract"),
    Dimension("d6", "elaborated on-line", "not elaborated on-line"),
)
TYPE_TOKEN, WORD_LENGTH = MEASURED = "type_token", "mean_word_length"
"""The two features that are measured, and have no query."""


class Norm(NamedTuple):
    """A feature in Biber's corpus. Rates are for 1,000 words."""

    mean: float
    deviation: float
    dimension: int
    """From 1; or 0 if the feature counts towards none."""
    loading: float
    label: str
    """The feature in words."""

    def points(self, rate: float) -> float:
        """Return what a rate adds to its dimension: its z-score, with the sign of the loading."""
        return copysign(1, self.loading) * (rate - self.mean) / self.deviation


def _rows(name: str) -> list[list[str]]:
    lines = read_data(DATA / "rules" / name).splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")][1:]


@cache
def norms() -> dict[str, Norm]:
    """Return the 67 features' norms, in Biber's order."""
    return {
        name: Norm(float(mean), float(deviation), int(dimension or 0), float(loading or 0), label)
        for name, mean, deviation, dimension, loading, label in _rows("biber-norms.tsv")
    }


@cache
def genres() -> dict[str, Floats]:
    """Return each genre's mean scores."""
    return {name: np.array(scores, np.float64) for name, *scores in _rows("biber-genres.tsv")}


def nearest_genre(scores: Floats) -> tuple[str, float]:
    """Return the genre whose means are nearest to six scores, and its Euclidean distance."""
    distances = np.linalg.norm(np.array(list(genres().values())) - scores, axis=1)
    return list(genres())[distances.argmin()], float(distances.min())
