"""agts reads its own work, and other taggers', as what it is."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from agts.formats.tagged.reader import read_corpus
from agts.formats.write import workbook
from agts.formats.write.writer import FORMATS, Writer
from agts.model.folder import find_folder

TEXT = """The effects of Social Media on teenagers

"It is late. We must go," she said. 'The dogs' bowls aren't here,' said Ann.
‘He’s gone,’ they wrote, in order to leave the well-known bank (for $400).
Gimme that, I dunno, but could a man &quot;win&quot;?
"""
OWN_FORMATS = [name for name in FORMATS if name != "html"]
TREETAGGER = "The\tDT\tthe\nmice\tNNS\tmouse\nblorped\tVVD\t<unknown>\n.\tSENT\t.\nGo\tVV\tgo\n"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """Runs a command that must succeed in silence, in a folder that has q.txt."""
    monkeypatch.chdir(tmp_path)
    write("q.txt", TEXT)

    def run(command):
        status, out, err = cli(*command.split())
        assert (status, err) == (0, "")
        return out

    return run


def write(name, text):
    Path(name).write_text(text, "utf-8")


def replace_in(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    write(name, text.replace(old, new, 1))


def without_p(vertical):
    return [line.split("\t")[:5] for line in vertical.splitlines()]


def columns(conllu, *wanted):
    rows = [line.split("\t") for line in conllu.splitlines() if re.match(r"\d+\t", line)]
    return [tuple(row[at] for at in wanted) for row in rows]


@pytest.mark.parametrize("model", ["lob", "penn", "claws"])
def test_every_format_is_the_text_that_it_was_made_from(run, model):
    tagged, terms = (run(f"{command} q.txt --model {model}") for command in ("tag", "terms"))
    for name in OWN_FORMATS:
        file = f"out/q{FORMATS[name].extension}"
        run(f"tag q.txt --model {model} --format {name} -o {file}")
        assert json.loads(run(f"eval {file} --model {model} --json"))["accuracy"] == 1, name
        assert run(f"terms {file}") == terms, name
        if name not in ("xml", "conllu"):
            again = run(f"tag {file} --model {model}")
            assert without_p(again) == without_p(tagged), name


def test_adapting_finds_no_correction_where_none_was_made(run, cli):
    run("tag q.txt -o q.tsv")
    assert "already gives every word" in cli("train", "--base", "lob", "q.tsv", "-o", "mine").err


def test_a_corrected_quotation_mark_counts_as_an_error(run):
    run("tag q.txt -o q.tsv")
    replace_in("q.tsv", "\"\t*'\t\tpunctuation", "\"\t**'\t*'\tcorrected")
    confusions = json.loads(run("eval q.tsv --json"))["confusions"]
    assert confusions == [{"wrong": "*'", "right": "**'", "count": 1}]


@pytest.mark.parametrize(
    "options", ["", "--tagset lob", "--model penn", "--tagset upos", "--tagset c5"]
)
def test_convert_works_out_what_tag_would_have_written(run, options):
    run(f"tag q.txt {options} -o q.tsv")
    direct = run(f"tag q.txt {options} --format conllu")
    assert columns(run("convert q.tsv --format conllu"), 1, 2, 3, 4) == columns(direct, 1, 2, 3, 4)


def test_lemmas_and_terms_follow_a_corrected_tag(run):
    write("a.tsv", "a\t1\t1\tHe\tPP3A\na\t1\t2\tleaves\tNNS\n")
    assert columns(run("convert a.tsv --format conllu"), 2, 3)[1] == ("leaf", "NOUN")
    assert run("terms a.tsv --class noun") == "leaf\tNOUN\t1\n"
    assert run("tag a.tsv --format horizontal") == "He_PP3A leaves_VBZ\n"


def test_corrections_renew_a_lemma_and_keep_a_tree(run, cli):
    row = "{}\t{}\t{}\t{}\t{}\t_\t{}\tdep\t_\t_\n".format
    write("a.conllu", row(1, "He", "x", "X", "PRP", 2) + row(2, "leaves", "leaf", "NOUN", "NNS", 0))
    write("fix.tsv", "a\t1\t2\tleaves\tVBZ\n")
    out = cli("convert", "a.conllu", "--corrections", "fix.tsv", "--format", "conllu").out
    assert columns(out, 2, 3, 4, 6) == [("x", "X", "PRP", "2"), ("leave", "VERB", "VBZ", "0")]


def test_a_mistyped_tag_is_pointed_at_and_gets_no_lemma(run, cli):
    write("a.txt", "The_ATI big_JJ owls_NNZ hunt_VB ._.\n")
    status, out, err = cli("terms", "a.txt", "--class", "noun,verb")
    assert (status, out) == (0, "hunt\tVERB\t1\n")
    assert err.startswith("agts: a.txt:1: NNZ is not among the model's tags; did you mean NN")


def test_terms_asks_for_the_model_of_unknown_tags(run, cli):
    write("a.tsv", "a\t1\t1\tEulen\tsubst\na\t1\t2\tjagen\tfin\n")
    status, _, err = cli("terms", "a.tsv")
    assert (status, "a.tsv: its tags are not those of the model" in err) == (1, True)


def test_an_empty_layer_keeps_its_column(run):
    write("a.txt", "the owls hunt.")
    run("tag a.txt --with names,phrases -o a.tsv")
    assert run("convert a.tsv") == Path("a.tsv").read_text("utf-8")


def test_treetaggers_columns_are_read(run):
    write("a.tt", TREETAGGER)
    assert columns(run("convert a.tt --format conllu"), 0, 2, 3, 4)[1:] == [
        ("2", "mouse", "NOUN", "NNS"),
        ("3", "blorp", "VERB", "VVD"),
        ("4", ".", "PUNCT", "SENT"),
        ("1", "go", "VERB", "VV"),
    ]
    assert run("terms a.tt --class noun") == "mouse\tNOUN\t1\n"
    assert json.loads(run("eval a.tt --model penn --json"))["accuracy"] >= 0.8


def test_the_lob_corpus_s_own_tags_are_scored(run):
    write("a.txt", 'Those_DTS who_WPR came_VBD ran_VBD in_TO order_TO" to_TO" win_VB ._.\n')
    assert json.loads(run("eval a.txt --json"))["accuracy"] == 1


def test_a_treebank_without_xpos_has_its_classes_as_tags(run):
    write("a.conllu", "1\tOwls\towl\tNOUN\t_\t_\t0\troot\t_\t_\n\n")
    assert run("convert a.conllu --format horizontal") == "Owls_NOUN\n"


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_eval_scores_ud_classes(run, model):
    run(f"tag q.txt --model {model} -o q.conllu")
    replace_in("q.conllu", "\tADJ\t", "\tINTJ\t")
    summary = json.loads(run(f"eval q.conllu --model {model} --column upos --json"))
    assert summary["confusions"] == [{"wrong": "ADJ", "right": "INTJ", "count": 1}]


def test_convert_takes_an_encoding(run):
    Path("a.txt").write_bytes("Wałęsa_NP spoke_VBD\n".encode("cp1250"))
    assert "Wałęsa" in run("convert a.txt --encoding cp1250")


@pytest.mark.parametrize("name", ["jsonl", "vrt", "xml", "conllu"])
def test_metadata_survives_convert(run, name):
    fields = {"Age group": '007 <"a">', "id": "x"}
    records = [
        {"text_id": text, "meta": meta, "tokens": [{"text": "Go", "tag": "VB"}]}
        for text, meta in [("a", fields | {"who": "A"}), ("a", fields | {"who": "B"}), ("b", {})]
    ]
    write("a.jsonl", "".join(json.dumps(record) + "\n" for record in records))
    run(f"convert a.jsonl -o b.{name}")
    for command in (f"convert b.{name}", f"tag b.{name} --input-format tagged"):
        back = map(json.loads, run(f"{command} --format jsonl").splitlines())
        assert [each.get("meta", {}) for each in back] == [each["meta"] for each in records]


def test_pieces_and_workers_change_nothing(run, monkeypatch):
    write("long.txt", TEXT * 12)
    run("tag long.txt -o long.tsv")
    whole = run("tag long.tsv --format vrt"), run("terms long.tsv")
    monkeypatch.setattr(Writer, "piece_size", 400)
    assert (run("tag long.tsv --format vrt"), run("terms long.tsv --jobs 2")) == whole


@pytest.mark.parametrize(
    "prose",
    [
        "my_file and_then\n",
        "and/or his/her\n",
        "Paris\tFrance\nRome\tItaly\n",
        "Ann\t1\t7\tI liked it\t4\nBob\t2\t9\tIt was dull\t3\n",
        "1,000,000 is a lot;too;many\n",
    ],
)
def test_prose_is_not_taken_for_a_tagged_file(cli, tmp_path, prose):
    (path := tmp_path / "a.txt").write_text(prose)
    assert cli("tag", path).out == cli("tag", path, "--input-format", "text").out


def test_a_workbook_keeps_every_word_as_text(run):
    words = ["=1+1", "007", "#N/A", "3-4", "TRUE", "'90s", '"', '"a"', "---", "a\\tb", "_x0041_"]
    words += ["<r>x</r>", "http://example.org", "\x1b[0m", "é"]
    write("a.txt", " ".join(words) + "\nMore")
    run("tag a.txt --input-format tokens --with phrases -o a.xlsx")
    sheet = zipfile.ZipFile("a.xlsx").read("xl/worksheets/sheet1.xml").decode()
    assert "<t>=1+1</t>" in sheet
    assert not re.search("<f>|hyperlink", sheet)
    assert [each.words for each in read_corpus([Path("a.xlsx")]).sentences] == [words, ["More"]]
    assert run("convert a.xlsx") == run("tag a.txt --input-format tokens --with phrases")


def test_a_corrected_workbook_may_have_a_title_and_numbers_for_words(run):
    rows = [[], ["Word", "POS"], [1984, "CD"], ["ended", "VBD"], ["---", "", "note"], ["Go", "VB"]]
    Path("a.xlsx").write_bytes(workbook.workbook(["Checked in May"], rows))
    assert run("convert a.xlsx --format horizontal") == "1984_CD ended_VBD\nGo_VB\n"


def test_doubts_can_be_corrected_in_a_workbook(run, cli):
    run("tag q.txt -o q.tsv")
    run("tag q.txt --doubtful 1 -o doubts.xlsx")
    assert "0 tags changed" in cli("convert", "q.tsv", "--corrections", "doubts.xlsx").err


def test_a_table_too_long_for_a_workbook_leaves_no_file(run, cli, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 5)
    assert "q.xlsx: a workbook holds 5 rows" in cli("tag", "q.txt", "-o", "q.xlsx").err
    assert [path.name for path in Path().iterdir()] == ["q.txt"]


@pytest.mark.parametrize("options", ["-o a.xls", "-o a.docx", "-o a.xlsx --format conllu"])
def test_text_is_never_written_under_an_office_name(run, cli, options):
    assert cli("tag", "q.txt", *options.split()).status == 1
    assert not list(Path().glob("a.*"))


def test_no_output_spoils_a_model(run, cli):
    model = shutil.copytree(find_folder("penn"), Path("mine"))
    before = (model / "matrix.tsv").read_bytes()
    Path("link.tsv").symlink_to(model / "matrix.tsv")
    shutil.copy("q.txt", "matrix.txt")
    for output in ("mine/matrix.tsv", "link.tsv", "mine/rules.cfgr", "mine/"):
        err = cli("tag", "matrix.txt", "--model", "./mine", "-o", output).err
        assert "is part of a model" in err
    assert (model / "matrix.tsv").read_bytes() == before
    run("tag q.txt -o mine/sample.tsv")
