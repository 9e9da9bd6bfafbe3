"""A program that was written against an earlier release still finds all that it uses."""

import json
import os
import re
import subprocess
import sys
from http.client import HTTPConnection

import pytest

from tests.release.conftest import HERE, read
from tests.release.interface import all_flags, output_fields, python_names

RELEASE = "0.1.0"
"""The interface of every release was described with the files that this one stored."""
INTERFACES = [json.loads(read(file)) for file in sorted(HERE.glob("interface-*.json"))]


def released(part):
    return {item for interface in INTERFACES for item in interface[part]}


def test_every_command_has_its_flags_and_their_values():
    assert released("flags") - set(all_flags()) == set()


@pytest.mark.parametrize("command", sorted(released("outputs")))
def test_every_output_has_its_fields(stored, cli, command):
    result = cli(*command.split())
    assert result.status == 0, result.err
    fields = {field for each in INTERFACES for field in each["outputs"].get(command, ())}
    assert fields - set(output_fields(command, result.out)) == set()


def test_every_public_name_is_there(stored):
    def names(found):
        """`**options` takes no positional argument, so its place in the signature is no promise."""
        return {re.sub(r"\(options at \d+\)", "(**options)", name) for name in found}

    assert names(released("python")) - names(python_names()) == set()


def test_the_nltk_adapter_is_there(lob):
    pytest.importorskip("nltk")
    from agts.nltk import AgtsTagger

    assert AgtsTagger().tag(["The", "mice"]) == [("The", "DT"), ("mice", "NNS")]
    assert AgtsTagger(lob).tag_sents([["The", "mice"]]) == [[("The", "ATI"), ("mice", "NNS")]]


@pytest.fixture
def post(tmp_path):
    """Starts `agts app` as a user would, and gives the status and JSON of a request to /api/tag."""
    homes = dict.fromkeys(("HOME", "USERPROFILE", "XDG_DATA_HOME"), str(tmp_path))
    command = [sys.executable, "-m", "agts", "app", "--no-browser", "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | homes
    ) as app:

        def ask(body, **headers):
            connection = HTTPConnection("127.0.0.1", port, timeout=300)
            connection.request("POST", "/api/tag", json.dumps(body), headers)
            with connection.getresponse() as answer:
                return answer.status, json.load(answer)

        try:
            port = int(re.search(r"http://127.0.0.1:(\d+)", app.stdout.readline())[1])
            yield ask
        finally:
            app.terminate()


def test_the_api_of_the_app(post):
    status, answer = post({"text": "She took the key.", "model": "penn", "tagset": "upos"})
    assert status == 200
    [sentence] = answer["sentences"]
    token = sentence["tokens"][2]
    wanted = {"text": "the", "start": 9, "end": 12, "tag": "DET", "upos": "DET", "lemma": "the"}
    assert sentence["text_id"] == "text"
    assert token.items() >= wanted.items()
    assert token.keys() >= {"p", "by", "feats", "candidates"}
    assert token["candidates"][0].keys() >= {"tag", "mark", "p", "removed_by"}
    assert post({"text": "the"})[1]["sentences"][0]["tokens"][0]["tag"] == "ATI"

    refused = [
        post({"model": "penn"}),
        post({"text": "a", "model": "other"}),
        post({"text": "a"}, Origin="null"),
    ]
    assert [status for status, _ in refused] == [400, 400, 403]
    assert all(answer["error"] for _, answer in refused)
