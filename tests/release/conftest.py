import hashlib
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent


def digest(release):
    found = hashlib.sha256()
    files = filter(Path.is_file, (HERE / f"stored-{release}").rglob("*"))
    for file in sorted(files, key=Path.as_posix):
        found.update(file.read_bytes())
    return found.hexdigest()[:16]


def read(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.fixture
def stored(request, tmp_path, monkeypatch):
    """Works in a copy of the files that the test module's `RELEASE` stored."""
    folder = HERE / f"stored-{request.module.RELEASE}"
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "stored"))


@pytest.fixture
def output(cli):
    """The output of a command, which must have nothing to warn of."""

    def run(*args):
        result = cli(*args)
        assert (result.status, result.err) == (0, "")
        return result.out

    return run
