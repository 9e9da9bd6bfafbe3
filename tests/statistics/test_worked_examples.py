"""Each measure against figures that were published for it."""

import numpy as np
import pytest

import agts
from agts.statistics.association import Cooccurrence
from agts.statistics.profile import mattr, mtld

GRIES = [
    "b a m n i b e u p",
    "b a s a t b e w q n",
    "b c a g a b e s t a",
    "b a g h a b e a a t",
    "b a h a a b e a x a t",
]
"""The five parts of Gries's "Analyzing dispersion" (2020)."""
LEXICALRICHNESS = np.array([
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 10, 11, 12, 13, 14, 15, 16, 13, 17,
    18, 19, 20, 21, 22, 11, 23, 19, 24, 25, 26, 13, 18, 27, 28, 29, 30, 31, 32, 33,
    22, 34, 32, 35, 36, 37, 13, 29, 18, 12, 7, 38, 1, 34, 34, 32, 35,
])  # fmt: skip
"""The words of the example in the lexicalrichness package's README, each as a number."""


def bigram(both, first, second, tokens):
    return Cooccurrence(both, second, first, first, tokens)


def test_dispersion_gives_griess_worked_example():
    rows = agts.count(texts=GRIES, input_format="tokens", of="word", dispersion=True)
    found = {row["word"]: row for row in rows}
    assert list(found["a"].values())[:5] == ["a", 15, 5, 0.18, 0.2195]
    assert [round(found[word]["juilland_d"], 3) for word in "abiqx"] == [0.785, 0.968, 0, 0, 0]
    assert [found[word]["dp"] for word in "biqx"] == [0.02, 0.82, 0.8, 0.78]


def test_t_and_mi_give_manning_and_schuetzes_examples():
    """`first made` and `Ayatollah Ruhollah`, in chapter 5 of their "Foundations" (1999)."""
    assert round(bigram(20, 14_907, 9017, 14_307_668).t, 4) == 2.3714
    assert round(bigram(20, 42, 20, 14_307_668).mi, 2) == 18.38


def test_log_likelihood_gives_dunnings_example():
    """`the swiss`, in "Accurate methods for the statistics of surprise and coincidence" (1993)."""
    assert round(bigram(110, 110 + 2442, 110 + 111, 31_777).log_likelihood, 2) == 270.72


def test_a_collocate_that_is_shunned_has_a_negative_log_likelihood():
    assert bigram(1, 1000, 1000, 10_000).log_likelihood < -100


def test_logdice_has_the_scale_that_rychly_gives():
    """From "A lexicographer-friendly association score" (2008)."""
    assert bigram(50, 50, 50, 1000).logdice == 14
    assert round(bigram(1, 16_000, 16_000, 10**6).logdice) == 0
    assert bigram(20, 90, 70, 10**3).logdice == pytest.approx(bigram(10, 90, 70, 10**9).logdice + 1)


def test_mattr_and_mtld_give_the_figures_of_the_lexicalrichness_package():
    assert mattr(LEXICALRICHNESS, 25) == pytest.approx(0.8351515151515151)
    assert mtld(LEXICALRICHNESS) == pytest.approx(46.79226361031519)


def test_mtld_counts_a_factor_where_mccarthy_and_jarvis_do():
    """Of `of the people by the people for the people`, the sixth word ends the only factor.

    Backwards the fifth does, and `by people the of` adds nothing.
    """
    assert mtld(np.array([0, 1, 2, 3, 1, 2, 4, 1, 2])) == 9
