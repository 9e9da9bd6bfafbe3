import re

import pytest

from agts.core.tagset import Tagset
from agts.errors import AgtsError
from agts.formats.tagged.reader import read_corpus
from agts.training.tag_mapping.conversion import Conversion
from tests.conftest import ROOT

TAGSET = Tagset.read(ROOT / "wordlists/claws/tagset.tsv")
C5 = """AJ0 AJC AJS AT0 AV0 AVP AVQ CJC CJS CJT CRD DPS DT0 DTQ EX0 ITJ NN0 NN1 NN2 NP0 ORD PNI PNP
PNQ PNX POS PRF PRP PUL PUN PUQ PUR TO0 UNC VBB VBD VBG VBI VBN VBZ VDB VDD VDG VDI VDN VDZ VHB VHD
VHG VHI VHN VHZ VM0 VVB VVD VVG VVI VVN VVZ XX0 ZZ0"""


@pytest.fixture(scope="module")
def conversion():
    return Conversion.read(ROOT / "corpora/ud-to-c7.map")


def treebank(path, *sentences):
    """A word is `form/XPOS/head/deprel`, then any lemma and features. `+` leaves out a space."""
    lines = []
    for sentence in sentences:
        for number, (word, gap) in enumerate(re.findall(r"([^\s+]+)(\+?)", sentence), 1):
            form, xpos, head, deprel, lemma, feats, *_ = *word.split("/"), "", ""
            cells = [number, form, lemma or form.lower(), "X", xpos, feats or "_", head, deprel]
            lines.append("\t".join(map(str, [*cells, "_", "SpaceAfter=No" if gap else "_"])))
        lines.append("")
    path.write_text("\n".join(lines), "utf-8")
    return read_corpus([path]).sentences


def text(sentence):
    return "".join(w + " " * s for w, s in zip(sentence.words, sentence.space_after, strict=True))


CASES = {
    "Be/VB/2/cop/be/VerbForm=Fin quick/JJ/0/root": "Be_VB0 quick_JJ",
    "We/PRP/3/nsubj can/MD/3/aux do/VB/0/root/do/VerbForm=Inf": "We_PPIS2 can_VM do_VDI",
    "a/DT/5/det five/CD/4/nummod+-/HYPH/2/punct+year/NN/5/compound plan/NN/0/root": (
        "a_AT1 five-year_JJ plan_NN1"
    ),
    "$/$/0/root+5/CD/1/nummod or/CC/5/cc 9/CD/5/nummod+%/NN/1/conj": "$5_NNU or_CC 9%_NNU",
    "dogs/NNS/0/root that/WDT/3/nsubj bark/VBP/1/acl:relcl": "dogs_NN2 that_CST bark_VV0",
    "Ask/VB/0/root/ask/VerbForm=Fin if/IN/4/mark it/PRP/4/nsubj fits/VBZ/1/ccomp": (
        "Ask_VV0 if_CSW it_PPH1 fits_VVZ"
    ),
    "Do/VB/4/aux n't/RB/4/advmod/not be/VB/4/cop/be/VerbForm=Fin late/JJ/0/root": (
        "Do_VD0 n't_XX be_VBI late_JJ"
    ),
    "It/PRP/0/root 's/VBZ/1/aux/be just/RB/1/advmod been/VBN/1/cop/be": (
        "It_PPH1 's_VHZ just_RR been_VBN"
    ),
    "after/IN/2/mark eating/VBG/0/root": "after_II eating_VVG",
    "after/IN/3/mark we/PRP/3/nsubj ate/VBD/0/root": "after_CS we_PPIS2 ate_VVD",
    "Oxford/NNP/2/compound University/NNP/0/root": "Oxford_NP1 University_NN1",
    "Mrs/NNP/2/nmod:desc Ann/NNP/0/root Church/NNP/2/flat": "Mrs_NNB Ann_NP1 Church_NP1",
    "Baker/NNP/2/compound Street/NNP/0/root": "Baker_NP1 Street_NNL1",
    "both/CC/2/cc:preconj 1/CD/0/root and/CC/4/cc 2/CD/2/conj": "both_RR 1_MC1 and_CC 2_MC",
}


def test_sentences_take_the_tags_of_the_guidelines(conversion, tmp_path):
    converted = conversion.apply(treebank(tmp_path / "a.conllu", *CASES))
    tagged = [" ".join(map("_".join, zip(s.words, s.tags, strict=True))) for s in converted]
    assert tagged == list(CASES.values())


def test_a_treebank_keeps_its_characters_and_gets_only_c7_tags(conversion, shared):
    before = read_corpus([shared / "corpora/gum/dev.conllu.gz"]).sentences
    after = conversion.apply(before)
    assert list(map(text, after)) == list(map(text, before))
    assert {tag for sentence in after for tag in sentence.tags} <= set(TAGSET.names)
    assert all(len(s.words) == len(s.upos) == len(s.lemmas) == len(s.heads) for s in after)


def test_the_c5_column_is_the_whole_of_c5():
    assert set(TAGSET.spelt("c5")[1:]) == set(C5.split())


def test_a_joined_word_has_its_heads_columns(tmp_path):
    words = (
        "two/CD/4/nummod film/NN/4/compound+-/HYPH/2/punct+makers/NNS/5/nsubj/maker left/VBD/0/root"
    )
    (joined,) = Conversion("HYPH -> join").apply(treebank(tmp_path / "a.conllu", words))
    assert (joined.words, joined.tags) == (["two", "film-makers", "left"], ["CD", "NNS", "VBD"])
    assert (joined.lemmas[1], joined.heads, joined.deprels[1]) == ("film-maker", [2, 3, 0], "nsubj")


def test_a_space_keeps_words_apart(tmp_path):
    words = "pre/AFX/0/root+-/HYPH/1/punct war/NN/1/conj"
    (kept,) = Conversion("HYPH -> join").apply(treebank(tmp_path / "a.conllu", words))
    assert kept.words == ["pre", "-", "war"]


def test_a_line_tests_and_sets_other_columns(tmp_path):
    mapping = Conversion("VBN [deprel=amod] [head.lemma!=cat] -> JJ [lemma={word}]")
    phrases = [f"Tired/VBN/2/amod/tire {noun}s/NNS/0/root/{noun}" for noun in ("dog", "cat")]
    converted = mapping.apply(treebank(tmp_path / "a.conllu", *phrases))
    assert [(s.tags[0], s.lemmas[0]) for s in converted] == [("JJ", "tired"), ("VBN", "tire")]


def test_an_unknown_column_is_refused():
    with pytest.raises(AgtsError, match=r"1: \[lema=go\] names no column"):
        Conversion("VB [lema=go] -> VVI")


def test_a_corpus_with_no_dependencies_is_refused(conversion, tmp_path):
    with pytest.raises(AgtsError, match="has no HEAD and DEPREL"):
        conversion.apply(treebank(tmp_path / "a.conllu", "It/PRP/_/_ is/VBZ/_/_ so/RB/_/_ " * 3))
