import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import agts
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.model.folder import read_folder
from agts.training.counts import Tokens
from agts.training.folds import calibration_numbers, fold_numbers
from agts.training.taught import TaughtSentence, second_thoughts, targets
from agts.training.teacher.choosing import choose
from tests.toy_language import toy_corpus

TAGSET = Tagset.parse("tag\nNN\nVB\nJJ\n", Path("tagset.tsv"))


def test_a_word_of_the_raw_text_enters_the_wordlist_with_the_teachers_tag(taught):
    tagger = agts.load(taught)
    assert "glimp" in tagger.model
    assert tagger.tag_sents([["we", "will", "glimp"]])[0][2] == ("glimp", "VB")
    assert read_folder(taught).setting("teacher", "tokens", 0) == 23


def test_a_taught_model_tags_without_pytorch(taught):
    script = f"import sys, agts; agts.load({taught!r}).tag('we fly.'); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "agts.tagger" in run.stdout.split()
    assert "torch" not in run.stdout.split()


def test_a_second_run_repeats_no_slow_step_and_gives_the_same_model(cli, teach_command, taught):
    before = read_folder(taught)
    again = cli(*teach_command)
    assert "Tagging the raw text" in again.err
    for step in ("Finding doubtful", "Encoding the", "Training the teacher"):
        assert step not in again.err
    assert read_folder(taught) == before


def test_a_stopped_run_does_only_what_was_left(cli, teach_command, taught):
    before = read_folder(taught)
    (index,) = Path(f"{taught}.teaching").glob("*/raw/*.npz")
    index.rename(index.with_suffix(".part"))
    again = cli(*teach_command)
    assert "Encoding the raw text" in again.err
    assert "Encoding the corpus" not in again.err
    assert read_folder(taught) == before


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        (["--encoder", "x"], "--encoder needs --teach"),
        (["--teach", "x", "--no-weights"], "--no-weights does not apply with --teach"),
    ],
)
def test_options_that_do_not_go_together(cli, tmp_path, options, problem):
    result = cli("train", "corpus", *options, "-o", tmp_path / "model")
    assert result.status == 2
    assert problem in result.err


def test_bad_raw_text_or_a_bad_encoder_gets_one_line(cli, tmp_path, teach_command):
    train = [*teach_command[:2], "-o", tmp_path / "model"]
    (tmp_path / "digits.txt").write_text("1 2 3")
    for raw, encoder, problem in (
        (tmp_path / "missing.txt", teach_command[5], "missing.txt: "),
        (tmp_path / "digits.txt", teach_command[5], "has no sentences of prose"),
        (teach_command[3], tmp_path, "is no Hugging Face encoder"),
    ):
        result = cli(*train, "--teach", raw, "--encoder", encoder)
        assert result.status == 1
        assert problem in result.err.splitlines()[-1]
    assert not (tmp_path / "model").exists()


def test_without_the_extra_one_line_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    (tmp_path / "toy.pos").write_text(toy_corpus())
    result = cli("train", tmp_path / "toy.pos", "--teach", tmp_path, "-o", tmp_path / "model")
    assert result.status == 1
    assert result.err.count("\n") == 1
    assert ".[deep]" in result.err


def test_the_most_doubtful_sentences_are_chosen_and_a_small_source_is_heard():
    large = {f"large {number}": (number / 1000, 10) for number in range(900)}
    small = {f"small {number}": (0.0, 10) for number in range(100)}
    chosen = choose([large, small], 2000)
    assert len(chosen) == pytest.approx(200, abs=2)
    assert sum(text in small for text in chosen) == pytest.approx(50, abs=1)
    assert {f"large {number}" for number in range(790, 900)} <= set(chosen)
    assert choose([large, small], 10**6) == [*large, *small]


def test_a_taught_word_is_learned_by_the_teachers_probabilities():
    nn, vb, jj = map(TAGSET.number.get, ("NN", "VB", "JJ"))
    ranks = {"ranked_tags": np.array([[vb, nn, jj]]), "ranked_p": np.array([[0.75, 0.25, 0]])}
    sentences = [GoldSentence(["fly"], ["NN"]), TaughtSentence(["fly"], ["VB"], **ranks)]
    found = targets(sentences, TAGSET, np.array([0, 0, 1, 1]), np.array([nn, vb, nn, vb]))
    assert found.tolist() == [1, 0, 0.25, 0.75]


def test_a_word_that_only_the_teacher_met_once_is_not_counted():
    gold = [GoldSentence(["a", "b"], ["NN", "NN"])]
    taught = [GoldSentence(["b", "c", "d", "d"], ["NN"] * 4)]
    assert set(Tokens.of(gold, TAGSET, taught).word_counts()) == {"a", "b", "d"}


def test_a_teachers_doubt_divides_a_use_between_two_tags():
    nn, vb, jj = map(TAGSET.number.get, ("NN", "VB", "JJ"))
    p = np.array([[0.75, 0.25, 0], [0.999, 0.001, 0]])
    ranks = {"ranked_tags": np.array([[vb, nn, jj], [vb, jj, nn]]), "ranked_p": p}
    taught = [TaughtSentence(["fly", "fly"], ["VB", "VB"], **ranks)]
    tokens = Tokens.of([GoldSentence(["a"], ["JJ"])], TAGSET, taught)
    counts = replace(tokens, second_thoughts=second_thoughts(taught)).word_counts()
    assert counts == {"a": {jj: 1}, "fly": {vb: 1.75, nn: 0.25}}


def test_the_teacher_is_calibrated_on_a_bounded_part_of_the_first_tenth():
    sentences = [GoldSentence(["a"] * 100, ["NN"] * 100, text_id=str(n // 5)) for n in range(9000)]
    picked = calibration_numbers(sentences)
    assert set(fold_numbers(sentences)[picked]) == {0}
    assert 50 <= len(picked) <= 100
    assert picked[-1] > 8000


def test_a_common_mark_keeps_to_its_gold_tags(tiny_encoder):
    from agts.training.progress import Silent
    from agts.training.teacher.tagging import tags_of_marks, taught_sentences

    class LikesVerbs:
        tags, classes = ("NN", "VB", "JJ"), ()

        def log_probabilities(self, sentences):
            return np.log([[0.2, 0.7, 0.1]] * 2), np.zeros((2, 0))

    marks = tags_of_marks([GoldSentence(["fly", "."], ["NN", "JJ"])] * 1000)
    [taught] = taught_sentences([["fly", "."]], LikesVerbs(), TAGSET, Silent(), marks)
    assert taught.tags == ["VB", "JJ"]
