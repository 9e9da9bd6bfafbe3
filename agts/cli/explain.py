"""Show why each word of a text has its tag: its entry, the rules that fired, and the paths."""

import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable
from io import BytesIO

from agts.cli.options import add_model_options, load_tagger
from agts.cli.printing import print_page
from agts.decoding import decode
from agts.errors import AgtsError
from agts.explaining.display import show_key, show_sentences
from agts.explaining.explain import MOST_PATHS, PATHS, explain_each
from agts.explaining.page import Page
from agts.explaining.wording import listed, quoted
from agts.formats.escapes import visible


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("text", metavar="TEXT", nargs="*", help="by default, standard input")
    parser.add_argument(
        "--word",
        action="append",
        default=[],
        help="explain only this word or phrase, wherever it stands; can be repeated",
    )
    parser.add_argument(
        "--paths",
        metavar="N",
        type=_paths,
        default=PATHS,
        help=f"how many of each span's paths to show (default {PATHS}; 0 for none)",
    )
    parser.add_argument(
        "--input-format",
        choices=("text", "lib", "lines", "tokens"),
        default="text",
        help="as for agts tag (default text)",
    )
    add_model_options(parser)


def run(args: Namespace) -> int:
    chunks = _text(args)
    tagger, page = load_tagger(args), Page.for_output()
    analyses = map(tagger.analyse, tagger.tokeniser.batches(chunks, args.input_format))
    has_words = has_paths = False
    for explanation in explain_each(tagger.engine, analyses, args.paths, args.word):
        has_words, has_paths = True, has_paths or bool(explanation.spans)
        show_sentences(page, explanation)
        print_page(page)
    if not has_words and args.word:
        sought = visible(listed([quoted(word) for word in args.word], "or"))
        raise AgtsError(f"the text does not have the word {sought}; check its spelling")
    if not has_words:
        raise AgtsError('the text has no words; try agts explain "Time flies."')
    if has_paths:
        show_key(page, tagger.engine.scorer.name)
        print_page(page)
    return 0


def _text(args: Namespace) -> Iterable[str]:
    if args.text and args.text != ["-"]:
        text = " ".join(args.text)
        if "." in text[:-1] and os.path.isfile(text):  # noqa: PTH113 (Path fails on a long text)
            name = visible(text)
            print(f"agts: to explain the file's text, use agts explain < {name}", file=sys.stderr)
        if re.search("[\udc80-\udcff]", text):  # Bytes that the locale could not read.
            return decode(BytesIO(os.fsencode(text)), "the text", remedy="give it in UTF-8")
        return [text.removeprefix("\ufeff")]
    if sys.stdin is None or (not args.text and sys.stdin.isatty()):
        args.usage_error("give a text in quotation marks, or on standard input")
    return decode(sys.stdin.buffer, "standard input", remedy="save it as UTF-8")


def _paths(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10 and int(text) <= MOST_PATHS):
        raise ArgumentTypeError(f"{text} is not a whole number from 0 to {MOST_PATHS}")
    return int(text)
