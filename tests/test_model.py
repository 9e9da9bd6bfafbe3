import pytest

import agts
from tests.toy import write_model


@pytest.fixture
def folder(tmp_path):
    return write_model(tmp_path / "model", "NN VB", special_txt="fish NN\n")


def tag_of_fish(folder):
    return agts.load(folder).tag_sents([["fish"]])[0][0][1]


def test_an_edit_takes_effect_on_the_next_run(folder):
    assert tag_of_fish(folder) == "NN"
    (folder / "special.txt").write_text("fish NN VB\n")
    (folder / "rules.cfgr").write_text("--- + ? -> VB\n")
    assert tag_of_fish(folder) == "VB"
    (folder / "rules.cfgr").write_text("--- + ? -> NN\n")
    assert tag_of_fish(folder) == "NN"


def test_a_damaged_cache_is_made_again(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("AGTS_CACHE", str(tmp_path / "cache"))
    tag_of_fish(folder)
    [kept] = (tmp_path / "cache").iterdir()
    whole = kept.read_bytes()
    kept.write_bytes(whole[:200])
    assert tag_of_fish(folder) == "NN"
    assert kept.read_bytes() == whole


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("matrix.tsv", None, "lacks matrix.tsv"),
        ("model.toml", "format = 99", "upgrade agts"),
        ("model.toml", "format = ", "model.toml: "),
        ("model.toml", "format = 1\n[calibration]\nhmm = 'x'", "`hmm` under [calibration]"),
        ("tagset.tsv", "NN\n", "tagset.tsv:1:"),
        ("tagset.tsv", "tag\n" + "\n".join(map(str, range(2001))), "more than the 2,000"),
        ("special.txt", "fish NN\nchips XX\n", "special.txt:2:7:"),
        ("suffixes.txt", "-ing\n", "suffixes.txt:1:1:"),
        ("stems.txt", "-s - NN>XX\n", "stems.txt:1:"),
        ("matrix.tsv", "NN VB many\n", "matrix.tsv:1:"),
        ("matrix.tsv", "NN XX 1\n", "matrix.tsv:1: XX"),
        ("matrix.tsv", "", "holds no pairs"),
        ("rules.cfgr", "NN + ? -> XX\n", "rules.cfgr:1:11:"),
        ("weights.npz", "rubbish", "weights.npz: is damaged"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_model_gets_one_clear_line(folder, tmp_path, cli, name, text, message):
    if text is None:
        (folder / name).unlink()
    else:
        (folder / name).write_text(text)
    (tmp_path / "in.txt").write_text("fish")
    status, out, err = cli("tag", "--model", folder, tmp_path / "in.txt")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_a_missing_model_names_the_choices():
    with pytest.raises(agts.AgtsError, match="no such model; use lob or penn"):
        agts.load("lobb")
