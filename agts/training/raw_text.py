"""Raw text for training, read as `agts tag` reads it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NoReturn

from agts.core.batch import BATCH_TOKENS, Batch, Words
from agts.errors import AgtsError
from agts.formats.batches import joined_batches
from agts.formats.read.reader import read_pieces
from agts.formats.read.source import ReadOptions, Source
from agts.jobs.inputs import Input, find_inputs, opened
from agts.tokenise.tokeniser import Tokeniser


def raw_inputs(paths: Sequence[str]) -> list[Input]:
    return find_inputs(paths, None, _fail)


def read_batches(
    source: Input, options: ReadOptions, warn: Callable[[str], None], tokeniser: Tokeniser
) -> Iterator[Batch]:
    """Yield the batches of one file, none of them empty."""
    with opened(source, lambda size: None) as stream:
        read = Source(stream, source.shown, source.name, tokeniser, warn, options)
        for piece in read_pieces(read):
            if len((batch := piece.batch(tokeniser)).words):
                yield batch


def read_words(
    paths: Sequence[str],
    options: ReadOptions,
    warn: Callable[[str], None],
    tokeniser: Tokeniser,
) -> Iterator[Words]:
    """Small files are joined into batches of the usual size."""
    waiting: list[Batch] = []
    tokens = 0
    for source in raw_inputs(paths):
        for batch in read_batches(source, options, warn, tokeniser):
            waiting.append(batch)
            tokens += len(batch.words)
            if tokens >= BATCH_TOKENS:
                yield joined_batches(waiting).words
                waiting, tokens = [], 0
    if waiting:
        yield joined_batches(waiting).words


def _fail(error: AgtsError) -> NoReturn:
    raise error
