"""The `agts` command. Each subcommand is a module with `configure(parser)` and `run(args)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from agts.cli.parser import Parser
from agts.cli.process import tuned_process, write_utf8
from agts.cli.wildcards import expand_wildcards
from agts.errors import AgtsError

COMMANDS = {
    "app": "tag, review, search and count in a browser",
    "tag": "tag files, folders or standard input",
    "corpus": "describe a corpus file, list its decisions, or remove texts",
    "correct": "take decisions from edited files into a corpus file",
    "search": "find a word or a pattern, and show a concordance",
    "count": "count tags, words or patterns by text or group, and compare groups",
    "audit": "correct a count from a sample of your verdicts, with error bars",
    "collocates": "list the words that keep company with a word or a pattern",
    "explain": "show why each word of a text has its tag",
    "lookup": "show a word's possible tags, and where they come from",
    "tags": "list the tags, with glosses and examples",
    "terms": "list index terms with their counts",
    "senses": "learn a noun's senses from examples, and label new uses",
    "rules": "check, measure and learn rules",
    "train": "build a model folder from a corpus",
    "eval": "measure a model against a tagged corpus",
    "convert": "write tagged text in another format",
    "diff": "show where two taggings of one text differ",
}


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print("agts", version("agts"))
        parser.exit()


def _parser(command: str | None) -> argparse.ArgumentParser:
    """Only the command that was asked for is imported, which keeps start-up short."""
    parser = Parser(
        prog="agts",
        description="Tag English text for part of speech, then search it, count it and correct it.",
        epilog="`agts COMMAND --help` describes a command.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True, prog="agts")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, allow_abbrev=False)
        if name == command:
            module = import_module(f"agts.cli.{name}")
            subparser.description = module.__doc__
            subparser.set_defaults(run=module.run, usage_error=subparser.error)
            module.configure(subparser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 bad input or a failed check, 2 wrong usage."""
    if argv is None:
        with tuned_process():
            return main(sys.argv[1:])
    # Python leaves a stream as None if it was closed when the program started.
    sys.stderr = sys.stderr or io.StringIO()
    write_utf8()
    try:
        args = _parser(argv[0] if argv else None).parse_args(argv or ["--help"])
        expand_wildcards(args)
        status: int = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has seen enough. Python flushes once more on exit, so give that a place to go.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except AgtsError as error:
        print(f"agts: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"agts: {where}{error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("agts: interrupted", file=sys.stderr)
        return 130
    return status
