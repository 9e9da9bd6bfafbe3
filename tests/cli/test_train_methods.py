import pytest

import agts

UNTAGGED = "--untagged text --lexicon words"


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("", "give a tagged CORPUS, or --untagged"),
        (f"corpus {UNTAGGED}", "not both"),
        ("--untagged text", "--untagged needs --lexicon"),
        ("corpus --hints english", "--hints needs --untagged"),
        ("corpus --whole-words 0", "--whole-words needs --ending-length or --untagged"),
        ("corpus --doubled", "--doubled needs --ending-length"),
        ("corpus --ending-length 0", "from 1 to 12"),
        ("corpus --ending-length 3 --no-compact", "--no-compact does not apply"),
        (f"{UNTAGGED} --ending-length 3", "--ending-length does not apply with --untagged"),
        (f"{UNTAGGED} --smoothing add-one", "--smoothing does not apply"),
        (f"{UNTAGGED} --iterations 0", "from 1 up"),
    ],
)
def test_options_that_make_no_sense_together_are_wrong_usage(cli, tmp_path, arguments, problem):
    status, _, err = cli("train", *arguments.split(), "-o", tmp_path / "model")
    assert (status, problem in err) == (2, True)


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_the_fly_can_fly(request, model):
    [sentence] = request.getfixturevalue(model).tag("The fly can fly.")
    assert [token.tag for token in sentence][1:] == ["NN", "MD", "VB", "."]


@pytest.mark.parametrize("model", ["lob", "penn"])
@pytest.mark.parametrize("word", ["37-year", "treaty-abiding"])
def test_shipped_models_read_an_unknown_hyphenated_word_by_its_parts(request, model, word):
    assert request.getfixturevalue(model).engine.lexicon.lookup(word).step == "compound"


@pytest.mark.parametrize("options", ["--no-weights", "--ending-length 3"])
def test_a_trained_model_learns_what_hyphenated_words_are_from_their_parts(cli, tmp_path, options):
    lines = ["the/at law/nn is/bez abiding/vbg for/in 1/cd year/nn ./."] * 20
    lines += [f"a/at {n}-year/jj law/nn ./." for n in range(4, 10)]
    lines += [f"a/at year-{verb}ing/jj law/nn is/bez {verb}ing/vbg ./." for verb in "bcdfgh"]
    (tmp_path / "corpus").write_text("\n".join(lines))
    cli("train", tmp_path / "corpus", "-o", tmp_path / "model", *options.split())
    sentences = [["a", "3-year", "law", "."], ["a", "law-abiding", "year", "."]]
    tagged = agts.load(tmp_path / "model").tag_sents(sentences)
    assert [sentence[1][1] for sentence in tagged] == ["JJ", "JJ"]


def test_a_mapping_merges_and_splits_tags_for_training_and_for_eval(cli, tmp_path):
    (corpus := tmp_path / "corpus").write_text("go/vb to/in town/nn in/in here/rn sooner/rbr\n" * 9)
    (tmp_path / "map").write_text("RBR RBT RN QLP -> RB\nIN (to) -> TOIN\n")
    cli("train", corpus, "--convert", tmp_path / "map", "--no-weights", "-o", tmp_path / "model")
    [sentence] = agts.load(tmp_path / "model").tag("go to town in here sooner")
    assert [token.tag for token in sentence] == ["VB", "TOIN", "NN", "IN", "RB", "RB"]
    assert '"accuracy": 1.0' in cli("eval", corpus, "--model", tmp_path / "model", "--json").out
