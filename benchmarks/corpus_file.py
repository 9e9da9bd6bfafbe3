"""What a corpus file costs to make, to ask and to change, against tagging its text to vertical.

All times are CPU seconds on one core. A command runs as a process of its own, start-up included.
It needs a Unix.
"""

import gzip
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import count, product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from agts.corpus.decisions import TAG, UserDecision
from agts.corpus.editing import decide
from agts.corpus.file import CorpusFile
from agts.jobs.queries import prepared
from agts.searching.concordance import Search
from agts.searching.named import query_called
from agts.searching.query import QueryText
from benchmarks.common import ROOT, arguments, publish, table

QUERIES = {
    "`social care`": QueryText("social care"),
    "`_JJ _NN*`": QueryText("_JJ _NN*"),
    "the passive": query_called("passive", "register"),
}
ESSAYS = ROOT / "corpora" / "essays"
PAGE = 50


def cost(*command: str | Path) -> tuple[float, float]:
    """Return the CPU seconds and the peak megabytes of one command."""
    process = subprocess.Popen([sys.executable, "-m", "agts", *command], stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise SystemExit(f"agts {' '.join(map(str, command))} failed")
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e3
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return median(times)


def first_page(path: Path, query: QueryText) -> int:
    """Count all of a query's hits, and build the first page of them, as a running program does."""
    with CorpusFile(path) as corpus:
        tagger = corpus.tagger()
        assert tagger
        search, hits, page = Search(prepared({"": query}, tagger)[0][""]), 0, 0
        for block in corpus.blocks():
            matches = search.matches(block)
            hits += len(matches.start)
            if page < PAGE and len(matches.start):
                page += len(search.hits(block, matches.take(slice(PAGE - page))))
    return hits


def _questions(path: Path, tagging: float) -> Iterator[list[str]]:
    register = (ROOT / "rules" / "register.queries").read_text(encoding="utf-8")
    definitions = "".join(re.findall(r"(?m)^\$.*\n", register))
    for name, query in QUERIES.items():
        file = path.with_suffix(".queries")
        file.write_text(f"{definitions}x = {query.text[query.start :]}\n", encoding="utf-8")
        whole = median(cost("count", path, "--queries", file)[0] for _ in range(3))
        alone = seconds(lambda query=query: first_page(path, query))  # type: ignore[misc]
        yield [name, *(f"{s:.2f} ({tagging / s:.0f})" for s in (whole, alone))]


def _changes(path: Path) -> list[str]:
    """Return the seconds that it takes to add an essay, and to save a decision in it."""
    added = []
    for essay in sorted(ESSAYS.iterdir())[1:]:
        added.append(cost("tag", essay, "-o", path)[0])
    with CorpusFile(path) as corpus:
        first = corpus.passage([essay.stem]).sentences[0].words[0]
        tags = iter(["NN", "VB", "JJ", "RB", "NN", "VB"])

        def save() -> None:
            decide(corpus, [UserDecision(essay.stem, 0, len(first), TAG, first, next(tags))])

        save()
        return [f"{median(added):.2f}", f"{seconds(save, 5):.3f}"]


def _repeated(files: Sequence[Path], times: int, folder: Path) -> Path:
    """Write the text several times, each with one word in a hundred made new.

    It goes a line at a time, since Linux counts this process's peak memory in that of its children.
    """
    folder.mkdir()
    numbers = count()
    for turn, file in product(range(times), files):
        with (
            gzip.open(file, "rt", encoding="utf-8") as text,
            (folder / f"{turn}-{file.stem}").open("w", encoding="utf-8") as copy,
        ):
            for line in text:
                words = zip(line.split(), numbers, strict=False)
                print(*(word if n % 100 else f"{word}x{n:x}" for word, n in words), file=copy)
    return folder


def _made(path: Path, *inputs: Path) -> tuple[int, float, float]:
    """Make a corpus, and return its tokens, and the seconds and megabytes that this took."""
    took, megabytes = cost("tag", *inputs, "-o", path)
    with CorpusFile(path) as corpus:
        return sum(text.tokens for text in corpus.texts()), took, megabytes


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--files", default="*", help="which of the raw corpora; by default, all")
    parser.add_argument("--times", type=int, default=0, help="also make one so many times as large")
    args = parser.parse_args()
    files = sorted((args.corpora / "raw").glob(f"{args.files}.txt.gz"))
    with TemporaryDirectory() as name:
        scratch = Path(name)
        small, large = scratch / "small.agts", scratch / "large.agts"
        cost("tag", ESSAYS / "buses.txt", "-o", small)
        tagging, _ = cost("tag", *files, "-o", scratch / "all.tsv")
        (scratch / "all.tsv").unlink()
        made = {large: _made(large, *files)}
        tokens = made[large][0]
        if args.times:
            longer = scratch / "longer.agts"
            made[longer] = _made(longer, _repeated(files, args.times, scratch / "texts"))
        questions = list(_questions(large, tagging))
        rows = [
            [
                f"{n / 1e6:.1f}",
                f"{s:.0f}",
                f"{s / n / (tagging / tokens):.2f}",
                f"{size:.1f}",
                round(mb),
            ]
            for path, (n, s, mb) in made.items()
            for size in [path.stat().st_size / n]
        ]
        changes = [
            ["One essay", *_changes(small)],
            [f"{tokens / 1e6:.1f} million tokens", *_changes(large)],
        ]
    headings = ["Million tokens", "Seconds to make", "Times tagging", "Bytes a token", "Peak MB"]
    text = [
        f"Tagging the text to vertical takes {tagging:.0f} seconds.",
        table(headings, rows, labels=0),
        table(
            ["Seconds (times as fast as tagging)", "`agts count`", "All hits counted, and a page"],
            questions,
        ),
        table(["Seconds, in a corpus of", "To add an essay", "To save a decision"], changes),
    ]
    publish("docs/speed.md", "corpus-file", "\n\n".join(text), args.write)


if __name__ == "__main__":
    main()
