"""Wordlists, rules and the reference commands in the output tagset."""

import pickle
import re
from functools import cache

import pytest

import agts
from agts.errors import AgtsError
from agts.pipeline.engine import Options, UserFile
from agts.tagger import MODEL_OF_TAGSET


@cache
def model(name):
    return agts.load(name).model


def tagger(tagset, wordlist="", rules="", name=None):
    wordlists, rules = ([UserFile("mine", text)] * bool(text) for text in (wordlist, rules))
    options = Options(tagset, wordlists=wordlists, rules=rules)
    return agts.Tagger(model(name or MODEL_OF_TAGSET[tagset]), options)


def word(tagger, text, word):
    return tagger.explain(text, words=word).words[0]


@pytest.mark.parametrize(
    ("tagset", "entry", "text", "tag", "own_tag"),
    [
        ("c5", "fly AJ0", "The fly can fly.", "AJ0", "JJ"),
        ("c5", "fly JJ", "The fly can fly.", "AJ0", "JJ"),
        ("c5", "Monday NP0", "Come on Monday.", "NP0", "NPD1"),
        ("c5", "zorb VVI AJ0@", "We will zorb it.", "VVI", "VVI"),
        ("upos", "fly ADJ", "The fly can fly.", "ADJ", "JJ"),
        ("upos", "has VERB", "She has gone.", "VERB", "VBZ"),
        ("upos", "has AUX", "She has a car.", "AUX", "VBZ"),
        ("upos", "has AUX VERB", "She has a car.", "VERB", "VBZ"),
        ("upos", "of SCONJ", "The end of it.", "SCONJ", "IN"),
        ("upos", "New PROPN", "We like New York.", "PROPN", "NNP"),
        ("upos", "zorbs VERB", "The zorbs are here.", "VERB", "VBZ"),
    ],
)
def test_an_entry_in_the_tags_on_show(tagset, entry, text, tag, own_tag):
    found = word(tagger(tagset, entry), text, entry.split()[0])
    assert (found.tag, found.own_tag) == (tag, own_tag)
    if len(entry.split()) == 2:
        assert found.p == pytest.approx(1)
        assert "your wordlist gives" in found.reason


@pytest.mark.parametrize("tagset", ["c5", "upos"])
def test_every_tag_on_show_can_be_given_to_a_word(tagset):
    own = model(MODEL_OF_TAGSET[tagset]).tagset
    names = sorted({name for each in own.spelt(tagset)[1:] for name in each.split()})
    words = ["z" + "".join(chr(97 + int(digit)) for digit in f"{n:03}") for n in range(len(names))]
    entries = "\n".join(map(" ".join, zip(words, names, strict=True)))
    assert [tag for _, tag in tagger(tagset, entries).tag_sents([words])[0]] == names


@pytest.mark.parametrize(
    ("tagset", "rule", "text", "name", "tag"),
    [
        ("c5", "AT0 + ? -> AJ0", "We saw the light.", "light", "AJ0"),
        ("c5", "NN1 + ? -> NN2", "The day ends well.", "ends", "NN2"),
        ("c5", "NN1 + ? -> NN2\nAT + ? -> ~VV0", "The day ends well.", "ends", "VVZ"),
        ("c5", "AT0 + ? + PU- -> ~NN-/VV-", "We saw the light.", "light", "AJ0"),
        ("upos", "DET + ? + PUNCT -> ADJ", "We saw the light.", "light", "ADJ"),
        ("upos", "DET + ? -> VERB", "We saw the fly.", "fly", "VERB"),
        ("upos", "DET + ? -> PRON", "We saw the kitchen.", "kitchen", "NOUN"),
        ("upos", "--- + PRON + ? (has) -> VERB", "She has gone.", "has", "VERB"),
        ("upos", "--- + ? (has) -> VERB", "She has gone.", "has", "AUX"),
        ("upos", "? (new) + PROPN -> ~ADJ", "We like New York.", "New", "PROPN"),
        ("upos", "DT + ? -> ADJ", "We saw the light.", "light", "ADJ"),
        ("upos", "DT + ? -> JJ", "We saw the light.", "light", "ADJ"),
    ],
)
def test_a_rule_in_the_tags_on_show(tagset, rule, text, name, tag):
    assert word(tagger(tagset, rules=rule), text, name).tag == tag


def test_a_rule_of_classes_is_named_and_holds_in_a_long_text_and_after_pickling():
    mine = pickle.loads(pickle.dumps(tagger("upos", rules="PRON + ? (has) -> VERB")))
    assert {(s[1].tag, s[1].by) for s in mine.tag("She has gone. " * 60)} == {
        ("VERB", "rule mine:1")
    }
    assert (
        word(mine, "She has gone.", "has").reason
        == "A verb, because your rule says so after “She”."
    )
    assert mine.tag("") == []


def test_a_rule_is_shown_as_it_was_written():
    light = word(tagger("c5", rules="AT0 + ? -> AJ0"), "We saw the light.", "light")
    assert {offer.removed_by.text for offer in light.offers if offer.removed_by} == {
        "AT0 + ? -> AJ0"
    }


def test_a_slip_is_answered_in_the_tags_on_show():
    with pytest.raises(AgtsError, match=r"mine:1:5: AJO is not .* did you mean AJ\w\?"):
        tagger("c5", "fly AJO")
    with pytest.raises(AgtsError, match="did you mean NOUN"):
        tagger("upos", rules="DET + ? -> NOUNS")


def test_rules_check_takes_the_tagset(cli, tmp_path):
    (tmp_path / "w.txt").write_text("fly AJ0 NN1\n")
    (tmp_path / "c5.cfgr").write_text("AT0 + ? (fly) -> AJ0\n? (day) -> AJ0\n")
    out = cli("rules", "check", "--tagset", "c5", tmp_path / "w.txt", tmp_path / "c5.cfgr")
    assert out.status == 0
    assert re.findall(r"cfgr:(\d):1: warning\[never-fires\]", out.out + out.err) == ["2"]
    (tmp_path / "ud.cfgr").write_text("PRON + ? (has) -> VERB\n? (has) -> NUM\n")
    out = cli("rules", "check", "--tagset", "upos", tmp_path / "ud.cfgr")
    assert re.findall(r"cfgr:(\d):1: warning\[never-fires\]", out.out + out.err) == ["2"]


def test_tags_and_lookup_take_the_tagset(cli):
    key = cli("tags", "--tagset", "c5").out
    assert {"AJ0", "NN1", "VM0", "PUN"} <= set(re.findall(r"(?m)^  (\S+)", key))
    assert "NNT1" not in key
    assert "stands for" not in key
    assert re.search(r"Model’s +NN1 .*NNT1", cli("tags", "--tagset", "c5", "nn1").out)
    assert re.search(r"Tags +NN1 +100%", cli("lookup", "--tagset", "c5", "day").out)
    assert re.search(r"Tags +VERB +\d", cli("lookup", "--tagset", "upos", "goes").out)
    assert cli("tags", "--tagset", "c6").err.startswith(
        "agts: this model cannot write the tagset c6"
    )


def test_a_rule_is_measured_on_a_corpus_in_the_tags_on_show(cli, tmp_path):
    (tmp_path / "g.txt").write_text("We_PNP saw_VVD the_AT0 light_NN1 that_DT0 day_NN1 ._PUN\n")
    (tmp_path / "r.cfgr").write_text("AT0 + ? -> AJ0\n")
    out = cli(
        "rules", "check", tmp_path / "r.cfgr", "--tagset", "c5", "--gold", tmp_path / "g.txt"
    ).out
    assert re.search(r"1 +1 +1 +100.00% +-1 +AT0 \+ \? -> AJ0", out)
