"""`POST /api/tag`, and who may ask the app anything."""

import json

import pytest

from agts.app.api import MOST_API_BYTES
from tests.app.conftest import ADDRESS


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
