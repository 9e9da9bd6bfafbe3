"""Verticalised text, as the Corpus Workbench and Sketch Engine read it."""

from agts.arrays import Column
from agts.batch import Batch, Tagged
from agts.formats.cells import (
    Cells,
    before_sentences,
    cells,
    chosen,
    ends_sentence,
    joined,
    space_after,
    words,
)
from agts.formats.escapes import xml_attribute, xml_text
from agts.formats.writer import Frame, Writer

TEXTS = Frame(close_text="</p>\n</text>\n")
_NO_VALUE = "_"


class Vrt(Writer):
    needs_unique_ids = True

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        return TEXTS

    def body(self, tagged: Tagged) -> str:
        batch = tagged.batch
        endings = chosen(space_after(batch), "\n", "\n<g/>\n")
        endings[ends_sentence(batch)] = "\n</s>\n"
        fields = (tagged.tag, tagged.lemma, tagged.upos, *tagged.layers.values())
        return joined(
            before_sentences(batch, sentence_openings(batch, "\n")),
            cells(xml_text.column(words(batch))),
            *(_after_tab(xml_text.column(field)) for field in fields),
            endings,
        )


def _after_tab(field: Column) -> Cells:
    return cells(Column([f"\t{value or _NO_VALUE}" for value in field.values], field.codes))


def sentence_openings(batch: Batch, after: str) -> list[str]:
    """By sentence: its `<s>` tag and then `after`, led by the tags of any new text or paragraph."""
    openings = []
    for text_id, number, opens_paragraph in zip(
        xml_attribute.column(batch.text_id).strings(),
        batch.number.tolist(),
        batch.opens_paragraph.tolist(),
        strict=True,
    ):
        if number == 1:
            lead = f'{TEXTS.joint}<text id="{text_id}">\n<p>\n'
        else:
            lead = "</p>\n<p>\n" if opens_paragraph else ""
        openings.append(f'{lead}<s n="{number}">{after}')
    return openings
