"""The app's routes, asked without a socket."""

import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest
from agts.app.routes import Held
from agts.app.workspace import Settings, Workspace

from agts.app import corpus
from agts.app.api import MOST_API_BYTES
from agts.app.progress import Progress, Stopped
from agts.app.site import create_site
from agts.formats.write.writer import FORMATS

ADDRESS = "http://127.0.0.1:8317"
TEXTS = {
    "essays/b1/ann.txt": "The old maps were drawn by hand. We don't use them.\n\nThey're “lost”.",
    "essays/b2/bo.txt": "New York is big. It was built alot later.",
}
TEI = (
    '<?xml version="1.0"?>\n<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body>'
    '<p rend="x">We <hi>saw</hi> it. They left.</p></body></text></TEI>\n'
)


@pytest.fixture
def ask():
    site = create_site(Held())
    return lambda method, path, **more: site.test_client().open(
        path, ADDRESS, method=method, **more
    )


class Tab:
    """Does what the pages do, for one workspace."""

    def __init__(self, ask, files=TEXTS, key="tab", **settings):
        self._ask, self._key, self.version = ask, key, ""
        for name, text in files.items():
            ask("PUT", f"/private/{key}/files", query_string={"name": name}, data=text)
        self.answer = self.tag(**settings)

    def ask(self, method, path, body=None, **query):
        query["version"] = self.version
        return self._ask(method, f"/private/{self._key}/{path}", query_string=query, json=body)

    def tag(self, **settings):
        answer = self.ask("POST", "tag", settings)
        if answer.status_code == 200:
            self.corpus = answer.json["corpus"]
            self.version = self.corpus["version"]
        return answer

    def correct(self, section, changes, revision=1):
        body = {"revision": revision, "kept": {}, "changes": changes}
        return self.ask("PUT", f"sections/{section}/review", body)

    def hits(self, query):
        return self.ask("POST", "search", {"query": query}).json["hits"]

    def download(self, output_format):
        return self.ask("POST", "download", {"format": output_format}).data


def token(word="", tag="", opens=False, space_after=True):
    by = "corrected" * bool(word)
    return {"word": word, "tag": tag, "by": by, "opens": opens, "space_after": space_after}


@pytest.fixture
def folder(tmp_path):
    for name, text in TEXTS.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / "essays"


@pytest.mark.parametrize("model", ["lob", "penn", "claws"])
def test_the_api_gives_the_sentences_of_jsonl(ask, cli, tmp_path, model):
    text = 'She didn\'t <b>go</b>.\u2028He "went" \\ home.\n\nÉmile 😀 stayed.'
    (tmp_path / "text.txt").write_text(text, encoding="utf-8")
    lines = cli("tag", tmp_path / "text.txt", "--format", "jsonl", "--model", model).out
    answer = ask("POST", "/api/tag", json={"text": text, "model": model})
    assert answer.json == {"sentences": list(map(json.loads, lines.splitlines()))}


@pytest.mark.parametrize("text", ["", " \n", "\ud83d broken", "a\0b"])
def test_the_api_takes_any_string(ask, text):
    sentences = ask("POST", "/api/tag", json={"text": text}).json["sentences"]
    assert bool(sentences) == bool(text.strip())


@pytest.mark.parametrize(
    ("method", "body", "status", "words"),
    [
        ("POST", "{", 400, "JSON"),
        ("POST", "[]", 400, "JSON object"),
        ("POST", "{}", 400, '"text" must be a string'),
        ("POST", '{"text": 5}', 400, '"text" must be a string'),
        ("POST", '{"text": "a", "modle": "penn"}', 400, "modle"),
        ("POST", '{"text": "a", "model": "wordlists/lob"}', 400, "choose from lob"),
        ("POST", '{"text": "a", "tagset": "c9"}', 400, "c9"),
        ("POST", " " * (MOST_API_BYTES + 1), 413, "10 MB"),
        ("GET", "", 405, "not allowed"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_apis_errors_are_json(ask, method, body, status, words):
    answer = ask(method, "/api/tag", data=body)
    assert (answer.status_code, words in answer.json["error"]) == (status, True)


@pytest.mark.parametrize("path", ["/", "/api/tag", "/private/choices"])
@pytest.mark.parametrize(
    "header",
    [
        {"Host": "example.org:8317"},
        {"Host": "127.0.0.1.example.org:8317"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:8318"},
        {"Origin": "null"},
    ],
)
def test_only_the_apps_own_pages_may_ask(ask, path, header):
    method, body = ("POST", {"text": "a"}) if "api" in path else ("GET", None)
    assert ask(method, path, json=body, headers=header).status_code == 403
    assert ask(method, path, json=body, headers={"Origin": ADDRESS}).status_code == 200


def test_a_name_is_never_a_path(ask, tmp_path):
    (tmp_path / "own.csv").write_text("id,secret\nann,x\n")
    name = str(tmp_path / "own.csv")
    assert "is not among the files" in Tab(ask, metadata=name).answer.json["error"]
    tab = Tab(ask, {"../../a.txt": "One.", str(tmp_path / "b.txt"): "Two."}, "other")
    archive = tab.ask("POST", "download", {"as_zip": True}).data
    names = zipfile.ZipFile(io.BytesIO(archive)).namelist()
    assert len(names) == 2
    assert not any(name.startswith("/") or ".." in name for name in names)
    assert [file.name for file in tmp_path.iterdir()] == ["own.csv"]
    assert ask("GET", "/../routes.py").status_code == 404


@pytest.mark.parametrize("output_format", sorted(FORMATS))
def test_a_download_is_what_the_command_writes(ask, cli, folder, output_format):
    file = folder.with_name("out" + FORMATS[output_format].extension)
    cli("tag", folder, "--format", output_format, "-o", file, "--tagset", "c5")
    given, wanted = Tab(ask, tags="c5").download(output_format), file.read_bytes()
    if output_format == "html":  # Its tables of strings may be in another order.
        given, wanted = (page.split(b'class="part"')[0] for page in (given, wanted))
    assert given == wanted


@pytest.mark.parametrize(
    ("path", "form", "command"),
    [
        ("search", {"query": "_{ADJ} +", "sort": "right"}, ["_{ADJ} +", "--sort", "right"]),
        ("search", {"query": '[phrase="NP"]+'}, ['[phrase="NP"]+']),
        ("count", {"of": "register", "as_rates": True}, ["--queries", "register", "--per", 1000]),
        ("count", {"of": "lemma", "where": "folder=b1"}, ["--of", "lemma", "--where", "folder=b1"]),
        ("count", {"of": "tag", "by": "folder", "compares": True}, ["--compare", "folder"]),
    ],
)
def test_a_table_is_what_the_command_writes(ask, cli, folder, path, form, command):
    wanted = cli(path, *command, folder, "--format", "csv").out
    assert wanted.count("\n") > 2
    assert Tab(ask).ask("POST", path, form, format="csv").text == wanted


def test_a_mistaken_query_shows_its_place(ask):
    answer = Tab(ask).ask("POST", "search", {"query": "the _NNX"})
    assert (answer.status_code, answer.json["place"]) == (400, ["the _", "NNX", ""])


def test_changes_count_everywhere(ask):
    tab = Tab(ask)
    changes = {
        0: [token("New York", "NP", opens=True)],
        1: [],
        5: [token()],
        7: [token(tag="NN")],
        8: [token("a", "AT", space_after=False), token("lot", "NN")],
    }
    assert tab.correct(1, changes).status_code == 200
    [hit] = tab.hits("{built/N} a {lot/N}")
    assert (hit["sentence"], hit["token"], hit["section"], hit["p"]) == (1, 7, 1, 1)
    table = tab.ask("POST", "count", {"of": "query", "queries": "a_AT lot"}).json
    assert table["rows"] == [["b1/ann", 20, 0], ["b2/bo", 11, 1]]
    tokens = json.loads(tab.download("jsonl").splitlines()[-1])["tokens"]
    text = TEXTS["essays/b2/bo.txt"]
    assert [text[each["start"] : each["end"]] for each in tokens] == [t["text"] for t in tokens]
    assert f"# text = {text}\n".encode() in tab.download("conllu")
    for output_format in FORMATS.keys() - {"html"}:
        name = "again" + FORMATS[output_format].extension
        again = Tab(ask, {name: tab.download(output_format)}, output_format)
        assert len(again.hits("New\\ York_NP is big . It")) == 1, output_format
    assert b"New York" in tab.download("html")


def test_changes_that_do_not_fit_or_come_late_are_refused(ask):
    tab = Tab(ask)
    for changes in ({999: [token()]}, {0: []}, {0: [token("Other", "NN")]}, {0: [5]}, {"x": []}):
        assert tab.correct(0, changes).status_code == 400
    assert tab.correct(0, {1: [token(tag="UH")]}).status_code == 200
    assert tab.correct(0, {2: [token(tag="UH")]}).status_code == 409
    assert [hit["match"] for hit in tab.hits("_UH")] == ["old"]


def test_corrections_outlast_tagging_again(ask):
    tab = Tab(ask)
    tab.correct(0, {1: [token(tag="UH")]})
    tab.tag(wordlist="hand UH", text="More text.")
    assert [hit["match"] for hit in tab.hits("_UH")] == ["old", "hand"]
    tab.tag(tags="penn")
    assert "set aside" in tab.corpus["messages"][0]
    tab.tag()
    assert [hit["match"] for hit in tab.hits("_UH")] == ["old"]


def test_a_long_text_is_numbered_on_after_a_new_sentence(ask, monkeypatch):
    monkeypatch.setattr(corpus._Keeper, "piece_size", 2000)
    tab = Tab(ask, {"long.txt": "We saw it there.\n\n" * 600 + "Finis."})
    assert len(tab.corpus["sections"]) > 2
    tab.correct(0, {2: [token(opens=True)]})
    [hit] = tab.hits("finis")
    assert (hit["sentence"], hit["section"]) == (602, len(tab.corpus["sections"]) - 1)


def test_tei_keeps_its_markup_until_its_words_change(ask):
    tab = Tab(ask, {"a.xml": TEI})
    tab.correct(0, {1: [token(tag="UH")]})
    [word] = ElementTree.fromstring(tab.download("xml")).iterfind(".//{*}hi/{*}w")
    assert word.get("pos") == "UH"
    tab.correct(0, {4: [token()]}, revision=2)
    assert len(ElementTree.fromstring(tab.download("xml")).findall(".//{*}s")) == 1


def test_a_table_gives_the_texts_their_fields(ask):
    tab = Tab(ask, TEXTS | {"who.csv": "file,level\nann,B1\nbo,C2\n"}, metadata="who.csv")
    assert {"name": "level", "values": ["B1", "C2"]} in tab.corpus["fields"]
    assert [row[0] for row in tab.ask("POST", "count", {"by": "level"}).json["rows"]] == [
        "B1",
        "C2",
    ]


def test_a_bad_file_or_rule_spoils_nothing(ask):
    tab = Tab(ask, TEXTS | {"bad.docx": b"PK\x03\x04broken", "empty.txt": ""}, text="<b>a, b</p>")
    assert [failure.partition(":")[0] for failure in tab.corpus["failures"]] == ["bad.docx"]
    assert tab.corpus["messages"] == ["empty.txt: has no words"]
    refused = tab.tag(wordlist="a NN\nb NNX", rules="\n\n? + NN ->")
    errors = [
        (d["file"], d["line"]) for d in refused.json["diagnostics"] if d["severity"] == "error"
    ]
    assert (refused.status_code, errors) == (400, [("wordlist", 2), ("rules", 3)])
    assert len(tab.hits("old maps")) == 1


def test_tabs_at_once_keep_to_their_own_texts(ask):
    def words(key):
        tab = Tab(ask, {}, key, text=f"The {key} sleeps. " * 500, tags="c7")
        return {hit["match"] for hit in tab.hits("the +")}

    keys = ["cat", "dog", "hen", "owl"]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(words, keys)) == [{f"The {key}"} for key in keys]


def test_stopped_or_overlong_work_leaves_the_earlier_tagging(monkeypatch):
    workspace = Workspace()
    workspace.tag(Settings("First."), Progress())
    earlier = workspace.corpus
    with pytest.raises(Stopped):
        workspace.tag(Settings("Second."), Progress(is_stopped=True))
    monkeypatch.setattr(corpus, "MOST_TOKENS", 3)
    with pytest.raises(corpus.AgtsError, match="3 tokens at most"):
        workspace.tag(Settings("One more than three."), Progress())
    assert workspace.corpus is earlier
