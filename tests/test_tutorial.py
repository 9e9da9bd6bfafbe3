"""Runs the commands of docs/tutorial.md, and holds their output to what the page shows."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT

SAMPLE = "corpora/storage-manual.txt"
# What the page says may move when the model is rebuilt: figures, a rule's `net`, line numbers.
MOVING = re.compile(r"\d+\.\d+|(?<=%) +[-+]?\d\b|(?<=special\.txt:)\d+|(?<=[A-Z]:)\d+(?:\.\d+)?")


def steps():
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for block in re.findall(r"```console\n(.*?)```", page, re.DOTALL):
        for step in re.split(r"(?m)^\$ ", block)[1:]:
            yield step.split("\n", 1)


def settled(text):
    return " ".join(MOVING.sub("#", text).split())


def shows(output, shown):
    pattern = ".*".join(re.escape(settled(part)) for part in shown.split("…"))
    return re.fullmatch(pattern, settled(output))


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    if not shutil.which("sh"):
        pytest.skip("needs a POSIX shell")
    folder = tmp_path_factory.mktemp("clone")
    (folder / "corpora").mkdir()
    shutil.copy(ROOT / SAMPLE, folder / SAMPLE)
    agts = f'agts() {{ {shlex.quote(sys.executable)} -m agts "$@"; }}; '
    environment = os.environ | {"PYTHONPATH": str(ROOT), "COLUMNS": "100"}
    return [
        subprocess.check_output(
            ["sh", "-c", agts + command], cwd=folder, env=environment, encoding="utf-8"
        )
        for command, _ in steps()
    ]


def test_each_command_shows_what_the_page_says(outputs):
    assert len(outputs) > 10
    for (command, shown), output in zip(steps(), outputs, strict=True):
        assert shows(output, shown), f"$ {command}\n{output}"


def test_the_fix_mends_the_nouns_and_keeps_the_verbs(outputs):
    before, after = (output for output in outputs if output.startswith("Accuracy"))
    accuracy = [float(re.search(r"All words +([\d.]+)%", each)[1]) for each in (before, after)]
    assert accuracy[1] > accuracy[0] + 4
    assert not re.search(r"(?m)^NN +VB ", after)


def test_a_changed_tag_or_count_would_be_noticed():
    assert shows("a\nwrite  VB:12 (p 0.5)\n", "…\nwrite VB:85 (p 0.9)")
    assert not shows("write NN", "write VB")
    assert not shows("VB NN 12", "VB NN 13")
