import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import agts
from agts.cli import main
from agts.scoring.scorers import SCORERS

ROOT = Path(__file__).resolve().parent.parent
QUICK_SCORERS = [name for name, scorer in SCORERS.items() if not scorer.needs_teacher]

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AGTS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of gold corpora and outside cases."""
    folder = Path(os.environ.get("AGTS_SHARED", ROOT.parent / "shared"))
    if not (folder / "corpora").is_dir():
        pytest.skip("needs the gold corpora: see corpora/README.md")
    return folder


@pytest.fixture(scope="session")
def lob():
    return agts.load("lob")


@pytest.fixture(scope="session")
def penn():
    return agts.load("penn")


@pytest.fixture(scope="session")
def claws():
    return agts.load("claws")


@pytest.fixture(scope="module")
def browser():
    """Chromium. It does not outlast a module, since its event loop would disturb other tests."""
    playwright = pytest.importorskip(
        "playwright.sync_api", reason="needs playwright: the dev extra"
    )
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def rscript():
    """Runs R code in the current folder, and gives what it prints. A warning is an error."""
    if not (program := shutil.which("Rscript")):
        pytest.skip("needs Rscript on PATH")

    def run(code):
        code = f"options(warn = 2)\n{code}"
        environment = os.environ | {"LC_ALL": "C.UTF-8", "TZ": "UTC"}
        result = subprocess.run(
            [program, "-"], input=code, capture_output=True, encoding="utf-8", env=environment
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Opens files in Calc and saves each as xlsx, ods or csv. Gives the new files' paths."""
    if not (program := shutil.which("soffice")):
        pytest.skip("needs LibreOffice's soffice on PATH")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('libreoffice').as_uri()}"
    as_csv = "Text - txt - csv (StarCalc):44,34,76"  # Commas, double quotes and UTF-8.

    def save(files, extension):
        folder = tmp_path_factory.mktemp("saved")
        target = f"csv:{as_csv}" if extension == "csv" else extension
        reading = [f"--infilter={as_csv}"] * all(file.suffix == ".csv" for file in files)
        command = [program, profile, "--headless", *reading, "--convert-to", target]
        subprocess.run([*command, "--outdir", folder, *files], capture_output=True, check=True)
        return [folder / f"{file.stem}.{extension}" for file in files]

    return save


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd):
    """Runs `agts ARGS...` in this process."""

    def run(*args):
        try:
            status = main([str(arg) for arg in args])
        except SystemExit as stop:
            status = stop.code
        return Result(status, *capfd.readouterr())

    return run
