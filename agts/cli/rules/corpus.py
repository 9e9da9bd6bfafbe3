"""How `rules check --gold` and `rules learn` read their corpus."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from agts.formats.tagged.reader import READERS
from agts.pipeline.engine import Engine
from agts.training.gold import read_gold
from agts.training.rules.evidence import Part, parts_of


def add_gold_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the corpus")
    group.add_argument(
        "--corpus-format", choices=sorted(READERS), help="detected when it is not given"
    )
    group.add_argument(
        "--held-out",
        action="store_true",
        help="for the model's own training text: look up each tenth in wordlists counted on the "
        "other nine, so that rules meet unknown words as they do in new text",
    )


def read_parts(paths: Sequence[Path], engine: Engine, args: Namespace) -> list[Part]:
    if args.held_out and (engine.options.wordlists or args.cutoff):
        args.usage_error("--held-out counts its own wordlists; leave out yours, and --cutoff")
    return parts_of(read_gold(paths, engine.model, args.corpus_format), engine, args.held_out)
