"""Show the tags that a word is offered before any context is seen, and the entries behind them."""

from argparse import ArgumentParser, Namespace

from agts.cli.options import add_model_options, load_tagger
from agts.cli.printing import print_page
from agts.cli.reference import show_lookup
from agts.explain.lines import EntryLines
from agts.explain.page import TerminalPage


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("words", metavar="WORD", help="as it is spelt in a text", nargs="+")
    add_model_options(parser, context=False)


def run(args: Namespace) -> int:
    if not all(map(str.strip, args.words)):
        args.usage_error("a word is empty; try agts lookup pressure")
    tagger, page = load_tagger(args), TerminalPage.for_output()
    lists = EntryLines(tagger.engine)
    for word in args.words:
        show_lookup(page, tagger, lists, word.strip())
        print_page(page)
    return 0
