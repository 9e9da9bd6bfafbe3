import numpy as np
import pytest

import agts
from agts.scoring.adjustments import adjusted
from agts.scoring.matrix import Matrix
from tests import toy

FLAT = Matrix.of(*np.full((2, len(toy.TAGSET), len(toy.TAGSET)), 10.0))


def changes(*texts):
    values = adjusted(FLAT, [("mine", text) for text in texts], toy.TAGSET).values
    names = toy.TAGSET.names
    return {f"{names[a]} {names[b]}": values[a, b] for a, b in np.argwhere(values != FLAT.values)}


def test_a_line_sets_or_multiplies_and_the_next_sees_the_result():
    assert changes("version 1\nAT NN 370  # set\n--- VB x0.5") == {"AT NN": 370, "--- VB": 5}
    assert changes("AT NN 3\n", "AT NN x4\n") == {"AT NN": 12}
    assert changes("first\tsecond\tvalue\tcount\nAT\tNN\t526.4\t48000") == {"AT NN": 526.4}


def test_prefixes_and_alternatives_name_each_pair_once():
    assert changes("AT-/ATI JJ/VBZ x2") == dict.fromkeys(
        ["AT JJ", "AT VBZ", "ATI JJ", "ATI VBZ"], 20
    )


def test_zero_leaves_a_path_with_a_value():
    assert 0 < changes("AT VB 0")["AT VB"] < 1e-6


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("AT NNZ x2", "mine:2:4: NNZ is not a tag of this model; did you mean NN"),
        ("AT Q- x2", "mine:2:4: Q- is not a tag"),
        ("AT NN", "mine:2:1: a line needs two tags"),
        ("AT NN -3", "mine:2:1: a line needs two tags"),
        ("AT NN 1e999", "mine:2:1: a line needs two tags"),
        ("version 2", "upgrade agts"),
    ],
)
def test_an_error_names_its_line(line, problem):
    with pytest.raises(agts.AgtsError, match=problem):
        changes(f"AT NN 1\n{line}")


@pytest.fixture
def model(tmp_path):
    return toy.write_model(
        tmp_path / "model",
        "BEZ JJ VBG",
        special_txt="is BEZ\nthreatening JJ VBG\n",
        matrix_tsv="--- BEZ 1000 9\nBEZ JJ 133 9\nBEZ VBG 40 9\nJJ --- 9 9\nVBG --- 9 9\n",
    )


def test_adjustments_lie_on_top_of_a_model(cli, model, tmp_path):
    (mine := tmp_path / "mine.txt").write_text("BEZ VBG x4\n")
    (text := tmp_path / "text").write_text("is threatening")
    plain, tuned = agts.load(model), agts.load(model, matrices=mine)
    assert [tagger.tag("is threatening")[0][1].tag for tagger in (plain, tuned)] == ["JJ", "VBG"]
    assert plain.fingerprint != tuned.fingerprint
    assert "threatening\tVBG" in cli("tag", text, "--model", model, "--matrix", mine).out


def test_rules_check_reports_every_bad_line(cli, model, tmp_path):
    (mine := tmp_path / "mine.txt").write_text("BEZ VBG x4\nBEZ VBN x4\nBEX JJ 3\n")
    for arguments in ([mine], ["--matrix", mine]):
        status, out, err = cli("rules", "check", *arguments, "--model", model)
        assert status == 1
        assert "mine.txt:2:5" in out + err
        assert "mine.txt:3:1" in out + err
