"""The fields of texts and sentences come back as they went out, from every format that has them."""

import json

import pytest

from agts.formats.tagged.reader import read_corpus

OF_TEXT = {"Age group": "007", "id": "1e5", "text": ' a = "b"\n<c>\\n ', "x=y": "é", "meta::z": "#"}
OWN = {"speaker": "Jo", "text": "no", "sent_id": "9", "n": "0.50", "type": "question"}


@pytest.fixture
def corpus(tmp_path):
    tokens = [{"text": "Row", "tag": "VB"}]
    records = [
        {"text_id": "a", "meta": OF_TEXT, "tokens": tokens},
        {"text_id": "b", "meta": {"year": "1999"} | OWN, "tokens": tokens},
        {"text_id": "b", "meta": {"year": "1999"}, "tokens": tokens},
        {"text_id": "c", "tokens": tokens},
    ]
    (path := tmp_path / "all.jsonl").write_text("".join(json.dumps(r) + "\n" for r in records))
    return path, [(record["text_id"], record.get("meta")) for record in records]


@pytest.mark.parametrize("output_format", ["xml", "vrt", "conllu"])
@pytest.mark.parametrize("command", ["tag", "convert"])
def test_fields_are_read_back(cli, corpus, tmp_path, output_format, command):
    (path, expected), written = corpus, tmp_path / f"out.{output_format}"
    assert cli("tag", path, "-o", written).status == 0
    records = map(json.loads, cli(command, written, "--format", "jsonl").out.splitlines())
    assert [(record["text_id"], record.get("meta")) for record in records] == expected
    second = read_corpus([written]).sentences[1]
    assert (second.meta, second.sentence_meta) == ({"year": "1999"}, OWN)


@pytest.mark.parametrize("output_format", ["xml", "conllu"])
def test_a_table_adds_fields_to_an_input_that_keeps_its_own_lines(
    cli, corpus, tmp_path, output_format
):
    first, second = (tmp_path / f"{name}.{output_format}" for name in "12")
    (table := tmp_path / "table.csv").write_text("id,year,Home town\nb,2001,Hull\n")
    assert cli("tag", corpus[0], "-o", first).status == 0
    assert cli("tag", first, "--metadata", table, "-o", second).status == 0
    found = [sentence.meta for sentence in read_corpus([second]).sentences]
    assert found == [OF_TEXT, *[{"year": "2001", "Home town": "Hull"}] * 2, {}]
