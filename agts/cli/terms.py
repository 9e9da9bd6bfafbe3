"""List index terms with their counts: lemmas with their word class, and noun phrases. A terminal
gets a table, and a pipe TSV: term, class and count, after the text's id with --by text.
A file that is tagged already keeps its tags.
"""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from heapq import nsmallest

from agts.annotate.layer_files import CLASSES, can_read
from agts.cli.input_options import add_input_options, add_jobs_option
from agts.cli.listing import findings, write_rows
from agts.cli.options import add_model_options, load_tagger, whole_number
from agts.core.escapes import escape_field
from agts.errors import error_at
from agts.extract.terms import PHRASE, TermCounts
from agts.jobs.job import BadInput
from agts.jobs.report import Report
from agts.model.model import Model
from agts.tagger import Tagger

_USUAL = ("NOUN", "PROPN", "VERB", "ADJ", PHRASE)
_CLASSES = (
    *_USUAL,
    "ADV",
    "ADP",
    "AUX",
    "CCONJ",
    "DET",
    "INTJ",
    "NUM",
    "PART",
    "PRON",
    "PUNCT",
    "SCONJ",
    "SYM",
    "X",
)
_IN_FULL = {"ADJECTIVE": "ADJ", "ADVERB": "ADV", "NAME": "PROPN", "PHRASE": PHRASE}

_Counts = Counter[tuple[str, str]]


def configure(parser: ArgumentParser) -> None:
    add_input_options(parser)
    group = parser.add_argument_group("terms")
    group.add_argument(
        "--by",
        choices=("corpus", "text"),
        default="corpus",
        help="count over the whole corpus (the default), or for each text",
    )
    group.add_argument(
        "--class",
        dest="classes",
        type=_classes,
        action="extend",
        metavar="CLASSES",
        help=f"UD word classes, {PHRASE} for noun phrases, or all (default: {','.join(_USUAL)})",
    )
    group.add_argument(
        "--min-count", type=whole_number, default=1, metavar="N", help="leave out rarer terms"
    )
    group.add_argument(
        "--top",
        type=whole_number,
        metavar="N",
        help="only the N commonest, of each text if by text",
    )
    add_jobs_option(group)
    add_model_options(parser, tagset=False)


def _classes(text: str) -> list[str]:
    names = [name.strip().upper() for name in text.split(",")]
    names = [_IN_FULL.get(name, name) for name in names]
    if wrong := [name for name in names if name not in (*_CLASSES, "ALL")]:
        raise ArgumentTypeError(
            f"no class is called {wrong[0]!r}; choose from {', '.join(_CLASSES)}"
        )
    return list(_CLASSES) if "ALL" in names else names


def run(args: Namespace) -> int:
    tagger, by_text = load_tagger(args), args.by == "text"
    classes = _possible(args.classes, tagger.model)
    if PHRASE in classes or ("VERB" in classes and can_read(tagger.model, ["terms"])):
        tagger = Tagger(tagger.model, replace(tagger.engine.options, layers=["terms"]))
    shown: list[list[str]] = []
    with closing(Report()) as report:
        for text, counts in _counted(args, tagger, TermCounts(classes, by_text), report):
            common = [(-count, *term) for term, count in counts.items() if count >= args.min_count]
            rows = [
                [*[escape_field(text)] * by_text, escape_field(term), word_class, str(-count)]
                for count, term, word_class in nsmallest(
                    len(common) if args.top is None else args.top, common
                )
            ]
            if sys.stdout.isatty():
                shown += rows
            else:
                write_rows(rows)
    if shown:
        _show([*["text"] * by_text, "term", "class", "count"], shown)
    elif sys.stdout.isatty() and not report.failures:
        report.say("no terms found")
    return 1 if report.failures else 0


def _possible(asked: Sequence[str] | None, model: Model) -> Sequence[str]:
    """Return the kinds to count.

    By default, noun phrases count only where the layers know the model's tags.
    """
    if "upos" not in model.tagset.output_tagsets and not {PHRASE, "X"}.intersection(asked or ()):
        problem = "gives no word classes; add a column `upos` with each tag's UD class"
        raise error_at(model.folder.path_of("tagset.tsv"), None, problem)
    if asked or can_read(model, ["terms"]):
        return asked or _USUAL
    note = f"noun phrases are left out, since {model.folder.path} has no {CLASSES}"
    print(f"agts: {note}", file=sys.stderr)
    return [name for name in _USUAL if name != PHRASE]


def _counted(
    args: Namespace, tagger: Tagger, writer: TermCounts, report: Report
) -> Iterator[tuple[str, _Counts]]:
    """Each text's counts, or the corpus's. An input that goes wrong counts for nothing."""
    whole: _Counts = Counter()
    for batches in findings(args, tagger, writer, report, shows_progress=True, keeps_tags=True):
        of_text: dict[str, _Counts] = defaultdict(Counter)
        try:
            for rows in batches:
                for text, term, word_class, count in rows:
                    of_text[text if args.by == "text" else ""][term, word_class] += count
        except BadInput as error:
            report.fail(error)
            continue
        whole.update(of_text.pop("", ()))
        yield from of_text.items()
    yield "", whole


def _show(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    from agts.explain.page import TerminalPage, padded, widest

    page = TerminalPage.for_output()
    # One very long term must not push every count off the screen.
    widths = [min(widest(column), page.width // 3) for column in zip(headings, *rows, strict=True)]
    styles = ["dim", "", "cyan", ""][-len(headings) :]
    for row in (headings, *rows):
        cells = [padded(cell, width) + "  " for cell, width in zip(row[:-1], widths, strict=False)]
        cells.append(padded(row[-1], widths[-1], right=True))
        page.row(*zip(cells, ["bold"] * len(row) if row is headings else styles, strict=True))
    print(page.take(), end="")
