from collections import Counter

import pytest

from agts.core.tagset import Tag, Tagset
from agts.model.folder import SHIPPED
from agts.training.lists.closed_classes import closed_tags, with_evidence_only

KINDS = {"NN": "noun", "VB": "verb", "MD": "auxiliary", "IN": "preposition"}
TAGSET = Tagset([Tag(name, "", kind) for name, kind in KINDS.items()])
GOLD = Counter({("can", "MD"): 2, ("till", "IN"): 1, ("sue", "IN"): 1})


def pruned(line, name="special.txt", extra=""):
    return with_evidence_only({name: line, "extra.txt": extra}, TAGSET, GOLD)[name]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("wash VB:40 NN:20 MD@:0.9", "wash VB:40 NN:20"),
        ("sue VB:50 IN@:1", "sue VB:50"),
        ("lathe NN:1.5 IN:0.5", "lathe NN:1.5"),
    ],
)
def test_a_stray_use_or_a_guess_is_no_evidence(before, after):
    assert pruned(before) == after == pruned(after)


@pytest.mark.parametrize(
    "line",
    ["Can NN:300 MD%:1", "till NN:5 IN:1", "need VB:900 MD%:6", "abaft IN:0.6 NN:0.4", "# a MD NN"],
)
def test_an_attested_tag_stays(line):
    assert pruned(line) == line


def test_an_entry_of_extra_txt_stays():
    assert pruned("wilt VB:30 MD@:1", extra="wilt VB:30 MD@:1") == "wilt VB:30 MD@:1"


def test_an_ending_offers_a_closed_class_only_if_most_of_its_words_have_it():
    assert (
        pruned("-the IN:35 NN:30 MD:20\n-dl MD:3 NN:2", "suffixes.txt")
        == "-the NN:30\n-dl MD:3 NN:2"
    )


@pytest.mark.parametrize("model", SHIPPED)
def test_no_shipped_model_offers_a_closed_class_to_these_words(request, model):
    tagger = request.getfixturevalue(model)
    for word in ("lathe", "wash", "dose", "papaya", "blorthe"):
        assert closed_tags(tagger.tagset).isdisjoint(
            tagger.engine.lexicon.lookup(word).entry.shares
        )
