"""The csv format: the vertical format's columns, in cells that a spreadsheet leaves as they are."""

from collections.abc import Callable, Sequence

from agts.arrays import Column
from agts.batch import Tagged
from agts.formats.cells import (
    between,
    decimals,
    joined,
    numerals,
    throughout_sentences,
    word_numbers,
    words,
)
from agts.formats.edited.sheet import GUARD, guard_label, guard_word
from agts.formats.escapes import escape_field
from agts.formats.vertical import COLUMNS
from agts.formats.writer import Frame, Writer
from agts.tagset import BOUNDARY

_BYTE_ORDER_MARK = "\ufeff"
"""Without it Excel does not read the file as UTF-8."""


def cell(text: str, guard: Callable[[str], str] = guard_word) -> str:
    """Semicolons are quoted too, since some spreadsheets divide at both them and commas."""
    text = guard(escape_field(text))
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in '",;') else text


def label(text: str) -> str:
    return cell(text, guard_label)


def header(names: Sequence[str]) -> str:
    return _BYTE_ORDER_MARK + ",".join(map(label, names)) + "\n"


class Csv(Writer):
    """Every sentence opens with a row `'---`, which also tells a reader that cells are guarded."""

    def __init__(self, layers: Sequence[str] = ()) -> None:
        self.names = [*COLUMNS, *layers]

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        return Frame(head=header(self.names))

    def body(self, tagged: Tagged) -> str:
        batch = tagged.batch
        sentences = zip(batch.text_id.map(cell).strings(), batch.number.tolist(), strict=True)
        place = throughout_sentences(batch, (f"{text},{number}," for text, number in sentences))
        first = batch.words.first_token[:-1]
        commas = "," * (len(COLUMNS) + len(tagged.layers) - 1)
        place[first] = f"{GUARD}{BOUNDARY}{commas}\n" + place[first]
        labels: list[Column] = [tagged.tag, tagged.others, tagged.by]
        layers = (
            column.map(cell if name == "lemma" else label) for name, column in tagged.layers.items()
        )
        return joined(
            place,
            numerals(word_numbers(batch)),
            between(",", words(batch).map(cell)),
            *(between(",", column.map(label)) for column in labels),
            decimals(tagged.p, 3, before=","),
            *(between(",", column) for column in layers),
            "\n",
        )
