"""The horizontal format: one sentence a line, as `word_TAG`, or `word_TAG|layer|layer`."""

from agts.arrays.column import Column
from agts.core.batch import Tagged
from agts.core.escapes import horizontal_tag, horizontal_word
from agts.formats.write.cells import Rows, cells, ends_sentence, rows, separated, words
from agts.formats.write.writer import LONG_PIECE, RowWriter


class Horizontal(RowWriter):
    piece_size = LONG_PIECE

    def rows(self, tagged: Tagged) -> Rows:
        fields = [horizontal_tag.column(field) for field in (tagged.tag, *tagged.layers.values())]
        tag = separated(fields, "|")
        endings = [f"_{value}{gap}" for value in tag.values for gap in " \n"]
        return rows(
            cells(horizontal_word.column(words(tagged.batch))),
            cells(Column(endings, tag.codes.astype(int) * 2 + ends_sentence(tagged.batch))),
        )
