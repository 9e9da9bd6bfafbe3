"""What `agts train` does with corrected files: adapting a model, and looking for slips."""

import shutil
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from agts.annotate.layer_files import LISTS
from agts.cli.progress import progress_bar
from agts.core.escapes import visible
from agts.errors import error_at
from agts.formats.tagged.reader import Corpus, warn
from agts.formats.tagged.strays import without_strays
from agts.jobs.inputs import file_id
from agts.model.folder import WEIGHTS, Folder, read_folder
from agts.model.model import Model
from agts.tagger import load
from agts.training.adapting.adapt import Adapted, adapt
from agts.training.edited import check_new_tagset, in_own_tags
from agts.training.gold import read_gold
from agts.training.saving import save
from agts.training.train import toml_text

_NOT_WITH_BASE = ("like", "convert", "no_weights", "no_compact", "smoothing", "new_tags")
_EDITED_FORMATS = {"vertical", "tidy", "horizontal"}
_MOST_LISTED = 5


def add_edited_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("corrected text")
    group.add_argument(
        "--base",
        metavar="NAME|DIR",
        help="adapt this model to the corpus, in seconds, instead of starting from nothing",
    )
    group.add_argument(
        "--new-tags",
        action="store_true",
        help="accept rare tags that look like slips in a vertical or horizontal file",
    )


def checked(corpus: Corpus, args: Namespace) -> Corpus:
    """With a tagset, training itself reports any other tag. With none, slips are looked for."""
    corpus = corpus._replace(sentences=without_strays(corpus.sentences, warn))
    if args.convert:
        return corpus
    if args.like:
        model = Model(read_folder(args.like))
        return corpus._replace(sentences=in_own_tags(corpus.sentences, model))
    if not args.new_tags and not _EDITED_FORMATS.isdisjoint(corpus.formats.values()):
        warnings = check_new_tagset(corpus.sentences)
        _say_some([f"agts: warning: {warning}" for warning in warnings])
    return corpus


def adapt_base(args: Namespace, about: Mapping[str, Any]) -> int:
    """Writes the adapted model, and gives how many tokens it learned from."""
    for key in filter(vars(args).get, _NOT_WITH_BASE):
        args.usage_error(f"--{key.replace('_', '-')} does not apply with --base; leave one out")
    if args.column != "xpos":
        args.usage_error(
            "--base reads the column that its model was trained on; leave out --column"
        )
    base = load(args.base)
    old = base.model.folder
    if file_id(args.output) == file_id(old.path):
        raise error_at(args.output, None, "is the base, which would be lost; give -o a new folder")
    sentences = read_gold(args.corpus, base.model, args.corpus_format, only_checked=True)
    with progress_bar() as progress:
        adapted = adapt(base, sentences, progress)
    texts = {**adapted.folder.texts, "model.toml": _settings(old, about)}
    save(replace(adapted.folder, texts=texts), args.output)
    _copy_other_files(old, args.output)
    _report(adapted)
    return sum(len(sentence.words) for sentence in sentences)


def _settings(base: Folder, about: Mapping[str, Any]) -> str:
    settings = base.settings
    earlier = settings.get("sources", [])
    sources = [*(earlier if isinstance(earlier, list) else [earlier]), *about["sources"]]
    terms = settings.get("terms", about["terms"])
    made = {"command": about["command"], "base": settings.get("command", "")}
    return toml_text({**settings, **made, "sources": sources, "terms": terms})


def _copy_other_files(base: Folder, output: Path) -> None:
    for file in sorted(base.path.iterdir()):
        if file.name in (*base.texts, WEIGHTS) or file.name.startswith((".", "~")):
            continue
        if file.is_file():
            shutil.copyfile(file, output / file.name)
        elif file.name == LISTS.name:
            shutil.copytree(file, output / file.name, dirs_exist_ok=True)


def _report(adapted: Adapted) -> None:
    corrections, misses = adapted.corrections, adapted.misses
    if not corrections:
        print("The base already gives every word of this text its tag.", file=sys.stderr)
        return
    mended = corrections - len(misses)
    print(f"Corrections that now come out right: {mended:,} of {corrections:,}.", file=sys.stderr)
    if adapted.patterns:
        print(f"Patterns added to patterns.txt for them: {adapted.patterns:,}.", file=sys.stderr)
    lines = []
    for sentence, at, struck_by in misses:
        why = f"is struck out by {struck_by}" if struck_by else "is outweighed by other evidence"
        problem = visible(f"{sentence.words[at][:40]}_{sentence.tags[at]} {why}")
        line = sentence.lines[at] if sentence.lines else None
        lines.append(f"  {error_at(sentence.path, line, problem)}")
    _say_some(lines)


def _say_some(lines: list[str]) -> None:
    more = len(lines) - _MOST_LISTED
    for line in [*lines[:_MOST_LISTED], *[f"  and {more:,} more"] * (more > 0)]:
        print(line, file=sys.stderr)
