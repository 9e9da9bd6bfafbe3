"""The quick ways of measuring and learning rules, against the obvious ones."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import agts
from agts.formats.tagged.gold import GoldSentence
from agts.pipeline.engine import Engine, Options, UserFile
from agts.training.progress import Silent
from agts.training.rules.evidence import gather, parts_of
from agts.training.rules.learning import Limits, propose, within_limits
from agts.training.rules.sample import Sample
from agts.training.rules.search import RuleSearch
from agts.training.rules.trial import Trial, grammar_of, outcome
from tests.toy_language import AMBIGUOUS, toy_model

TOKENS = [
    *((word, tag) for word in AMBIGUOUS[:2] for tag in ("NN", "VB")),
    *[("the", "AT"), ("will", "MD"), ("good", "JJ"), ("blorp", "NN")],
]
RULES = [
    "AT + ? -> ~VB",
    "MD + ? -> VB",
    "NN + ? -> VB",
    "? + NN -> ~NN",
    "VB + ? + --- -> NN",
    "--- + ? (fly) -> NN",
]


def sentence(tokens):
    return GoldSentence(*map(list, zip(*tokens, strict=True)))


corpora = st.lists(
    st.lists(st.sampled_from(TOKENS), min_size=1, max_size=6).map(sentence), min_size=1
)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return agts.load(toy_model(tmp_path_factory.mktemp("toy"))[1]).model


@settings(max_examples=30)
@given(corpora, st.lists(st.sampled_from(RULES), min_size=1, max_size=5))
def test_net_effect_is_that_of_tagging_everything_without_the_rule(model, corpus, lines):
    files = [UserFile("beneath", "AT + ? -> VB"), UserFile("mine", "\n".join(lines))]
    engine = Engine(model, Options(rules=files))
    assert grammar_of(engine).labels == engine.grammar.labels
    parts = parts_of(corpus, engine, held_out=False)
    report = Trial(engine, {Path("mine").resolve()}).report(parts, 1, Silent())
    assert sum(each.leaked for each in report.evidence) <= report.with_them.lost
    for each in report.evidence:
        without = outcome(parts, grammar_of(engine, [each.source]), engine)
        assert each.fixed - each.broken == report.with_them.correct - without.correct


@settings(max_examples=30)
@given(corpora)
def test_the_learner_strikes_what_the_real_grammar_would(model, corpus):
    engine = Engine(model, Options())
    [part] = parts_of(corpus, engine, held_out=False)
    sample = Sample([part.lattice], part.is_right.astype(float), len(model.tagset))
    search = RuleSearch(sample, model.tagset, price=2, fee=0.1)
    if draft := search.best(model.tagset.number["VB"], deletes=True):
        search.apply(draft)
        real = part.after(grammar_of(engine, adding=[search.rule(draft)]))
        # The real grammar goes on for further rounds.
        assert not (real.alive & ~sample.alive).any()
        assert real.alive.all() == sample.alive.all()


def learned(model, corpus, limits):
    engine = Engine(model, Options())
    parts = parts_of(corpus, engine, held_out=False)
    evidence = within_limits(list(propose(parts, engine, limits)), parts, engine, limits)
    rules = [each.source for each in evidence]
    return rules, gather(parts, grammar_of(engine, adding=rules))


@pytest.mark.parametrize(
    ("offsets", "kind"),
    [
        ([-1], "first-order pre-position"),
        ([1], "first-order post-position"),
        ([-1, 1], "first-order mid-position"),
        ([-2, -1], "second-order pre-position"),
        ([1, 2], "second-order post-position"),
        ([-1, 1, 2], "second-order mid-position"),
    ],
)
def test_each_type_of_rule_is_learned(model, offsets, kind):
    """`book` is always a noun with an article at each of the offsets, and else either."""
    corpus = []
    for articles in np.ndindex(2, 2, 2, 2):
        is_article = dict(zip((-2, -1, 1, 2), articles, strict=True))
        context = [("the", "AT") if each else ("good", "JJ") for each in articles]
        for tag in ["NN", "NN"] if all(map(is_article.get, offsets)) else ["NN", "VB"]:
            corpus += [sentence([*context[:2], ("book", tag), *context[2:]])] * 20
    rules, evidence = learned(model, corpus, Limits(leakage=0.05))
    assert [rule.kind for rule in rules] == [kind]
    assert evidence[0].leaked == 0


def test_no_rule_leaks_more_than_it_may(model):
    noun, verb = (sentence([("the", "AT"), ("book", tag)]) for tag in ("NN", "VB"))
    corpus = [noun] * 97 + [verb] * 3
    assert learned(model, corpus * 20, Limits(leakage=0.02))[0] == []
    [only] = learned(model, corpus * 20, Limits(leakage=0.04))[1]
    assert (only.fired, only.leaked) == (2000, 60)


def test_a_few_clean_firings_prove_nothing(model):
    noun = sentence([("the", "AT"), ("book", "NN")])
    assert learned(model, [noun] * 126, Limits(leakage=0.01))[0] == []
    assert len(learned(model, [noun] * 300, Limits(leakage=0.01))[0]) == 1
