import math

import numpy as np
import pytest

import agts
from agts.explain.contests import ITSELF, Contests
from agts.explain.rivals import in_output_tags, in_own_tags
from agts.pipeline.engine import Options
from tests import toy
from tests.conftest import QUICK_SCORERS, ROOT

TEXT = (ROOT / "corpora" / "T1.lib").read_text()[:1500] + (
    "\n\nThe zorbing frobs fly in order to win. SO DO THEY ALL.\n\nno capitals here"
)


def decided(tagger):
    [batch] = tagger.tokeniser.batches([TEXT])
    return tagger.analyse(batch).decision


@pytest.mark.parametrize("scorer", QUICK_SCORERS)
def test_the_models_own_terms_add_up_to_the_odds_with_nothing_left_over(lob, scorer):
    decision = decided(agts.Tagger(lob.model, Options(scorer=scorer)))
    found = Contests(decision, in_own_tags(decision))
    chosen, rival = decision.candidate_p[found.pairings.candidate]
    assert found.margin.sum(axis=1) == pytest.approx(np.log(chosen / rival))
    assert found.merging == pytest.approx(0, abs=1e-4)
    assert (np.diff(found.margin, axis=1) <= 0).all()


def test_the_weights_of_two_classes_add_up_to_their_odds(penn):
    decision = decided(agts.Tagger(penn.model, Options(tagset="upos")))
    found = Contests(decision, in_output_tags(decision))
    had_one_tag = decision.lattice.offered()[found.pairings.token] == 1
    assert had_one_tag.sum() > 20
    assert found.is_of_classes[had_one_tag].all()
    assert found.merging[had_one_tag] == pytest.approx(0, abs=1e-6)


def test_each_ground_is_counted_once_and_is_in_the_sentence(lob):
    decision = decided(lob)
    found, sentence = Contests(decision, in_own_tags(decision)), decision.lattice.sentence
    for token, grounds, margins in zip(
        found.pairings.token, found.ground, found.margin, strict=True
    ):
        used = grounds[margins != 0].tolist()
        assert len(used) == len(set(used))
        assert ITSELF in used
        assert all(sentence[token + at] == sentence[token] for at in used if abs(at) < 1000)


def test_a_sum_that_can_be_checked_by_hand(tmp_path):
    folder = toy.write_model(
        tmp_path,
        "AT NN VB",
        special_txt="a AT\nwalk NN:20 VB:80",
        matrix_tsv="--- AT 500\nAT NN 900\nAT VB 9\nNN --- 100\nVB --- 50",
    )
    [word] = agts.load(folder, scorer="lexical", delta=0).explain("a walk", words="walk").words
    assert {clue.text: round(clue.factor, 4) for clue in word.grounds} == {
        "the word before, “a”": 100,
        "the end of the sentence": 2,
        "the word itself, “walk”": 0.25,
    }
    assert math.prod(clue.factor for clue in word.grounds) == pytest.approx(word.p / (1 - word.p))
    assert word.because == (0,)
    assert word.reason.endswith("follows “a”. On its own, “walk” is tagged VB four times in five.")
