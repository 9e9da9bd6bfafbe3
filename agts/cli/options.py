"""The options that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path

from agts.files.corpus_files import is_corpus_file
from agts.pipeline.engine import OWN_TAGSET
from agts.scoring.scorers import DELTA, RARITY_CUTOFF, SCORERS
from agts.tagger import Tagger, load

MODEL_HELP = "lob (default), penn, claws, or a folder"


def share(text: str) -> float:
    """An argument from 0 to 1."""
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text} is not a number from 0 to 1")


def whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ArgumentTypeError(f"{text} is not a whole number")
    return int(text)


def add_model_options(parser: ArgumentParser, tagset: bool = True, context: bool = True) -> None:
    """Without `context`, only those that bear on a word by itself."""
    group = parser.add_argument_group("the model")
    group.add_argument("--model", metavar="NAME|DIR", help=MODEL_HELP)
    parser.set_defaults(tagset=OWN_TAGSET, rules=[], matrix=[], no_rules=False, delta=DELTA)
    if tagset:
        group.add_argument(
            "--tagset",
            metavar="NAME",
            help="which tags to write: c7, c5, penn or upos, each of which chooses its model; "
            f"lob; {OWN_TAGSET} (default), the model's own; or any column of its tagset.tsv",
        )
    group.add_argument(
        "--scorer",
        choices=SCORERS,
        help="how paths are scored (default: context if the model has weights, else hmm); "
        "deep adds a neural model, and is the most accurate and by far the slowest",
    )
    group.add_argument(
        "--wordlist",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="your own entries, which replace the model's; can be repeated",
    )
    group.add_argument(
        "--cutoff",
        metavar="SHARE",
        type=share,
        help="drop candidates with less than this share of a word's uses "
        f"(default {RARITY_CUTOFF} for the rarity scorer, else 0)",
    )
    if not context:
        return
    group.add_argument(
        "--rules",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="your own rules, which run before the model's; can be repeated",
    )
    group.add_argument(
        "--matrix",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="your own changes to the matrix, such as `BEZ VBG x4`; can be repeated",
    )
    group.add_argument(
        "--no-rules", action="store_true", help="leave out the model's rules and patterns"
    )
    group.add_argument(
        "--delta",
        metavar="P",
        type=share,
        default=DELTA,
        help=f"what the lexical scorer adds to each transition probability (default {DELTA})",
    )


def check_model_options(args: Namespace) -> None:
    if args.delta != DELTA and not (args.scorer and SCORERS[args.scorer].reads_delta):
        args.usage_error("--delta needs --scorer lexical")


def asks_for_tagging(args: Namespace) -> bool:
    """Say whether any option of the model was given."""
    given = [args.model, args.wordlist, args.rules, args.matrix, args.scorer, args.no_rules]
    given += [args.cutoff is not None, args.tagset != OWN_TAGSET, vars(args).get("feats_like")]
    return any(given)


def load_tagger(args: Namespace, layers: Sequence[str] = (), output: str | None = None) -> Tagger:
    """Return the tagger that the options ask for, or else that a corpus file remembers.

    That is the `output`, if it is one, or else the first among the command's inputs.
    """
    check_model_options(args)
    paths = [str(path) for name in ("paths", "corpus", "gold") for path in _listed(args, name)]
    stored = [
        path
        for path in [output, *paths]
        if is_corpus_file(path) and Path(path or "").stat().st_size
    ]
    if stored:
        from agts.cli.remembered import remembered_tagger

        only_reads = args.command in ("search", "count", "terms", "senses", "collocates", "audit")
        if args.command in ("tag", "convert") and output is None:
            only_reads = not (asks_for_tagging(args) or args.forget_corrections)
        tags_anew = not only_reads or len(stored) < len(paths)
        if tagger := remembered_tagger(args, stored[0] or "", layers, tags_anew):
            return tagger
    return load(
        args.model,
        tagset=args.tagset,
        scorer=args.scorer,
        wordlists=args.wordlist,
        rules=args.rules,
        matrices=args.matrix,
        no_rules=args.no_rules,
        cutoff=args.cutoff,
        delta=args.delta,
        layers=layers,
        feats_like=vars(args).get("feats_like"),
    )


def _listed(args: Namespace, name: str) -> list[str | Path]:
    value = vars(args).get(name) or []
    return value if isinstance(value, list) else [value]
