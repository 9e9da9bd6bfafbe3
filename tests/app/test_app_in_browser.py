"""`agts app` as its own process, used from Chromium."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from python_calamine import CalamineWorkbook

from tests.conftest import ROOT
from tests.formats.read.inputs import docx

expect = pytest.importorskip("playwright.sync_api", reason="needs playwright: the dev extra").expect
expect.set_options(timeout=30_000)

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files) dataTransfer.items.add(new File([new Uint8Array(data)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@contextmanager
def running(**environment):
    command = [sys.executable, "-m", "agts", "app", "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | environment, **pipes) as process:
        try:
            yield process, re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        finally:
            process.kill()


@pytest.fixture(scope="module")
def address():
    with running() as (_, address):
        yield address


@pytest.fixture
def visit(browser, address):
    """Opens a tab. The test fails if a page meets an error or asks for anything from elsewhere."""
    context, problems = browser.new_context(), []

    def open_page(url=address):
        page = context.new_page()
        page.on("pageerror", problems.append)
        page.on("request", lambda sent: "//127.0.0.1:" in sent.url or problems.append(sent.url))
        page.goto(url)
        expect(page.locator(".step:visible")).to_be_visible()
        return page

    yield open_page
    context.close()
    assert problems == []


def tag(page, text=None):
    if text:
        page.fill("#text", text)
    page.click("#tag")
    expect(page.locator("main .selected")).to_be_visible()
    return page


def go(page, step):
    page.click(f"nav a[data-step={step}]")
    expect(page.locator(f"#{step}-step")).to_be_visible()


def search(page, query):
    go(page, "search")
    page.fill("[name=query]", query)
    page.keyboard.press("Enter")


def retag(page, name):
    page.keyboard.press("t")
    page.keyboard.type(name)
    page.keyboard.press("Enter")


def downloaded(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value


def test_from_word_files_to_a_table(visit, tmp_path):
    def essay(text):
        return list(docx(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>"))

    page = visit()
    files = [
        ["ann.docx", essay("We need social care.")],
        ["bo.docx", essay("Social care is dear.")],
    ]
    page.evaluate(DROP, [*files, ["bad.docx", list(b"PK\x03\x04broken")]])
    page.check("text=C5, as in the BNC")
    tag(page)
    expect(page.locator("#alert")).to_contain_text("Left out: bad.docx")
    page.click("main >> text=We")
    expect(page.locator("#chosen")).to_contain_text("PNP personal pronoun")
    assert page.inner_text("#why")
    assert page.get_attribute("main .selected", "data-kind") == "pronoun"

    search(page, "social care")
    expect(page.locator("#hit-count")).to_have_text("2 hits in 2 texts")
    page.click("#hits tbody tr:nth-child(2) .right")
    expect(page.locator("main .found b")).to_have_text(["Social", "care"])
    retag(page, "ITJ")
    page.go_back()
    expect(page.locator("#hits .tags").last).to_contain_text("ITJ")
    page.reload()
    expect(page.locator("#hits .tags").last).to_contain_text("ITJ")

    go(page, "count")
    page.select_option("#charted", "interjection, by text")
    expect(page.locator("#chart .track")).to_have_text(["0", "1"])
    downloaded(page, "#count-downloads >> text=Excel").save_as(tmp_path / "counts.xlsx")
    header, *rows = (
        CalamineWorkbook.from_path(tmp_path / "counts.xlsx").get_sheet_by_index(0).to_python()
    )
    assert [(row[0], row[header.index("INTJ")]) for row in rows] == [("ann", 0), ("bo", 1)]
    page.click("#open-download")
    page.check("text=For AntConc")
    assert "\nSocial_ITJ care_" in downloaded(page, "[value=download]").path().read_text()


def test_new_words_get_the_taggers_candidates_and_outlast_a_reload(visit):
    page = tag(visit(), "We saw theship. It sank.")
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
    page.keyboard.press("u")
    go(page, "search")
    expect(page.locator("#hit-count")).to_have_text("No hits")


def test_a_folder_is_counted_by_its_parts(visit, tmp_path):
    for name, text in {"b1/a.txt": "Cats sleep.", "c2/b.txt": "Dogs bark.", ".hidden": "x"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    page = visit()
    page.set_input_files("#folder-input", tmp_path)
    expect(page.locator("#file-count")).to_have_text("2 files")
    tag(page).select_option("#section", label="c2/b")
    expect(page.locator("main")).to_contain_text("Dogs")
    go(page, "count")
    page.select_option("[name=of]", "word")
    page.select_option("[name=by]", "folder")
    page.check("[name=compares]")
    expect(page.locator("#chart")).to_contain_text("more in c2")


def test_a_mistake_in_a_wordlist_is_shown_at_its_line(visit):
    page = visit()
    page.click("#own summary")
    page.fill("#wordlist", "cats UH\ndogs NNX")
    expect(page.locator(".problems li")).to_contain_text("Line 2: ")
    assert page.locator(".editor mark").all_inner_texts() == ["2\n", "NNX"]
    page.fill("#wordlist", "cats UH")
    tag(page, "We like cats.").click("main >> text=cats")
    expect(page.locator("#why")).to_contain_text("your wordlist")


def test_the_text_stays_text(visit):
    page, markup = visit(), "<img src=x onerror=alert(1)>"
    page.evaluate(DROP, [[f"{markup}.txt", list(b"A file.")]])
    tag(page, f"{markup} <b>bold</b>")
    assert "".join(page.locator("main .w b").all_inner_texts()).startswith("<imgsrc")
    search(page, "+")
    expect(page.locator("#hits")).to_contain_text(markup)
    go(page, "count")
    expect(page.locator("#chart")).to_contain_text(markup)
    assert page.locator("img").count() == 0


def test_tabs_have_their_own_texts_unless_they_share_an_address(visit):
    first, other = tag(visit(), "Cats sleep."), tag(visit(), "Dogs bark.")
    twin = visit(first.url)
    expect(twin.locator("main")).to_contain_text("Cats")
    retag(first, "UH")
    expect(twin.locator("#counts")).to_contain_text("1 corrected")
    expect(other.locator("#counts")).to_contain_text("0 corrected")
    expect(visit().locator("#earlier li")).to_have_count(2)


def test_long_work_shows_progress_and_stops(visit):
    page = tag(visit(), "Cats sleep.")
    go(page, "texts")
    page.evaluate(
        """() => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File(["The guide walks fast.\\n\\n".repeat(5e5)], "long.txt"));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
    )
    page.click("#tag")
    expect(page.locator("#task-name")).to_contain_text("tokens")
    assert 0 < page.evaluate("document.querySelector('#task-bar').position") < 1
    page.click("#stop")
    expect(page.locator("#task")).to_be_hidden()
    go(page, "read")
    expect(page.locator("#summary")).to_contain_text("1 text, 3 tokens")


def test_a_request_that_is_far_too_large_is_told_the_limit(address):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("POST", "/api/tag", headers={"Content-Length": str(1 << 40)})
    answer = connection.getresponse()
    assert (answer.status, "100 MB" in json.load(answer)["error"]) == (413, True)


def test_a_port_in_use_is_an_error(address, cli):
    result = cli("app", "--port", urlsplit(address).port, "--no-browser")
    assert (result.status, "is in use" in result.err) == (1, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without telling it")
def test_stopping_the_app_saves_its_corrections(visit, tmp_path):
    with running(TMPDIR=str(tmp_path)) as (process, address):
        page = tag(visit(address), "Cats sleep.")
        retag(page, "UH")
        go(page, "search")
        process.terminate()
        assert process.wait(30) == 0
        [saved] = tmp_path.iterdir()
        assert str(saved) in process.stderr.read()
    assert "\tUH\t" in saved.read_text()
    page.click("nav a[data-step=count]")
    expect(page.locator("#alert")).to_contain_text("not answering")
