import os
from pathlib import Path

import pytest

from tests.toy_tagger import ToyTagger

RESUME = ("c", "-o", "out", "--resume")


@pytest.fixture
def done(toy, write):
    for name in "abc":
        write(f"c/{name}.txt", f"Text {name}.")
    assert toy("c", "-o", "out").status == 0


@pytest.mark.parametrize("jobs", [1, 2])
def test_finished_files_are_left_alone(toy, done, write, jobs):
    before = Path("out/a.tsv").stat().st_ino
    write("c/a.txt", "Text a.")
    assert toy(*RESUME, "--jobs", jobs) == (0, "", "agts: skipped 3 files, already done\n")
    assert Path("out/a.tsv").stat().st_ino == before


def test_a_changed_input_is_seen_even_with_the_same_size_and_time(toy, done, write):
    before = Path("c/a.txt").stat()
    os.utime(write("c/a.txt", "Text z."), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "skipped 2 files" in toy(*RESUME).err
    assert "\tz" in Path("out/a.tsv").read_text()


def test_missing_and_damaged_outputs_are_made_again(toy, done, write, tree):
    before = tree("out")
    Path("out/a.tsv").unlink()
    write("out/b.tsv", before["b.tsv"].upper())
    assert "skipped 1 file," in toy(*RESUME).err
    assert tree("out") == {**before, "b.tsv.kept-1": before["b.tsv"].upper()}


@pytest.mark.parametrize("change", ["model", "--input-format=tokens", "--encoding=latin-1"])
def test_another_model_or_option_starts_again(toy, done, monkeypatch, change):
    if change == "model":
        monkeypatch.setattr(ToyTagger, "fingerprint", "retrained")
    err = toy(*RESUME, *([] if change == "model" else [change])).err
    assert "of 3 files" in err
    assert "skipped" not in err


def test_a_torn_journal_costs_only_its_last_line(toy, done, write, tree):
    before = tree("out")
    write("out/.agts-resume", before[".agts-resume"][:-9])
    assert "skipped 2 files" in toy(*RESUME).err
    assert tree("out") == before


def test_one_output_file_is_skipped_or_made_whole(toy, done, write):
    args = ("c", "-o", "all.tsv", "--resume")
    assert "of 3 files" in toy(*args).err
    assert "skipped 3 files" in toy(*args).err
    write("c/d.txt", "More.")
    assert "of 4 files" in toy(*args).err


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_killed_run_resumes_to_the_same_bytes(
    cli, start, write, prose, until, tree, tmp_path, jobs
):
    for number in range(60):
        write(f"c/{number:02}.txt", prose(1000, number))
    process = start("agts", "tag", "c", "-o", "out", "--jobs", jobs)
    journal = tmp_path / "out/.agts-resume"
    until(lambda: journal.exists() and journal.read_text().count("\n") > 1)
    process.kill()
    # The pipes close only when the workers have ended too.
    process.communicate(timeout=60)
    err = cli("tag", tmp_path / "c", "-o", tmp_path / "out", "--resume").err
    assert "tagged" in err
    assert "skipped" in err
    cli("tag", tmp_path / "c", "-o", tmp_path / "whole")
    assert tree(tmp_path / "out") == tree(tmp_path / "whole")
