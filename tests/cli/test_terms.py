import sys

import pytest


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "a.txt").write_text("The two steel bridges collapsed. A steel bridge is strong.")
    (tmp_path / "b.txt").write_text("We saw the bridge in the United States.")
    return tmp_path


def rows(result):
    return [line.split("\t") for line in result.out.splitlines()]


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_lemmas_and_phrases_are_counted_over_the_corpus(cli, corpus, model):
    found = rows(cli("terms", corpus, "--model", model))
    assert found[0] == ["bridge", "NOUN", "3"]
    for row in (["steel bridge", "NP", "2"], ["United States", "NP", "1"], ["see", "VERB", "1"]):
        assert row in found
    assert not [row for row in found if row[0] in ("the", ".", "two steel bridge")]


def test_by_text_with_a_class_and_a_limit(cli, corpus):
    found = rows(cli("terms", corpus, "--by", "text", "--class", "noun", "--top", "1"))
    assert found == [["a", "bridge", "NOUN", "2"], ["b", "bridge", "NOUN", "1"]]
    found = rows(cli("terms", corpus, "--class", "phrase,det", "--min-count", "2"))
    assert found == [["the", "DET", "3"], ["steel bridge", "NP", "2"]]


def test_workers_give_the_same(cli, corpus):
    assert cli("terms", corpus, "--jobs", "2") == cli("terms", corpus)


def test_a_bad_input_is_reported_and_the_rest_counted(cli, corpus):
    result = cli("terms", corpus / "missing.txt", corpus / "b.txt", "--class", "verb")
    assert (result.status, rows(result)) == (1, [["see", "VERB", "1"]])
    assert "missing.txt" in result.err
    assert cli("terms", corpus, "--class", "nouns").status == 2


def test_text_without_terms_gives_nothing(cli, tmp_path):
    (tmp_path / "a.txt").write_text("... !")
    (tmp_path / "b.txt").write_text("")
    assert cli("terms", tmp_path) == (0, "", "")


def test_a_terminal_gets_a_table(cli, corpus, monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = cli("terms", corpus, "--top", "1").out.splitlines()
    assert lines == ["term    class  count", "bridge  NOUN       3"]
