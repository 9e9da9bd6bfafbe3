import gzip
import json
from itertools import product

import pytest

from agts.formats.tagged.reader import read_corpus
from agts.formats.write.writer import FORMATS
from agts.jobs import convert
from tests.toy_tagger import tagged_text

TEXT = 'Ann didn\'t say "a<b & c_d". It cost 3-4.\n\nThe café shut.\n'
READABLE = [name for name in FORMATS if name not in ("html", "xlsx")]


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
    result = cli("convert", tmp_path / "a", "--format", "jsonl")
    token = json.loads(result.out)["tokens"][1]
    assert "give the --model" in result.err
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
        ("<s>\na\tB\nb\tB\nc\n</s>\n", "a:4: `c` has no tag"),
    ],
)
def test_a_bad_line_is_named(cli, tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    assert message in cli("convert", tmp_path / "a").err


def test_a_review_page_is_not_mistaken_for_its_work(cli, source):
    assert "is a review page" in cli("convert", source("html")).err


@pytest.mark.parametrize("header", ["text;sentence;number;word;tag;others;by;p\n", ""])
def test_decimal_commas_do_not_pass_for_the_delimiter(tmp_path, header):
    path = tmp_path / "a.csv"
    path.write_text(header + "a;1;1;Tides;NNS;;wordlist;1,000\na;1;2;turn;VB;NN;context;0,91\n")
    assert pairs(path) == [[("Tides", "NNS"), ("turn", "VB")]]


def test_sentence_breaks_survive_moved_and_added_columns(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("row,word,tag,text\n1,'1984,CD,a\n2,,,'---\n3,Go,VB,a\n")
    assert pairs(path) == [[("1984", "CD")], [("Go", "VB")]]


def test_a_word_broken_at_a_line_end_comes_whole_from_jsonl(cli, tmp_path):
    (tmp_path / "a.txt").write_text("A blue-\neyed gov-\r\n ernor spoke.")
    cli("tag", tmp_path / "a.txt", "-o", tmp_path / "a.jsonl")
    [sentence] = pairs(tmp_path / "a.jsonl")
    assert [word for word, _ in sentence] == ["A", "blue-eyed", "governor", "spoke", "."]


def test_ud_classes_are_not_taken_from_a_file_that_has_none(cli, tmp_path):
    penn, upos = tmp_path / "penn.txt", tmp_path / "upos.txt"
    penn.write_text("Tides_NNS turn_VBP ._.\n")
    upos.write_text("Tides_NOUN turn_VERB ._PUNCT\n")
    assert cli("convert", upos, "--column", "upos").status == 0
    for command in (["convert", penn], ["diff", upos, penn]):
        status, _, err = cli(*command, "--column", "upos")
        assert status == 1
        assert "penn.txt: has no UD classes" in err


def test_gzip_is_known_by_its_content(tmp_path):
    (tmp_path / "a.GZ").write_bytes(gzip.compress(b"Tides_NNS turn_VB\r\n"))
    assert pairs(tmp_path / "a.GZ") == [[("Tides", "NNS"), ("turn", "VB")]]


def test_a_mistyped_tag_gets_a_warning_with_its_line(cli, tmp_path):
    whole, excerpt = tmp_path / "whole.tsv", tmp_path / "excerpt.tsv"
    tags = ["ATI", "VBD-VBN", "NNN", *["NN"] * 20]
    whole.write_text("".join(f"a\t1\t{n}\tword\t{tag}\n" for n, tag in enumerate(tags, 1)))
    excerpt.write_text("a\t1\t4\tword\tVBZZ\n")
    status, out, err = cli("convert", whole, "--corrections", excerpt)
    assert (status, "VBZZ" in out) == (0, True)
    assert [line.partition(";")[0] for line in err.splitlines()[1:]] == [
        f"agts: {excerpt}:1: VBZZ is not among the lob model's tags",
        f"agts: {whole}:3: NNN is not among the lob model's tags",
    ]
