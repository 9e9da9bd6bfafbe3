"""Verticalised text, as the Corpus Workbench and Sketch Engine read it."""

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools
from agts.core.batch import Batch, Meta, Tagged
from agts.core.escapes import xml_attribute, xml_text
from agts.formats.attributes import TITLE, attributes
from agts.formats.write.cells import (
    EncodedCells,
    Rows,
    before_sentences,
    cells,
    ends_sentence,
    rows,
    space_after,
    words,
)
from agts.formats.write.writer import Frame, RowWriter

TEXTS = Frame(close_text="</p>\n</text>\n")
_NO_VALUE = "_"


class Vrt(RowWriter):
    needs_unique_ids = True

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        return TEXTS

    def rows(self, tagged: Tagged) -> Rows:
        batch = tagged.batch
        fields = (tagged.tag, tagged.lemma, tagged.upos, *tagged.layers.values())
        return rows(
            cells(before_sentences(batch, sentence_openings(batch, "\n"))),
            cells(xml_text.column(words(batch))),
            *(cells(_never_empty(xml_text.column(field)), "\t") for field in fields),
            endings(batch, space_after(batch), glued="\n<g/>\n", spaced="\n", last="\n</s>\n"),
        )


def _never_empty(field: Column) -> Column:
    return field if all(field.values) else field.map(lambda value: value or _NO_VALUE)


def endings(batch: Batch, spaces: Bools, glued: str, spaced: str, last: str) -> EncodedCells:
    """Choose each token's ending by what follows: a token, a space, or the sentence's end."""
    codes = np.where(ends_sentence(batch), 2, spaces)
    return cells(Column((glued, spaced, last), codes))


def sentence_openings(batch: Batch, after: str, marks_titles: bool = False) -> list[str]:
    """Return each sentence's `<s>` tag and `after`, led by the tags of a new text or paragraph."""
    openings = []
    no_fields: list[Meta] = [{}] * len(batch.number)
    for text_id, number, opens_paragraph, is_title, of_text, own in zip(
        xml_attribute.column(batch.text_id).strings(),
        batch.number.tolist(),
        batch.opens_paragraph.tolist(),
        (batch.words.is_title & marks_titles).tolist(),
        batch.text_meta or no_fields,
        batch.sentence_meta or no_fields,
        strict=True,
    ):
        if number == 1:
            lead = f'{TEXTS.joint}<text id="{text_id}"{attributes(of_text, "id")}>\n<p>\n'
        else:
            lead = "</p>\n<p>\n" if opens_paragraph else ""
        fields = {**dict([TITLE]), **own} if is_title else own
        openings.append(f'{lead}<s n="{number}"{attributes(fields, "n") if fields else ""}>{after}')
    return openings
