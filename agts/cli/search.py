"""Find a word or a pattern, and show each match in its context.

A pipe gets TSV with no header: text, sentence, token, left, match, right, tags
and p, the least probability among the match's tags; then the target, if the
query marks one with @.
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import closing

from agts.cli.options import load_tagger, whole_number
from agts.cli.query_options import (
    DISPLAY,
    about_run,
    add_corpus_options,
    corpus_reading,
    output_format,
    positive_number,
    send,
)
from agts.formats.write.hits import Hit, concordance, jsonl_lines, tsv_lines
from agts.formats.write.tables import written
from agts.jobs.queries import prepared
from agts.jobs.report import Report
from agts.searching.concordance import CONTEXT, SORT_KEYS, Search, arranged, hit_table, sort_keys
from agts.searching.named import SHIPPED_FILES, query_called
from agts.searching.query import QueryText
from agts.searching.selection import Where


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help="in CQL, or in the simple form of CQPweb")
    group = parser.add_argument_group("hits")
    group.add_argument(
        "--sort",
        metavar="KEYS",
        help=f"by {', '.join(SORT_KEYS)}, or several with commas; p puts doubtful hits first",
    )
    group.add_argument("--sample", type=positive_number, metavar="N", help="only N, at random")
    group.add_argument(
        "--seed", type=whole_number, metavar="N", help="chooses another sample (default: 0)"
    )
    group.add_argument(
        "--context",
        type=whole_number,
        default=CONTEXT,
        metavar="N",
        help=f"tokens on either side (default: {CONTEXT}); more than that run past the sentence",
    )
    group.add_argument(
        "--queries",
        nargs=1,
        default=[],
        metavar="FILE",
        help=f"QUERY is the name of a query in this file; shipped: {', '.join(SHIPPED_FILES)}",
    )
    add_corpus_options(parser, has_query=True)


def run(args: Namespace) -> int:
    if args.seed is not None and args.sample is None:
        args.usage_error("--seed needs --sample N")
    hit_format, where = output_format(args), Where(args.where)
    sort = sort_keys(args.sort) if args.sort else []
    source = query_called(args.query, args.queries[0]) if args.queries else QueryText(args.query)
    matchers, tagger = prepared({"": source}, load_tagger(args))
    is_watched = sys.stderr.isatty() and (hit_format == DISPLAY or bool(args.output))
    totals = _Totals()
    with closing(Report()) as report:
        reading = corpus_reading(args, tagger, report, bool(args.output or sort or args.sample))
        hits = reading.hits(Search(matchers[""], where, args.context))
        hits = totals.counted(hits, report) if sys.stderr.isatty() else hits
        chosen = arranged(hits, sort, args.sample, args.seed or 0)
        about = about_run(args, reading) if hit_format == "xlsx" else []
        send(args, _written(chosen, hit_format, about), reading)
    if is_watched and reading.has_read_any and (totals.hits or not reading.notes):
        report.say(totals.summary(args.sample))
    return 1 if report.failures else 0


def _written(hits: Iterable[Hit], hit_format: str, about: list[tuple[str, str]]) -> Iterator[bytes]:
    if hit_format == DISPLAY:
        return map(str.encode, concordance(hits))
    if hit_format in ("csv", "xlsx", "tidy"):
        return written(hit_table(hits), hit_format, about)
    return jsonl_lines(hits) if hit_format == "jsonl" else tsv_lines(hits)


class _Totals:
    """How many hits there were, and in how many texts."""

    def __init__(self) -> None:
        self.hits = self._texts = 0

    def counted(self, hits: Iterable[Hit], report: Report) -> Iterator[Hit]:
        """Yield the hits, and then clear the progress bar, ahead of any that were held back."""
        text = None
        for hit in hits:
            self.hits += 1
            self._texts += hit.text != text
            text = hit.text
            yield hit
        report.close()

    def summary(self, sample: int | None) -> str:
        if not self.hits:
            return "no hits"
        hits = f"{self.hits:,} hit{'s' * (self.hits > 1)}"
        found = f"{hits} in {self._texts:,} text{'s' * (self._texts > 1)}"
        return f"a sample of {sample:,} from {found}" if sample and sample < self.hits else found
