"""The options of `agts tag` that serve post-editing, and the writers that they choose."""

from argparse import ArgumentParser, Namespace, _ArgumentGroup
from collections.abc import Sequence

from agts.cli.options import share
from agts.formats.write.writer import Writer
from agts.tagger import Tagger

AMBIGUOUS_BELOW = 0.85


def add_review_options(parser: ArgumentParser) -> _ArgumentGroup:
    group = parser.add_argument_group("post-editing")
    group.add_argument(
        "--doubtful",
        metavar="P",
        type=share,
        help="show only the words whose p is under P, in context; for html, mark those words",
    )
    group.add_argument(
        "--ambiguous",
        action="store_true",
        help="give two tags where the tagger cannot choose, the chosen one first: VBD-VBN",
    )
    group.add_argument(
        "--ambiguous-below",
        metavar="P",
        type=share,
        help=f"the same, for a p under P instead of {AMBIGUOUS_BELOW}",
    )
    return group


def check_review_usage(args: Namespace) -> None:
    if args.doubtful is not None and args.format not in ("vertical", "csv", "xlsx", "html"):
        args.usage_error(f"--doubtful is for vertical, csv, xlsx and html, not {args.format}")
    if _ambiguous_below(args) is not None and (args.doubtful is not None or args.format == "html"):
        other = "--format html" if args.format == "html" else "--doubtful"
        args.usage_error(f"{other} shows every alternative already; leave out --ambiguous")


def for_review(
    args: Namespace, tagger: Tagger, writer: Writer, is_displayed: bool, layers: Sequence[str] = ()
) -> Writer:
    """Return the writer as these options change it. `layers` are those of any corpus files."""
    if args.format == "xlsx":
        from agts.formats.write.spreadsheet import Csv, Xlsx

        as_csv = Namespace(**vars(args) | {"format": "csv"})
        return Xlsx(for_review(as_csv, tagger, Csv(), is_displayed, layers))
    if args.format == "html":
        from agts.formats.write.page import Page
        from agts.model.output_tagset import tags_as_written

        if is_displayed:
            args.usage_error("the review page is a file to open in a browser; give -o review.html")
        return Page(tags_as_written(tagger.tagset, args.tagset), args.doubtful)
    if args.doubtful is not None:
        from agts.formats.write.doubtful import Doubtful, DoubtfulCsv, DoubtfulDisplay

        kind = (
            DoubtfulCsv if args.format == "csv" else DoubtfulDisplay if is_displayed else Doubtful
        )
        return kind(args.doubtful)
    if args.format == "csv" and (args.layers or layers):
        from agts.formats.write.spreadsheet import Csv

        [sample] = tagger.tokeniser.batches(["word"])
        writer = Csv(list(dict.fromkeys([*tagger.analyse(sample).layers, *layers])))
    if (below := _ambiguous_below(args)) is not None:
        from agts.formats.write.ambiguous import Ambiguous, customary_pairs

        writer = Ambiguous(writer, below, customary_pairs(tagger.engine.options.tagset))
    return writer


def _ambiguous_below(args: Namespace) -> float | None:
    given: float | None = args.ambiguous_below
    return AMBIGUOUS_BELOW if given is None and args.ambiguous else given
