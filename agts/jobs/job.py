"""What the parts of a run pass to each other: its job, its chunks of output, and its messages."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

from agts.core.batch import Batch, Tagged
from agts.errors import AgtsError
from agts.formats.read.account import Account
from agts.formats.read.reader import read_pieces
from agts.formats.read.source import ReadOptions, Source, WordlessText
from agts.formats.write.writer import Writer
from agts.jobs.inputs import Input, opened
from agts.tokenise.pieces import PIECE_CHARACTERS
from agts.tokenise.tokeniser import Tokeniser

if TYPE_CHECKING:
    from agts.pipeline.analysis import Analysis


class Analyser(Protocol):
    """What a run needs of a tagger."""

    @property
    def tokeniser(self) -> Tokeniser: ...

    @property
    def fingerprint(self) -> str: ...

    def analyse(self, batch: Batch) -> Tagged: ...


class Job(NamedTuple):
    """All that decides the bytes that an input becomes. Every worker has a copy."""

    tagger: Analyser
    writer: Writer
    reading: ReadOptions = ReadOptions()
    explains: bool = False
    """Whether each word's reason is added as a layer, for the review page."""
    stored_layers: Sequence[str] = ()
    """The layers that any part of a corpus file has, and so all of it is written with."""

    def analysed(self, batch: Batch) -> Tagged:
        tagged = self.tagger.analyse(batch)
        if self.explains:
            from agts.explain.reasons import reasons
            from agts.formats.write.page import WHY

            tagged.layers = {**tagged.layers, WHY: reasons(cast("Analysis", tagged))}
        return tagged


class BadInput(AgtsError):
    """One input cannot be tagged, though others may be."""


class Chunk(NamedTuple):
    """The output of one piece."""

    input_format: str
    data: bytes
    tokens: int
    left_out: Account | None = None
    """The words of the whole input that were not tagged. Only its last chunk has them."""
    wordless: Sequence[WordlessText] = ()
    """The texts without words that the reader has met since the chunk before."""


class Listener(Protocol):
    def say(self, message: str) -> None: ...

    def advance(self, input_bytes: int, tokens: int) -> None: ...

    def leave_out(self, account: Account) -> None: ...


def read_batches(
    source: Input,
    options: ReadOptions,
    tokeniser: Tokeniser,
    is_alone: bool = True,
    size: int = PIECE_CHARACTERS,
    warn: Callable[[str], None] = lambda message: None,
) -> Iterator[Batch]:
    """Yield an input's sentences, untagged, in this process."""
    with opened(source, lambda size: None) as stream:
        read = Source(stream, source.shown, source.name, tokeniser, warn, options, is_alone, size)
        for piece in read_pieces(read):
            yield piece.batch(tokeniser)
