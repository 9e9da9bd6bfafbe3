import csv
import io
import json
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from agts.formats.tagged.reader import read_corpus
from agts.formats.write.page import Page
from agts.training.gold import read_gold
from benchmarks.review import Outcome
from tests.toy_tagger import tagged_text

TEXT = "The blurred zorbs frimble past. They saw her duck under that fence, as we had planned.\n"


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.txt").write_text(TEXT)
    return tmp_path / "a.txt"


def rows(output):
    return [line.split("\t") for line in output.splitlines() if line != "---"]


def test_doubtful_gives_the_unsure_rows_with_context_and_alternatives(cli, file):
    unsure = [row for row in rows(cli("tag", file).out) if float(row[7]) < 0.99]
    doubtful = rows(cli("tag", file, "--doubtful", 0.99).out)
    assert [row[:5] + row[7:8] for row in doubtful] == [row[:5] + row[7:] for row in unsure] != []
    for row in doubtful:
        others = [float(other.rpartition(":")[2]) for other in row[5].split()]
        assert float(row[7]) + sum(others) == pytest.approx(1, abs=0.01)
        assert re.search(rf"\S \[\[{row[3]}]]|\[\[{row[3]}]] \S", row[8])
    assert cli("tag", file, "--doubtful", 0).out == ""


@pytest.mark.parametrize("name", ["vertical", "csv"])
def test_an_excerpt_is_no_corpus_but_corrects_one(cli, file, tmp_path, name):
    whole, excerpt = tmp_path / "whole.tsv", tmp_path / "excerpt"
    cli("tag", file, "-o", whole)
    text = cli("tag", file, "--doubtful", 1, "--format", name).out
    excerpt.write_text(re.sub(r"(frimble[\t,])\w+", r"\1UH", text), encoding="utf-8")
    assert "excerpt from --doubtful" in cli("eval", excerpt).err

    merged = cli("convert", whole, "--corrections", excerpt)
    pairs = zip(rows(whole.read_text()), rows(merged.out), strict=True)
    [changed] = [new for old, new in pairs if old != new]
    assert (changed[3], changed[4], changed[6]) == ("frimble", "UH", "corrected")

    whole.write_text(whole.read_text().replace("frimble", "other"))
    assert re.search(
        r"excerpt:\d+: .*`frimble`", cli("convert", whole, "--corrections", excerpt).err
    )


@pytest.mark.parametrize("tagset", ["agts", "penn"])
def test_ambiguous_gives_the_chosen_tag_and_its_likeliest_rival(cli, file, tagset):
    options = file, "--model", "lob", "--tagset", tagset
    lines = cli("tag", *options, "--format", "jsonl").out.splitlines()
    expected = []
    for token in (token for line in lines for token in json.loads(line)["tokens"]):
        p_of = {}
        for each in token["candidates"]:
            p_of[each["tag"]] = p_of.get(each["tag"], 0) + each["p"]
        p = p_of.pop(token["tag"])
        expected.append(f"{token['tag']}-{max(p_of, key=p_of.get)}" if p < 0.98 else token["tag"])
    assert [row[4] for row in rows(cli("tag", *options, "--ambiguous-below", 0.98).out)] == expected
    assert any("-" in tag for tag in expected)


def test_ambiguous_output_is_no_corpus_until_one_tag_is_kept(cli, file, tmp_path):
    cli("tag", file, "--ambiguous-below", 0.99, "-o", tmp_path / "a.tsv")
    for command in (["eval"], ["train", "-o", tmp_path / "model"]):
        result = cli(*command, tmp_path / "a.tsv")
        assert result.status == 1
        assert re.search(r"a\.tsv:\d+: \w+-\w+ is two tags", result.err)


def test_ambiguous_can_be_resumed(cli, file, tmp_path):
    command = "tag", file, "--ambiguous", "--resume", "-o", tmp_path / "a.tsv"
    cli(*command)
    written = (tmp_path / "a.tsv").stat().st_mtime_ns
    cli(*command)
    assert (tmp_path / "a.tsv").stat().st_mtime_ns == written


@pytest.mark.parametrize(
    "options",
    ["--doubtful 5", "--doubtful .9 --format conllu", "--ambiguous --format html"],
)
def test_options_that_do_not_fit_are_wrong_usage(cli, file, options):
    assert cli("tag", file, *options.split()).status == 2


def test_too_long_a_page_is_refused(cli, file, tmp_path, monkeypatch):
    monkeypatch.setattr(Page, "most_tokens", 5)
    (tmp_path / "b.txt").write_text("Short.")
    result = cli("tag", file, "--format", "html", "-o", tmp_path / "a.html")
    assert (result.status, (tmp_path / "a.html").exists()) == (1, False)
    assert "5 tokens at most" in result.err
    cli("tag", file, tmp_path / "b.txt", "--format", "html", "-o", tmp_path / "pages")
    assert [page.name for page in (tmp_path / "pages").glob("*.html")] == ["b.html"]


HAZARDS = ["=1+1", "-5", "TRUE", "3-4", "+x", "@y", "007", "1e5", "'tis", "'90", "#N/A", "MAR1"]


def test_no_cell_of_the_csv_format_is_a_formula_a_number_or_a_date(tmp_path):
    written = tagged_text(tmp_path, " ".join(HAZARDS), "csv", input_format="tokens")
    table = list(csv.DictReader(io.StringIO(written.removeprefix("\ufeff"))))
    assert [row["word"] for row in table[1:]] == ["'" + word for word in HAZARDS]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    words=st.lists(
        st.sampled_from([*HAZARDS, "---"]) | st.text("'\",;=\\a1é", min_size=1), min_size=1
    ),
    delimiter=st.sampled_from(",;"),
    drops_guards=st.booleans(),
)
def test_words_come_back_from_a_spreadsheet_unchanged(tmp_path, words, delimiter, drops_guards):
    written = tagged_text(tmp_path, " ".join(words), "csv", input_format="tokens")
    table = csv.reader(io.StringIO(written.removeprefix("\ufeff")))
    with (tmp_path / "saved.csv").open("w", encoding="utf-8-sig", newline="") as stream:
        csv.writer(stream, delimiter=delimiter).writerows(
            [cell.removeprefix("'") if drops_guards else cell for cell in row] for row in table
        )
    assert read_corpus([tmp_path / "saved.csv"]).sentences[0].words == words


@pytest.mark.parametrize("name", ["vertical", "csv"])
def test_a_word_that_looks_like_a_failed_lookup_is_a_word(tmp_path, name):
    written = tagged_text(tmp_path, "#N/A", name, input_format="tokens")
    (tmp_path / "saved").write_text(written.replace("'", ""), "utf-8")
    assert read_corpus([tmp_path / "saved"]).sentences[0].words == ["#N/A"]


def test_reviewing_a_twentieth_of_brown_leaves_over_99_in_100_right(shared, lob):
    outcome = Outcome.of(lob, read_gold([shared / "corpora" / "brown" / "test"], lob.model))
    assert outcome.after_review()[len(outcome.p) // 20] >= 0.991
