"""Build a model folder from a tagged corpus, or from a lexicon and raw text. The same input always
gives the same bytes.
"""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from agts.cli.corpus_options import add_corpus_options
from agts.cli.progress import progress_bar
from agts.cli.train.edited import adapt_base, add_edited_options, checked
from agts.cli.train.methods import (
    add_method_options,
    from_untagged,
    on_endings,
    usage_problem,
    with_teacher,
    work_folder,
)
from agts.corpus.as_gold import read_tagged
from agts.errors import AgtsError
from agts.formats.tagged.reader import COLUMNS, Corpus
from agts.model.folder import RULES, Folder, read_folder
from agts.model.model import Model
from agts.training.saving import check_destination, save
from agts.training.smoothing import SMOOTHINGS
from agts.training.tag_mapping.conversion import Conversion
from agts.training.train import WRITTEN_FILES, Plan, train

_USERS_OWN = (RULES, "patterns.txt")
"""Training again leaves these as they are, even with --like."""
_ONE_COLUMN = ("brown", "horizontal", "vertical")


def configure(parser: ArgumentParser) -> None:
    parser.usage = (
        "%(prog)s CORPUS... -o DIR [options]\n"
        "       %(prog)s CORPUS... --teach RAW... [--encoder NAME] -o DIR\n"
        "       %(prog)s --base NAME|DIR CORPUS... -o DIR\n"
        "       %(prog)s --untagged TEXT... --lexicon FILE -o DIR [options]"
    )
    add_corpus_options(parser, required=False)
    parser.add_argument(
        "-o", "--output", metavar="DIR", type=Path, required=True, help="the model folder to write"
    )
    parser.add_argument(
        "--column", choices=COLUMNS, default="xpos", help="which tags of CoNLL-U (default xpos)"
    )
    parser.add_argument(
        "--convert",
        metavar="FILE",
        type=Path,
        help="a tag-mapping file that merges or splits the tags of the corpus or lexicon first",
    )
    parser.add_argument(
        "--like",
        metavar="NAME|DIR",
        help="take the tagset, tokeniser, patterns, rules and wider vocabulary of this model",
    )

    group = parser.add_argument_group("what is learned from a tagged corpus")
    group.add_argument(
        "--no-weights", action="store_true", help="count only: quick, but no context scorer"
    )
    group.add_argument(
        "--no-compact",
        action="store_true",
        help="list even the words whose suffix gives them the same tags",
    )
    group.add_argument(
        "--smoothing",
        choices=SMOOTHINGS,
        help="of the matrix (by default, only unseen pairs get a small value)",
    )
    add_edited_options(parser)
    add_method_options(parser)


def run(args: Namespace) -> int:
    if problem := usage_problem(args):
        args.usage_error(problem)
    check_destination(args.output)
    like = read_folder(args.like).texts if args.like else {}
    kept = [name for name in _USERS_OWN if (args.output / name).is_file()]
    plan = Plan(
        written={name: like[name] for name in WRITTEN_FILES if name in like and name not in kept},
        conversion=Conversion.read(args.convert) if args.convert else None,
        column=args.column,
        weights=not args.no_weights,
        compact=not args.no_compact,
        smoothing=args.smoothing,
        about={
            "command": _command(args),
            "sources": [
                _name(Path(path))
                for path in [*args.corpus, *(args.teach or ())] or [*args.untagged, args.lexicon]
            ],
            "terms": "Those of the sources" + (", and see TERMS.md" if "TERMS.md" in like else ""),
        },
    )
    if args.base is not None:
        tokens = adapt_base(args, plan.about)
    else:
        folder = from_untagged(args, plan) if args.untagged else _from_corpus(args, plan)
        save(folder, args.output)
        tokens = folder.setting("corpus", "tokens", 0)
        if kept:
            _tell_of_kept(kept, args.output)
        if args.teach:
            taught, work = folder.setting("teacher", "tokens", 0), work_folder(args.output)
            print(f"The teacher tagged {taught:,} tokens.", file=sys.stderr)
            print(f"Its work is kept in {work}, which you may delete.", file=sys.stderr)
    learned = f"Learned from {tokens:,} token{'s' * (tokens != 1)}."
    print(f"{learned} Use it with: agts tag --model {_as_folder(args.output)}", file=sys.stderr)
    return 0


def _tell_of_kept(names: list[str], output: Path) -> None:
    print(f"Kept the folder's own {' and '.join(names)}.", file=sys.stderr)
    try:
        _ = Model(read_folder(output)).grammar
    except AgtsError as error:
        remedy = "mend or delete that file before you use the model"
        print(f"agts: warning: {error} ({remedy})", file=sys.stderr)


def _from_corpus(args: Namespace, plan: Plan) -> Folder:
    with progress_bar(is_long=bool(args.teach)) as progress:
        corpus = checked(read_tagged(args.corpus, args.corpus_format, args.column), args)
        if args.column != "xpos" and (name := _format_with_one_column(corpus)):
            problem = f"the {name} format has no UPOS column, so its own tags are learned"
            print(f"agts: warning: {problem}", file=sys.stderr)
        if args.ending_length:
            return on_endings(args, corpus, plan)
        if args.teach:
            return with_teacher(args, corpus, plan, progress)
        return train(corpus, plan, progress)


def _format_with_one_column(corpus: Corpus) -> str | None:
    return next((name for name in corpus.formats.values() if name in _ONE_COLUMN), None)


def _name(path: Path) -> str:
    """No more than the name, so that a model is the same wherever its corpus lay."""
    return path.resolve().name


def _as_folder(path: Path) -> str:
    return shlex.quote(str(path) if len(path.parts) > 1 else f"./{path}")


def _command(args: Namespace) -> str:
    parser = ArgumentParser()
    configure(parser)
    words = ["agts", "train", *map(_name, args.corpus)]
    for key, value in vars(args).items():
        if key not in _NOT_OPTIONS and value != parser.get_default(key):
            words.append("--" + key.replace("_", "-"))
            for each in value if isinstance(value, list) else [] if value is True else [value]:
                words.append(_name(each) if isinstance(each, Path) else Path(str(each)).name)
    return shlex.join([*words, "-o", "DIR"])


_NOT_OPTIONS = ("command", "run", "usage_error", "corpus", "output")
