"""The screens of statistics: their figures are the commands', and their rows open their hits."""

import io
import json

import pytest

import agts
from tests.app.conftest import Tab, downloaded

FILES = {
    "essays/a/one.txt": "We take very very very old maps. They take strong tea, strong tea too.",
    "essays/a/two.txt": "We took strong tea. Old maps, very old maps.",
    "essays/b/three.txt": "Strong winds take the old maps away.",
}


@pytest.fixture
def tab(ask):
    return Tab(ask, FILES)


def records(answer):
    assert answer.status_code == 200, answer.json
    return [dict(zip(answer.json["header"], row, strict=True)) for row in answer.json["rows"]]


def hits_behind(tab, query, **row):
    return tab.ask("POST", "search", {"query": query, "row": json.dumps(row)}).json["hits"]


@pytest.mark.parametrize("settings", [{"left": 3, "right": 2}, {"sketch": True, "of": "lemma"}])
def test_a_collocate_opens_a_line_for_each_of_its_pairs(tab, held, settings):
    rows = records(tab.ask("POST", "collocates", {"query": "tea", **settings}))
    path = held.library.path(tab.name)
    assert rows == agts.collocates("tea", path, no_punctuation=True, **settings) != []
    for row in rows:
        item = row[settings.get("of", "word")]
        hits = hits_behind(tab, "tea", **settings, item=item, pattern=row.get("pattern", ""))
        assert len(hits) == row["count"]
        assert "sketch" in settings or {hit["target"].lower() for hit in hits} == {item}


def test_a_bundle_or_a_form_opens_all_its_uses_though_they_overlap(tab):
    rows = records(tab.ask("POST", "lists", {"ngrams": 2, "min_count": 2}))
    assert "very very" in [row["word"] for row in rows]
    for row in rows:
        hits = hits_behind(tab, "+", ngrams=2, item=row["word"])
        assert [hit["match"].lower() for hit in hits] == [row["word"]] * row["count"]
    for row in records(tab.ask("POST", "lists", {"query": "strong +"})):
        assert len(hits_behind(tab, "strong +", item=row["word"])) == row["count"]
    assert "cut short" in tab.ask("POST", "search", {"query": "a", "row": '{"of'}).json["error"]


def test_keywords_against_a_group_or_another_corpus(ask, tab):
    rows = records(
        tab.ask("POST", "keywords", {"by": "text", "group": tab.hits("winds")[0]["text"]})
    )
    assert {row["word"]: row["count_rest"] for row in rows}["very"] == 4
    other = Tab(ask, {"other.txt": "Tea, tea, tea."})
    rows = records(tab.ask("POST", "keywords", {"reference": other.name}))
    assert [rows[0][name] for name in ("word", "count_study", "count_reference")] == ["tea", 3, 3]


def test_a_plot_follows_the_order_of_its_table(tab):
    answer = tab.ask("POST", "plot", {"query": "very"}, sort="count")
    assert [row["count"] for row in records(answer)] == [0, 1, 3]
    assert [sum(hits for _, hits in each) for each in answer.json["stretches"]] == [0, 1, 3]
    assert answer.json["dispersion"]["range"] == 2


def test_a_group_has_its_texts_as_points_and_a_workbook_names_its_settings(tab):
    from python_calamine import CalamineWorkbook

    body = {"by": "folder", "query": "maps"}
    answer = tab.ask("POST", "profile", body)
    rates = [row[-1] for row in answer.json["points"]["rows"]]
    assert records(answer)[0]["rate_mean"] == pytest.approx(sum(rates[:2]) / 2, abs=1e-4)
    book = CalamineWorkbook.from_filelike(io.BytesIO(tab.file("profile", body, format="xlsx")))
    about = dict(book.get_sheet_by_name("About").to_python())
    assert (about["model"], about["query"]) == ("lob", "maps")


def test_every_screen_draws_a_chart_that_is_saved_and_a_row_that_opens_its_hits(visit, address):
    from playwright.sync_api import expect

    from tests.app.conftest import drop, tag

    page = visit()
    drop(page, {name.rpartition("/")[2]: text for name, text in FILES.items()})
    tag(page)
    corpus = page.url.partition("#")[2].partition("/")[0]
    for screen, settings, hits in (
        ("collocates", "query=tea&left=1&right=0", "3 hits in 2 texts"),
        ("plot", "query=maps", "1 hit in 1 text"),
        ("lists", "ngrams=2", "4 hits in 3 texts"),
        ("keywords", "", "hit"),
        ("profile", "query=very", "3 hits in 1 text"),
    ):
        page.goto(f"{address}#{corpus}/{screen}?{settings}")
        saved = downloaded(page, f"#{screen}-screen figcaption button:text('SVG')")
        assert saved.path().read_text(encoding="utf-8").startswith("<svg")
        page.click(f"#{screen}-screen td a")
        expect(page.locator("#search-screen .results:not([inert]) #hit-count")).to_contain_text(
            hits
        )
