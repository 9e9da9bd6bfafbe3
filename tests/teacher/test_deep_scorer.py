import pickle
import shutil
import sys

import numpy as np
import pytest

import agts
from agts.core.batch import Words
from agts.scoring.opinion import Opinion
from agts.scoring.scorers import DeepScorer, SecondOpinion


class Insistent:
    """A teacher that wants one tag everywhere, and notes what it is asked."""

    classes = ()

    def __init__(self, tags, wanted):
        self.tags, self.asked = tags, []
        self._logs = np.where(np.array(tags) == wanted, 0, -30).astype(np.float32)

    def log_probabilities(self, sentences):
        self.asked += sentences
        tokens = sum(map(len, sentences))
        return np.tile(self._logs, (tokens, 1)), np.zeros((tokens, 0), np.float32)


def insisting(wanted, **options):
    tagger = agts.load("penn", **options)
    names, scorer = tagger.tagset.names, tagger.engine.scorer
    teacher = Insistent(names, wanted)
    opinion = SecondOpinion(teacher, names, 0.1)
    tagger.engine.scorer = DeepScorer(
        scorer.matrix, scorer.context, power=scorer.power, second_opinion=opinion
    )
    return tagger, teacher


def test_only_a_doubtful_sentence_is_asked_about_and_changed(penn):
    sure, doubtful = ["I", "am", "here", "."], ["blorf", "snarked", "walks"]
    tagger, teacher = insisting("VBZ")
    assert tagger.tag_sents([sure, doubtful])[1][2] == ("walks", "VBZ")
    assert teacher.asked == [doubtful]
    assert insisting("NNS")[0].tag_sents([sure, doubtful])[1][2] == ("walks", "NNS")
    both = Words.of([sure, doubtful])
    assert tagger.decide(both).p[:4] == pytest.approx(penn.decide(both).p[:4])


def test_a_users_wordlist_wins_over_the_teacher(tmp_path):
    (tmp_path / "words.txt").write_text("walks NNS JJ\n")
    tagger, _ = insisting("VBZ", wordlists=tmp_path / "words.txt")
    assert tagger.tag_sents([["blorf", "snarked", "walks"]])[0][2][1] != "VBZ"


def test_explain_names_the_teachers_factor():
    tagger, _ = insisting("VBZ")
    walks = tagger.explain("blorf snarked walks").words[2]
    assert "mainly because the neural model" in walks.reason
    assert walks.grounds[0].text == "the neural model"


def test_a_tag_that_the_teacher_never_learned_is_not_held_against_a_word():
    opinion = Opinion(["A", "B"], np.array([[-1, -4]], np.float32), np.array([0, -1]))
    token, offsets, code = np.array([0, 1]), np.array([0, 3, 5]), np.array([0, 1, 2, 0, 1])
    assert opinion.of_choices(token, offsets, "ABC", code).tolist() == [0, -3, 0, 0, 0]


def test_a_taught_model_has_a_deep_scorer_that_pickles(taught):
    tagger = pickle.loads(pickle.dumps(agts.load(taught, scorer="deep")))
    logs, _ = tagger.model.teacher.log_probabilities([["we", "will", "book", "the", "book", "."]])
    tags = [tagger.model.teacher.tags[at] for at in logs.argmax(axis=1)]
    assert tags == ["PP", "MD", "VB", "AT", "NN", "."]


def test_a_damaged_or_missing_head_gets_one_line(cli, taught, tmp_path):
    model = shutil.copytree(taught, tmp_path / "model")
    (tmp_path / "note.txt").write_text("we fly.")
    command = ("tag", tmp_path / "note.txt", "--model", model, "--scorer", "deep")
    (model / "head.npz").write_bytes(b"junk")
    assert "head.npz: is damaged" in cli(*command).err
    (model / "head.npz").unlink()
    assert "train it with --teach" in cli(*command).err


def test_without_the_extra_one_line_says_what_to_install(cli, taught, monkeypatch):
    monkeypatch.setitem(sys.modules, "transformers", None)
    result = cli("tag", __file__, "--model", taught, "--scorer", "deep")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert ".[deep]" in result.err


def test_without_a_network_one_line_says_what_to_do(cli, taught, tmp_path, monkeypatch):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    model = shutil.copytree(taught, tmp_path / "model")
    settings = (model / "model.toml").read_text()
    encoder = agts.load(model).model.folder.setting("teacher", "encoder", "")
    (model / "model.toml").write_text(settings.replace(encoder, "not-cached"))
    result = cli("tag", __file__, "--model", model, "--scorer", "deep")
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert "cannot get the encoder not-cached" in result.err
