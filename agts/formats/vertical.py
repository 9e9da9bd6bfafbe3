"""The vertical format: one token a line, as tab-separated values, with `---` between sentences."""

from agts.batch import Tagged
from agts.formats.cells import (
    between,
    cells,
    decimals,
    joined,
    numerals,
    separated,
    throughout_sentences,
    word_numbers,
    words,
)
from agts.formats.escapes import escape_fields
from agts.formats.writer import Frame, Writer
from agts.tagset import BOUNDARY

COLUMNS = ("text", "sentence", "number", "word", "tag", "others", "by", "p")
"""Any layers follow."""

_BOUNDARY_LINE = BOUNDARY + "\n"


class Vertical(Writer):
    def frame(self, input_format: str, is_alone: bool) -> Frame:
        return Frame(between_texts=_BOUNDARY_LINE)

    def body(self, tagged: Tagged) -> str:
        batch = tagged.batch
        sentences = zip(escape_fields(batch.text_id).strings(), batch.number.tolist(), strict=True)
        place = throughout_sentences(batch, (f"{text}\t{number}\t" for text, number in sentences))
        first = batch.words.first_token[:-1]
        place[first] = _BOUNDARY_LINE + place[first]
        fields = [escape_fields(column) for column in (tagged.tag, tagged.others, tagged.by)]
        layers = [escape_fields(column) for column in tagged.layers.values()]
        return joined(
            place,
            numerals(word_numbers(batch), after="\t"),
            cells(escape_fields(words(batch))),
            between("\t", separated(fields, "\t"), "\t"),
            decimals(tagged.p, 3, after="" if layers else "\n"),
            *([between("\t", separated(layers, "\t"), "\n")] if layers else []),
        )
