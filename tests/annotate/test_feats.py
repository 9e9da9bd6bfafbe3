import json
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import agts
from agts.annotate.feats import FeatsChooser, FeatsRule, read_feats
from agts.annotate.feats_clues import CLUES, clues_of
from agts.core.batch import Words
from agts.core.spelling import fold
from agts.errors import AgtsError
from agts.model.folder import FEATS, SHIPPED

PAST = "Mood=Ind|Number={}|Person={}|Tense=Past|VerbForm=Fin"


def feats_of(tagger, text):
    return {token.text: token.feats for sentence in tagger.tag(text) for token in sentence}


@pytest.mark.parametrize("model", SHIPPED)
@pytest.mark.parametrize(
    ("text", "word", "feats"),
    [
        ("The dogs barked.", "dogs", "Number=Plur"),
        ("The dogs barked.", "barked", PAST.format("Plur", 3)),
        ("The owner of the dogs arrived.", "arrived", PAST.format("Sing", 3)),
        ("Yesterday we finally arrived.", "arrived", PAST.format("Plur", 1)),
        ("The dogs barked.", ".", ""),
        ("She has written a book.", "written", "Tense=Past|VerbForm=Part"),
        ("The book was written in May.", "written", "Tense=Past|VerbForm=Part|Voice=Pass"),
        ("Give me the book.", "Give", "Mood=Imp|VerbForm=Fin"),
        ("She will give me the book.", "give", "VerbForm=Inf"),
        ("She will give me the book.", "me", "Case=Acc|Number=Sing|Person=1|PronType=Prs"),
        ("The man who came is here.", "who", "PronType=Rel"),
        ("Who came?", "Who", "PronType=Int"),
    ],
)
def test_every_shipped_model_gives_features(model, text, word, feats):
    assert feats_of(agts.load(model), text)[word] == feats


def test_a_genitive_that_is_one_token_has_its_nouns_features(lob):
    found = feats_of(lob, "Mary's hat lay on the engine's cover, by the boys' coats.")
    assert found["Mary's"] == found["engine's"] == "Number=Sing"
    assert found["boys'"] == "Number=Plur"


def test_the_conventions_of_either_treebank_can_be_chosen(penn):
    text = "You ran quickly."
    assert feats_of(penn, text)["quickly"] == ""
    assert feats_of(penn, text)["You"] == "Case=Nom|Person=2|PronType=Prs"
    like_gum = feats_of(agts.load("penn", feats_like="gum"), text)
    assert like_gum["quickly"] == "Degree=Pos"
    assert like_gum["You"] == "Case=Nom|Number=Sing|Person=2|PronType=Prs"
    with pytest.raises(AgtsError, match="like those of pud; choose from ewt, gum"):
        agts.load("penn", feats_like="pud")


def test_they_are_written_in_conllu_and_jsonl(cli, tmp_path):
    (path := tmp_path / "a.txt").write_text("The dogs barked.")
    rows = [line.split("\t") for line in cli("tag", path, "--format", "conllu").out.splitlines()]
    assert [row[5] for row in rows if row[0] in ("2", "4")] == ["Number=Plur", "_"]
    tokens = json.loads(cli("tag", path, "--format", "jsonl").out)["tokens"]
    assert [tokens[1]["feats"], tokens[3]["feats"]] == ["Number=Plur", None]


def test_the_file_is_not_parsed_until_features_are_asked_for():
    tagger = agts.load("penn")
    [[token]] = tagger.tag("dogs")
    assert token.lemma == "dog"
    assert "feats" not in vars(tagger.engine)
    assert token.feats == "Number=Plur"
    assert feats_of(pickle.loads(pickle.dumps(tagger)), "dogs") == {"dogs": "Number=Plur"}


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("NNX Number=Sing", "there is no tag NNX"),
        ("NN", "the features cannot be read"),
        ("NN Singular", "the features cannot be read"),
        ("NN Number=Sing colour=red", "`colour=red` is no test"),
    ],
)
def test_a_faulty_line_is_named(penn, line, problem):
    folder = replace(penn.model.folder, texts={FEATS: f"# Mine\n{line}\n"})
    with pytest.raises(AgtsError, match=f"feats.txt:2: {problem}"):
        list(read_feats(folder, penn.tagset))


WORDS = st.sampled_from(["the", "dogs", "I", "ran", "and", "not", "of", "."])


@given(st.lists(st.lists(WORDS, min_size=1, max_size=6), min_size=1, max_size=3), st.data())
def test_the_last_line_that_fits_holds_and_no_clue_leaves_its_sentence(penn, sentences, data):
    def clues(some):
        decision = penn.decide(words := Words.of(some))
        clues = clues_of(words, penn.tagset, decision.own_tag, decision.upos)
        values, codes = clues.values, clues.table()
        return [dict(zip(CLUES, row, strict=True)) for row in np.array(values)[codes.T].tolist()]

    tokens = clues(sentences)
    assert tokens == [token for sentence in sentences for token in clues([sentence])]
    rules = []
    for number in range(6):
        token = data.draw(st.sampled_from(tokens))
        names = data.draw(st.sets(st.sampled_from(list(CLUES)), max_size=3)) | {"tag"}
        rules.append(FeatsRule({name: token[name] for name in names}, f"Line={number}"))
    decision = penn.decide(words := Words.of(sentences))
    found = FeatsChooser(rules, penn.tagset).column(words, decision.own_tag, decision.upos)
    assert found.strings() == [
        ["", *(feats for tests, feats in rules if tests.items() <= token.items())][-1]
        for token in tokens
    ]


def test_two_clues_that_have_no_value_are_told_apart(penn):
    rules = [
        FeatsRule({"tag": "UH", "next": ""}, "Place=Last"),
        FeatsRule({"tag": "UH", "previous": ""}, "Place=First"),
    ]
    decision = penn.decide(Words.of([["oh", "oh", "oh"]]))
    chooser, tags = FeatsChooser(rules, penn.tagset), np.full(3, penn.tagset.number["UH"])
    found = chooser.column(decision.lattice.words, tags, decision.upos)
    assert found.strings() == ["Place=First", "", "Place=Last"]


@given(st.lists(st.text("aZ7.-'`’éÉﬁ語", min_size=1, max_size=7), min_size=1, max_size=20))
def test_a_words_spelling_gives_the_clues_that_plain_strings_would(penn, forms):
    decision = penn.decide(words := Words.of([forms]))
    clues = clues_of(words, penn.tagset, decision.own_tag, decision.upos)
    found = {
        name: [clues.values[code] for code in row]
        for name, row in zip(CLUES, clues.table(), strict=True)
    }
    assert found["word"] == [fold(form) for form in forms]
    assert found["ending"] == [fold(form)[-2:] for form in forms]
    shapes = [re.sub("7+", "0", re.sub("a+", "x", form)) for form in forms]
    assert found["shape"] == [re.sub("ZZ+", "ZZ", shape).replace("Z", "X") for shape in shapes]
