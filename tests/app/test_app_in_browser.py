"""`agts app` as its own process, used from Chromium."""

import json
from http.client import HTTPConnection
from urllib.parse import urlsplit
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from tests.app.conftest import downloaded, drop, go, reading, running, tag
from tests.formats.read.inputs import docx

expect = pytest.importorskip("playwright.sync_api", reason="needs playwright: the dev extra").expect
expect.set_options(timeout=30_000)

COUNT = "#count-screen"


def search(page, query):
    go(page, "search")
    page.fill("#search-form [name=query]", query)
    page.keyboard.press("Enter")


def retag(page, name):
    page.keyboard.press("t")
    page.keyboard.type(name)
    page.keyboard.press("Enter")


def find(page, query):
    page.keyboard.press("/")
    page.keyboard.insert_text(query)
    page.keyboard.press("Enter")


def said(page, words):
    expect(page.locator("#status")).to_contain_text(words)
    reading(page)


def test_from_word_files_to_a_table_and_a_chart(visit, tmp_path):
    def essay(text):
        return docx(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>")

    page = visit()
    files = {"ann.docx": essay("We need social care."), "bo.docx": essay("Social care is dear.")}
    drop(page, files | {"bad.docx": b"PK\x03\x04broken"})
    page.check("text=C5, as in the BNC")
    tag(page)
    expect(page.locator("#alert")).to_contain_text("Left out: bad.docx")
    page.click("main >> text=We")
    expect(page.locator("#chosen")).to_contain_text("PNP personal pronoun")
    assert page.inner_text("#why")

    search(page, "social care")
    expect(page.locator("#hit-count")).to_have_text("2 hits in 2 texts")
    page.click("#hits .more button")
    expect(page.locator("#hits .whole div")).to_have_text("We need social care.")
    page.click("#hits .hit:last-child .right")
    expect(page.locator("main .found b")).to_have_text(["Social", "care"])
    reading(page)
    retag(page, "ITJ")
    page.go_back()
    expect(page.locator("#hits .tags").last).to_contain_text("ITJ")
    page.set_viewport_size({"width": 390, "height": 700})
    expect(page.locator("#hits td.sure").first).to_be_in_viewport()

    go(page, "count")
    page.select_option("#charted", label="interjection, by text")
    expect(page.locator("#chart .value")).to_have_text(["0", "1"])
    picture = ElementTree.parse(downloaded(page, "#chart >> text=SVG").path())
    assert "Interjection, by text" in list(picture.getroot().itertext())
    assert downloaded(page, "#chart >> text=PNG").path().read_bytes().startswith(b"\x89PNG")
    downloaded(page, f"{COUNT} >> text=Excel").save_as(tmp_path / "counts.xlsx")
    sheet = CalamineWorkbook.from_path(tmp_path / "counts.xlsx").get_sheet_by_index(0)
    header, *rows = sheet.to_python()
    assert [(row[0], row[header.index("INTJ")]) for row in rows] == [("ann", 0), ("bo", 1)]
    page.click("#open-download")
    page.check("text=For AntConc")
    assert "_ITJ " in downloaded(page, "[value=download]").path().read_text()


def test_decisions_outlast_killing_the_server(visit, tmp_path, cli):
    with running(tmp_path) as (_, address):
        page = visit(address)
        page.fill("[name=name]", "pets")
        tag(page, "Cats sleep. Dogs bark. Hens lay.").click("main >> text=Cats")
        retag(page, "UH")
        expect(page.locator("#saved")).to_have_text("Saved")
    assert cli("search", "_UH", tmp_path / "pets.agts").out.split("\t")[4] == "Cats"

    for word in ("Dogs", "Hens"):
        page.click(f"main >> text={word}")
        retag(page, "UH")
    expect(page.locator("#unsaved")).to_contain_text("2 decisions not saved")
    expect(page.locator("#saved")).to_have_text("Not saved")
    port = urlsplit(address).port
    with running(tmp_path, "--port", port):
        expect(page.locator("#saved")).to_have_text("Saved")
        expect(page.locator("#unsaved")).to_be_hidden()

    page.click("main >> text=lay")
    retag(page, "UH")
    expect(page.locator("#unsaved")).to_contain_text("1 decision not saved")
    page.close()
    with running(tmp_path / "other", "--port", port, tmp_path / "pets.agts") as (process, _):
        page = visit(address)
        expect(page.locator("main .corrected b")).to_have_text(["Cats", "Dogs", "Hens", "lay"])
        process.terminate()
        process.wait(30)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["pets.agts"]


def test_words_are_split_and_joined_and_undone_after_a_reload(visit):
    page = tag(visit(), "We saw 😀 theship. It sank.")
    page.click("main >> text=theship")
    page.keyboard.press("x")
    page.click("[title='the | ship']")
    expect(page.locator("#chosen")).to_contain_text("ATI")
    page.click("main >> text=It")
    page.keyboard.press("b")
    search(page, "the_ATI {ship} . it")
    expect(page.locator("#hit-count")).to_have_text("1 hit in 1 text")
    page.reload()
    page.click("#hits a")
    expect(page.locator("main .found b")).to_have_text(["the", "ship", ".", "It"])
    reading(page)
    page.keyboard.press("u")
    said(page, "Undone: Two sentences joined")
    page.click("main >> text=We")
    page.keyboard.press("m")
    expect(page.locator("#summary")).to_contain_text("1 text, 8 tokens")


def test_reading_goes_on_through_parts_and_texts(visit):
    page = visit()
    long = "The guide walks past extraordinarily picturesque countryside.\n\n" * 600
    drop(page, {"a.txt": long + "However, the risk is low.", "b.txt": "A guide walks. She ran."})
    page.check("text=C7, as in CLAWS")
    tag(page)
    expect(page.locator("#title")).to_contain_text("part 1 of 2")
    page.click("main >> text=guide")
    retag(page, "RR21")
    expect(page.locator("#alike")).to_contain_text("599 other places in this text")
    expect(page.locator("#alike-everywhere")).to_contain_text("600 places in the whole corpus")
    page.keyboard.press("a")
    said(page, "to RR21 in 599 places")
    page.keyboard.press("u")
    said(page, "Undone")
    expect(page.locator("#counts")).to_contain_text("· 1 corrected")

    find(page, "However, the risk")
    said(page, "1 of 1")
    expect(page.locator("main .found b")).to_have_text(["However", ",", "the", "risk"])
    page.keyboard.press("]")
    page.click("main >> text=She")
    page.reload()
    expect(page.locator("#word")).to_have_text("She")


def test_counts_name_their_settings_and_open_their_hits(visit):
    page = visit()
    ages = {"r1": 10, "r2": 2, "r3": 9}
    survey = "respondent,answer\n" + "".join(f"{r},The bus was cleaned today.\n" for r in ages)
    table = "respondent,age\n" + "".join(f"{r},{age}\n" for r, age in ages.items())
    drop(page, {"survey.csv": survey, "who.csv": table})
    page.check("#files li:last-child .role input")
    go(tag(page), "count")
    page.select_option("#charted", label="verb, by text")
    page.select_option(f"{COUNT} [name=by]", "age")
    expect(page.locator("#chart .label")).to_have_text(["2", "9", "10"])
    expect(page.locator("#chart")).to_contain_text("Verb, by age")

    page.route("**/private/count?*", lambda route: None)
    page.check(f"{COUNT} [name=as_rates]")
    page.click("#stop")
    expect(page.locator(f"{COUNT} .notes")).to_contain_text("Stopped")
    expect(page.locator("#table")).to_be_hidden()
    page.unroute("**/private/count?*")
    page.select_option(f"{COUNT} [name=of]", "register")
    expect(page.locator(f"{COUNT} .settings")).to_contain_text(
        "by age, in all the texts, per 1,000"
    )
    page.select_option("#charted", "item:passive")
    expect(page.locator("#chart")).to_contain_text("Passive")
    page.click("#chart a rect")
    expect(page.locator("#search-screen .settings")).to_contain_text("“passive” in age: 2")
    expect(page.locator("#hit-count")).to_have_text("1 hit in 1 text")
    assert "be" in page.input_value("#search-form [name=query]")
    page.fill("#search-form [name=query]", "")
    page.select_option("#search-form [name=where]", label="age: 9")
    expect(page.locator("#hits")).to_be_hidden()

    go(page, "count")
    page.select_option(f"{COUNT} [name=of]", "query")
    page.fill("#queries", "my words = bus")
    page.click("#own-queries button")
    expect(page.locator("#table th").last).to_have_text("my words")
    search(page, '[word="today"]')
    page.click("#count-hits")
    expect(page.locator("#queries")).to_have_value('my words = bus\n[word="today"]')
    expect(page.locator("#table th").last).to_have_text('[word="today"]')


def test_a_query_is_helped_and_none_freezes_the_app(visit):
    page = visit()
    page.check("text=17 plain classes")
    tag(page, f"The old cat sat at {'a' * 60}0.")
    go(page, "search")
    page.click("#examples button:has-text('tags')")
    expect(page.locator("#hit-count")).to_contain_text("in 1 text")
    search(page, "ADJ NOUN")
    page.click("text=Search for that")
    expect(page.locator("#hits td.match")).to_have_text(["old cat"])
    search(page, '"(a|aa)+"')
    expect(page.locator("#search-screen .problem")).to_contain_text("takes too long")
    expect(page.locator("#hits")).to_be_hidden()


def test_a_wordlist_is_dropped_on_its_box_and_mended(visit):
    page = visit()
    drop(page, {"mine.txt": "cats UH\r\ndogs NNX"}, "#wordlist")
    expect(page.locator(".problems li")).to_contain_text("Line 2: ")
    page.fill("#text", "We like cats.")
    page.click("#tag")
    expect(page.locator("#alert")).to_contain_text("NNX")
    page.fill("#wordlist", "cats UH")
    expect(page.locator("#alert")).to_be_hidden()
    tag(page).click("main >> text=cats")
    expect(page.locator("#why")).to_contain_text("your wordlist")
    expect(page.locator("#summary")).to_contain_text("1 text, 4 tokens")


def test_a_decision_that_is_set_aside_is_placed_and_a_corpus_renamed_and_deleted(visit):
    page = visit()
    drop(page, {"pets.txt": "Cats sleep.", "more.txt": "Owls hoot."})
    tag(page).select_option("#section", "pets")
    page.click("main >> text=Cats")
    retag(page, "UH")
    go(page, "texts")
    drop(page, {"pets.txt": "The lions roar."})
    page.click("#tag")
    page.click("#set-aside a")
    page.click("main >> text=lions")
    page.click("#place-here")
    expect(page.locator("main .corrected b")).to_have_text(["lions"])
    go(page, "texts")
    expect(page.locator("#set-aside")).to_be_hidden()
    page.click("#text-table td button")
    expect(page.locator("#summary")).to_contain_text("1 text, 4 tokens")
    page.click("#home")
    page.click("#corpora li:has-text('pets') >> text=Rename")
    page.click("#corpora li:has(a:text-is('Renamed')) >> text=Delete")
    expect(page.locator("#corpora a:text-is('Renamed')")).to_have_count(0)


def test_the_text_stays_text_and_tabs_share_decisions(visit):
    page, markup = visit(), "<img src=x onerror=alert(1)>"
    drop(page, {f"{markup}.txt": "A file."})
    tag(page, f"{markup} <b>bold</b>")
    assert "".join(page.locator("main .w b").all_inner_texts()).startswith("<imgsrc")
    twin = visit(page.url)
    reading(twin)
    retag(page, "UH")
    expect(twin.locator("#counts")).to_contain_text("1 corrected")
    search(page, "+")
    expect(page.locator("#hits")).to_contain_text(markup)
    go(page, "count")
    expect(page.locator("#chart")).to_contain_text(markup)
    assert page.locator("img").count() == 0


def test_long_work_shows_progress_and_stops(visit):
    page = tag(visit(), "Cats sleep.")
    go(page, "texts")
    long = {"name": "long.txt", "mimeType": "", "buffer": b"The guide walks fast.\n\n" * 500_000}
    page.set_input_files("#file-input", long)
    page.click("#tag")
    expect(page.locator("#task-name")).to_contain_text("tokens")
    assert 0 < page.evaluate("document.querySelector('#task-bar').position") < 1
    page.click("#stop")
    expect(page.locator("#tag")).to_be_enabled()
    expect(page.locator("#summary")).to_contain_text("1 text, 3 tokens")


def test_a_request_that_is_too_large_is_refused(address):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("POST", "/api/tag", b" " * (11 << 20))
    answer = connection.getresponse()
    assert (answer.status, "10 MB" in json.load(answer)["error"]) == (413, True)
    connection.close()
    connection.request("POST", "/api/tag", headers={"Content-Length": str(1 << 40)})
    assert connection.getresponse().status == 413


def test_a_port_in_use_or_a_missing_corpus_is_an_error(address, cli, tmp_path):
    result = cli("app", "--port", urlsplit(address).port, "--no-browser")
    assert (result.status, "is in use" in result.err) == (1, True)
    result = cli("app", tmp_path / "none.agts", "--no-browser")
    assert (result.status, "no such corpus file" in result.err) == (1, True)
