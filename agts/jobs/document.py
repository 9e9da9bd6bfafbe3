"""One valid document from the chunks of any number of inputs."""

from collections.abc import Iterable
from typing import BinaryIO, cast

from agts.errors import AgtsError
from agts.formats.write.writer import Frame, Writer
from agts.jobs.job import BadInput, Chunk
from agts.jobs.output import CannotWrite, Output


class Document:
    def __init__(self, writer: Writer, output: Output, is_for_one_input: bool) -> None:
        self._writer = writer
        self._output = self._destination = output
        self._pack = writer.frame("text", is_for_one_input).pack
        if self._pack:
            from tempfile import TemporaryFile

            self._spool = cast(BinaryIO, TemporaryFile())  # noqa: SIM115
            self._output = Output(self._spool, output.shown, can_rewind=True, may_zip=False)
        self._is_for_one_input = is_for_one_input
        self._frame: Frame | None = None
        self._has_text = False
        self._tokens = 0

    def add(self, chunks: Iterable[Chunk]) -> None:
        """One input. If it goes wrong, a file loses all of it, and a stream keeps what was sent."""
        output = self._output
        before = self._frame, self._has_text, output.size, output.checksum
        closing = ""
        is_open = False
        try:
            for input_format, data, tokens, *_ in chunks:
                self._count(tokens)
                frame = self._writer.frame(input_format, self._is_for_one_input)
                lead = "" if self._frame else frame.head
                self._frame = frame
                if data and not is_open:
                    lead += frame.between_texts if self._has_text else ""
                    data = data.removeprefix(frame.joint.encode())
                    closing, is_open, self._has_text = frame.close_text, True, True
                output.write(lead.encode() + data)
        except BadInput:
            if output.can_rewind:
                self._frame, self._has_text = before[:2]
                output.rewind(*before[2:])
            else:
                output.write(closing.encode())
            raise
        output.write(closing.encode())

    def _count(self, tokens: int) -> None:
        """A document that grows too long is given up, though other documents may still be made."""
        self._tokens += tokens
        if (most := self._writer.most_tokens) is not None and self._tokens > most:
            problem = f"{self._output.shown}: one file of this format holds {most:,} tokens at most"
            if not self._is_for_one_input:
                raise AgtsError(f"{problem}; give -o FOLDER/ to have one for each input")
            error = BadInput if self._output.can_rewind else AgtsError
            raise error(f"{problem}; divide the input into smaller files, and give -o FOLDER/")

    @property
    def has_input(self) -> bool:
        return self._frame is not None

    def close(self) -> None:
        if self._frame:
            self._output.write(self._frame.tail.encode())
        if self._pack:
            with self._spool:
                self._spool.seek(0)
                try:
                    packed = self._pack(self._spool) if self._frame else ()
                except AgtsError as error:
                    raise CannotWrite(f"{self._output.shown}: {error}") from None
                for data in packed:
                    self._destination.write(data)
