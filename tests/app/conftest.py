"""The app without a socket (`ask`, `Tab`), and as its own process in Chromium (`visit`)."""

import re
import subprocess
import sys
from contextlib import contextmanager
from uuid import uuid4

import pytest

from agts.app.library import Library
from agts.app.site import create_site
from agts.app.study import Held
from tests.conftest import ROOT

ADDRESS = "http://127.0.0.1:8317"
TEXTS = {
    "essays/b1/ann.txt": "The old maps were drawn by hand. We don't use them.\n\nThey're “lost”.",
    "essays/b2/bo.txt": "New York is big. It was built alot later.",
}
_DROP = """([files, selector]) => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files) dataTransfer.items.add(new File([new Uint8Array(data)], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true });
  document.querySelector(selector).dispatchEvent(event);
}"""


@pytest.fixture
def held(tmp_path):
    return Held(Library(str(tmp_path / "home")))


@pytest.fixture
def ask(held):
    site = create_site(held)
    return lambda method, path, **more: site.test_client().open(
        path, ADDRESS, method=method, **more
    )


class Tab:
    """Does what the pages do, for one corpus, which it makes from `files`."""

    def __init__(self, ask, files=TEXTS, **settings):
        self._ask, self.name = ask, ""
        self.answer = self.tag(files, **settings)

    def ask(self, method, path, body=None, **query):
        query = {"corpus": self.name, **query}
        return self._ask(method, f"/private/{path}", query_string=query, json=body)

    def upload(self, name, data):
        self._ask("PUT", f"/private/files/{(key := uuid4())}", data=data)
        return {"name": name, "key": str(key)}

    def tag(self, files=None, **settings):
        sent = [self.upload(*each) for each in (files or {}).items()]
        answer = self.ask("POST", "tag", {**settings, "files": sent})
        self.name = answer.json.get("name", self.name)
        return answer

    def decide(self, text, start, word, tag="", kind="tag"):
        decision = {"text": text, "start": start, "kind": kind, "word": word, "tag": tag}
        return self.ask("POST", "steps", {"decisions": [decision]})

    def hits(self, query):
        return self.ask("POST", "search", {"query": query}).json["hits"]

    def file(self, path, body, **query):
        """The bytes of the file that a route makes."""
        key = self.ask("POST", path, body, **query).json["file"]
        with self.ask("GET", f"files/{key}") as answer:
            return answer.data

    def download(self, output_format):
        return self.file("download", {"format": output_format})


@contextmanager
def running(home, *options):
    """Gives the process of `agts app` and its address, and kills it at the end."""
    command = [sys.executable, "-m", "agts", "app", "--no-browser", "--home", home, "--port", 0]
    arguments = list(map(str, [*command, *options]))
    with subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        finally:
            process.kill()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with running(tmp_path_factory.mktemp("home")) as (_, address):
        yield address


@pytest.fixture
def visit(browser, address):
    """Opens a tab. The test fails if a page meets an error or asks for anything from elsewhere."""
    context, problems = browser.new_context(), []

    def open_page(url=address):
        page = context.new_page()
        page.on("pageerror", problems.append)
        page.on("request", lambda sent: "//127.0.0.1:" in sent.url or problems.append(sent.url))
        page.on("dialog", lambda dialog: dialog.accept("Renamed"))
        page.goto(url)
        page.wait_for_selector(".screen:visible")
        return page

    yield open_page
    context.close()
    assert problems == []


def drop(page, files, selector="body"):
    """Drops files, given as text or bytes by name."""
    given = [[k, list(v.encode() if isinstance(v, str) else v)] for k, v in files.items()]
    page.evaluate(_DROP, [given, selector])


def tag(page, text=None):
    """Presses the Texts screen's button, and waits until the new text can be read."""
    if text:
        page.fill("#text", text)
    page.click("#tag")
    reading(page)
    return page


def reading(page):
    page.wait_for_selector("#review:not([inert]) main .selected", timeout=90_000)


def go(page, step):
    page.click(f"nav a[data-step={step}]")
    page.wait_for_selector(f"#{step}-screen")


def downloaded(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value
