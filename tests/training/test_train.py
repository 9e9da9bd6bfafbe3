import json

import pytest

import agts
from agts.lexicon.wordlist import Wordlist
from agts.training.lists.wordlists import Lists, ListSources
from tests import toy


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "farm").write_text(toy.brown_text())
    return tmp_path / "farm"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_trained_model_tags_by_context_and_is_the_same_each_time(cli, corpus, tmp_path):
    assert cli("train", corpus, "-o", tmp_path / "one").status == 0
    assert cli("train", corpus, "-o", tmp_path / "two").status == 0
    assert contents(tmp_path / "one") == contents(tmp_path / "two")
    tagger = agts.load(tmp_path / "one")
    assert tagger.engine.scorer.name == "context"
    [sentence] = tagger.tag("The duck can duck.")
    assert [token.tag for token in sentence] == ["AT", "NN", "MD", "VB", "."]
    assert "AT\tNN\t1000\t" in (tmp_path / "one" / "matrix.tsv").read_text()


def test_eval_reports_each_phase_and_each_confusion(cli, corpus, tmp_path):
    cli("train", corpus, "-o", tmp_path / "model")
    (tmp_path / "gold").write_text("The/at dog/nn sings/vbz ./.\nThe/md cat/nn Essex/np ./.\n")
    report = json.loads(cli("eval", tmp_path / "gold", "--model", tmp_path / "model", "--json").out)
    assert (report["tokens"], report["accuracy"], report["sentence_accuracy"]) == (8, 7 / 8, 0.5)
    assert (report["known"], report["unknown"], report["unknown_tokens"]) == (6 / 7, 1, 1)
    assert report["phases"]["lexicon"]["lost"] == report["phases"]["rules"]["lost"] == 1 / 8
    assert report["confusions"] == [{"wrong": "AT", "right": "MD", "count": 1}]
    assert "87.50%" in cli("eval", tmp_path / "gold", "--model", tmp_path / "model").out


def test_eval_reads_gold_through_the_models_conversion(cli, corpus, tmp_path):
    report = json.loads(cli("eval", corpus, "--json").out)
    assert report["accuracy"] > 0.9
    status, _, err = cli("eval", corpus, "--model", "penn")
    assert status == 1
    assert "farm:1: AT is not a tag of this model" in err


def test_retraining_without_weights_leaves_none_behind(cli, corpus, tmp_path):
    cli("train", corpus, "-o", tmp_path / "model")
    (tmp_path / "model" / "rules.cfgr").write_text("AT + ? -> ~VB\n")
    cli("train", corpus, "-o", tmp_path / "model", "--no-weights")
    tagger = agts.load(tmp_path / "model")
    assert (tagger.engine.scorer.name, len(tagger.engine.grammar.rules)) == ("hmm", 1)


def test_a_folder_of_other_files_is_not_written_into(cli, corpus, tmp_path):
    status, _, err = cli("train", corpus, "-o", tmp_path)
    assert status == 1
    assert "holds other files" in err


def test_one_sentence_is_enough_to_train_on(cli, tmp_path):
    (tmp_path / "tiny").write_text("Hello/uh ./.\n")
    assert cli("train", tmp_path / "tiny", "-o", tmp_path / "model").status == 0
    assert agts.load(tmp_path / "model").tag_sents([["Hello", "X9", "."]])[0][0] == ("Hello", "UH")


def test_another_language_needs_only_its_treebank(cli, tmp_path):
    nouns = ["gat", "llibr", "arbr", "cotx", "barc", "pont", "sostr", "mestr", "pobl", "camp"]
    verbs = ["cant", "parl", "mir", "port", "salt", "busc", "toc", "pint", "rent", "tall"]
    blocks = []
    for noun in nouns:
        for verb in verbs:
            rows = [
                ("Els", "el", "DET"),
                (noun + "os", noun, "NOUN"),
                (verb + "en", verb + "ar", "VERB"),
            ]
            lines = (
                f"{n}\t{w}\t{lemma}\t{upos}\t_\t_\t0\tdep\t_\t_\n"
                for n, (w, lemma, upos) in enumerate(rows, 1)
            )
            blocks.append("".join(lines))
    (tmp_path / "tree.conllu").write_text("\n".join(blocks) + "\n")
    assert (
        cli("train", tmp_path / "tree.conllu", "--column", "upos", "-o", tmp_path / "m").status == 0
    )
    [sentence] = agts.load(tmp_path / "m").tag("Els peixos neden")
    assert [(t.tag, t.upos, t.lemma) for t in sentence][1:] == [
        ("NOUN", "NOUN", "peix"),
        ("VERB", "VERB", "nedar"),
    ]


def test_compaction_leaves_out_only_words_whose_suffix_gives_their_tags():
    noun, verb = toy.TAGSET.number["NN"], toy.TAGSET.number["VB"]
    counts = {
        a + b + "ness": {noun: 1}
        for a in "bcdfghjklmnpqrstvwxz"
        for b in "abcdefghijklmnopqrstuvwxyz"
    }
    counts |= {"witness": {noun: 5, verb: 5}}
    empty = Wordlist("", "", toy.TAGSET)
    texts = Lists.learn(counts, ListSources(toy.TAGSET, empty, empty)).all_texts()
    assert texts["special.txt"].splitlines()[-1].startswith("witness NN:5.")
    assert "boness" in texts["regular.txt"].split()
    whole = Lists.learn(counts, ListSources(toy.TAGSET, empty, empty, compact=False)).all_texts()
    assert "\nboness NN:" in whole["special.txt"]
