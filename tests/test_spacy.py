import os
import pickle
import shutil
import subprocess
import sys
import tomllib

import pytest

import agts
from tests import toy
from tests.conftest import ROOT

spacy = pytest.importorskip("spacy")

import agts.spacy  # noqa: E402

TEXT = 'The mice were hungry.  They said, "We can\'t stay."\n\nKitchens are warm.'


def pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("agts", config=config)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return pipeline()


def fields(doc):
    return [(token.text, token.tag_, token.pos_, token.lemma_) for token in doc]


def test_it_sets_what_agts_gives(nlp, penn):
    words = [each for each in fields(nlp(TEXT)) if not each[0].isspace()]
    assert words[1] == ("mice", "NNS", "NOUN", "mouse")
    expected = [(t.text, t.tag, t.upos, t.lemma) for s in penn.tag(TEXT) for t in s]
    assert [each[:3] for each in words] == [each[:3] for each in expected]
    assert words[-4] == expected[-4]


def test_white_space_is_tagged_as_spacy_tags_it_and_is_no_context(nlp):
    doc = nlp("They  walk\tto the \n walk.")
    assert {each[1:3] for each in fields(doc) if each[0].isspace()} == {("_SP", "SPACE")}
    assert [each for each in fields(doc) if each[1] != "_SP"] == fields(
        nlp("They walk to the walk.")
    )
    assert fields(nlp("")) == []
    assert fields(nlp(" \n")) == [(" \n", "_SP", "SPACE", " \n")]
    assert nlp("\u200b")[0].tag_


def test_it_sets_no_sentence_boundaries_and_obeys_those_that_are_set(nlp, penn):
    assert not nlp(TEXT).has_annotation("SENT_START")
    first, second = ["They", "saw", "the"], ["walk", "away", "now"]
    starts = [True, False, False] * 2
    doc = nlp(spacy.tokens.Doc(nlp.vocab, words=first + second, sent_starts=starts))
    expected = [pair for sentence in penn.tag_sents([first, second]) for pair in sentence]
    assert [each[:2] for each in fields(doc)] == expected
    assert [token.is_sent_start for token in doc] == starts


@pytest.mark.parametrize("batch_size", [1, 2, 100])
def test_a_batch_is_tagged_as_its_texts_are_alone(nlp, batch_size):
    texts = [TEXT, "", "walk", " ", "The", "walk was long.", ""]
    together = nlp.pipe(texts, batch_size=batch_size)
    assert list(map(fields, together)) == [fields(nlp(text)) for text in texts]


@pytest.mark.parametrize(("tagset", "tag"), [("c7", "AT"), ("c5", "AT0"), ("agts", "DT")])
def test_the_tagset_chooses_the_model(tagset, tag):
    nlp = pipeline(tagset=tagset)
    assert nlp("The mice")[0].tag_ == tag
    assert pipeline().from_bytes(nlp.to_bytes())("The mice")[0].tag_ == tag


def test_it_pickles(nlp):
    assert fields(pickle.loads(pickle.dumps(nlp))(TEXT)) == fields(nlp(TEXT))


def test_a_saved_pipeline_carries_the_users_files(tmp_path):
    (tmp_path / "words.txt").write_text("kitchens VBZ")
    (tmp_path / "mine.cfgr").write_text("(the) + ? (walk) -> VB")
    nlp = pipeline(
        model="lob", wordlists=[str(tmp_path / "words.txt")], rules=str(tmp_path / "mine.cfgr")
    )
    text = "Kitchens need the walk."
    expected = fields(nlp(text))
    assert [expected[place][1] for place in (0, 2, 3)] == ["VBZ", "ATI", "VB"]
    nlp.to_disk(tmp_path / "saved")
    data = nlp.to_bytes()
    (tmp_path / "words.txt").unlink()
    (tmp_path / "mine.cfgr").unlink()
    assert fields(spacy.load(tmp_path / "saved")(text)) == expected
    assert fields(pipeline().from_bytes(data)(text)) == expected


def test_a_saved_pipeline_carries_the_users_model(tmp_path):
    folder = toy.write_model(tmp_path / "model", "N V", special_txt="dogs N\nbark V")
    pipeline(model=str(folder)).to_disk(tmp_path / "saved")
    shutil.rmtree(folder)
    assert [token.tag_ for token in spacy.load(tmp_path / "saved")("dogs bark")] == ["N", "V"]


def test_faults_get_one_line(nlp):
    with pytest.raises(agts.AgtsError, match="no such model"):
        pipeline(model="missing")("A word.")
    with pytest.raises(agts.AgtsError, match="damaged"):
        pipeline().get_pipe("agts").from_bytes(nlp.get_pipe("agts").to_bytes()[:20])


def test_the_entry_point_registers_it_without_an_import(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    target = project["entry-points"]["spacy_factories"]["agts"]
    metadata = tmp_path / "agts-0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: agts\nVersion: 0\n")
    (metadata / "entry_points.txt").write_text(f"[spacy_factories]\nagts = {target}\n")
    script = "import spacy; n = spacy.blank('en'); n.add_pipe('agts'); print(n('Two mice')[1].tag_)"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=environment).strip() == b"NNS"
    )


def test_it_sets_morph():
    nlp = spacy.blank("en")
    nlp.add_pipe("agts")
    assert [str(token.morph) for token in nlp("Old boats!")] == ["Degree=Pos", "Number=Plur", ""]
