"""Count tags, words, bundles or patterns, for each text or group of texts.

A pipe gets TSV with a header. Every text has the fields `text` and `folder`.
"""

from argparse import ArgumentParser, Namespace
from contextlib import closing

from agts.cli.options import load_tagger
from agts.cli.query_options import (
    add_corpus_options,
    add_list_options,
    corpus_reading,
    output_format,
    positive_number,
    send_table,
)
from agts.errors import AgtsError
from agts.jobs.queries import prepared
from agts.jobs.report import Report
from agts.searching.named import SHIPPED_FILES, by_name, named_argument, read_queries
from agts.searching.selection import Where
from agts.statistics.dimensions.features import with_features
from agts.statistics.items import COUNTABLE
from agts.statistics.options import RANKINGS, CountOptions


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what is counted")
    group.add_argument(
        "--of",
        choices=COUNTABLE,
        help="tag (the default) and upos give a column each; lemma and word, a ranked list; "
        "with a query, a list of its hits' forms",
    )
    group.add_argument(
        "--query",
        action="append",
        default=[],
        metavar="NAME=QUERY",
        help="count the hits of a query, as `agts search` finds them; can be repeated",
    )
    group.add_argument(
        "--queries",
        action="append",
        default=[],
        metavar="FILE",
        help=f"a file with NAME = QUERY on each line; shipped: {', '.join(SHIPPED_FILES)}",
    )
    group.add_argument(
        "--ngrams",
        type=positive_number,
        metavar="N",
        help="list bundles of N words, lemmas or tags",
    )
    group.add_argument(
        "--across-punctuation", action="store_true", help="let a bundle run through punctuation"
    )
    group.add_argument(
        "--profile",
        action="store_true",
        help="mean word and sentence length, lexical density, MATTR and MTLD",
    )
    group.add_argument(
        "--dimensions",
        action="store_true",
        help="scores on Biber's six dimensions of register, and the nearest of his genres",
    )
    group.add_argument(
        "--plot", action="store_true", help="show where a query's hits fall in texts"
    )
    group = add_list_options(parser, group)
    group.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="FIELD",
        help="a row for each value of this field, not for each text; can be repeated",
    )
    group.add_argument("--per", type=positive_number, metavar="N", help="give rates for N tokens")
    group.add_argument(
        "--spread",
        action="store_true",
        help="beside a group's rates, their mean and standard deviation across its texts",
    )
    group.add_argument(
        "--dispersion", action="store_true", help="a ranked list with Gries's DP and Juilland's D"
    )
    _add_comparison_options(parser)
    add_corpus_options(parser, has_query=False)


def _add_comparison_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("keywords")
    group.add_argument(
        "--compare",
        metavar="FIELD[=VALUE]",
        help="rank what differs between this field's two groups, or one value and the rest",
    )
    group.add_argument(
        "--against",
        action="append",
        default=[],
        metavar="VALUE",
        help="compare with this value, and not with the rest; can be repeated",
    )
    group.add_argument(
        "--reference",
        action="append",
        default=[],
        metavar="PATH",
        help="compare with this second corpus; can be repeated",
    )
    group.add_argument(
        "--rank",
        choices=RANKINGS,
        help="by the log-likelihood of an item's uses (the default), or of the texts that use it",
    )


def run(args: Namespace) -> int:
    table_format, where = output_format(args), Where(args.where)
    from_files = (query for file in args.queries for query in read_queries(file))
    sources = by_name([*from_files, *map(named_argument, args.query)])
    needed = with_features(sources) if args.dimensions else sources
    matchers, tagger = prepared(needed, load_tagger(args))
    options = CountOptions._make(vars(args)[name] for name in CountOptions._fields)
    try:
        count, layout = options.planned(matchers, where, sources)
    except AgtsError as error:
        args.usage_error(str(error))
    with closing(Report()) as report:
        reading, reference = corpus_reading(args, tagger, report, shows_progress=True), None
        if args.reference:
            second = Namespace(**vars(args) | {"paths": args.reference, "metadata": None})
            reference = corpus_reading(second, tagger, report, shows_progress=False)
        table = reading.table(count, layout, reference)
    send_table(args, table, table_format, reading)
    return 1 if report.failures else 0
