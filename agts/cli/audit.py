"""Correct a query's count for the tagger's errors, with a 95% interval.

First draw a sheet of places: hits, near misses and a few others. In its column
verdict, write y where a hit truly begins at the word and n where none does.
Then give the sheet alone, to have it scored.
"""

import json
import os
import shutil
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from contextlib import closing
from functools import partial
from pathlib import Path

from agts.cli.options import asks_for_tagging, load_tagger, whole_number
from agts.cli.query_options import (
    add_corpus_options,
    corpus_reading,
    output_format,
    positive_number,
    send,
)
from agts.errors import error_at
from agts.jobs.queries import prepared
from agts.jobs.report import Report
from agts.searching.concordance import Search
from agts.searching.named import SHIPPED_FILES, query_called
from agts.searching.query import QueryText
from agts.searching.selection import Where, field_key
from agts.statistics.audit.report import PER, as_text, result
from agts.statistics.audit.sample import USUAL_PLACES, Audit, AuditPlan, draw, query_title
from agts.statistics.audit.sheet import SHEET_FORMATS, check_answered, read_sheet, sheet_bytes


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "query", metavar="QUERY|SHEET", help="a query to audit, or a sheet to score"
    )
    group = parser.add_argument_group("drawing a sheet")
    group.add_argument(
        "--sample", type=positive_number, metavar="N", help=f"places (default: {USUAL_PLACES})"
    )
    group.add_argument(
        "--seed", type=whole_number, metavar="N", help="chooses another sample (default: 0)"
    )
    group.add_argument(
        "--more",
        metavar="SHEET",
        help="add the places to those of this sheet, whose verdicts and notes are kept",
    )
    group.add_argument(
        "--queries",
        nargs=1,
        default=[],
        metavar="FILE",
        help=f"QUERY is the name of a query in this file, or in {' or '.join(SHIPPED_FILES)}",
    )
    group = parser.add_argument_group("scoring it")
    group.add_argument(
        "--by",
        metavar="FIELD",
        help="a result for each value of this field; give it when drawing, for equal shares",
    )
    group.add_argument(
        "--per", type=positive_number, metavar="N", help=f"rates for N tokens (default: {PER})"
    )
    group.add_argument("--json", action="store_true", help="print the result as JSON")
    add_corpus_options(parser, has_query=True)
    parser.usage = "%(prog)s QUERY [PATH ...] -o SHEET [options]\n       %(prog)s SHEET [options]"


def run(args: Namespace) -> int:
    for_drawing = [args.output, args.sample, args.seed is not None, args.more, args.queries]
    is_drawing = any([*for_drawing, args.where, args.metadata, asks_for_tagging(args)])
    names_sheet = Path(args.query).suffix[1:].lower() in SHEET_FORMATS
    if names_sheet and os.path.lexists(args.query) and (args.paths or is_drawing):
        remedy = "to add places to it, give the first command again with --more SHEET"
        args.usage_error(f"a sheet is scored alone, with --by, --per or --json; {remedy}")
    if not (args.paths or is_drawing):
        return _score(args)
    if args.json or args.per:
        args.usage_error("--json and --per are for scoring: agts audit SHEET --json")
    return _draw(args)


def _score(args: Namespace) -> int:
    if not os.path.lexists(args.query):
        remedy = "check the path, or to draw a sheet write `agts audit QUERY PATH -o sheet.xlsx`"
        raise error_at(args.query, None, f"no such sheet; {remedy}")
    say = Report().say
    audit = read_sheet(args.query, say).audit
    check_answered(audit, args.query, say)
    found = result(audit, args.by, args.per or PER)
    if args.json:
        print(json.dumps(found, indent=2))
    else:
        width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else 100
        wrap = partial(textwrap.fill, width=width, break_on_hyphens=False, break_long_words=False)
        print(*as_text(found, wrap), sep="\n\n")
    return 0


def _draw(args: Namespace) -> int:
    sheet_format = output_format(args)
    if sheet_format not in SHEET_FORMATS:
        args.usage_error("name a sheet to write: -o sheet.xlsx, or .csv")
    source = query_called(args.query, args.queries[0]) if args.queries else QueryText(args.query)
    matchers, tagger = prepared({"": source}, load_tagger(args))
    shown, sizes = query_title(args.query, *args.queries), [args.sample or USUAL_PLACES]
    plan = AuditPlan(matchers[""], shown, sizes, args.seed or 0, args.by, Where(args.where))
    with closing(Report()) as report:
        earlier, notes = read_sheet(args.more, report.say) if args.more else (None, {})
        if earlier:
            plan = _continued(plan, earlier, args)
        reading = corpus_reading(args, tagger, report, shows_progress=True)
        found = reading.matches(Search(plan.matcher, plan.where))
        audit = draw(plan, (tagged for tagged, _ in found), tagger)
        if not reading.has_read_any:
            return 1
        audit.check_not_empty()
        if earlier:
            _check_same_draw(earlier, audit, args.more)
            audit.verdicts = earlier.verdicts
        send(args, sheet_bytes(audit, sheet_format, notes), reading)
    if audit.size < sum(plan.sizes):
        report.say(f"the sheet has every place that is in doubt: {audit.size:,} in all")
    if args.output and sys.stderr.isatty():
        task = "under verdict, write y where a hit begins at the word, and n where none does"
        report.say(f"{args.output}: {audit.size:,} places; {task}")
        report.say(f"then score it: agts audit {args.output}")
    return 1 if report.failures else 0


def _continued(plan: AuditPlan, earlier: Audit, args: Namespace) -> AuditPlan:
    """Return the plan that draws an earlier sheet's places again, and then some more."""
    if plan.query != earlier.query:
        raise error_at(args.more, None, f"is an audit of {earlier.query}; give that query")
    if args.seed not in (None, earlier.seed) or (args.by and field_key(args.by) != earlier.by):
        raise error_at(args.more, None, "was drawn with another --seed or --by; leave them out")
    sizes = [*(each.size for each in earlier.rounds), *plan.sizes]
    return plan._replace(sizes=sizes, seed=earlier.seed, by=earlier.by)


def _check_same_draw(earlier: Audit, audit: Audit, path: str) -> None:
    is_same = (earlier.totals.places == audit.totals.places).all() and all(
        item in audit.places and audit.places[item].at[1:3] == place.at[1:3]
        for item, place in earlier.places.items()
    )
    if not is_same:
        problem = "was drawn from other texts or tags than these"
        remedy = "give the same paths and options, or if they have changed, begin a new audit"
        raise error_at(path, None, f"{problem}; {remedy}")
