"""Show where two taggings of one text differ, with their agreement and commonest confusions.

They may be in different formats. The exit status is 0 whether or not they differ. Given one
corpus file, it compares the tagger's tags with the user's decisions.
"""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from agts.cli.input_options import add_encoding_option
from agts.core.escapes import escape_field, visible
from agts.corpus.as_gold import read_tagged, stored_corpus
from agts.files.corpus_files import is_corpus_file
from agts.formats.tagged.reader import COLUMNS, READERS, require_column
from agts.formats.write.concordance_display import Display
from agts.jobs.output import standard_output
from agts.statistics.diff import Comparison, Difference, compare

_CONFUSIONS = 15
_WIDTHS = [16, 8, 14]
_LONGEST_WORDS = 120


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", type=Path, help="a tagged file or folder")
    parser.add_argument(
        "b", metavar="B", type=Path, nargs="?", help="the same text, tagged another way"
    )
    parser.add_argument(
        "--corpus-format", choices=sorted(READERS), help="of both; detected when it is not given"
    )
    parser.add_argument(
        "--column", choices=COLUMNS, default="xpos", help="which tags to compare (default xpos)"
    )
    add_encoding_option(parser)
    parser.add_argument("--summary", action="store_true", help="leave out the single differences")
    parser.add_argument("--json", action="store_true", help="print everything as JSON")


def run(args: Namespace) -> int:
    if args.b is None and not is_corpus_file(args.a):
        args.usage_error("give two tagged files, or one corpus file")
    b = read_tagged([args.b or args.a], args.corpus_format, args.column, args.encoding)
    if args.b is None:
        a = stored_corpus(args.a, args.column, tagged=True)
        args.a, args.b = f"{args.a} as it was tagged", f"{args.a} with its decisions"
    else:
        a = read_tagged([args.a], args.corpus_format, args.column, args.encoding)
    for corpus in (a, b):
        require_column(corpus, args.column)
    comparison = compare(a.sentences, b.sentences)
    differences = [] if args.summary else comparison.differences
    if args.json:
        lines = [json.dumps(_as_json(comparison, differences), indent=2)]
    else:
        listed = _displayed(differences) if sys.stdout.isatty() else map(_row, differences)
        lines = [*listed, *[""] * bool(differences), *_summary(comparison, args.a, args.b)]
    standard_output().write("".join(line + "\n" for line in lines).encode("utf-8", "replace"))
    return 0


def _tags(difference: Difference) -> list[str]:
    sides = (side or "(nothing)" for side in (difference.a, difference.b))
    return [side if len(side) < _LONGEST_WORDS else side[:_LONGEST_WORDS] + "…" for side in sides]


def _row(difference: Difference) -> str:
    text_id, sentence, number, _, context = difference.place
    cells = text_id, str(sentence), str(number), context.word, *_tags(difference), context.marked()
    return "\t".join(map(escape_field, cells))


def _displayed(differences: list[Difference]) -> Iterator[str]:
    display = Display()
    for difference in differences:
        text_id, sentence, number, _, context = difference.place
        a, b = _tags(difference)
        yield display.line(
            f"{text_id} {sentence}:{number:<2}", context, f"A {a}", f"B {b}", _WIDTHS
        )


def _summary(comparison: Comparison, a: Path, b: Path) -> Iterator[str]:
    tokens, agreed, kappa = comparison.tokens, comparison.agreed, comparison.kappa
    # Rounded down, so that 100% means that no tag differs.
    share = agreed * 10_000 // tokens / 10_000
    yield visible(f"A is {a}, and B is {b}.")
    yield (
        f"Agreement {share:.2%}: {tokens - agreed:,} of {tokens:,} tags differ."
        + ("" if kappa is None else f" Cohen's kappa is {kappa:.3f}.")
    )
    if comparison.only_in_a or comparison.only_in_b:
        yield (
            f"Not compared, since the words differ: {comparison.only_in_a:,} of A's tokens "
            f"and {comparison.only_in_b:,} of B's."
        )
    confusions = comparison.confusions()
    rows = [(visible(a), visible(b), f"{count:,}") for a, b, count in confusions[:_CONFUSIONS]]
    if rest := confusions[_CONFUSIONS:]:
        rows.append((f"{len(rest)} more", "", f"{sum(count for *_, count in rest):,}"))
    width = max((len(tag) for row in rows for tag in row[:2]), default=0) + 2
    for row in [("", "", ""), ("A", "B", "Count"), *rows] if rows else ():
        yield f"{row[0]:{width}}{row[1]:{width}}{row[2]:>6}".rstrip()


def _as_json(comparison: Comparison, differences: list[Difference]) -> dict[str, object]:
    return {
        "tokens": comparison.tokens,
        "agreement": comparison.agreed / comparison.tokens,
        "kappa": comparison.kappa,
        "only_in_a": comparison.only_in_a,
        "only_in_b": comparison.only_in_b,
        "confusions": [{"a": a, "b": b, "count": n} for a, b, n in comparison.confusions()],
        "differences": [
            {
                **place._asdict(),
                "word": place.context.word,
                "context": place.context.marked(),
                "a": a,
                "b": b,
                "in_words": in_words,
            }
            for place, a, b, in_words in differences
        ],
    }
