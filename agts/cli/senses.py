"""Learn the senses of a noun from labelled examples, and label its uses in new text."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from agts.cli.input_options import add_input_options, add_jobs_option
from agts.cli.listing import findings, write_rows
from agts.cli.options import add_model_options, load_tagger, whole_number
from agts.extract.senses.clues import LAYERS
from agts.extract.senses.model import Senses
from agts.extract.senses.writer import SenseRows
from agts.files.datafiles import read_data
from agts.jobs import destination
from agts.jobs.inputs import file_id
from agts.jobs.job import BadInput
from agts.jobs.output import whole_file
from agts.jobs.report import Report

_TRAIN = """Learn a noun's senses. Each line of EXAMPLES is a sense, a colon, and a sentence with
the noun between stars: `money: The bank pays *interest* monthly.` Senseval XML is read too."""
_TAG = """Label each use of the noun, and skip those that are not nouns. A pipe gets TSV: text,
sentence, number, word, sense, p, evidence and context."""


def configure(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    train, tag = (
        actions.add_parser(name, help=summary, description=description, allow_abbrev=False)
        for name, summary, description in (
            ("train", "learn a noun's senses from labelled examples", _TRAIN),
            ("tag", "label new uses of the noun, with the evidence", _TAG),
        )
    )
    train.add_argument(
        "examples", nargs="+", type=Path, metavar="EXAMPLES", help="files of labelled sentences"
    )
    train.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="where to write what is learned"
    )
    train.add_argument(
        "--folds",
        type=whole_number,
        default=10,
        metavar="N",
        help="report accuracy by cross-validation in N folds (default 10; 0 for none)",
    )
    tag.add_argument("senses", type=Path, metavar="SENSES", help="a file from `agts senses train`")
    add_input_options(tag)
    tag.add_argument(
        "--evidence",
        type=whole_number,
        default=3,
        metavar="N",
        help="how many of the strongest clues to show (default 3)",
    )
    add_jobs_option(tag)
    for action in (train, tag):
        action.set_defaults(usage_error=action.error)
        add_model_options(action, tagset=False)


def run(args: Namespace) -> int:
    with closing(Report()) as report:
        (_train if args.action == "train" else _tag)(args, report)
    return 1 if report.failures else 0


def _train(args: Namespace, report: Report) -> None:
    from agts.training.senses.examples import read_examples
    from agts.training.senses.learn import cross_validated, learn, tag_examples

    if args.folds == 1:
        args.usage_error("--folds needs 2 or more, or 0 for none")
    destination.check_outputs([args.output], list(map(file_id, args.examples)))
    examples = [example for path in args.examples for example in read_examples(path)]
    uses = tag_examples(examples, load_tagger(args, LAYERS))
    senses = learn(uses)
    with whole_file(Path(args.output), args.output) as output:
        output.write(senses.text().encode("utf-8", "backslashreplace"))
    counts = Counter(example.sense for example in examples).most_common()
    learned = ", ".join(f"{sense} ({count:,})" for sense, count in counts)
    report.say(f"wrote {args.output}: the senses of {senses.noun} are {learned}")
    if args.folds:
        right = sum(use.example.sense == sense for use, sense in cross_validated(uses, args.folds))
        report.say(
            f"by cross-validation {right / len(uses):.1%} of the examples get their sense; "
            f"always choosing {counts[0][0]} would give {counts[0][1] / len(uses):.1%}"
        )


def _tag(args: Namespace, report: Report) -> None:
    senses = Senses.parse(read_data(args.senses), str(args.senses))
    tagger, is_displayed = load_tagger(args, LAYERS), sys.stdout.isatty()
    labelled = skipped = 0
    for batches in findings(
        args, tagger, SenseRows(senses, args.evidence), report, not is_displayed
    ):
        try:
            for rows, not_nouns in batches:
                (_show if is_displayed else write_rows)(rows)
                labelled, skipped = labelled + len(rows), skipped + not_nouns
        except BadInput as error:
            report.fail(error)
    if sys.stderr.isatty():
        report.say(
            f"uses of {senses.noun}: {labelled:,} labelled, {skipped:,} skipped as not nouns"
        )


def _show(rows: Sequence[Sequence[str]]) -> None:
    from agts.explain.page import TerminalPage

    page = TerminalPage.for_output()
    for text, sentence, _, _, sense, p, evidence, context in rows:
        page.row((sense, "bold cyan"), (f"  p {p}", ""), (f"  {text}, sentence {sentence}", "dim"))
        page.wrapped(("  ", ""), (context, ""))
        if evidence:
            page.wrapped(("  evidence  ", "dim"), (evidence, "dim"))
    print(page.take(), end="")
