"""The arguments of the commands that read tagged corpora."""

from argparse import ArgumentParser
from pathlib import Path

from agts.formats.corpus import READERS


def add_corpus_options(parser: ArgumentParser) -> None:
    parser.add_argument("corpus", metavar="CORPUS", type=Path, nargs="+", help="files or folders")
    parser.add_argument(
        "--corpus-format", choices=sorted(READERS), help="detected when it is not given"
    )
