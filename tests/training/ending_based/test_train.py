import pytest

import agts
from agts.training.ending_based.lists import Endings, by_frequency, ending_lists
from tests import toy

NN, JJ, DTS, STOP = 1, 2, 3, 4
COUNTS = {
    "these": {DTS: 10},
    "base": {NN: 3, JJ: 1},
    "precise": {JJ: 2},
    "se": {NN: 2},
    "Louise": {NN: 1},
    "!": {STOP: 1},
}


def lists(*setting):
    found = ending_lists(COUNTS, by_frequency(COUNTS), Endings(*setting))
    return {
        key if name != "capitals.txt" else key.upper(): {
            tag: round(share * entry.uses) for tag, share in entry.shares.items()
        }
        for name, entries in found.items()
        for key, entry in entries.items()
    }


def test_endings_are_counted_on_the_words_that_are_not_kept_whole():
    pool = {NN: 5, JJ: 3}
    expected = {"these": {DTS: 10}, "!": {STOP: 1}, "-se": pool, "se": pool, "-SE": {NN: 1}}
    assert lists(2, 1) == expected
    assert lists(2, 0)["-se"] == {DTS: 10, NN: 5, JJ: 3}
    assert "-se" not in lists(2, 99)


def test_unit_lists_keep_only_the_words_that_had_one_tag():
    found = lists(2, 0, "unit")
    assert (found["these"], found["precise"]) == ({DTS: 10}, {JJ: 2})
    assert "base" not in found


def test_a_doubled_corpus_counts_every_word_once_and_the_cut_ones_again():
    assert lists(2, 1, "relexed", True)["-se"] == {DTS: 10, NN: 10, JJ: 6}


@pytest.mark.parametrize(
    "options",
    [
        "--whole-words 0 --smoothing add-one",
        "--whole-words 3 --tag-lists unit --smoothing good-turing",
        "--whole-words 999 --doubled",
    ],
)
def test_an_ending_based_model_is_an_ordinary_folder(cli, tmp_path, options):
    (tmp_path / "farm").write_text(toy.brown_text())
    arguments = "--ending-length", 2, *options.split()
    assert cli("train", tmp_path / "farm", "-o", tmp_path / "model", *arguments).status == 0
    [sentence] = agts.load(tmp_path / "model").tag("The preacher can duck.")
    assert [token.tag for token in sentence] == ["AT", "NN", "MD", "VB", "."]
    assert sentence[1].by == "suffix"
