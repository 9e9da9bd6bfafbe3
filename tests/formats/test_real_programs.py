"""Tables as R reads them, and sheets after LibreOffice Calc has opened and saved them."""

import csv
import json
import re
from pathlib import Path

import pytest

from agts.files.workbook import sheets
from tests.conftest import ROOT

POSTS = [
    {"id": "a", "text": "\\ \" I said NA, #1 in the '90s; it's 5\" tall.", "topic": 'a "b", c\\'},
    {"id": "007", "text": "= 007 TRUE 3-4 1,000 1e5 @home -x +1 1/2 “Café” 😀 ok", "topic": "=1+1"},
    {"id": "c", "text": "They walk in May. We can fish at 10:30, or 50% of us.", "topic": "x\ny"},
]
RECIPES = re.findall(r"```r\n(.*?)```", (ROOT / "docs/output.md").read_text("utf-8"), re.DOTALL)


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("posts.jsonl").write_text("".join(json.dumps(post) + "\n" for post in POSTS))

    def output(command):
        result = cli(*command.split())
        assert result.status == 0, result.err
        return result.out

    return output


def column(file, name):
    with Path(file).open(encoding="utf-8", newline="") as lines:
        return [row[name] for row in csv.DictReader(lines)]


@pytest.fixture
def readr(rscript):
    if rscript('cat(requireNamespace("readr", quietly = TRUE))') != "TRUE":
        pytest.skip("needs the R package readr")


@pytest.mark.parametrize("package", ["utils", "readr"])
def test_r_reads_tidy_tables_whole_by_default_and_agts_reads_what_r_saves(
    run, rscript, request, package
):
    read, write = "read.csv", "write.csv"
    if package == "readr":
        request.getfixturevalue("readr")
        read, write = "readr::read_csv", "readr::write_csv"
    run("tag posts.jsonl --format tidy --with names -o tokens.csv")
    run("search + posts.jsonl --format tidy -o hits.csv")
    shown = rscript(f"""
        tokens <- {read}("tokens.csv"); hits <- {read}("hits.csv")
        stopifnot(is.numeric(tokens$p), is.numeric(hits$token), identical(tokens$topic, hits$topic))
        cat(names(tokens)[1], tokens$word, hits$match, sep = "\\n")
        tokens$tag[tokens$word %in% "walk"] <- "NN"
        {write}(tokens, "edited.csv")
    """)
    words = column("tokens.csv", "word")
    assert {"\\", '"', "NA", "007", "Café"} < set(words)
    assert shown.splitlines() == ["text", *words, *words]
    run("convert edited.csv --format tidy -o again.csv")
    assert "name" not in Path("again.csv").read_text("utf-8").partition("\n")[0]  # It was empty.
    for name in ("text", "word", "topic"):
        assert column("again.csv", name) == column("tokens.csv", name)
    walk = words.index("walk")
    assert [column("again.csv", name)[walk] for name in ("upos", "by")] == ["NOUN", "corrected"]


def test_the_manuals_options_keep_every_word_and_line(run, rscript, readr):
    run("tag posts.jsonl --format tidy -o tokens.csv")
    run("tag posts.jsonl -o tagged.tsv")
    run("search + posts.jsonl -o hits.tsv")
    run("count posts.jsonl --of word --keep-case -o counts.tsv")
    words = column("tokens.csv", "word")
    tidy, _, older = RECIPES
    for line in tidy.splitlines():
        assert rscript(f"{line}\ncat(sum(is.na(tokens$word)), nrow(tokens))") == f"0 {len(words)}"
    checks = "stopifnot(identical(tagged$V4, hits$V5), setequal(hits$V5, counts$word))"
    shown = rscript(f"{older}\n{checks}\ncat(tagged$V4[!is.na(tagged$V4)], sep = '\\n')")
    assert shown.splitlines() == [word.replace("\\", "\\\\") for word in words]


def test_the_manuals_recipe_for_quanteda(run, rscript):
    if rscript('cat(requireNamespace("quanteda", quietly = TRUE))') != "TRUE":
        pytest.skip("needs the R package quanteda")
    run("tag posts.jsonl --format tidy -o tokens.csv")
    read = RECIPES[0].splitlines()[0]
    shown = rscript(f"{read}\n{RECIPES[1]}\ncat(docnames(lemmas), ntoken(lemmas), lemmas$topic[2])")
    texts = column("tokens.csv", "text")
    assert shown == "a 007 c {} {} {} =1+1".format(*(texts.count(post["id"]) for post in POSTS))


@pytest.mark.parametrize("extension", ["xlsx", "ods", "csv"])
def test_a_sheet_that_users_edit_is_the_same_after_calc_has_saved_it(
    run, cli, libreoffice, extension
):
    run("tag posts.jsonl -o whole.tsv")
    options = {"tokens": "--with names", "doubts": "--doubtful 1", "tidy": "--format tidy"}
    for written, names in (("xlsx", options), ("csv", ["tokens", "doubts"])):
        files = [Path(f"{name}.{written}") for name in names]
        for file in files:
            run(f"tag posts.jsonl {options[file.stem]} -o {file}")
        for file, saved in zip(files, libreoffice(files, extension), strict=True):
            command = "convert whole.tsv --corrections" if file.stem == "doubts" else "convert"
            given, wanted = (run(f"{command} {each} --format tidy") for each in (saved, file))
            assert given == wanted, file
            if file.stem == "doubts":
                unplaced = re.findall(r":\d+: `(.*?)`", cli(*command.split(), saved).err)
                if (written, unplaced) == ("csv", ["\\\\"]) and extension != "csv":
                    pytest.xfail("nothing shows that this workbook's backslashes are escapes")
                assert unplaced == []


@pytest.mark.parametrize("name", ["doubts.xlsx", "doubts.csv"])
def test_an_apostrophe_of_an_excerpt_is_not_taken_for_a_guard(run, name):
    whole = run("tag posts.jsonl --model penn")
    Path("whole.tsv").write_text(whole, "utf-8")
    run(f"tag posts.jsonl --model penn --doubtful 1 -o {name}")
    assert run(f"convert whole.tsv --corrections {name}") == whole


def test_calc_shows_the_text_of_hits_and_counts_as_text(run, libreoffice):
    def cells(file, name):
        sheet, *about = sheets(file.read_bytes(), file.name)
        assert [each.name for each in about] == ["About"] * (written == "xlsx")
        header, *rows = sheet.rows
        return [row[header.index(name)] for row in rows]

    run("tag posts.jsonl --format tidy -o tokens.csv")
    for written in ("xlsx", "csv"):
        run(f"search + posts.jsonl -o hits.{written}")
        run(f"count posts.jsonl -o counts.{written}")
        hits, counts = libreoffice([Path(f"hits.{written}"), Path(f"counts.{written}")], "ods")
        found = [*cells(hits, "match"), *cells(counts, "text"), *cells(counts, "topic")]
        wanted = [*column("tokens.csv", "word"), *(p[n] for n in ("id", "topic") for p in POSTS)]
        for cell, text in zip(found, wanted, strict=True):
            assert cell == text or (written, cell) == ("csv", f"'{text}")


def test_a_tidy_csv_that_calc_has_damaged_is_refused(run, cli, libreoffice):
    run("tag posts.jsonl --format tidy -o tokens.csv")
    [saved] = libreoffice([Path("tokens.csv")], "csv")
    result = cli("convert", saved)
    assert (result.status, "--format tidy -o NAME.xlsx" in result.err) == (1, True)
