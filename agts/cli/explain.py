"""Say why each word of a text has its tag, and show its entry, its rules and its paths."""

import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from io import BytesIO
from typing import BinaryIO

from agts.cli.input_options import add_reading_options, read_options
from agts.cli.options import add_model_options, load_tagger
from agts.cli.printing import print_page
from agts.core.escapes import visible
from agts.errors import AgtsError
from agts.explain.display import FAINT, show_key, show_sentences
from agts.explain.explain import MOST_PATHS, PATHS, explain_each
from agts.explain.page import TerminalPage
from agts.explain.wording import listed, quoted
from agts.formats.read.reader import read_pieces
from agts.formats.read.source import Source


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
    add_reading_options(parser)
    add_model_options(parser)


def run(args: Namespace) -> int:
    stream, shown, encoding = _input(args)
    tagger, page = load_tagger(args), TerminalPage.for_output()
    options = read_options(args)._replace(encoding=encoding)
    source = Source(stream, shown, "text", tagger.tokeniser, _say, options)
    batches = (piece.batch(tagger.tokeniser) for piece in read_pieces(source))
    analyses = (tagger.analyse(batch) for batch in batches if len(batch.words))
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
    if list(tagger.engine.spellings) != list(tagger.tagset.names):
        note = f"Reasons are in {args.tagset} tags. The lines after each are in the model's own."
        page.wrapped(("", ""), (note, FAINT))
    print_page(page)
    return 0


def _say(message: str) -> None:
    print(f"agts: {message}", file=sys.stderr)


def _input(args: Namespace) -> tuple[BinaryIO, str, str | None]:
    """The bytes, what messages call them, and their encoding if it is known."""
    if args.text and args.text != ["-"]:
        text = " ".join(args.text)
        if "." in text[:-1] and os.path.isfile(text):  # noqa: PTH113 (Path fails on a long text)
            _say(f"to explain the file's text, use agts explain < {visible(text)}")
        if re.search("[\udc80-\udcff]", text):  # Bytes that the locale could not read.
            return BytesIO(os.fsencode(text)), "the text", args.encoding
        return BytesIO(text.encode("utf-8", "replace")), "the text", "utf-8"
    if sys.stdin is None or (not args.text and sys.stdin.isatty()):
        args.usage_error("give a text in quotation marks, or on standard input")
    return sys.stdin.buffer, "standard input", args.encoding


def _paths(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10 and int(text) <= MOST_PATHS):
        raise ArgumentTypeError(f"{text} is not a whole number from 0 to {MOST_PATHS}")
    return int(text)
