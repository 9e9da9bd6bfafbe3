"""The arguments of the commands that read tagged corpora."""

from argparse import ArgumentParser
from pathlib import Path

from agts.cli.input_options import add_encoding_option
from agts.formats.tagged.reader import READERS


def add_corpus_options(
    parser: ArgumentParser, required: bool = True, has_encoding: bool = False
) -> None:
    count = "+" if required else "*"
    parser.add_argument("corpus", metavar="CORPUS", type=Path, nargs=count, help="files or folders")
    parser.add_argument(
        "--corpus-format", choices=sorted(READERS), help="detected when it is not given"
    )
    if has_encoding:
        add_encoding_option(parser)
