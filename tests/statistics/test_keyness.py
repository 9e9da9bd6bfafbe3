import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from agts.statistics.keyness import log_likelihood, log_ratio


@pytest.mark.parametrize(("a", "b", "published"), [(0, 3, 3.88), (3, 3, 0.014), (1, 1, 0.005)])
def test_log_likelihood_gives_the_worked_example_of_the_keyness_package(a, b, published):
    """From the README of github.com/mikesuhan/keyness, whose corpora count 30 and 33 items."""
    assert round(log_likelihood(a, b, 30, 33), 3) == published


@pytest.mark.parametrize(("times", "published"), [(1, 0), (2, 1), (4, 2), (8, 3), (32, 5)])
def test_log_ratio_gives_the_scale_in_hardies_introduction(times, published):
    """Andrew Hardie, "Log Ratio: an informal introduction" (2014)."""
    assert log_ratio(200 * times, 400, 10**6, 2 * 10**6) == pytest.approx(published)
    assert log_ratio(400, 200 * times, 2 * 10**6, 10**6) == pytest.approx(-published)


def test_an_item_that_one_group_lacks_has_finite_figures():
    assert log_ratio(8, 0, 1000, 1000) == 4
    assert log_likelihood(8, 0, 1000, 1000) == pytest.approx(16 * 0.693147)
    assert log_likelihood(15, 150, 100, 1000) == pytest.approx(0)


def test_log_likelihood_gives_brezinas_worked_example():
    """`war` in AmE06 against BE06, from "Statistics in Corpus Linguistics" (2018)."""
    assert round(log_likelihood(620, 267, 1_017_879, 1_007_532), 2) == 140.87


@given(st.integers(0, 50), st.integers(0, 50), st.integers(50, 10**5), st.integers(50, 10**5))
@example(0, 1, 100, 2000)
@example(1, 0, 200, 100)
def test_log_ratio_leans_to_the_group_with_the_higher_rate(a, b, tokens_a, tokens_b):
    assume(a or b)
    lead = a * tokens_b - b * tokens_a
    assert np.sign(round(log_ratio(a, b, tokens_a, tokens_b), 12)) == np.sign(lead)
