import csv
import json
from pathlib import Path

import pytest

from agts.corpus.decisions import TAG, UserDecision
from agts.corpus.editing import decide
from agts.corpus.file import CorpusFile
from agts.files.workbook import sheets

CORPORA = Path(__file__).parents[2] / "corpora"
ESSAYS = [CORPORA / "essays", "--metadata", CORPORA / "essays.csv"]
QUERY = "_JJ _NN*"


def rows_of(path):
    if path.suffix == ".xlsx":
        header, *rows = next(sheets(path.read_bytes(), "")).rows
        return [dict(zip(header, row, strict=True)) for row in rows]
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(path, rows, **dialect):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return path


def place(row):
    return row["text"], row["sentence"], row["token"]


@pytest.fixture
def hits(cli):
    return [tuple(line.split("\t")[:3]) for line in cli("search", QUERY, *ESSAYS).out.splitlines()]


@pytest.fixture
def answer(hits):
    """Answers as the tagger does, but that no hit in `rivers` is one."""
    true = {hit for hit in hits if hit[0] != "rivers"}
    return lambda rows: [row | {"verdict": "ny"[place(row) in true]} for row in rows]


@pytest.fixture
def rows(cli, tmp_path, answer):
    assert cli("audit", QUERY, *ESSAYS, "--sample", 60, "-o", tmp_path / "drawn.csv").status == 0
    return answer(rows_of(tmp_path / "drawn.csv"))


@pytest.fixture
def score(cli, tmp_path):
    def run(rows, *options, **dialect):
        result = cli("audit", save(tmp_path / "s.csv", rows, **dialect), "--json", *options)
        return result.err if result.status else json.loads(result.out)

    return run


def test_a_sheet_has_hits_and_others_and_does_not_say_which(rows, hits):
    assert len(rows) == len(set(map(place, rows))) == 60
    assert 5 < len(set(map(place, rows)).intersection(hits)) < 55
    assert " ".join(rows[0]) == "item text sentence token left word right verdict note key query"
    assert all(len(row["word"].split()) == 1 for row in rows)


def test_judging_all_gives_the_true_count_for_each_group(cli, tmp_path, answer, hits, score):
    drawn = cli("audit", QUERY, *ESSAYS, "--sample", 2000, "-o", tmp_path / "all.xlsx")
    assert "every place" in drawn.err
    found = score(answer(rows_of(tmp_path / "all.xlsx")), "--by", "text")
    true = sum(hit[0] != "rivers" for hit in hits)
    assert found["count"] == {"tagged": len(hits), "estimate": true, "low": true, "high": true}
    assert found["precision"]["estimate"] == pytest.approx(true / len(hits), abs=1e-6)
    assert found["groups"]["rivers"]["count"]["high"] == 0
    assert sum(group["tokens"] for group in found["groups"].values()) == found["tokens"]


def test_the_report_compares_groups_and_ends_with_a_methods_sentence(cli, rows, tmp_path, score):
    out = " ".join(cli("audit", save(tmp_path / "a.csv", rows), "--by", "Year").out.split())
    assert "Year=3 is above Year=1" in out or "Year=1 is above Year=3" in out
    assert "would halve the interval" in out
    assert out.endswith("covers tagging error in these texts, and not the choice of texts.")
    assert "choose from" in score(rows, "--by", "level")


@pytest.mark.parametrize(("yes", "no"), [("Yes ", "NO."), ("1", "0"), ("TRUE", "false"), "✓✗"])
def test_a_sheet_may_be_sorted_respelt_and_saved_with_semicolons(rows, score, yes, no):
    changed = [row | {"verdict": yes if row["verdict"] == "y" else no} for row in rows]
    assert score(sorted(changed, key=lambda row: row["word"]), delimiter=";") == score(rows)


def test_a_partly_filled_sheet_is_scored_if_its_answers_are_a_random_part(rows, score):
    blank = [row | {"verdict": ""} for row in rows]
    half = score(rows[:30] + blank[30:])
    assert half == score(rows[:30])
    assert (half["verdicts"], half["drawn"]) == (30, 60)
    assert "no verdicts yet" in score(blank)
    only_yes = [row | {"verdict": row["verdict"].strip("n")} for row in rows]
    assert "no random sample" in score(only_yes)
    assert "no random sample" in score(sorted(rows, key=lambda row: row["word"])[:30])


def test_damage_is_refused_with_its_line(cli, rows, score, tmp_path):
    def third(**cells):
        return [*rows[:2], rows[2] | cells, *rows[3:]]

    assert "s.csv:4: `maybe` is no verdict" in score(third(verdict="maybe"))
    assert "s.csv:4: this row's key is lost" in score(third(key=rows[2]["key"][:40]))
    assert "s.csv:4: this row's key is lost" in score(third(key=""))
    assert "s.csv:4: this row's item should be 9" in score(third(key=rows[8]["key"]))
    assert "has both y and n" in score(
        [*rows, rows[0] | {"verdict": "yn"[rows[0]["verdict"] == "y"]}]
    )
    cli("audit", QUERY, *ESSAYS, "--seed", 1, "-o", tmp_path / "other.csv")
    assert "s.csv:62: this row is from another" in score(rows + rows_of(tmp_path / "other.csv"))
    assert "not an audit's sheet" in cli("audit", CORPORA / "essays.csv").err


def test_more_places_keep_the_verdicts_and_notes(cli, rows, tmp_path, score, answer):
    rows[0]["note"] = "=hard"
    old, new = save(tmp_path / "old.csv", rows), tmp_path / "new.xlsx"
    assert cli("audit", QUERY, *ESSAYS, "--sample", 40, "--more", old, "-o", new).status == 0
    longer = rows_of(new)
    assert [(place(r), r["verdict"], r["note"]) for r in longer[:60]] == [
        (place(r), r["verdict"], r["note"]) for r in rows
    ]
    assert len(set(map(place, longer))) == 100
    before, after = score(rows)["count"], score(answer(longer))["count"]
    assert score(longer)["count"] == before
    assert after["high"] - after["low"] < before["high"] - before["low"]
    other_texts = cli("audit", QUERY, CORPORA / "essays/buses.txt", "--more", old, "-o", new)
    assert "other texts or tags" in other_texts.err
    assert "is an audit of" in cli("audit", "_NN", *ESSAYS, "--more", old, "-o", new).err


def test_a_sheet_survives_a_spreadsheet(cli, rows, tmp_path, score, libreoffice):
    old, book = save(tmp_path / "old.csv", rows), tmp_path / "book.xlsx"
    cli("audit", QUERY, *ESSAYS, "--sample", 1, "--more", old, "-o", book)
    for saved in *libreoffice([book], "csv"), *libreoffice([old], "ods"):
        assert json.loads(cli("audit", saved, "--json").out)["count"] == score(rows)["count"]


@pytest.mark.parametrize("name", ["study.agts", "tagged.vrt", "tagged.jsonl"])
def test_tagged_text_is_audited_as_it_stands(cli, tmp_path, name):
    stored, sheet = tmp_path / name, tmp_path / "sheet.csv"
    cli("tag", *ESSAYS, "--tagset", "c7", "-o", stored)
    assert cli("audit", "--queries", "register", "passive", stored, "-o", sheet).status == 0
    found = cli("search", "--queries", "register", "passive", stored).out.splitlines()
    passives = {tuple(line.split("\t")[:3]) for line in found}
    save(sheet, [row | {"verdict": "ny"[place(row) in passives]} for row in rows_of(sheet)])
    count = json.loads(cli("audit", sheet, "--json").out)["count"]
    assert count["tagged"] == len(passives) == pytest.approx(count["estimate"], abs=0.5)


def test_a_decided_word_is_not_asked_about(cli, tmp_path):
    (tmp_path / "a.txt").write_text("Light work helps.")
    cli("tag", tmp_path / "a.txt", "-o", tmp_path / "a.agts")
    with CorpusFile(tmp_path / "a.agts") as corpus:
        decide(corpus, [UserDecision("a", 0, 5, TAG, "Light", "NN")])
    cli("audit", "_NN", tmp_path / "a.agts", "-o", tmp_path / "s.csv")
    rows = rows_of(tmp_path / "s.csv")
    assert {row["word"] for row in rows} == {"work", "helps", "."}
    save(tmp_path / "s.csv", [row | {"verdict": "n"} for row in rows])
    assert json.loads(cli("audit", tmp_path / "s.csv", "--json").out)["count"]["estimate"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["_VBX"], "there is no tag VBX"),
        (["_NN", "--by", "level"], "no text has a field called level"),
        (["zebra"], "needs no audit"),
        (["_NN", "--sample", 3], "10 to 20,000 places"),
    ],
)
def test_no_sheet_is_written_for_a_mistake(cli, tmp_path, arguments, message):
    result = cli("audit", *arguments, *ESSAYS, "-o", tmp_path / "s.csv")
    assert (result.status, message in result.err) == (1, True)
    assert not (tmp_path / "s.csv").exists()
