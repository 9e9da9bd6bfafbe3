"""The two tasks on which taggers are compared, and the models that are trained for them."""

import time
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from agts.formats.tagged.gold import GoldSentence
from agts.formats.tagged.reader import read_corpus
from benchmarks.common import ROOT, split


class Task(NamedTuple):
    name: str
    corpora: tuple[str, ...]

    def paths(self, corpora: Path, part: str) -> list[Path]:
        return [split(corpora, corpus, part) for corpus in self.corpora]

    def read(self, corpora: Path, part: str) -> list[GoldSentence]:
        return read_corpus(self.paths(corpora, part)).sentences


BROWN = Task("Brown tags", ("brown",))
PENN = Task("Penn", ("ewt", "gum"))


def add_work_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--work",
        type=Path,
        default=ROOT / "build" / "benchmarks",
        help="where trained models are kept between runs; empty it to train them again",
    )


def trained(work: Path, name: str, train: Callable[[Path], object]) -> tuple[Path, float]:
    """A model's path and the CPU seconds that it took to train, now or in an earlier run."""
    path = work / name.lower().replace(" ", "-")
    record = path.with_name(path.name + ".seconds")
    if not record.exists():
        work.mkdir(parents=True, exist_ok=True)
        start = time.process_time()
        train(path)
        record.write_text(f"{time.process_time() - start:.1f}")
    return path, float(record.read_text())
