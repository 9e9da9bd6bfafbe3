import csv
import io
from collections import Counter

import pytest

from agts.statistics.keyness import log_likelihood

TEXTS = {
    "a/one": 'The cat saw the dog. "The dog ran."',
    "a/two": "A dog barked. It was heard by them.",
    "b/three": "We think that birds sing. Birds fly, birds nest.",
}


@pytest.fixture(autouse=True)
def essays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in TEXTS.items():
        (tmp_path / "essays" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "essays" / f"{name}.txt").write_text(text, encoding="utf-8")
    (tmp_path / "meta.csv").write_text("id,level,code\none,B1,007\ntwo,C1,=1+1\nthree,A2,12\n")


def table(result):
    assert result.status == 0, result.err
    return list(csv.DictReader(io.StringIO(result.out), delimiter="\t"))


def test_a_row_for_each_text_and_a_column_for_each_tag(cli, lob):
    rows = table(cli("count", "essays", "--metadata", "meta.csv"))
    assert list(rows[0])[:4] == ["text", "level", "code", "tokens"]
    for row, (name, text) in zip(rows, TEXTS.items(), strict=True):
        tags = Counter(token.tag for sentence in lob.tag(text) for token in sentence)
        assert (row["text"], int(row["tokens"])) == (name, tags.total())
        assert Counter({tag: int(count) for tag, count in list(row.items())[4:]}) == tags


def test_tagged_files_and_several_jobs_give_the_same_table(cli):
    cli("tag", "essays", "-o", "tagged.tsv")
    for of in ("tag", "upos", "lemma", "word"):
        assert cli("count", "essays", "--of", of, "-j", 2) == cli("count", "tagged.tsv", "--of", of)


def test_a_long_text_is_one_row_and_counts_once_in_range(cli, tmp_path):
    (tmp_path / "long.txt").write_text("The dog ran.\n\n" * 60_000)
    [row] = table(cli("count", "long.txt", "--query", "n=dog"))
    assert row == {"text": "long", "tokens": "240000", "n": "60000"}
    assert {row["range"] for row in table(cli("count", "long.txt", "--of", "word"))} == {"1"}


def test_an_empty_text_has_a_row_but_no_rate(cli, tmp_path):
    (tmp_path / "essays" / "empty.txt").write_text("")
    assert table(cli("count", "essays", "--query", "n=dog", "--per", 100))[-1] == {
        "text": "empty",
        "tokens": "0",
        "n": "",
    }


def test_words_are_ranked_with_their_range(cli):
    rows = table(cli("count", "essays", "--of", "word", "--min-count", 2))
    assert [tuple(row.values()) for row in rows] == [
        (".", "6", "3"),
        ("birds", "3", "1"),
        ("dog", "3", "2"),
        ("the", "3", "1"),
        ('"', "2", "1"),
    ]
    [row] = table(
        cli("count", "essays/b", "--of", "lemma", "--top", 1, "--no-punctuation", "--per", 9)
    )
    assert row == {"lemma": "bird", "count": "3", "per_9": "3", "range": "1"}


def test_groups_pool_their_tokens_for_rates(cli):
    rows = table(cli("count", "essays", "--query", "dogs={dog}", "--by", "folder", "--per", 1000))
    assert [list(row.values()) for row in rows] == [
        ["a", "2", "22", "136.36364"],
        ["b", "1", "12", "0"],
    ]


def test_speakers_are_groups_within_a_text(cli, tmp_path):
    cues = ["<v Ann>I see a dog.", "<v Bob>No.", "<v Ann>A dog!"]
    cues = [f"00:0{at}.000 --> 00:0{at}.900\n{cue}\n" for at, cue in enumerate(cues)]
    (tmp_path / "talk.vtt").write_text("\n".join(["WEBVTT\n", *cues]))
    rows = table(cli("count", "talk.vtt", "--query", "n=dog", "--by", "speaker"))
    assert [list(row.values()) for row in rows] == [["Ann", "1", "8", "2"], ["Bob", "1", "2", "0"]]


def test_a_comparison_is_ranked_by_log_likelihood(cli):
    rows = table(cli("count", "essays", "--of", "word", "--compare", "folder"))
    first = rows[0]
    assert (first["word"], first["count_a"], first["count_b"], first["more_in"]) == (
        "birds",
        "0",
        "3",
        "b",
    )
    assert float(first["log_likelihood"]) == pytest.approx(log_likelihood(0, 3, 22, 12), abs=1e-4)
    assert float(first["log_ratio"]) < 0
    figures = [float(row["log_likelihood"]) for row in rows]
    assert figures == sorted(figures, reverse=True)


def test_a_comparison_needs_two_groups(cli):
    command = "count", "essays", "--metadata", "meta.csv", "--compare", "level"
    assert "have 3 (A2, B1, C1); choose two: --compare level=A2 --against B1" in cli(*command).err
    rows = table(cli(*command, "--where", "level=C1", "--where", "level=A2"))
    assert list(rows[0])[4:6] == ["count_C1", "count_A2"]
    assert "no text has a field called year" in cli("count", "essays", "--compare", "year").err


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(cli):
    from python_calamine import CalamineWorkbook

    cli("count", "essays", "--metadata", "meta.csv", "--query", "n=dog", "-o", "out.xlsx")
    rows = CalamineWorkbook.from_path("out.xlsx").get_sheet_by_index(0).to_python()
    assert [row[2:] for row in rows[1:]] == [["007", 12, 2], ["=1+1", 10, 1], ["12", 12, 0]]


def test_a_file_of_queries(cli, tmp_path):
    lines = [
        "\ufeff# Animals",
        "dogs = {dog}",
        "",
        'the noun = "the"%c [upos="NOUN" &',
        '  word!="cat"]',
    ]
    (tmp_path / "my.txt").write_bytes("\r\n".join(lines).encode())
    [row] = table(cli("count", "essays/a/one.txt", "--queries", "my.txt", "--query", "_VBD"))
    assert list(row.items())[2:] == [("dogs", "2"), ("the noun", "2"), ("_VBD", "2")]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('a = dog\nb = "the"\n  [tag="NNZ"]', "my.txt:3:8: there is no tag NNZ"),
        ("a = dog\na = cat", "my.txt:2:1: another column is called a"),
        ("_JJ _NN", "my.txt:1: this query has no name"),
        ("# nothing", "has no queries"),
    ],
)
def test_a_mistake_in_a_file_of_queries_is_placed(cli, tmp_path, text, said):
    (tmp_path / "my.txt").write_text(text)
    status, out, err = cli("count", "essays", "--queries", "my.txt")
    assert (status, out) == (1, "")
    assert said in err


def test_texts_in_two_tagsets_get_a_warning(cli):
    cli("tag", "essays/b", "--model", "penn", "-o", "penn.tsv")
    assert "give the --model that tagged them" in cli("count", "essays/a", "penn.tsv").err
    assert cli("count", "essays/a", "penn.tsv", "--model", "penn").err == ""


@pytest.mark.parametrize("name", ["tagged.jsonl", "tagged.vrt", "tagged.conllu"])
def test_metadata_comes_back_from_a_tagged_file(cli, name):
    cli("tag", "essays", "--metadata", "meta.csv", "-o", name)
    assert table(cli("count", name)) == table(cli("count", "essays", "--metadata", "meta.csv"))
