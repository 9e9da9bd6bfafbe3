"""What the benchmarks share: the corpora, and the tables that they keep current in docs/."""

import re
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def arguments(description: str | None) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument("--corpora", type=Path, default=ROOT.parent / "shared" / "corpora")
    parser.add_argument("--write", action="store_true", help="rewrite the figures in docs/")
    return parser


def split(corpora: Path, corpus: str, part: str) -> Path:
    """`brown`, `ewt` or `gum`; `train`, `dev` or `test`."""
    return corpora / corpus / (part if corpus == "brown" else f"{part}.conllu.gz")


def corpus_file(paths: Sequence[Path], model: str, folder: Path, *options: str) -> Path:
    """Tag some texts into a new corpus file in a folder, and return its path."""
    path = folder / f"{paths[0].stem}-{model}.agts"
    command = ["agts", "tag", *paths, "--model", model, *options, "-o", path]
    subprocess.run([sys.executable, "-m", *map(str, command)], check=True)
    return path


def percent(share: float | None, places: int = 2) -> str:
    return "-" if share is None else f"{100 * share:.{places}f}"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """Markdown. The columns after the first `labels` are set to the right."""
    rule = ["---" if column < labels else "--:" for column in range(len(headings))]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (headings, rule, *rows))


def marked(page: str, name: str) -> re.Match[str]:
    """What stands between `<!-- name -->` and `<!-- /name -->` in a page, as group 1."""
    text = (ROOT / page).read_text(encoding="utf-8")
    found = re.search(f"<!-- {name} -->\n(.*?)<!-- /{name} -->", text, re.DOTALL)
    if not found:
        raise SystemExit(f"{page} has no place marked <!-- {name} -->")
    return found


def publish(page: str, name: str, text: str, write: bool) -> None:
    """Prints the text, and if asked puts it in its marked place in a page."""
    print(text, end="\n\n", flush=True)
    if write:
        place = marked(page, name)
        rewritten = f"{place.string[: place.start(1)]}{text}\n{place.string[place.end(1) :]}"
        (ROOT / page).write_text(rewritten, encoding="utf-8")
