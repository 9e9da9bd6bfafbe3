import numpy as np
import pytest

import agts
from agts.arrays.crc32 import hash_of
from agts.explain import contests
from agts.explain.contests import FIRST_FACTOR, Contests
from agts.explain.facts import Facts
from agts.explain.reasons import reasons
from agts.explain.wording import Fact, phrase
from agts.lexicon.casing import Casing
from agts.pipeline.engine import Options
from agts.scoring.context import CONTEXT_FEATURES, context_features
from agts.scoring.feature_templates import Part
from tests.conftest import QUICK_SCORERS, ROOT

TEXT = (ROOT / "corpora" / "T1.lib").read_text()[:1500] + (
    "\n\nThe zorbing frobs fly in order to win. SO DO THEY ALL.\n\nno capitals here"
)


def analysed(tagger, text=TEXT):
    [batch] = tagger.tokeniser.batches([text])
    return tagger.analyse(batch)


@pytest.mark.parametrize("scorer", QUICK_SCORERS)
def test_the_grounds_multiply_to_the_ratio_of_the_two_paths(lob, scorer, monkeypatch):
    monkeypatch.setattr(contests, "_could_be_learned", lambda *_: True)
    decision = analysed(agts.Tagger(lob.model, Options(scorer=scorer))).decision
    found, (matrix, weight, *_) = Contests(decision), decision.scores
    node = {candidate: at for at, candidate in enumerate(decision.trellis.candidate.tolist())}

    def value(token, candidate):
        neighbours = (found.facts.neighbour(token, offset) for offset in (-1, 1))
        before, after = (0 if other is None else decision.own_tag[other] for other in neighbours)
        tag = decision.lattice.tag[candidate]
        return matrix[before, tag] + weight[node[candidate]] + matrix[tag, after]

    expected = [
        value(token, chosen) - value(token, rival)
        for token, chosen, rival in zip(found.token, *found.candidate, strict=True)
    ]
    assert found.margin.sum(axis=0) == pytest.approx(expected, abs=1e-6)
    assert min(expected) > -1e-6
    assert (found.candidate[0] == decision.chosen[found.token]).all()


@pytest.mark.parametrize("feature", CONTEXT_FEATURES)
def test_every_trait_is_the_one_that_was_hashed_and_has_words(lob, feature):
    decision = analysed(lob).decision
    facts, lattice = Facts(decision), decision.lattice
    entry, of_word, of_place = context_features(lattice)
    places = of_place(np.arange(len(CONTEXT_FEATURES) - len(of_word)), np.arange(len(entry)))
    hashes = [*of_word[:, entry], *places][CONTEXT_FEATURES.index(feature)]
    for token in range(len(lattice)):
        for offset in (-2, 0, 1):
            fact = facts.fact(token, Part(feature, offset))
            if fact.value is None:
                expected = 0
            else:
                expected = Casing[fact.value] + 1 if feature == "casing" else hash_of(fact.value)
            assert hashes[lattice.slot[token] + offset] == expected
            said = phrase([fact])
            assert len(said.split()) >= 3
            assert not {"None", "{}", feature if "_" in feature else "{}"} & set(said.split())


@pytest.mark.parametrize(
    ("facts", "said"),
    [
        ([("word", -1, "the")], "the word before is “the”"),
        ([("ending3", 0, "ing")], "it ends in -ing"),
        ([("common", 2, "NN ,")], "the second word after is usually NN or “,”"),
        ([("word", -2, None), ("word", -1, None)], "it comes first"),
        ([("shape", 0, "Xxx"), ("casing", 0, "TITLE")], "it has a capital and is in a title"),
        ([("shape", 0, "Xxx"), ("casing", 0, "NORMAL")], "it has a capital"),
        ([("verb_before", 0, None)], "no verb comes before it"),
        (
            [("kind", 1, "adverb"), ("word", -1, "to")],
            "the word before is “to” and the word after is usually an adverb",
        ),
        ([("vowel_count", 1, "3")], "the word after has “3” as its vowel count"),
    ],
)
def test_wording(facts, said):
    assert phrase([Fact(*fact) for fact in facts]) == said


def test_no_clue_names_a_word_that_training_never_met(lob):
    text = " ".join(f"They {word} walk {word} back." for word in ("zqxv", "vvrk", "glomph", "jjyx"))
    found = Contests(analysed(lob, text).decision)
    said = [
        found.wording(ground, contest)
        for ground, contest in zip(*np.nonzero(found.margin), strict=True)
        if ground >= FIRST_FACTOR
    ]
    assert said
    assert not [each for each in said if any(f"“{w}”" in each for w in ("zqxv", "vvrk", "glomph"))]


def test_every_token_has_a_reason(lob):
    analysis = analysed(lob)
    sentences = reasons(analysis).strings()
    for by, tag, reason in zip(
        analysis.by.strings(), analysis.tag.strings(), sentences, strict=True
    ):
        if by == "context":
            assert reason.lstrip("“").startswith(tag)
            assert " rather than " in reason
        elif by.startswith(("rule", "pattern")):
            assert f". ({by}: ".lower() in reason.lower()
            assert "->" in reason or "…" in reason
        else:
            assert "no other tag" in reason
    assert reasons(analysed(lob, "the")).strings() != [""]
