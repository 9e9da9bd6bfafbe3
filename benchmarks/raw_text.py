"""Scores the penn model from raw text with UD's own scorer: `python -m benchmarks.raw_text`.

It prints the table of docs/input.md, and rewrites it there with `--write`. It needs udtools.
"""

import gzip
import re
import subprocess
import sys
from argparse import ArgumentParser
from io import StringIO
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "input.md"
TREEBANKS = ("ewt", "gum")
MEASURES = {"Words": "Words", "Sentences": "Sentences", "Penn tags": "XPOS", "UD classes": "UPOS"}
_HEAD, _DEPREL = 6, 7


def paragraphs(conllu: str) -> str:
    """A treebank's sentences joined by spaces, with a blank line between its paragraphs."""
    parts: list[str] = []
    gap = ""
    for line in conllu.split("\n"):
        if line.startswith(("# newdoc", "# newpar")) and parts:
            gap = "\n\n"
        elif line.startswith("# text = "):
            parts += [gap, line.removeprefix("# text = ")]
            gap = " "
    return "".join(parts) + "\n"


def with_flat_trees(conllu: str) -> str:
    """The scorer insists on a parse, so every word hangs from the first."""
    rows = [line.split("\t") for line in conllu.split("\n")]
    for row in rows:
        if row[0].isdecimal():
            row[_HEAD], row[_DEPREL] = ("0", "root") if row[0] == "1" else ("1", "dep")
    return "\n".join(map("\t".join, rows))


def score(gold: str, model: str) -> dict[str, float]:
    """F1 in per cent, by the scorer's name for each measure."""
    from udtools.udeval import evaluate, load_conllu

    command = [sys.executable, "-m", "agts", "tag", "--model", model]
    command += ["--input-format", "text", "--format", "conllu"]
    raw = paragraphs(gold).encode()
    tagged = subprocess.run(command, input=raw, stdout=subprocess.PIPE, check=True, cwd=ROOT).stdout
    scores = evaluate(
        load_conllu(StringIO(gold), "gold", {}),
        load_conllu(StringIO(with_flat_trees(tagged.decode())), "agts", {}),
    )
    return {name: 100 * scores[name].f1 for name in MEASURES.values()}


def table(scores: dict[str, dict[str, float]]) -> str:
    rows = [["F1", *map(str.upper, scores)], ["---"] * (len(scores) + 1)]
    for label, name in MEASURES.items():
        rows.append([label, *(f"{by_name[name]:.2f}" for by_name in scores.values())])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--corpora", type=Path, default=ROOT.parent / "shared" / "corpora")
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--model", default="penn")
    parser.add_argument("--write", action="store_true", help="rewrite the table in docs/input.md")
    args = parser.parse_args()
    if args.write and (args.split, args.model) != ("test", "penn"):
        parser.error("only the test figures of the penn model are published")
    scores = {}
    for name in TREEBANKS:
        path = args.corpora / name / f"{args.split}.conllu.gz"
        if not path.is_file():
            parser.error(f"{path} is missing; see corpora/README.md, or give --corpora")
        scores[name] = score(gzip.decompress(path.read_bytes()).decode(), args.model)
    print(table(scores), end="")
    if args.write:
        page = re.sub(r"(?m)^\| F1 \|.*\n(?:\|.*\n)+", table(scores), PAGE.read_text("utf-8"))
        PAGE.write_text(page, "utf-8")


if __name__ == "__main__":
    main()
