"""The commands on models that a user has trained, trained again or edited."""

import pytest

from tests import toy


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "farm").write_text(toy.brown_text(1))
    return tmp_path / "farm"


@pytest.fixture
def model(tmp_path):
    tagset = "tag\tupos\tshort\nNoun\tNOUN\tn\nVerb\tVERB\tv\n"
    return toy.write_model(
        tmp_path / "model", "Noun Verb", tagset_tsv=tagset, special_txt="fish Noun\n"
    )


@pytest.fixture
def text(tmp_path):
    (tmp_path / "in.txt").write_text("fish")
    return tmp_path / "in.txt"


@pytest.mark.parametrize("tag", ["N@", "50%"])
def test_a_tag_that_no_model_can_hold_is_named_and_can_be_converted(cli, tmp_path, tag):
    (tmp_path / "odd.txt").write_text(f"a_D cat_N\nthe_D cats_{tag}\n")
    train = ("train", tmp_path / "odd.txt", "--no-weights", "-o", tmp_path / "odd")
    status, _, err = cli(*train)
    assert status == 1
    assert f"odd.txt:2: '{tag}' cannot be a tag" in err
    (tmp_path / "mine.map").write_text(f"{tag} -> PL\n")
    assert cli(*train, "--convert", tmp_path / "mine.map").status == 0


def test_a_lexicons_tags_are_held_to_the_same_rule(cli, text, tmp_path):
    (tmp_path / "lexicon").write_text("fish N\nchips N@@\n")
    err = cli(
        "train", "--untagged", text, "--lexicon", tmp_path / "lexicon", "-o", tmp_path / "m"
    ).err
    assert "lexicon:2: 'N@' cannot be a tag" in err


def test_a_mapping_that_leaves_nothing_is_named(cli, corpus, tmp_path):
    (tmp_path / "mine.map").write_text("MD -> drop sentence\n")
    (tmp_path / "one").write_text("A/at dog/nn can/md duck/vb ./.\n")
    options = ("--convert", tmp_path / "mine.map", "--no-weights", "-o", tmp_path / "new")
    assert "mine.map: drops the whole corpus" in cli("train", tmp_path / "one", *options).err
    assert cli("train", corpus, *options).status == 0
    assert "drops all of" in cli("eval", tmp_path / "one", "--model", tmp_path / "new").err


def test_training_again_keeps_edited_rules_and_warns_if_they_no_longer_fit(cli, corpus, model):
    train = ("train", corpus, "--no-weights", "-o", model)
    (model / "rules.cfgr").write_text("Noun + ? -> Verb\n")
    assert "rules.cfgr:1:1: " in cli(*train).err
    like = model.with_name("like")
    model.rename(like)
    cli(*train)
    (model / "rules.cfgr").write_text("AT + ? -> NN\n")
    status, _, err = cli(*train, "--like", like)
    assert (status, "warning" in err) == (0, False)
    assert (model / "rules.cfgr").read_text() == "AT + ? -> NN\n"


def test_adapting_keeps_the_bases_name_lists(cli, corpus, tmp_path):
    cli("train", corpus, "--no-weights", "-o", tmp_path / "base")
    (tmp_path / "base" / "names").mkdir()
    (tmp_path / "base" / "names" / "countries.txt").write_text("Erewhon\n")
    assert cli("train", corpus, "--base", tmp_path / "base", "-o", tmp_path / "new").status == 0
    assert (tmp_path / "new" / "names" / "countries.txt").read_text() == "Erewhon\n"


def test_a_column_that_the_corpus_lacks_gets_a_warning(cli, corpus, tmp_path):
    err = cli("train", corpus, "--no-weights", "--column", "upos", "-o", tmp_path / "new").err
    assert "has no UPOS column" in err


def test_untagged_text_can_have_its_encoding_named(cli, tmp_path):
    (tmp_path / "lexicon").write_text("да A\nнет B\n", "utf-8")
    (tmp_path / "raw").write_text("да нет", "koi8-r")
    status, _, err = cli(
        *("train", "--untagged", tmp_path / "raw", "--lexicon", tmp_path / "lexicon"),
        *("--encoding", "koi8-r", "-o", tmp_path / "new"),
    )
    assert (status, "lists only" in err) == (0, False)


def test_any_column_of_the_tagset_can_be_written(cli, model, text):
    tag = ("tag", text, "--model", model, "--format", "horizontal", "--tagset")
    assert cli(*tag, "short").out == "fish_n\n"
    assert "choose from agts, upos, short" in cli(*tag, "long").err


def test_terms_does_without_phrases_but_not_without_classes(cli, model, text):
    status, out, err = cli("terms", text, "--model", model)
    assert (status, out) == (0, "fish\tNOUN\t1\n")
    assert "noun phrases are left out" in err
    assert cli("terms", text, "--model", model, "--class", "np").status == 1
    (model / "tagset.tsv").write_text("tag\nNoun\nVerb\n")
    assert "gives no word classes" in cli("terms", text, "--model", model, "--class", "noun").err


@pytest.mark.parametrize("name", ["matrix.tsv", "stems.txt", "lemma-rules.txt", "tokeniser.toml"])
def test_checking_a_folder_reads_every_file_in_it(cli, model, name):
    assert cli("rules", "check", model / "tagset.tsv").status == 0
    (model / name).write_text("rubbish\n")
    for path in (model, model / name):
        status, _, err = cli("rules", "check", path)
        assert (status, name in err) == (1, True)


def test_checking_a_mapping_names_the_command_that_reads_it(cli, tmp_path):
    (tmp_path / "mine.map").write_text("RBR -> RB\n")
    assert "agts train --convert" in cli("rules", "check", tmp_path / "mine.map").err


@pytest.mark.parametrize(
    "line", ["rules = 'lobb'", "calibration.hmm = -1", "calibration.hmm = nan"]
)
def test_a_setting_that_cannot_be_meant_is_refused(cli, model, text, line):
    (model / "model.toml").write_text(f"format = 1\n{line}\n")
    status, _, err = cli("tag", text, "--model", model)
    assert (status, "model.toml: `" in err) == (1, True)


def test_a_tags_words_are_those_seen_with_it(cli, model):
    (model / "special.txt").write_text("fish Noun:9 Verb%:0.01\nswim Verb:3\n")
    assert "Words    swim\n" in cli("tags", "Verb", "--model", model).out


@pytest.mark.parametrize(
    "command",
    [
        "explain fish --delta 0.1",
        "lookup fish --no-rules",
        "rules check --held-out",
        "rules learn corpus --leakage 1",
    ],
)
def test_an_option_that_would_not_do_what_it_seems_to_is_refused(cli, command):
    assert cli(*command.split()).status == 2


def test_explain_detects_its_input_format_as_tag_does(cli, model):
    out = cli("explain", "--model", model, "<p>fish</p>").out
    assert "\nfish/Noun\n" in out
