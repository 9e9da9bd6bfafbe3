"""The other ways for `agts train` to learn: with a teacher, on endings, and from untagged text."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from agts.cli.input_options import add_encoding_option, add_table_options, read_options
from agts.cli.options import whole_number
from agts.files.datafiles import read_data
from agts.formats.read.reader import INPUT_FORMATS
from agts.formats.tagged.reader import Corpus
from agts.model.folder import Folder
from agts.scoring.deep import ENCODER, require_extra
from agts.training.ending_based.lists import TAG_LISTS, Endings
from agts.training.ending_based.train import train_on_endings
from agts.training.progress import Progress
from agts.training.raw_text import read_words
from agts.training.train import Plan
from agts.training.untagged.hints import HintFile
from agts.training.untagged.lexicon import Dictionary
from agts.training.untagged.train import ITERATIONS, WHOLE_WORDS, Untagged, train_untagged

_LONGEST_ENDING = 12

_NEEDS = {
    "untagged": ("lexicon",),
    "lexicon": ("untagged",),
    "hints": ("untagged",),
    "input_format": ("untagged", "teach"),
    "encoding": ("untagged", "teach"),
    "text_column": ("untagged", "teach"),
    "id_column": ("untagged", "teach"),
    "encoder": ("teach",),
    "iterations": ("untagged",),
    "whole_words": ("ending_length", "untagged"),
    "tag_lists": ("ending_length",),
    "doubled": ("ending_length",),
}
"""An option, and those of which one must go with it."""
_EXCLUDES = {
    "untagged": ("ending_length", "corpus_format", "smoothing", "no_compact", "base", "new_tags"),
    "ending_length": ("no_compact", "base"),
    "teach": ("untagged", "ending_length", "no_weights", "base"),
}


def add_method_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a neural teacher, which needs the extra `deep`")
    group.add_argument(
        "--teach",
        metavar="RAW",
        nargs="+",
        help="train a teacher on CORPUS, have it tag these files or folders, and learn from both",
    )
    group.add_argument(
        "--encoder",
        metavar="NAME",
        help=f"the teacher's Hugging Face model, or a folder that holds one (default {ENCODER})",
    )

    group = parser.add_argument_group("a small model, of endings and a few whole words")
    group.add_argument(
        "--ending-length",
        metavar="L",
        type=whole_number,
        help="know most words by their last L letters alone, and learn no weights",
    )
    group.add_argument(
        "--whole-words",
        metavar="N",
        type=whole_number,
        help=f"keep the N commonest words whole (default {Endings.whole_words})",
    )
    group.add_argument(
        "--tag-lists",
        choices=TAG_LISTS,
        help="relexed (default): the other words take their ending's tags; "
        "unit: those seen with only one tag keep it",
    )
    group.add_argument(
        "--doubled", action="store_true", help="count whole words towards their endings too"
    )

    group = parser.add_argument_group(
        "a lexicon and raw text, in place of CORPUS",
        f"Also takes --whole-words (default {WHOLE_WORDS}); the rest go by their tags",
    )
    group.add_argument(
        "--untagged", metavar="TEXT", nargs="+", help="files or folders; - is standard input"
    )
    group.add_argument(
        "--lexicon", metavar="FILE", type=Path, help="each word's possible tags: `fly NN VB`"
    )
    group.add_argument(
        "--hints", metavar="NAME|FILE", help="what to favour at the start: english, or a file"
    )
    group.add_argument(
        "--input-format",
        choices=INPUT_FORMATS,
        metavar="NAME",
        help=f"as for `agts tag`: {', '.join(INPUT_FORMATS)}",
    )
    add_encoding_option(group)
    add_table_options(group)
    group.add_argument(
        "--iterations", metavar="N", type=whole_number, help=f"of Baum-Welch (default {ITERATIONS})"
    )


def usage_problem(args: Namespace) -> str | None:
    """What is wrong with this combination of options, if anything."""
    given = {key for key, value in vars(args).items() if value is not None and value is not False}
    if args.corpus and args.untagged:
        return "give either a tagged CORPUS or --untagged TEXT, not both"
    for key in filter(given.__contains__, _NEEDS):
        if given.isdisjoint(_NEEDS[key]):
            return f"{_flag(key)} needs {' or '.join(map(_flag, _NEEDS[key]))}"
    if not (args.corpus or args.untagged):
        return "give a tagged CORPUS, or --untagged TEXT with --lexicon FILE"
    for key in filter(given.__contains__, _EXCLUDES):
        for other in filter(given.__contains__, _EXCLUDES[key]):
            return f"{_flag(other)} does not apply with {_flag(key)}; leave one out"
    if "ending_length" in given and not 1 <= args.ending_length <= _LONGEST_ENDING:
        return f"--ending-length takes a number from 1 to {_LONGEST_ENDING}"
    return "--iterations takes a number from 1 up" if args.iterations == 0 else None


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def on_endings(args: Namespace, corpus: Corpus, plan: Plan) -> Folder:
    whole_words = Endings.whole_words if args.whole_words is None else args.whole_words
    tag_lists = args.tag_lists or Endings.tag_lists
    endings = Endings(args.ending_length, whole_words, tag_lists, args.doubled)
    return train_on_endings(corpus, plan, endings)


def with_teacher(args: Namespace, corpus: Corpus, plan: Plan, progress: Progress) -> Folder:
    require_extra("--teach")
    from agts.training.teacher.teach import Teaching, teach

    encoder = args.encoder or ENCODER
    teaching = Teaching(
        args.teach,
        work_folder(args.output),
        str(Path(encoder).resolve()) if Path(encoder).is_dir() else encoder,
        options=read_options(args),
        warn=partial(print, file=sys.stderr, flush=True),
    )
    return teach(corpus, plan, teaching, progress)


def work_folder(output: Path) -> Path:
    """Return where `--teach` keeps its work for a model: beside it."""
    return output.resolve().with_name(output.resolve().name + ".teaching")


def from_untagged(args: Namespace, plan: Plan) -> Folder:
    untagged = Untagged(
        Dictionary.parse(str(args.lexicon), read_data(args.lexicon)),
        HintFile.read(args.hints) if args.hints else None,
        args.iterations or ITERATIONS,
        WHOLE_WORDS if args.whole_words is None else args.whole_words,
    )
    tell = partial(print, file=sys.stderr, flush=True)
    read = partial(read_words, args.untagged, read_options(args), tell)
    return train_untagged(read, untagged, plan, tell)
