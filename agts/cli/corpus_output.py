"""What `tag` and `convert` do when their output, or one of their inputs, is a corpus file."""

import sqlite3
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from agts.corpus.description import decisions_summary
from agts.corpus.file import CorpusFile
from agts.corpus.recipe import Recipe
from agts.errors import counted, error_at
from agts.files.corpus_files import is_corpus_file
from agts.formats.read.source import ReadOptions
from agts.jobs.corpus_sources import first_batch, importer_of
from agts.jobs.corpus_update import CorpusUpdate
from agts.jobs.inputs import Input, file_id, find_inputs
from agts.jobs.report import Report
from agts.tagger import Tagger, load


def update_corpus(
    args: Namespace,
    inputs: Sequence[Input],
    tagger: Tagger,
    reading: ReadOptions,
    report: Report,
    recipe: Recipe | None = None,
) -> None:
    """Make the corpus that `-o` names, or bring it up to date, and say what came of it."""
    path, texts = Path(args.output), [each for each in inputs if not each.stored]
    others = [each for each in inputs if each.stored and each.file_id != file_id(path)]
    if others and (path.exists() or len(others) > 1):
        remedy = "tag its texts into it, and give its table of --decisions to `agts correct`"
        raise error_at(others[-1].shown, None, f"cannot be merged into {path}; {remedy}")
    if others:
        copy_corpus(others[0].path or "", path)
    update = CorpusUpdate(path, tagger, report, reading, recipe)
    update.may_change_model = args.model is not None
    update.forgets_corrections = vars(args).get("forget_corrections", False)
    update.jobs, update.scheduler = vars(args).get("jobs", 1), vars(args).get("scheduler")
    update.run(texts, is_own_input=len(texts) < len(inputs))
    report.close()
    if path.exists():
        _sum_up(path, update, report)


def _sum_up(path: Path, update: CorpusUpdate, report: Report) -> None:
    """A terminal is always told; a script only of decisions that have no place."""
    with CorpusFile(path) as corpus:
        if sys.stderr.isatty() or corpus.set_aside():
            done = [f"{counted(n, 'file')} {how}" for how, n in update.done.items() if n]
            said = [", ".join(done) or "nothing to do", decisions_summary(corpus)]
            report.say(f"{path}: " + "; ".join(filter(None, said)))


def copy_corpus(source: str, target: Path) -> None:
    """Copy a corpus file as it is at one moment. The copy takes its name only when it is whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with CorpusFile(source) as corpus, TemporaryDirectory(".agts-part", ".", target.parent) as work:
        try:
            corpus.database.copy_to(Path(work, "copy"))
        except sqlite3.Error as error:
            raise error_at(target, None, f"cannot be written ({error}); free some space") from None
        Path(work, "copy").replace(target)


@contextmanager
def sources_to_export(
    args: Namespace, inputs: Sequence[Input], tagger: Tagger, has_options: bool, report: Report
) -> Iterator[tuple[list[Input], list[str]]]:
    """Yield the inputs with each corpus's sources in its place, and the layers that those have.

    Meanwhile no corpus changes. One that the options would tag anew is copied, and left as it is.
    """
    with TemporaryDirectory(prefix="agts-") as scratch, ExitStack() as stack:
        expanded, layers = [], cast(list[str], [])
        for place, each in enumerate(inputs):
            if not each.stored:
                expanded.append(each)
                continue
            corpus = stack.enter_context(CorpusFile(each.path or ""))
            is_other = has_options and not _tags_alike(corpus.recipe, Recipe.of(tagger))
            if is_other or args.forget_corrections:
                copy = _retagged(args, each, Path(scratch, f"{place}.agts"), tagger, report)
                corpus = stack.enter_context(CorpusFile(copy))
            stack.enter_context(corpus.database.reading())
            for source in corpus.sources():
                own = each._replace(path=str(corpus.path), name=source.name, size=0)
                expanded.append(own._replace(stored=source.id))
                layers += source.about["layers"]
        yield expanded, list(dict.fromkeys(layers))


def _tags_alike(old: Recipe | None, new: Recipe) -> bool:
    """Layers do not count, since they can be worked out from the tags."""
    return not old or old.tags_alike(new.with_layers_of(old))


def _retagged(args: Namespace, corpus: Input, copy: Path, tagger: Tagger, report: Report) -> Path:
    copy_corpus(corpus.path or "", copy)
    update = CorpusUpdate(copy, tagger, _Renamed(report, copy, corpus.shown))
    update.forgets_corrections, update.jobs = args.forget_corrections, args.jobs
    update.run([], is_own_input=True)
    with CorpusFile(copy) as retagged:
        if aside := retagged.set_aside():
            report.say(f"{corpus.shown}: {counted(len(aside), 'decision')} found no place")
    return copy


def import_tagged(args: Namespace) -> int:
    """Put tagged files into the corpus file that `-o` names, with their tags as they stand."""
    reading = ReadOptions("tagged", args.encoding, keeps_tags=True)
    with closing(Report()) as report:
        inputs = find_inputs(list(map(str, args.corpus)), file_id(args.output), report.fail)
        tagger, recipe = _importer(args, inputs, reading)
        report.show_progress(sum(source.size or 0 for source in inputs) or None, at_once=True)
        update_corpus(args, inputs, tagger, reading, report, recipe)
    return 1 if report.failures else 0


def _importer(
    args: Namespace, inputs: Sequence[Input], reading: ReadOptions
) -> tuple[Tagger, Recipe]:
    """Return the tagger that is to work out lemmas and the like, and the corpus's recipe."""
    for path in [args.output, *(each.path or "" for each in inputs if each.stored)]:
        if is_corpus_file(path) and Path(path).stat().st_size:
            with CorpusFile(path) as corpus:
                if (recipe := corpus.recipe) and corpus.sources():
                    return corpus.tagger() or load(), recipe
    tagger = load(args.model)
    batches = (first_batch(each, reading, tagger.tokeniser) for each in inputs if each.path)
    return importer_of(next(filter(None, batches), None), tagger)


class _Renamed(Report):
    """Passes on a run's messages, with the name of a corpus in place of its scratch copy's."""

    def __init__(self, report: Report, copy: Path, shown: str) -> None:
        super().__init__()
        self._report, self._names = report, (str(copy), f"{shown}, for this output alone")

    def say(self, message: str) -> None:
        self._report.say(message.replace(*self._names))
