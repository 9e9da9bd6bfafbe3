import dataclasses
import math
import pickle
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import agts
from agts.explain.lines import rule_line
from agts.pipeline.engine import Options
from tests import toy
from tests.conftest import QUICK_SCORERS, ROOT

TEXT = (ROOT / "corpora" / "T1.lib").read_text()[:2500] + (
    "\n\nThe unzorbed frobs can't re-enter Blenkinsop's 3rd well-glimmed hall in order to WIN."
)


@cache
def model(name):
    return agts.load(name).model


@pytest.fixture
def paper(tmp_path):
    """The figures of the AGTS paper's section 5.4."""
    values = (
        "--- CD 1;CD VBG 1.1;CD JJ 41.8;CD NN 26.3;VBG NNS 32.2;VBG VBZ 0.4;JJ NNS 175.4;"
        "JJ VBZ 0.3;NN NNS 13.1;NN VBZ 13.1;NNS . 133.7;VBZ . 30.2"
    )
    folder = toy.write_model(
        tmp_path,
        "CD VBG JJ NN NNS VBZ .",
        special_txt="four CD\ncutting VBG JJ NN@\ntools NNS VBZ\n. .",
        matrix_tsv=values.replace(";", "\n"),
    )
    return agts.load(folder, scorer="rarity")


def test_the_papers_six_paths(paper):
    [span] = paper.explain("four cutting tools.", paths=10).spans
    assert (span.words, span.count) == (("four", "cutting", "tools", "."), 6)
    assert [" ".join(path.tags[1:-1]) for path in span.paths] == [
        "JJ NNS",
        "NN NNS",
        "NN VBZ",
        "VBG NNS",
        "JJ VBZ",
        "VBG VBZ",
    ]
    assert (span.paths[1].matrix, span.paths[1].weights) == ((26.3, 13.1, 133.7), (0.5, 1))
    values = [round(float(path.value), 1) for path in span.paths]
    assert values[1:] == [23031.8, 5202.4, 4735.7, 378.7, 13.3]


@pytest.mark.parametrize("name", ["lob", "penn"])
@pytest.mark.parametrize("scorer", QUICK_SCORERS)
def test_it_cannot_disagree_with_tag(name, scorer):
    tagger = agts.Tagger(model(name), Options(scorer=scorer, cutoff=0))
    explanation, sentences = tagger.explain(TEXT), tagger.tag(TEXT)
    assert explanation.sentences == tuple(tuple((t.text, t.tag) for t in s) for s in sentences)
    assert len(explanation.words) == sum(map(len, sentences))
    for word in explanation.words:
        token = sentences[word.sentence][word.place]
        for field in ("text", "start", "end", "tag", "p", "by"):
            assert getattr(word, field) == getattr(token, field)
        removed = {
            offer.tag: offer.removed_by
            and f"{Path(offer.removed_by.path).name}:{offer.removed_by.number}"
            for offer in word.offers
        }
        assert removed == {each.tag: each.removed_by for each in token.candidates}
        assert word.entries
        assert not word.dropped
        assert (word.rival is not None) == (word.by == scorer or word.p < 0.99)
        assert word.rival != word.tag
    for span in explanation.spans:
        inner = sentences[span.sentence][span.place : span.place + len(span.words) - 2]
        assert list(span.paths[0].tags[1:-1]) == [token.tag for token in inner]
        assert len(span.paths) == min(3, span.count)
        values = [float(path.value) for path in span.paths]
        assert values == pytest.approx(sorted(values, reverse=True))
        for path, value in zip(span.paths, values, strict=True):
            assert math.prod(path.matrix + path.weights) == pytest.approx(value)


def test_each_line_is_where_it_is_said_to_be(lob):
    lines = cache(lambda path: Path(path).read_text(encoding="utf-8").split("\n"))
    words = lob.explain(TEXT).words
    entries = {line for word in words for line in word.entries}
    assert {Path(line.path).name for line in entries} >= {
        "special.txt",
        "suffixes.txt",
        "stems.txt",
    }
    for line in entries:
        assert lines(line.path)[line.number - 1].startswith(line.text)
    removers = {offer.removed_by for word in words for offer in word.offers} - {None}
    assert removers
    grammar = lob.engine.grammar
    assert removers <= {rule_line(grammar, number) for number in range(len(grammar.sources))}


def test_the_users_own_lines_are_named(tmp_path):
    (tmp_path / "w.txt").write_text("kitchen RB\n# Later wins\nkitchen NN VB  # mine\n")
    (tmp_path / "r.cfgr").write_text("\n(the) + ? -> ~NN\n")
    tagger = agts.load(wordlists=tmp_path / "w.txt", rules=tmp_path / "r.cfgr")
    [word] = tagger.explain("The kitchen.", words="kitchen").words
    assert list(map(str, word.entries)) == [f"{tmp_path / 'w.txt'}:3: kitchen NN VB"]
    [removed] = [offer for offer in word.offers if offer.tag == "NN"]
    assert str(removed.removed_by) == f"{tmp_path / 'r.cfgr'}:2: (the) + ? -> ~NN"
    said = "Removed NN by r.cfgr:2: After “the”, a word cannot be NN. (the) + ? -> ~NN"
    assert said in " ".join(str(word).split())


def test_two_files_of_one_name_are_told_apart_and_give_their_own_reasons(tmp_path):
    rules = {"a": "# Not a verb.\n(the) + ? -> ~VB", "b": "(the) + ? -> ~JJ  # No adjective."}
    for folder, text in rules.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "r.cfgr").write_text(text)
    tagger = agts.load(rules=[tmp_path / folder / "r.cfgr" for folder in rules])
    [word] = tagger.explain("The light.", words="light").words
    lines = {offer.tag: offer.removed_by for offer in word.offers}
    assert (lines["VB"].label, lines["VB"].reason) == ("a/r.cfgr:2", "Not a verb.")
    assert (lines["JJ"].label, lines["JJ"].reason) == ("b/r.cfgr:1", "No adjective.")
    assert {"a/r.cfgr:2", "b/r.cfgr:1"} <= {
        c.removed_by for c in tagger.tag("The light.")[0][1].candidates
    }


def test_a_text_can_be_narrowed_to_some_words(lob):
    text = "Walk on. It is late. We don’t walk the dog in to town."

    def narrowed(words):
        return [word.text for word in lob.explain(text, words=words).words]

    assert narrowed("WALK") == ["Walk", "walk"]
    assert narrowed(["don't", "the dog"]) == ["do", "n’t", "the", "dog"]
    assert narrowed(["into", "the dog", "wal", ""]) == ["the", "dog"]
    explanation = lob.explain(text, words="walk")
    assert [word.sentence for word in explanation.words] == [0, 1]
    assert len(explanation.sentences) == 2
    assert all({"Walk", "walk"} & set(span.words[1:-1]) for span in explanation.spans)


def test_another_tagset_is_shown_beside_the_models_own():
    [word] = agts.load(tagset="upos").explain("Two mice ran.", words="mice").words
    assert (word.tag, word.own_tag) == ("NOUN", "NNS")
    assert str(word).startswith("mice  NOUN\n  A common noun: ")
    assert "NNS plural noun, written NOUN (p " in str(word)


def test_the_values_are_plain_and_frozen(lob):
    explanation = lob.explain("The walk was long.")
    assert isinstance(explanation, agts.Explanation)
    assert pickle.loads(pickle.dumps(explanation)) == explanation
    assert len(pickle.dumps(explanation)) < 10_000
    assert dataclasses.asdict(explanation)["words"][1]["text"] == "walk"
    with pytest.raises(dataclasses.FrozenInstanceError):
        explanation.words[0].tag = "NN"


def test_bad_arguments(lob):
    assert lob.explain("").words == lob.explain("A walk.", paths=0).spans == ()
    with pytest.raises(ValueError, match="paths"):
        lob.explain("A walk.", paths=-1)
    with pytest.raises(TypeError, match="string"):
        lob.explain(["A", "walk"])


def test_a_span_beyond_the_range_of_a_float(paper):
    explanation = paper.explain("four " + "cutting tools " * 400 + ".", words="four cutting")
    assert explanation.spans[0].count > 10**100
    assert max(map(len, str(explanation).split("\n"))) <= 80


@given(text=st.text(max_size=40))
def test_any_text_is_explained_without_control_characters(lob, text):
    explanation = lob.explain(text)
    assert [word.tag for word in explanation.words] == [t.tag for s in lob.tag(text) for t in s]
    assert not set(str(explanation)) & set("\x1b\r\t\x00\x9b\u202e")
