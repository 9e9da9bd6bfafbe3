"""What every output format provides, and the table of them."""

from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import BinaryIO, NamedTuple

from agts.arrays.strings import encoded
from agts.core.batch import Tagged
from agts.formats.write.cells import Rows
from agts.tokenise.pieces import PIECE_CHARACTERS

LONG_PIECE = PIECE_CHARACTERS * 3 // 2
"""Short output leaves room for longer pieces, which are quicker."""


class Frame(NamedTuple):
    """What stands around the sentences. A document is `head`, its texts, and `tail`."""

    head: str = ""
    tail: str = ""
    close_text: str = ""
    between_texts: str = ""
    pack: Callable[[BinaryIO], Iterable[bytes]] | None = None
    """For a format that cannot be written as it comes: makes the file out of the whole document."""

    @property
    def joint(self) -> str:
        """What a writer puts before the first sentence of every text.

        The document leaves it out before an input's first text, and closes an input's last.
        """
        return self.close_text + self.between_texts


class Writer:
    """Turns tagged batches into text.

    A writer holds its options and no other state, because batches are written in any order and in
    other processes. It is pickled for those processes, and `--resume` compares its `vars`.
    """

    needs_unique_ids = False
    """Whether a text id or a sentence id that repeats within a document must be renamed."""
    keeps_markup: str | None = None
    """The input format whose markup it writes the tags into, where it is given that format."""
    most_tokens: int | None = None
    """The most that one document may hold."""
    piece_size = PIECE_CHARACTERS
    """About how many characters of input it is given at once."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}({vars(self)})"

    def id_key(self, text_id: str) -> str:
        """A text id as it stands in sentence ids. Two that are written alike count as a repeat."""
        return text_id

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        """The frame for an input that was read in this format, and may be alone in its document."""
        return Frame()

    def body(self, tagged: Tagged) -> str:
        """The sentences of a batch that has at least one."""
        raise NotImplementedError

    def data(self, tagged: Tagged) -> bytes:
        """The bytes of `body`."""
        return encoded(self.body(tagged))

    def without_words(self, carried: object) -> str:
        """What stands for a stretch of input that has no sentence, given `Batch.carried`."""
        return ""


class RowWriter(Writer):
    """A writer whose text is a row for each token, and depends on no other sentence.

    So the rows of many small inputs can be made in one go.
    """

    def rows(self, tagged: Tagged) -> Rows:
        raise NotImplementedError

    def body(self, tagged: Tagged) -> str:
        return self.rows(tagged).written().decode()


class Collector(Writer):
    """A writer of data for the calling process. It is given many small inputs as one batch."""

    piece_size = LONG_PIECE

    def parts(self, tagged: Tagged, token_offsets: Sequence[int]) -> list[bytes]:
        """Return the data of each stretch of tokens. Every stretch is of whole sentences."""
        raise NotImplementedError


class Format(NamedTuple):
    extension: str
    """Of its files in an output folder."""
    writer: str
    """`module.Class` within this package. Only the one in use is imported."""


FORMATS = {
    "vertical": Format(".tsv", "vertical.Vertical"),
    "horizontal": Format(".txt", "horizontal.Horizontal"),
    "conllu": Format(".conllu", "conllu.Conllu"),
    "vrt": Format(".vrt", "vrt.Vrt"),
    "jsonl": Format(".jsonl", "jsonl.Jsonl"),
    "xml": Format(".xml", "xml.Xml"),
    "tidy": Format(".csv", "tidy.Tidy"),
    "csv": Format(".csv", "spreadsheet.Csv"),
    "xlsx": Format(".xlsx", "spreadsheet.Xlsx"),
    "html": Format(".html", "page.Page"),
}
TIDY_WORKBOOK = "a tidy workbook"
"""What `--format tidy` stands for when the output is named .xlsx."""


def writer_for(output_format: str) -> Writer:
    is_workbook = output_format == TIDY_WORKBOOK
    place = "tidy.TidyWorkbook" if is_workbook else FORMATS[output_format].writer
    module, name = place.rsplit(".", 1)
    writer: Writer = getattr(import_module(f"agts.formats.write.{module}"), name)()
    return writer
