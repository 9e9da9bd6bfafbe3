"""Under `context`, a model's own rule lowers a tag's weight. Every other strike is absolute."""

from dataclasses import replace

import pytest

import agts
from agts.explain.reasons import reasons
from agts.model.folder import RULES
from agts.model.model import Model
from agts.pipeline.engine import Options, UserFile
from agts.tagger import Tagger

FALSE_RULE = "? (will) -> ~MD\n"
TEXT = "They will see it."


@pytest.fixture
def with_rules(penn):
    """A tagger like `penn`, with these rules of its own and these of a user."""

    def make(own, user="", settings="format = 2", **options):
        folder = penn.model.folder
        texts = {**folder.texts, RULES: own, "model.toml": settings}
        model = Model(replace(folder, texts=texts, rules_path=None))
        for part in ("wordlists", "guesser", "bulk", "compiled_words", "arrays", "matrix"):
            vars(model)[part] = getattr(penn.model, part)
        return Tagger(model, Options(rules=[UserFile("mine.cfgr", user)], **options))

    return make


def word(tagger, place=1, repeats=1):
    return tagger.tag(" ".join([TEXT] * repeats))[0][place]


@pytest.mark.parametrize("repeats", [1, 30])
def test_strong_evidence_outvotes_a_rule(with_rules, repeats):
    will = word(with_rules(FALSE_RULE), repeats=repeats)
    assert (will.tag, will.by) == ("MD", "context")
    assert will.candidates[0].removed_by is None
    assert 0.5 < will.p < word(with_rules("")).p


def test_explain_and_the_page_say_that_a_rule_was_outvoted(with_rules):
    tagger = with_rules("# A false belief.\n" + FALSE_RULE)
    [will] = tagger.explain(TEXT, words="will").words
    said = " ".join(str(will).split())
    assert "Outvoted the rule against MD at rules.cfgr:2: A false belief. ? (will) -> ~MD" in said
    assert will.reason.endswith("That outweighs a rule which speaks against this tag.")
    [batch] = tagger.tokeniser.batches([TEXT])
    assert "outweighs a rule" in reasons(tagger.analyse(batch)).at(1)


def test_a_rule_that_stands_is_named_and_p_counts_what_it_struck(with_rules):
    calibrated = "format = 2\n[calibration]\ncontext = 0.3"
    will = word(with_rules("? (will) -> MD\n", settings=calibrated))
    assert (will.tag, will.by) == ("MD", "rule rules.cfgr:1")
    assert word(with_rules("", settings=calibrated)).p < will.p < 1
    assert sum(each.p for each in will.candidates) == pytest.approx(1)
    assert {each.removed_by for each in will.candidates[1:]} == {"rules.cfgr:1"}


@pytest.mark.parametrize(
    "how",
    [
        {"scorer": "hmm"},
        {"scorer": "lexical"},
        {"settings": "format = 1"},
        {"settings": "format = 2\n[calibration]\nstruck_weight = 0"},
    ],
)
def test_where_a_rule_is_absolute(with_rules, how):
    will = word(with_rules(FALSE_RULE, **how))
    assert [each.p for each in will.candidates if each.tag == "MD"] == [0]


def test_a_users_rule_is_absolute(with_rules):
    assert word(with_rules("", FALSE_RULE)).tag != "MD"


# The user's frame matches only once the model's rules have settled `see`, and struck at `will`.
@pytest.mark.parametrize("own", [FALSE_RULE, "? (will) -> MD\n"])
def test_a_users_rule_is_absolute_though_the_models_came_first(with_rules, own):
    will = word(with_rules(own + "? (see) -> VB\n", "? (will) + VB -> ~MD\n"))
    assert will.tag != "MD"
    assert [c[2:] for c in will.candidates if c.tag == "MD"] == [(0, "mine.cfgr:1")]


def test_a_struck_weight_out_of_range_is_refused(with_rules):
    with pytest.raises(agts.AgtsError, match="from 0 to 1"):
        with_rules("", settings="format = 2\n[calibration]\nstruck_weight = 4")
