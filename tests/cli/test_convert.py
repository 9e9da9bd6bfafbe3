import json
from itertools import product

import pytest

from agts.editing import convert
from agts.formats.corpus import read_corpus
from agts.formats.writer import FORMATS
from tests.toy_tagger import tagged_text

TEXT = 'Ann didn\'t say "a<b & c_d". It cost 3-4.\n\nThe café shut.\n'
READABLE = [name for name in FORMATS if name != "html"]


@pytest.fixture
def source(tmp_path):
    def write(name, text=TEXT, **options):
        path = tmp_path / "in" / f"a{FORMATS[name].extension}"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(tagged_text(tmp_path, text, name, **options).encode())
        return path

    return write


def pairs(path):
    return [list(zip(s.words, s.tags, strict=True)) for s in read_corpus([path]).sentences]


@pytest.mark.parametrize(("old", "new"), list(product(READABLE, repeat=2)))
def test_words_tags_and_sentences_survive(cli, source, tmp_path, old, new):
    result = cli("convert", source(old, has_layers=True), "--format", new, "-o", tmp_path / "out")
    assert (result.status, result.err) == (0, "")
    assert pairs(tmp_path / "out") == pairs(source("vertical"))


@pytest.mark.parametrize("name", READABLE)
def test_a_format_converts_to_itself_unchanged(cli, source, name, monkeypatch):
    monkeypatch.setattr(convert, "BATCH_TOKENS", 5)
    path = source(name, has_layers=name != "csv")
    assert cli("convert", path, "--format", name).out == path.read_bytes().decode()


def test_jsonl_has_all_that_the_vertical_format_needs(cli, source):
    assert cli("convert", source("jsonl", has_layers=True)).out == source(
        "vertical", has_layers=True
    ).read_text(encoding="utf-8")


def test_conllu_has_all_that_vrt_needs(cli, source):
    vrt = source("vrt").read_text(encoding="utf-8")
    assert cli("convert", source("conllu"), "--format", "vrt").out == vrt


def test_a_field_that_the_source_lacks_is_not_made_up(cli, tmp_path):
    (tmp_path / "a").write_text("Owls/nns hunt/vb\n")
    token = json.loads(cli("convert", tmp_path / "a", "--format", "jsonl").out)["tokens"][1]
    assert [token[key] for key in ("tag", "lemma", "upos", "p", "by")] == ["VB", *[None] * 4]


def test_a_treebank_keeps_its_trees(cli, tmp_path):
    text = "# note\n1\tGo\tgo\tVERB\tVB\tMood=Imp\t0\troot\t_\t_\n\n"
    (tmp_path / "a.conllu").write_text(text)
    assert cli("convert", tmp_path / "a.conllu", "--format", "conllu").out == text


def test_words_that_markup_cuts_are_whole_again(source):
    text = "<text><p>An <hi>odd un</hi>safe pier. It <w>fell</w>.</p></text>"
    sentences = pairs(source("xml", text, input_format="xml"))
    assert [[word for word, _ in sentence] for sentence in sentences] == [
        ["An", "odd", "unsafe", "pier", "."],
        ["It", "fell", "."],
    ]


def test_the_name_of_the_output_chooses_the_format(cli, source, tmp_path):
    cli("convert", source("vertical"), "-o", tmp_path / "out.conllu.gz")
    assert read_corpus([tmp_path / "out.conllu.gz"]).format == "conllu"


def test_an_input_is_never_overwritten(cli, source):
    path = source("vertical")
    before = path.read_bytes()
    assert cli("convert", path, "--format", "xml", "-o", path).status == 1
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"tokens": [{"text": "a", "tag": "B"}]}\n{"tokens": [{"text": "a"}]}\n', "a:2: "),
        ('<?xml version="1.0"?>\n<s><w pos="B">a</s>\n', "a:2: is not well-formed"),
        ("<s>\na\tB\nb\tB\nc\n</s>\n", "a:4: needs a word, and a tag"),
    ],
)
def test_a_bad_line_is_named(cli, tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    assert message in cli("convert", tmp_path / "a").err


def test_a_review_page_is_not_mistaken_for_its_work(cli, source):
    assert "is a review page" in cli("convert", source("html")).err
