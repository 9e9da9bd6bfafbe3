"""What users stored with release 0.1.0 opens whole, and gives the answers that it gave.

If one of these fails, mend the code. The files in stored-0.1.0/ are never made again.
"""

import shutil
from pathlib import Path

import pytest

import agts
from agts.jobs.resume import JOURNAL, Journal
from tests.release.conftest import digest, read

RELEASE = "0.1.0"
MINE = ("--model", "./models/like-lob")
DIGEST = "77ee26f5772d22e2"

pytestmark = pytest.mark.usefixtures("stored")


def tokens(vrt):
    """The word, tag, lemma and class of each token, and the end of each sentence."""
    return [line for line in vrt.splitlines() if "\t" in line or line == "</s>"]


def test_the_stored_files_are_unchanged():
    assert digest(RELEASE) == DIGEST


@pytest.mark.parametrize(
    "model", ["like-lob", "like-penn", "trained", "adapted", "untagged", "endings"]
)
def test_a_model(output, model):
    tagged = output("tag", "unseen.txt", "--model", f"./models/{model}", "--format", "vrt")
    assert tokens(tagged) == tokens(read(f"answers/{model}.vrt"))


@pytest.mark.parametrize("name", ["lob", "penn"])
def test_a_model_that_names_the_shipped_rules_keeps_those_of_its_release(output, name):
    """A copy of a shipped model has no rules.cfgr, but this line in model.toml."""
    copy = shutil.copytree(f"models/like-{name}", Path("copy"))
    (copy / "rules.cfgr").unlink()
    (copy / "model.toml").write_text(f'rules = "{name}"\n' + read(copy / "model.toml"), "utf-8")
    tagged = output("tag", "unseen.txt", "--model", "./copy", "--format", "vrt")
    assert tokens(tagged) == tokens(read(f"answers/like-{name}.vrt"))

    def struck(model):
        sentences = agts.load(model).tag(read("seen.txt"))
        return [
            {each.tag for each in token.candidates if each.removed_by}
            for sentence in sentences
            for token in sentence
        ]

    assert struck("./copy") == struck(f"./models/like-{name}")


@pytest.mark.parametrize(
    ("answer", "options"),
    [
        ("rarity", "--scorer rarity"),
        ("lexical", "--scorer lexical"),
        ("hmm", "--scorer hmm"),
        ("no-rules", "--no-rules"),
        ("wordlist", "--wordlist my-words.txt"),
        ("rules", "--rules my-rules.cfgr"),
        ("matrix", "--matrix my-matrix.txt"),
    ],
)
def test_a_model_under_each_scorer_and_each_file_of_a_user(output, answer, options):
    tagged = output("tag", "unseen.txt", *MINE, *options.split(), "--format", "horizontal")
    assert tagged.splitlines() == read(f"answers/{answer}.txt").splitlines()


def test_the_files_of_a_user_still_fit_the_shipped_model():
    tagger = agts.load(wordlists="my-words.txt", rules="my-rules.cfgr", matrices="my-matrix.txt")
    assert tagger.tag_sents([["the", "water"]]) == [[("the", "ATI"), ("water", "VB")]]


def test_a_model_can_still_be_adapted(cli, output):
    Path("mine.txt").write_text("The_ATI water_VB is_BEZ cold_JJ ._.\n", "utf-8")
    assert cli("train", "--base", "./models/adapted", "mine.txt", "-o", "again").status == 0
    Path("raw.txt").write_text("The water is cold.", "utf-8")
    tagged = output("tag", "raw.txt", "--model", "./again", "--format", "horizontal")
    assert tagged == read("mine.txt")


def test_hints_and_a_lexicon(cli, output):
    options = "--untagged seen.txt --lexicon lexicon.txt --hints my.hints --iterations 3 -o again"
    assert cli("train", *options.split()).status == 0
    tagged = output("tag", "seen.txt", "--model", "./again", "--format", "horizontal")
    assert tagged == output(
        "tag", "seen.txt", "--model", "./models/untagged", "--format", "horizontal"
    )


def test_a_senses_model(output):
    def senses(table):
        return [line.split("\t")[:7] for line in table.splitlines()]

    labelled = output("senses", "tag", "bank.senses", "banks.txt", *MINE)
    assert senses(labelled) == senses(read("answers/senses.tsv"))


@pytest.mark.parametrize("kind", ["tsv", "csv"])
def test_a_corrected_file(output, kind):
    converted = output("convert", f"corrected.{kind}", "--format", "vertical")
    assert converted == read(f"answers/corrected-{kind}.tsv")
    assert "\tbank\tNP\t" in converted


def test_a_half_finished_run_is_finished(cli, output):
    """Its first output is made again, since the program that made it has changed."""
    assert list(Journal(Path("resume/tagged", JOURNAL)).entries) == ["a.tsv"]
    assert cli("tag", "resume/texts", *MINE, "-o", "resume/tagged/", "--resume").status == 0
    for name in "ab":
        assert read(f"resume/tagged/{name}.tsv") == output("tag", f"resume/texts/{name}.txt", *MINE)


@pytest.mark.filterwarnings(r"ignore:\[W095\]")
def test_a_spacy_pipeline_without_the_files_that_it_was_made_from():
    spacy = pytest.importorskip("spacy")
    import agts.spacy  # noqa: F401

    shutil.unpack_archive("pipeline.zip")
    shutil.rmtree("models")
    Path("my-words.txt").unlink()
    doc = spacy.load("pipeline")(read("unseen.txt").strip())
    found = [f"{token}\t{token.tag_}\t{token.pos_}\t{token.lemma_}" for token in doc]
    assert found == read("answers/pipeline.tsv").splitlines()
