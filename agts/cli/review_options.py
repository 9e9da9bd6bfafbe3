"""The options of `agts tag` that serve post-editing, and the writers that they choose."""

from argparse import ArgumentParser, Namespace

from agts.cli.options import share
from agts.core.batch import Batch
from agts.formats.write.writer import Writer
from agts.jobs.tasks import Analyser
from agts.pipeline.analysis import Analysis
from agts.tagger import Tagger

AMBIGUOUS_BELOW = 0.85


def add_review_options(parser: ArgumentParser) -> None:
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


def check_review_usage(args: Namespace) -> None:
    if args.doubtful is not None and args.format not in ("vertical", "csv", "xlsx", "html"):
        args.usage_error(f"--doubtful is for vertical, csv, xlsx and html, not {args.format}")
    if _ambiguous_below(args) is not None and (args.doubtful is not None or args.format == "html"):
        other = "--format html" if args.format == "html" else "--doubtful"
        args.usage_error(f"{other} shows every alternative already; leave out --ambiguous")


def for_review(
    args: Namespace, tagger: Tagger, writer: Writer, is_displayed: bool
) -> tuple[Analyser, Writer]:
    """The tagger and the writer, as these options change them."""
    if args.format == "xlsx":
        from agts.formats.write.spreadsheet import Csv, Xlsx

        as_csv = Namespace(**vars(args) | {"format": "csv"})
        analyser, table = for_review(as_csv, tagger, Csv(), is_displayed)
        return analyser, Xlsx(table)
    if args.format == "html":
        from agts.formats.write.page import Page, tags_as_written

        if is_displayed:
            args.usage_error("the review page is a file to open in a browser; give -o review.html")
        return _WithReasons(tagger), Page(
            tags_as_written(tagger.tagset, args.tagset), args.doubtful
        )
    if args.doubtful is not None:
        from agts.formats.write.doubtful import Doubtful, DoubtfulCsv, DoubtfulDisplay

        kind = (
            DoubtfulCsv if args.format == "csv" else DoubtfulDisplay if is_displayed else Doubtful
        )
        return tagger, kind(args.doubtful)
    if args.format == "csv" and args.layers:
        from agts.formats.write.spreadsheet import Csv

        [sample] = tagger.tokeniser.batches(["word"])
        writer = Csv(list(tagger.analyse(sample).layers))
    if (below := _ambiguous_below(args)) is not None:
        from agts.formats.write.ambiguous import Ambiguous, customary_pairs

        writer = Ambiguous(writer, below, customary_pairs(tagger.engine.options.tagset))
    return tagger, writer


def _ambiguous_below(args: Namespace) -> float | None:
    given: float | None = args.ambiguous_below
    return AMBIGUOUS_BELOW if given is None and args.ambiguous else given


class _WithReasons:
    """A tagger that adds the layer which the review page shows as each word's reason."""

    def __init__(self, tagger: Tagger) -> None:
        self._tagger, self.tokeniser = tagger, tagger.tokeniser

    @property
    def fingerprint(self) -> str:
        return self._tagger.fingerprint

    def analyse(self, batch: Batch) -> Analysis:
        from agts.explain.reasons import reasons
        from agts.formats.write.page import WHY

        analysis = self._tagger.analyse(batch)
        analysis.layers = {**analysis.layers, WHY: reasons(analysis)}
        return analysis
