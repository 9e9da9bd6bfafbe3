"""XML: `<s>` and `<w>` elements, within the input's own markup where it has any."""

import numpy as np

from agts.arrays import Column
from agts.batch import Tagged
from agts.formats.cells import (
    Cells,
    before_sentences,
    between,
    cells,
    chosen,
    ends_sentence,
    joined,
    space_after,
    words,
)
from agts.formats.escapes import xml_attribute, xml_text
from agts.formats.markup import Element, Markup, woven
from agts.formats.vrt import TEXTS, sentence_openings
from agts.formats.writer import Frame, Writer

_CORPUS = Frame('<?xml version="1.0" encoding="UTF-8"?>\n<corpus>\n', "</corpus>\n")


class Xml(Writer):
    needs_unique_ids = True

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        if input_format == "xml":
            return Frame() if is_alone else _CORPUS
        return _CORPUS._replace(close_text=TEXTS.close_text)

    def body(self, tagged: Tagged) -> str:
        batch = tagged.batch
        if isinstance(batch.carried, Markup):
            return _within(batch.carried, tagged)
        endings = chosen(space_after(batch), "</w> ", "</w>")
        endings[ends_sentence(batch)] = "</w></s>\n"
        return joined(
            before_sentences(batch, sentence_openings(batch, "<w"), "<w"),
            *_attributes(tagged),
            between(">", xml_text.column(words(batch))),
            endings,
        )

    def without_words(self, carried: object) -> str:
        return woven(carried.text, carried.marks, []) if isinstance(carried, Markup) else ""


def _attributes(tagged: Tagged) -> list[Cells]:
    fields = {"pos": tagged.tag, "lemma": tagged.lemma, **tagged.layers}
    return [_attribute(name, xml_attribute.column(column)) for name, column in fields.items()]


def _attribute(name: str, column: Column) -> Cells:
    written = [value and f' {name}="{value}"' for value in column.values]
    return cells(Column(written, column.codes))


def _within(markup: Markup, tagged: Tagged) -> str:
    first = tagged.batch.words.first_token
    sentences = zip(
        tagged.batch.number.tolist(),
        markup.start[first[:-1]].tolist(),
        markup.end[first[1:] - 1].tolist(),
        strict=True,
    )
    attributes = np.sum(_attributes(tagged), axis=0)
    tokens = zip(attributes.tolist(), markup.start.tolist(), markup.end.tolist(), strict=True)
    levels = [
        (Element("s", f' n="{number}"', start, end) for number, start, end in sentences),
        (Element("w", *token) for token in tokens),
    ]
    return woven(markup.text, markup.marks, levels)
