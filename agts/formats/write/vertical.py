"""The vertical format: one token a line, as tab-separated values, with `---` between sentences."""

from agts.core.batch import Tagged
from agts.core.escapes import escape_fields
from agts.core.tagset import BOUNDARY
from agts.formats.write.cells import (
    Rows,
    cells,
    decimals,
    merged,
    numerals,
    rows,
    sentence_places,
    separated,
    word_numbers,
    words,
)
from agts.formats.write.writer import LONG_PIECE, Frame, RowWriter

COLUMNS = ("text", "sentence", "number", "word", "tag", "others", "by", "p")
"""Any layers follow."""

_BOUNDARY_LINE = BOUNDARY + "\n"


class Vertical(RowWriter):
    piece_size = LONG_PIECE

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        return Frame(between_texts=_BOUNDARY_LINE)

    def rows(self, tagged: Tagged) -> Rows:
        batch = tagged.batch
        layers = [escape_fields(column) for column in tagged.layers.values()]
        return rows(
            sentence_places(batch, escape_fields(batch.text_id), "\t", _BOUNDARY_LINE),
            numerals(word_numbers(batch), after="\t"),
            cells(escape_fields(words(batch))),
            merged(
                cells(escape_fields(tagged.tag), "\t", "\t"), cells(escape_fields(tagged.others))
            ),
            merged(
                cells(escape_fields(tagged.by), "\t", "\t"),
                decimals(tagged.p, 3, after="" if layers else "\n"),
            ),
            *([cells(separated(layers, "\t"), "\t", "\n")] if layers else []),
        )
