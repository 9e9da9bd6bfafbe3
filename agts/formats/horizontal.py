"""The horizontal format: one sentence a line, as `word_TAG`, or `word_TAG|layer|layer`."""

from agts.batch import Tagged
from agts.formats.cells import cells, ends_sentence, joined, separated, table, words
from agts.formats.escapes import horizontal_tag, horizontal_word
from agts.formats.writer import Writer


class Horizontal(Writer):
    def body(self, tagged: Tagged) -> str:
        fields = [horizontal_tag.column(field) for field in (tagged.tag, *tagged.layers.values())]
        tag = separated(fields, "|")
        endings = table(f"_{value}{gap}" for value in tag.values for gap in " \n")
        return joined(
            cells(horizontal_word.column(words(tagged.batch))),
            endings.take(tag.codes.astype(int) * 2 + ends_sentence(tagged.batch)),
        )
