"""What users stored with release 0.2.0 opens whole, and its commands print the bytes they did.

If one of these fails, mend the code. The files in stored-0.2.0/ are never made again. The answers
come from the model that is stored with them, so they outlast changes to the shipped models.
"""

import json
import shlex
import shutil
from pathlib import Path

import pytest

import agts
from agts.jobs.resume import JOURNAL, Journal
from tests.release.conftest import HERE, digest, read

RELEASE = "0.2.0"
MINE = ("--model", "./model")
DIGEST = "e4fb533d18355ad7"
COMMANDS = dict(
    line.split(" ", 1) for line in read(HERE / "stored-0.2.0/commands.txt").splitlines()[1:]
)

pytestmark = pytest.mark.usefixtures("stored")


def test_the_stored_files_are_unchanged():
    assert digest(RELEASE) == DIGEST


@pytest.mark.parametrize("answer", COMMANDS)
def test_a_command_prints_what_it_did(cli, answer):
    result = cli(*shlex.split(COMMANDS[answer]), *MINE)
    assert result.status == 0, result.err
    assert result.out == Path("answers", answer).read_bytes().decode()


def test_a_model_that_names_the_shipped_rules(output):
    """A copy of a shipped model has no rules.cfgr, but this line in model.toml."""
    Path("model/rules.cfgr").unlink()
    Path("model/model.toml").write_text('rules = "claws"\n' + read("model/model.toml"), "utf-8")
    assert output("tag", "texts", *MINE, "--format", "horizontal") == read("answers/tag.txt")


def test_a_model_can_be_adapted_to_what_the_review_page_saved(cli, output):
    assert cli("train", "--base", "./model", "review.corrected.tsv", "-o", "again").status == 0
    assert " bus_UH " in output(
        "tag", "texts/a.txt", "--model", "./again", "--format", "horizontal"
    )


def test_a_query_file_fits_the_shipped_model_that_it_was_written_for(claws):
    [row] = agts.count(texts="The old maps were drawn.", queries="my.queries", tagger=claws)
    assert (row["adjective_noun"], row["passive"], row["forms_of_be"]) == (1, 1, 1)


def test_python_gives_the_rows_that_it_did():
    """A row may have gained members."""
    tagger = agts.load("./model")
    options = {"paths": "texts", "metadata": "texts.csv", "tagger": tagger}
    found = {
        "search": agts.search("_JJ _NN*", **options),
        "count": agts.count(queries="my.queries", **options),
        "search texts": agts.search("_NN*", texts=["The bus.", "A river."], tagger=tagger),
        "count texts": agts.count(texts={7: "The bus.", "b": "A river."}, of="upos", tagger=tagger),
    }
    for call, rows in json.loads(read("answers/python.json")).items():
        for old, new in zip(rows, found[call], strict=True):
            assert {name: new[name] for name in old} == old


def test_python_takes_the_options_that_it_did():
    options = {"where": {"id": "007"}, "input_format": "auto", "encoding": "utf-8", "jobs": 1}
    options |= {"text_column": "text", "id_column": "topic", "tagger": agts.load("./model")}
    assert [hit["text"] for hit in agts.search("she", "talk.jsonl", **options)] == ["=1+1"]


def test_a_half_finished_run_is_finished(cli, output):
    """Its first output is made again, since the program that made it has changed."""
    assert list(Journal(Path("resume/tagged", JOURNAL)).entries) == ["a.tsv"]
    assert cli("tag", "resume/texts", *MINE, "-o", "resume/tagged/", "--resume").status == 0
    for name in "ab":
        assert read(f"resume/tagged/{name}.tsv") == output("tag", f"resume/texts/{name}.txt", *MINE)


@pytest.mark.filterwarnings(r"ignore:\[W095\]")
def test_a_spacy_pipeline_keeps_its_settings():
    spacy = pytest.importorskip("spacy")
    import agts.spacy  # noqa: F401

    shutil.unpack_archive("pipeline.zip")
    doc = spacy.load("pipeline")("The mice left.")
    assert [token.tag_ for token in doc] == ["AT0", "NN2", "VVD", "PUN"]
