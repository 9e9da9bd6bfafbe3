"""Count tags, words or patterns, for each text or group of texts.

A pipe gets TSV with a header. Every text has the fields `text` and `folder`.
"""

from argparse import ArgumentParser, Namespace
from contextlib import closing

from agts.cli.options import load_tagger, whole_number
from agts.cli.query_options import (
    DISPLAY,
    add_corpus_options,
    corpus_reading,
    output_format,
    positive_number,
    send,
)
from agts.errors import AgtsError
from agts.formats.write.tables import written
from agts.jobs.queries import prepared
from agts.jobs.report import Report
from agts.searching.named import SHIPPED, by_name, named_argument, read_queries
from agts.searching.selection import Where
from agts.statistics.count_tables import TableLayout, planned
from agts.statistics.counting import COUNTABLE, Count


def configure(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what is counted")
    group.add_argument(
        "--of",
        choices=COUNTABLE,
        help="tag (the default) and upos give a column each; lemma and word, a ranked list",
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
        help=f"a file with NAME = QUERY on each line; `{SHIPPED}` is the shipped one",
    )
    group.add_argument("--keep-case", action="store_true", help="count The and the as two words")
    group.add_argument(
        "--no-punctuation",
        action="store_true",
        help="leave out tokens that have no letter or digit, from totals and rates too",
    )
    group = parser.add_argument_group("the table")
    group.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="FIELD",
        help="a row for each value of this field, not for each text; can be repeated",
    )
    group.add_argument("--per", type=positive_number, metavar="N", help="give rates for N tokens")
    group.add_argument(
        "--compare",
        metavar="FIELD",
        help="rank what differs between this field's two groups, by log-likelihood",
    )
    group.add_argument(
        "--top", type=positive_number, metavar="N", help="keep N rows of a list or a comparison"
    )
    group.add_argument(
        "--min-count", type=whole_number, default=1, metavar="N", help="leave out their rarer items"
    )
    add_corpus_options(parser, has_query=False)


def run(args: Namespace) -> int:
    table_format = output_format(args)
    from_files = (query for file in args.queries for query in read_queries(file))
    sources = by_name([*from_files, *map(named_argument, args.query)])
    matchers, tagger = prepared(sources, load_tagger(args))
    try:
        of, by = planned(args.of, bool(sources), args.by, args.compare, args.top, args.min_count)
    except AgtsError as error:
        args.usage_error(str(error))
    count = Count(of, matchers, by, Where(args.where), args.keep_case, not args.no_punctuation)
    with closing(Report()) as report:
        reading = corpus_reading(args, tagger, report, shows_progress=True)
        table = reading.table(
            count, TableLayout(args.per, bool(args.compare), args.top, args.min_count)
        )
    if reading.has_read_any and table_format == DISPLAY:
        from agts.formats.write.table_display import displayed

        send(args, map(str.encode, displayed(table)), reading)
    elif reading.has_read_any:
        send(args, written(table, table_format), reading)
    return 1 if report.failures else 0
