"""agts explain, lookup and tags."""

import io
import math
import re
import sys

import pytest
from rich.cells import cell_len

from agts.explain.figures import figure, percent
from tests import toy
from tests.conftest import ROOT

SENTENCE = "They like long walks in order to think."


@pytest.fixture
def stdin(monkeypatch):
    return lambda data: monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


@pytest.fixture
def small(tmp_path):
    folder = toy.write_model(
        tmp_path / "model",
        "AT NN VB",
        special_txt="a AT\nwalk NN:96 VB@:4",
        rules_cfgr="# Articles\nAT + ? -> ~VB\n",
        matrix_tsv="--- AT 500\n--- NN 20\n--- VB 50\nAT NN 900\nNN --- 100\nVB --- 40.5",
    )
    return ["--model", folder, "--scorer", "rarity", "--cutoff", "0"]


def test_a_word_shows_its_entry_and_the_rule_that_fired(cli, small):
    assert cli("explain", *small, "--word", "walk", "a walk").out.split("\n")[1:] == [
        "a/AT walk/NN",
        "─" * 80,
        "walk  NN",
        "  Tagged NN rather than tagged VB, because a rule says so after “a”. Its reason:",
        "  articles.",
        "  Offered  NN 96%  VB@ 4%  from the wordlist",
        "  From     special.txt:2  walk NN:96 VB@:4",
        "  Removed  VB by rules.cfgr:2: Articles",
        "           AT + ? -> ~VB",
        "",
        "",
    ]


def test_a_word_shows_what_the_cutoff_dropped(cli, small):
    assert "  Dropped  VB by --cutoff" in cli("explain", *small, "--cutoff", "0.2", "walk").out


def test_a_long_rule_breaks_between_its_choices(cli, small, tmp_path):
    words = "/".join(f"choice{number}" for number in range(20))
    (tmp_path / "long.cfgr").write_text(f"({words}/a) + ? -> NN")
    out = cli("explain", *small, "--rules", tmp_path / "long.cfgr", "a walk").out
    assert "\n           (choice0/" in out
    assert all(choice in out for choice in re.findall(r"\w+/", words))


def test_a_span_shows_its_paths(cli, small):
    out = cli("explain", *small, "walk").out
    table = """\
Paths through “walk”: all 2
           1 (chosen)    2
  (start)  ---           ---
  walk     NN   20 × 1   VB    50 × 0.5
  (end)    --- 100       --- 40.5
  product  2,000         1,012
"""
    assert table in out
    assert "×2  the word itself, “walk”" in out
    assert "Paths" not in cli("explain", *small, "--paths", "0", "walk").out


def test_it_prints_what_python_gives(cli, lob, stdin):
    expected = str(lob.explain(SENTENCE)) + "\n"
    assert cli("explain", *SENTENCE.split()).out.rstrip() == expected.rstrip()
    stdin(SENTENCE.encode("utf-16"))
    assert cli("explain").out.rstrip() == expected.rstrip()


def test_each_product_is_that_of_the_figures_above_it(lob):
    text = (ROOT / "corpora" / "T1.lib").read_text()[:1500]
    checked = 0
    for span in lob.explain(text, paths=1).spans:
        *rows, total = str(span).split("\n")[-len(span.words) :]
        if total.split()[0] == "relative":
            assert total.split()[1] == "1"
            continue
        numbers = [each for row in rows for each in row.split()[2:] if each != "×"]
        shown = math.prod(float(each.replace(",", "")) for each in numbers)
        assert float(total.split()[1].replace(",", "")) == pytest.approx(shown, rel=6e-4)
        checked += 1
    assert checked > 5


@pytest.mark.parametrize("width", [50, 80])
def test_nothing_overflows_or_is_obeyed(cli, monkeypatch, width):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", str(width))
    text = "that round back " * 12 + "x" * 200 + " 日本語" * 3 + " \x1b[2J [bold]walk[/bold]."
    out = cli("explain", "--paths", "7", text).out
    assert "\x1b[" in out
    plain = re.sub(r"\x1b\[[\d;]*m", "", out)
    assert "\x1b" not in plain
    assert max(map(cell_len, plain.split("\n"))) == width


def test_a_pipe_gets_no_colour_and_no_trailing_space(cli):
    for command in (["explain", SENTENCE], ["lookup", "Walks"], ["tags"], ["tags", "NN"]):
        out = cli(*command).out
        assert "\x1b" not in out
        assert " \n" not in out
        assert max(map(len, out.split("\n"))) <= 80


def test_an_argument_that_the_locale_could_not_read(cli):
    assert "café/" in cli("explain", "A caf\udcc3\udca9.").out


def test_tokens_can_be_given_ready_split(cli):
    assert "don't/" in cli("explain", "--input-format", "tokens", "I don't").out


def test_bad_input_gets_one_line(cli, stdin, tmp_path):
    assert cli("explain", "--word", "run", SENTENCE) == (
        1,
        "",
        "agts: the text does not have the word “run”; check its spelling\n",
    )
    assert cli("explain", " ").err.startswith("agts: the text has no words")
    assert cli("explain", "--paths", "-1", "x").status == 2
    assert cli("lookup", "").status == 2
    stdin(b"%PDF-1.4\n\0\0")
    assert re.fullmatch(r"agts: standard input: .*PDF.*\n", cli("explain").err)
    (tmp_path / "a.txt").touch()
    assert "agts explain <" in cli("explain", tmp_path / "a.txt").err


def test_lookup_shows_the_step_the_tags_and_the_lines(cli):
    out = cli("lookup", "kitchen", "zorbable", "didn't", "Bill").out
    assert re.search(r"kitchen  from the wordlist\n  Tags +NN +\d+% +common noun\n", out)
    assert re.search(r"zorbable  guessed from its ending\n  Tags +JJ ", out)
    assert re.search(r"suffixes\.txt:\d+  -\w*ble JJ", out)
    assert "“didn't” is split into “did” and “n't”" in out
    assert "Bill  as a first word" in out


def test_lookup_takes_the_users_entries_and_the_cutoff(cli, small, tmp_path):
    assert "(dropped by --cutoff)" in cli("lookup", *small, "--cutoff", "0.2", "walk").out
    (tmp_path / "mine.txt").write_text("walk VB NN%")
    out = cli("lookup", *small, "--cutoff", "0.2", "--wordlist", tmp_path / "mine.txt", "walk").out
    assert "from your wordlist" in out
    assert "mine.txt:1  walk VB NN%" in out
    assert "dropped" not in out


@pytest.mark.parametrize("name", ["lob", "penn"])
def test_tags_lists_every_tag(cli, request, name):
    out = cli("tags", "--model", name).out
    listed = re.findall(r"(?m)^  (\S+)", out)
    assert sorted(listed) == sorted(request.getfixturevalue(name).tagset.names)


def test_tags_describes_a_tag_or_finds_several(cli, small):
    out = cli("tags", "vbz").out
    assert out.startswith("VBZ  ")
    assert re.search(r"Words +.*\bmakes\b", out)
    assert "penn VBZ" in out
    assert re.findall(r"(?m)^  (\S+)", cli("tags", "VB-").out) == ["VB", "VBD", "VBG", "VBN", "VBZ"]
    assert "PP3A " in cli("tags", "pronouns").out
    assert "NN$ " in cli("tags", "genitive").out
    assert cli("tags", "--model", "penn", "lrb").out.startswith("-LRB-  ")
    assert cli("tags", "XNOT").out.startswith("NT  ")
    assert cli("tags", *small[:2], "VB@").out.startswith("VB\n")
    assert re.fullmatch(
        r"agts: this model has no tag VBX; did you mean VB\w?\?\n", cli("tags", "VBX").err
    )


def test_figures():
    numbers = [0.125, 879655.1, 1000, 4.2e17, 3e-7]
    assert [figure(each, 4) for each in numbers] == [
        "0.125",
        "879,700",
        "1,000",
        "4.2e+17",
        "0.0000003",
    ]
    shares = [1, 0.9999, 0.996, 0.5, 0.004, 1e-5]
    assert list(map(percent, shares)) == ["100%", ">99.9%", "99.6%", "50%", "0.4%", "<0.1%"]
