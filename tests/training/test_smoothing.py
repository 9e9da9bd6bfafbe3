import numpy as np
import pytest

from agts.training.smoothing import good_turing, smoothed_matrix
from tests.toy import TAGSET


def test_good_turing_gives_the_unseen_what_the_pairs_seen_once_had():
    counts = np.array([0.0] * 12 + [1] * 6 + [2] * 2 + [3, 50])
    smoothed = dict(zip(counts, good_turing(counts), strict=True))
    assert smoothed == pytest.approx({0: 6 / 12, 1: 2 * 2 / 6, 2: 3 * 1 / 2, 3: 3, 50: 50})


def test_add_one_changes_the_values_and_keeps_the_counts():
    counts = np.zeros((len(TAGSET), len(TAGSET)))
    counts[TAGSET.number["AT"], TAGSET.number["NN"]] = 2
    lines = smoothed_matrix(counts, TAGSET, "add-one").splitlines()
    assert {"AT\tNN\t300\t2", "AT\tVB\t100\t0"} <= set(lines)
