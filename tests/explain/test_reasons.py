import re
from functools import cache

import pytest

import agts
from agts.explain.reasons import LONGEST, reasons
from agts.explain.wording import described, how_often
from agts.model.output_tagset import tags_as_written
from tests.conftest import ROOT

TAGSETS = ["agts", "penn", "upos", "c7", "c5"]
TEXT = (ROOT / "corpora" / "T1.lib").read_text()[:2500].lower() + (
    "\n\nOf course, we went to New York in order to zorb the " + "very" * 30 + " light flies."
)


@cache
def tagger(tagset):
    return agts.load(tagset=tagset)


def explained(tagset, text, word):
    return tagger(tagset).explain(text, words=word).words[0]


@pytest.mark.parametrize("tagset", TAGSETS)
def test_every_reason_is_short_and_plain_and_names_real_words(tagset):
    explanation = tagger(tagset).explain(TEXT, paths=0)
    [batch] = tagger(tagset).tokeniser.batches([TEXT])
    on_page = reasons(tagger(tagset).analyse(batch)).strings()
    for word, shown in zip(explanation.words, on_page, strict=True):
        assert word.reason == " ".join(shown.split("\t")[:2]).strip()
        assert len(word.reason) <= LONGEST
        assert word.reason.endswith(".")
        assert not re.search(r"[A-Z][A-Z\d]|->|[{}×]", re.sub("“.*?”", "", word.reason))
        for place in word.because:
            text = explanation.sentences[word.sentence][place][0]
            assert text[:15] in word.reason or not text.isalnum()
        if word.grounds and word.because:
            heaviest = explanation.sentences[word.sentence][word.because[0]][0]
            assert heaviest[:15] in word.grounds[0].text or "It helps" in word.reason


@pytest.mark.parametrize("tagset", TAGSETS)
def test_every_tag_can_be_said_in_words(tagset):
    for tag in tags_as_written(tagger(tagset).tagset, tagset):
        assert not described(tag).startswith("tagged"), tag


@pytest.mark.parametrize("tagset", TAGSETS)
def test_the_rival_is_the_one_that_a_reader_wonders_about(tagset):
    fly = explained(tagset, "The fly can fly.", "fly")
    assert fly.reason.startswith("A noun rather than a verb, mainly because it follows “The”.")
    assert fly.because == (0,)


def test_the_step_to_word_classes_is_explained():
    new = explained("upos", "We went to New York.", "New")
    assert new.tag == "ADJ"
    assert new.reason.startswith("An adjective rather than a proper noun")
    verb, auxiliary = (explained("upos", f"She has {rest}.", "has") for rest in ("a car", "gone"))
    assert verb.reason.startswith("A verb rather than an auxiliary")
    assert auxiliary.reason.startswith("An auxiliary rather than a verb")
    assert 2 in auxiliary.because


@pytest.mark.parametrize(("tagset", "word"), [("upos", "went"), ("c5", "day")])
def test_a_choice_that_the_tagset_lacks_is_not_told(tagset, word):
    reason = explained(tagset, "We went for a day.", word).reason
    assert not re.search("rather than a (past|singular)|of time", reason)


@pytest.mark.parametrize("tagset", ["c7", "c5"])
def test_a_unit_is_explained_as_a_unit(tagset):
    course = explained(tagset, "It is, of course, late.", "course")
    assert course.reason.startswith(
        "Part of the fixed phrase “of course”, which as a whole is an ad"
    )
    assert course.because == (3,)


def test_a_users_rule_is_said_to_be_theirs(tmp_path):
    (tmp_path / "r.cfgr").write_text("# It is an order.\n(the) + ? (fly) -> VB\n")
    [fly] = agts.load(rules=tmp_path / "r.cfgr").explain("See the fly.", words="fly").words
    assert fly.reason == (
        "A verb rather than a noun, because your rule says so after “the”. "
        "Its reason: it is an order."
    )
    assert fly.because == (1,)


def test_shares_in_words():
    said = ["about half the time", "two times in three", "nine times in ten", "nearly always"]
    assert list(map(how_often, [0.48, 0.68, 0.91, 1])) == said
