import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.toy_tagger import TEXT_FORMATS

AGTS_TAG = [sys.executable, "-m", "agts", "tag"]
PROSE = "The ferry crossed the river at noon. " * 12_000


def tag(*args, text, **options):
    result = subprocess.run([*AGTS_TAG, *args], input=text.encode(), capture_output=True, **options)
    assert (result.returncode, result.stderr) == (0, b"")
    return result.stdout.decode()


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.txt").write_text("The ferry is late. It was full.")
    return tmp_path / "a.txt"


def test_the_default_is_the_vertical_format(cli, file):
    status, out, err = cli("tag", file)
    assert (status, err) == (0, "")
    assert out.splitlines()[0].split("\t")[:5] == ["a", "1", "1", "The", "ATI"]
    assert out.splitlines()[5] == "---"


@pytest.mark.parametrize("output_format", TEXT_FORMATS)
def test_a_file_gets_what_standard_output_does(cli, file, tmp_path, output_format):
    out = cli("tag", file, "--format", output_format).out
    cli("tag", file, "--format", output_format, "-o", tmp_path / "out")
    assert "ferry" in out
    assert (tmp_path / "out").read_bytes() == out.encode()


def test_jsonl_agrees_with_the_library(cli, file, lob):
    lines = cli("tag", file, "--format", "jsonl").out.splitlines()
    written = [token for line in lines for token in json.loads(line)["tokens"]]
    tokens = [token for sentence in lob.tag(file.read_text()) for token in sentence]
    for field in ("text", "start", "end", "tag", "upos", "lemma", "by"):
        assert [each[field] for each in written] == [getattr(token, field) for token in tokens]
    assert [each["p"] for each in written] == pytest.approx([t.p for t in tokens], abs=1e-4)


def test_standard_input_is_detected_and_output_is_utf8_in_any_locale():
    ascii_locale = {**os.environ, "LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    out = tag(text="<p>The <b>café</b></p>", env=ascii_locale)
    assert [line.split("\t")[:4] for line in out.splitlines()] == [
        ["stdin", "1", "1", "The"],
        ["stdin", "1", "2", "café"],
    ]


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_reader_that_stops_early_ends_it_quietly(file, jobs):
    file.write_text(PROSE)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*AGTS_TAG, file, "--jobs", jobs], **pipes) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX file ids")
def test_a_shell_cannot_make_an_input_the_output(file):
    before = file.read_text()
    with file.open("a") as appended, file.open() as read:
        assert subprocess.run([*AGTS_TAG, file], stdout=appended).returncode == 1
        assert subprocess.run([*AGTS_TAG, "-o", file], stdin=read).returncode == 1
    assert file.read_text() == before


def on_terminal(*args, streams, typed=b""):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen([*AGTS_TAG, *args], env=environment, **dict.fromkeys(streams, theirs)):
        os.close(theirs)
        os.write(ours, typed)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while block := terminal.read(4096):
                shown += block
    return shown.decode()


def test_a_terminal_is_told_what_is_awaited_and_gets_the_display():
    shown = on_terminal(streams=("stdin", "stdout", "stderr"), typed=b"It rained.\n\x04")
    assert "Ctrl-D" in shown
    assert "decided by" in shown
    assert "\x1b[1mrained" in shown


def test_progress_is_shown_on_a_terminal(file, tmp_path):
    file.write_text(PROSE)
    shown = on_terminal(file, "-o", tmp_path / "out", streams=["stderr"])
    assert "left" in shown
    assert "tagged 96,000 tokens of 1 file" in shown


def test_a_plain_run_imports_nothing_that_it_does_not_need(file):
    script = (
        "import sys, agts.cli; agts.cli.main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    )
    for _ in ("fills the cache", "reads it"):
        result = subprocess.run([sys.executable, "-c", script, "tag", file], capture_output=True)
    unwanted = {"rich", "lark", "chardet", "multiprocessing", "agts.training", "pyexpat"}
    assert b"ferry" in result.stdout
    assert not unwanted & set(result.stderr.decode().split())


@pytest.mark.parametrize(
    "args",
    ["--resume", "--jobs -1", "--format pdf", "--encoding klingon", "--scheduler unused -o a.tsv"],
)
def test_wrong_usage(cli, file, args):
    status, out, err = cli("tag", file, *args.split())
    assert (status, out) == (2, "")
    assert args.split()[0] in err.splitlines()[-1]


@pytest.mark.parametrize("output_format", TEXT_FORMATS)
def test_the_name_of_the_output_chooses_the_format(cli, file, tmp_path, output_format):
    output = tmp_path / f"out.{output_format}"
    assert cli("tag", file, "-o", output) == (0, "", "")
    assert output.read_bytes() == cli("tag", file, "--format", output_format).out.encode()
    cli("tag", file, "-o", output, "--format", "horizontal")
    assert output.read_text().startswith("The_ATI")


def test_a_matrix_file_is_not_overwritten(cli, file, tmp_path):
    matrix = tmp_path / "mine.txt"
    matrix.write_text("BEZ VBG x4\n")
    assert "is an input" in cli("tag", file, "--matrix", matrix, "-o", matrix).err
    assert matrix.read_text() == "BEZ VBG x4\n"
