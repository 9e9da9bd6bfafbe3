import gzip
import os
from pathlib import Path

import pytest


def text_ids(output):
    return [line.split("\t")[0] for line in output.splitlines() if line != "---"]


def test_folders_are_read_recursively_by_name_without_hidden_files(toy, write):
    for name in ("c/b.txt", "c/a/z.txt", "c/1990.01", "c/.hidden", "c/.git/x", "first.txt"):
        write(name, "Word")
    assert text_ids(toy("c").out) == ["1990.01", "a/z", "b"]
    assert text_ids(toy("first.txt", "c").out) == ["first", "c/1990.01", "c/a/z", "c/b"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_a_loop_of_links_and_a_pipe_do_not_hang_the_walk(toy, write):
    write("c/a.txt", "Word")
    Path("c/again").symlink_to(".")
    Path("c/broken").symlink_to("nowhere")
    os.mkfifo("c/pipe")
    status, out, err = toy("c")
    assert (status, text_ids(out)) == (1, ["a"])
    assert err.startswith("agts: c/broken: cannot be read")


def test_the_output_folder_mirrors_the_input(toy, write, tree):
    write("c/a.txt", "One")
    write("c/deep/b.lib.gz", gzip.compress(b"T0001TP3A1972TE\n  Two"))
    write("c/same.txt", "Three")
    write("c/same.md", "")
    assert toy("c", "-o", "out", "--format", "horizontal") == (0, "", "")
    found = tree("out")
    assert found.pop(".agts-resume")
    assert found == {
        "a.txt": b"One_NN\n",
        "deep/b.txt": b"Two_NN\n",
        "same.md.txt": b"",
        "same.txt.txt": b"Three_NN\n",
    }


@pytest.mark.parametrize("kind", ["vertical", "horizontal", "conllu", "xlsx"])
@pytest.mark.parametrize("output", ["c/out/", "c/deep/tagged/"])
def test_a_folders_own_outputs_are_passed_over(toy, write, kind, output):
    write("c/a.txt", "One")
    write("c/deep/b.txt", "Two")
    assert toy("c", "-o", output, "--format", kind).status == 0
    status, out, err = toy("c")
    assert (status, text_ids(out)) == (0, ["a", "deep/b"])
    assert err.startswith(f"agts: c: passed over 2 tagged copies of texts there ({output[2:]}a.")


@pytest.mark.parametrize("kind", ["tsv", "csv", "conllu", "jsonl", "vrt", "xml"])
def test_one_output_of_the_whole_folder_is_passed_over(toy, write, kind):
    write("c/a.txt", "One")
    assert toy("c", "-o", f"c/all.{kind}").status == 0
    _, out, err = toy("c")
    assert text_ids(out) == ["a"] and f"(all.{kind})" in err


def test_outputs_are_read_where_their_texts_are_not(toy, write):
    write("raw/a.txt", "One")
    write("study/notes.txt", "Two")
    toy("raw", "-o", "study/tagged/")
    _, out, err = toy("study")
    assert len(text_ids(out)) == 2 and "passed over" not in err


def test_backups_and_corpus_files_are_passed_over_unless_named(toy, write):
    backups = ["a.txt~", "#a.txt#", "a.BAK", "a.txt.orig", "a.tsv.kept-1", "Backup of a.wbk"]
    for name in ["a.txt", "testament.old", "s.agts", "s.agts-journal", *backups]:
        write(f"c/{name}", "Word")
    _, out, err = toy("c")
    assert text_ids(out) == ["a", "testament"]
    assert "passed over 6 backups" in err and "2 corpus files (s.agts, s.agts-journal)" in err
    assert toy("c/a.txt~")[::2] == (0, "")


def test_gzip_is_known_by_its_content_and_damage_is_one_line(toy, write, prose):
    zipped = gzip.compress(prose(50).encode())
    write("plain/a.txt", prose(50))
    write("a.txt", zipped)
    write("cut.gz", zipped[:-20])
    assert toy("a.txt") == toy("plain")
    assert toy("cut.gz") == (1, "", "agts: cut.gz: is a damaged gzip file; fetch it again\n")


def test_a_lib_file_is_known_by_its_content(toy, write):
    write("a.txt", "T0001TP3A1972TE\n  One\nT0002TP3A1972TE\n  Two")
    assert text_ids(toy("a.txt").out) == ["T0001TP3A1972TE", "T0002TP3A1972TE"]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("output", [(), ("-o", "out"), ("-o", "all.tsv")])
def test_bad_files_are_reported_and_the_others_finished(toy, write, tree, output, jobs):
    write("c/a.txt", "One")
    write("c/b.pdf", b"%PDF-1.7\n")
    write("c/c.txt", "Two")
    status, out, err = toy("c", "missing.txt", *output, "--jobs", jobs)
    assert status == 1
    assert [line.split(": ")[1] for line in err.splitlines()] == [
        str(Path("c/b.pdf")),
        "missing.txt",
    ]
    written = b"".join(data for name, data in sorted(tree(".").items()) if name.endswith(".tsv"))
    assert text_ids(out + written.decode()) == ["c/a", "c/c"]


def test_an_empty_folder_is_reported(toy):
    Path("c").mkdir()
    assert toy("c") == (1, "", "agts: c: this folder has no files to tag; check the path\n")


@pytest.mark.skipif(os.name != "posix", reason="needs any bytes in a name")
@pytest.mark.parametrize("output_format", ["vertical", "conllu", "vrt", "jsonl", "xml"])
def test_a_file_name_is_text_too(toy, write, output_format):
    write('c/\x1b[2J\t"<\udcff.txt', "Word")
    write("c/\x1b[2J.bin", "%PDF-1.7")
    status, out, err = toy("c", "--format", output_format)
    assert status == 1
    assert "Word" in out
    assert "\x1b" not in out + err
