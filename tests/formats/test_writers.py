import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from agts.core.escapes import escape_field, horizontal_word, unescape_field
from agts.formats.write.cells import decimal_column, decimals, rows
from tests.conftest import ROOT
from tests.toy_tagger import TEXT_FORMATS, ToyTagger, tagged_files, tagged_text

TEXT = "Cats don't.\n\nGo"
AWKWARD = 'a_b <s> R&D "q" \\t --- \x1b[31mred [bold]x \x07 \x9b e\u0301 \ufffe #1 </w> ]]>\ttab\n'
any_text = st.text(
    st.sampled_from("ab_ \n\t\\<&\"'-.#\x1b\x85\u2028\u0301") | st.characters(codec="utf-8")
)
reusing_folder = settings(suppress_health_check=list(HealthCheck))


def test_vertical(tmp_path):
    assert tagged_text(tmp_path, TEXT, "vertical") == (
        "a\t1\t1\tCats\tNN\tVB@ JJ%\ttoy\t0.750\n"
        "a\t1\t2\tdo\tNN\tVB@ JJ%\ttoy\t0.750\n"
        "a\t1\t3\tn't\tNN\tVB@ JJ%\ttoy\t0.750\n"
        "a\t1\t4\t.\tSYM\t\tpunctuation\t1.000\n"
        "---\n"
        "a\t2\t1\tGo\tNN\tVB@ JJ%\ttoy\t0.750\n"
    )


def test_horizontal(tmp_path):
    assert tagged_text(tmp_path, TEXT, "horizontal") == "Cats_NN do_NN n't_NN ._SYM\nGo_NN\n"


def test_conllu(tmp_path):
    assert tagged_text(tmp_path, TEXT, "conllu") == (
        "# newdoc id = a\n# newpar\n# sent_id = a-1\n# text = Cats don't.\n"
        "1\tCats\tcats\tNOUN\tNN\tNumber=Sing\t_\t_\t_\t_\n"
        "2-3\tdon't\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n"
        "2\tdo\tdo\tNOUN\tNN\tNumber=Sing\t_\t_\t_\t_\n"
        "3\tn't\tn't\tNOUN\tNN\tNumber=Sing\t_\t_\t_\t_\n"
        "4\t.\t.\tX\tSYM\t_\t_\t_\t_\t_\n\n"
        "# newpar\n# sent_id = a-2\n# text = Go\n"
        "1\tGo\tgo\tNOUN\tNN\tNumber=Sing\t_\t_\t_\t_\n\n"
    )


def test_conllu_ranges_are_for_words_and_not_for_punctuation(tmp_path):
    output = tagged_text(tmp_path, "The girls' dog's bowl (red) isn't here", "conllu")
    assert re.findall(r"(?m)^\d+-\d+\t(\S+)", output) == ["girls'", "dog's", "isn't"]


def test_vrt(tmp_path):
    assert tagged_text(tmp_path, "Cats < dogs.\n\nGo", "vrt") == (
        '<text id="a">\n<p>\n<s n="1">\n'
        "Cats\tNN\tcats\tNOUN\n&lt;\tSYM\t&lt;\tX\ndogs\tNN\tdogs\tNOUN\n<g/>\n.\tSYM\t.\tX\n"
        '</s>\n</p>\n<p>\n<s n="2">\nGo\tNN\tgo\tNOUN\n</s>\n</p>\n</text>\n'
    )


def test_xml(tmp_path):
    assert tagged_text(tmp_path, "Go on.", "xml") == (
        '<?xml version="1.0" encoding="UTF-8"?>\n<corpus>\n<text id="a">\n<p>\n<s n="1">'
        '<w pos="NN" lemma="go">Go</w> <w pos="NN" lemma="on">on</w><w pos="SYM" lemma=".">.</w>'
        "</s>\n</p>\n</text>\n</corpus>\n"
    )


@pytest.mark.parametrize(
    ("output_format", "expected"),
    [
        ("vertical", "0.750\tLN\tI-NP\n"),
        ("vertical", "1.000\t\t\n"),
        ("horizontal", "Cats_NN|LN|I-NP do_NN||I-NP"),
        ("conllu", "\tName=LN|Phrase=I-NP\n"),
        ("conllu", "\tSpaceAfter=No|Phrase=I-NP\n"),
        ("vrt", "do\tNN\tdo\tNOUN\t_\tI-NP\n"),
        ("jsonl", '"name": null, "phrase": "I-NP"'),
        ("xml", '<w pos="NN" lemma="do" phrase="I-NP">'),
    ],
)
def test_layers_are_in_every_format(tmp_path, output_format, expected):
    assert expected in tagged_text(tmp_path, "Cats do nap.", output_format, has_layers=True)


def plain_jsonl(text):
    tagger = ToyTagger()
    for batch in tagger.tokeniser.batches([text], "text", "a"):
        tagged = tagger.analyse(batch)
        first, tag, mark, p, removed_by = tagged.candidates
        edges = batch.words.token_offsets
        for sentence in range(len(batch.number)):
            tokens = [
                {
                    "text": text[batch.start[t] : batch.end[t]],
                    "start": batch.start[t],
                    "end": batch.end[t],
                    **{
                        name: getattr(tagged, name).at(t) for name in ("tag", "upos", "lemma", "by")
                    },
                    "feats": tagged.feats.at(t) or None,
                    "p": tagged.p[t],
                    "candidates": [
                        {
                            "tag": tag.at(c),
                            "mark": mark.at(c),
                            "p": p[c],
                            "removed_by": removed_by.at(c) or None,
                        }
                        for c in range(first[t], first[t + 1])
                    ],
                }
                for t in range(edges[sentence], edges[sentence + 1])
            ]
            yield {"text_id": "a", "tokens": tokens}


@reusing_folder
@given(any_text, st.sampled_from([200, 995, 12_000]))
def test_jsonl_agrees_with_a_plain_loop(tmp_path, text, indent):
    text = " " * indent + text + " " * 9000
    lines = tagged_text(tmp_path, text, "jsonl", input_format="text").splitlines()
    assert list(map(json.loads, lines)) == list(plain_jsonl(text))


@reusing_folder
@given(any_text)
def test_no_text_breaks_a_record(tmp_path, text):
    text = "Word" + " " * 9000 + text
    output = {
        name: tagged_text(tmp_path, text, name, input_format="lines") for name in TEXT_FORMATS
    }
    words = [t["text"] for line in output["jsonl"].splitlines() for t in json.loads(line)["tokens"]]

    rows = [line.split("\t") for line in output["vertical"].splitlines() if line != "---"]
    assert {len(row) for row in rows} == {8}
    assert [unescape_field(row[3]) for row in rows] == words
    pairs = output["horizontal"].split()
    assert [unescape_field(pair.rpartition("_")[0]) for pair in pairs] == words
    rows = [line.split("\t") for line in output["conllu"].splitlines() if line[:1].isdigit()]
    assert [len(row) for row in rows if "-" not in row[0]] == [10] * len(words)
    rows = [line.split("\t") for line in output["vrt"].splitlines() if line[0] != "<"]
    assert [len(row) for row in rows] == [4] * len(words)
    assert len(ElementTree.fromstring(output["xml"]).findall(".//w")) == len(words)
    assert not any(re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", each) for each in output.values())


@given(any_text | st.sampled_from(["---", "\\---", "\\x1b", "\ud800"]))
def test_escapes_are_reversible(word):
    for field in (escape_field(word), horizontal_word(word)):
        assert unescape_field(field) == word
        assert len((field + "x").encode().decode().splitlines()) == 1
    assert escape_field(word) != "---"
    assert not any(map(str.isspace, horizontal_word(word)))


@pytest.mark.parametrize("word", ["don't", '"', "naïve", "#1", "a_b", "--", "----", "=1+1", "👩‍🔬"])
def test_ordinary_words_are_not_escaped(word):
    assert escape_field(word) == word


def test_a_backslash_typed_by_an_editor_is_kept():
    assert unescape_field(r"C:\Docs") == r"C:\Docs"


def test_a_word_broken_over_lines_is_whole_except_where_offsets_are_given(tmp_path):
    text = "the com-\r\nmittee met"
    assert tagged_text(tmp_path, text, "horizontal") == "the_NN committee_NN met_NN\n"
    assert json.loads(tagged_text(tmp_path, text, "jsonl"))["tokens"][1]["text"] == "com-\r\nmittee"


def test_decimals():
    p = np.array([0, 0.0004, 0.12345, 0.9996, 1, np.nan])
    assert decimal_column(p, 3).strings() == ["0.000", "0.000", "0.123", "1.000", "1.000", ""]
    assert rows(decimals(p, 1, "<", ">", "?")).written() == b"<0.0><0.0><0.1><1.0><1.0><?>"


@pytest.mark.parametrize("output_format", sorted(set(TEXT_FORMATS) - {"csv", "tidy", "html"}))
def test_an_empty_input_gives_an_empty_document(tmp_path, output_format):
    output = tagged_text(tmp_path, "", output_format)
    if output_format == "xml":
        assert len(ElementTree.fromstring(output)) == 0
    else:
        assert output == ""


def test_udvalidate_accepts_conllu(tmp_path):
    pytest.importorskip("udtools")
    (tmp_path / "a b.txt").write_text(AWKWARD + TEXT, encoding="utf-8")
    output = tmp_path / "out.conllu"
    output.write_bytes(tagged_files([tmp_path / "a b.txt"] * 2, "conllu", has_layers=True).encode())
    validate = "import sys; from udtools.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", validate, "--level", "1", "--lang", "en", output]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "PASSED" in result.stdout + result.stderr


def test_the_manuals_recipe_reads_horizontal_with_nltk(tmp_path, monkeypatch):
    nltk = pytest.importorskip("nltk")
    page = (ROOT / "docs" / "output.md").read_text(encoding="utf-8")
    *recipe, last = page[page.index("import nltk") :].partition("```")[0].splitlines()
    output = tagged_text(tmp_path, "snake_case _ and/or\nGo", "horizontal", input_format="tokens")
    (tmp_path / "tagged").mkdir()
    (tmp_path / "tagged" / "out.txt").write_text(output)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(nltk.data, "path", [])
    exec("\n".join([*recipe, f"sentences = list({last})"]), names := {})
    sentences = names["sentences"]
    assert sentences == [[("snake_case", "NN"), ("_", "SYM"), ("and/or", "NN")], [("Go", "NN")]]
