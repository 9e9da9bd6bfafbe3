"""Write tagged text in another format, without tagging it again.

Whatever the source holds is kept if the new format has a place for it. Lemmas and UD classes that
it lacks are worked out from its tags.
"""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from agts.cli.corpus_options import add_corpus_options
from agts.core.tagset import Tag
from agts.corpus.already_tagged import shipped_tagger
from agts.corpus.corrections import apply_corrections
from agts.corpus.mistyped_tags import Use, slips, uses_in
from agts.formats.tagged.gold import EITHER_COLUMN, GoldSentence
from agts.formats.tagged.reader import (
    COLUMNS,
    Corpus,
    as_first_read,
    corpus_files,
    read_corpus,
    require_column,
)
from agts.formats.write.writer import FORMATS, TIDY_WORKBOOK
from agts.jobs.convert import convert, treebank_again
from agts.jobs.destination import check_outputs, format_for
from agts.jobs.inputs import file_id
from agts.jobs.output import standard_output, whole_file
from agts.model.written_tags import best_fit
from agts.tagger import Tagger, load

_EDITED = ("vertical", "tidy")
_WITH_LEMMAS = ("conllu", "vrt", "jsonl", "xml", "html", "tidy", TIDY_WORKBOOK)


def configure(parser: ArgumentParser) -> None:
    add_corpus_options(parser, has_encoding=True)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        metavar="NAME",
        help=f"{', '.join(FORMATS)}; by default, the one that -o is named like, or vertical",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="by default, standard output")
    parser.add_argument(
        "--column", choices=COLUMNS, help="which tags to take (default xpos, or failing that upos)"
    )
    parser.add_argument(
        "--corrections",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="an edited excerpt from `agts tag --doubtful`, whose tags replace the corpus's",
    )
    parser.add_argument(
        "--model",
        metavar="NAME|DIR",
        help="whose tags these are; by default, the shipped model that fits",
    )


def run(args: Namespace) -> int:
    path = None if args.output in (None, "-", "/dev/stdout") else args.output
    output_format = format_for(path, args.format)
    if path is None and output_format in ("html", "xlsx") and sys.stdout.isatty():
        args.usage_error(f"{output_format} is not for a terminal; give -o review.{output_format}")
    if path is not None and (not path or path.endswith(("/", os.sep)) or Path(path).is_dir()):
        args.usage_error("-o needs the name of a file")
    files = corpus_files(args.corpus)
    if path is not None:
        check_outputs([path], map(file_id, [*files, *args.corrections]))
    column = args.column or EITHER_COLUMN
    corpus = read_corpus(args.corpus, args.corpus_format, column, args.encoding)
    require_column(corpus, column)
    sentences = as_first_read(corpus)
    edited = list(uses_in([s for s in sentences if corpus.formats[s.path] in _EDITED]))
    for excerpt in args.corrections:
        changes = apply_corrections(sentences, excerpt, args.encoding)
        edited += changes
        changed = len(changes)
        print(f"{excerpt}: {changed:,} tag{'s' * (changed != 1)} changed", file=sys.stderr)
    if edited and not args.model:
        _warn_of_slips(sentences, edited)
    tags = _tags_to_offer(sentences, args.model) if output_format == "html" else []
    tagger = _tagger(corpus, args.model) if output_format in _WITH_LEMMAS else None
    with whole_file(Path(path), path) if path else nullcontext(standard_output()) as output:
        if output_format == "conllu" and column != "upos" and _is_treebank(corpus):
            output.write(
                treebank_again(sentences, tagger, args.encoding).encode("utf-8", "replace")
            )
        else:
            convert(sentences, output_format, output, tags, tagger)
    return 0


def _tagger(corpus: Corpus, model: str | None) -> Tagger | None:
    """The tagger that works out what the corpus lacks. Brown's tags only look like LOB's."""
    if model:
        return load(model)
    written = best_fit(Counter(tag for sentence in corpus.sentences for tag in sentence.tags))
    if written and corpus.format != "brown":
        return shipped_tagger(written.model)
    if not all(sentence.lemmas for sentence in corpus.sentences):
        remedy = "for lemmas and UD classes, give the --model that has them"
        print(f"agts: no shipped model has these tags; {remedy}", file=sys.stderr)
    return None


def _warn_of_slips(sentences: Sequence[GoldSentence], edited: Sequence[Use]) -> None:
    if written := best_fit(Counter(tag for sentence in sentences for tag in sentence.tags)):
        for warning in slips(edited, written):
            print(f"agts: {warning}", file=sys.stderr)


def _tags_to_offer(sentences: Sequence[GoldSentence], model: str | None) -> list[Tag]:
    from agts.formats.write.page import tags_as_written
    from agts.model.folder import read_folder
    from agts.model.model import Model
    from agts.training.edited import shipped_tagset

    if model:
        return list(Model(read_folder(model)).tagset.tags[1:])
    shipped = shipped_tagset(sentences)
    return tags_as_written(shipped.tagset, shipped.spelling) if shipped else []


def _is_treebank(corpus: Corpus) -> bool:
    return set(corpus.formats.values()) == {"conllu"} and "-" not in corpus.formats
