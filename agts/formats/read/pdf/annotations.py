"""What is typed onto a PDF's pages: the answers in a form, text boxes and comments."""

from collections.abc import Callable, Iterator, Sequence
from ctypes import POINTER, c_ushort, cast, create_string_buffer
from functools import partial
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium

from agts.formats.read.pdf.segments import PdfPage, Segment

_UNSEEN = pdfium.FPDF_ANNOT_FLAG_HIDDEN | pdfium.FPDF_ANNOT_FLAG_NOVIEW
_LISTS = (pdfium.FPDF_FORMFIELD_COMBOBOX, pdfium.FPDF_FORMFIELD_LISTBOX)
_NO_COMMENTS = (pdfium.FPDF_ANNOT_LINK, pdfium.FPDF_ANNOT_POPUP)
_PASSWORD_FLAG = 1 << 13


class TypedText(NamedTuple):
    text: str
    left: float
    top: float
    bottom: float
    """Both are measured downwards, as a segment's baseline is."""

    def label(self, lines: Sequence[Segment]) -> Segment | None:
        """Return the line that it answers: the nearest beside it or above it."""

        def distance(line: Segment) -> float:
            across = max(line.left - self.left, 0) * 2 + max(self.left - line.right, 0) / 20
            return max(self.top - line.y, 0) + across

        first_line = min(self.bottom, self.top + 20)
        return min((line for line in lines if line.y <= first_line), key=distance, default=None)


def typed_texts(page: Any, form: Any, found: PdfPage) -> list[TypedText]:
    """Return a page's answers and text boxes, from the top. `found` accounts for the rest."""
    texts = []
    for annotation in _annotations(page):
        subtype, box = pdfium.FPDFAnnot_GetSubtype(annotation), pdfium.FS_RECTF()
        if subtype == pdfium.FPDF_ANNOT_WIDGET:
            text = _answer(form, annotation)
        else:
            text = "" if subtype in _NO_COMMENTS else _entry(annotation, b"Contents")
        if subtype not in (pdfium.FPDF_ANNOT_WIDGET, pdfium.FPDF_ANNOT_FREETEXT):
            found.left_out.append(("comments", text))
        elif pdfium.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            found.left_out.append(("hidden text", text))
        elif text.strip():
            pdfium.FPDFAnnot_GetRect(annotation, box)
            top, bottom = sorted((-box.top, -box.bottom))
            texts.append(TypedText(text, box.left, top, bottom))
    return sorted(texts, key=lambda each: (round(each.top / 5), each.left))


def _annotations(page: Any) -> Iterator[Any]:
    for index in range(pdfium.FPDFPage_GetAnnotCount(page)):
        if annotation := pdfium.FPDFPage_GetAnnot(page, index):
            try:
                yield annotation
            finally:
                pdfium.FPDFPage_CloseAnnot(annotation)


def _answer(form: Any, field: Any) -> str:
    """Return what is typed or chosen in a field. Ticks, signatures and passwords are no text."""
    kind = pdfium.FPDFAnnot_GetFormFieldType(form, field) if form else -1
    if kind < 0:  # The file does not list its fields, so only the field itself can tell.
        return _entry(field, b"V") if _entry(field, b"FT") in ("Tx", "Ch") else ""
    if kind in _LISTS:
        chosen = [
            _string(partial(pdfium.FPDFAnnot_GetOptionLabel, form, field, index))
            for index in range(pdfium.FPDFAnnot_GetOptionCount(form, field))
            if pdfium.FPDFAnnot_IsOptionSelected(form, field, index)
        ]
        if chosen:
            return "\n\n".join(chosen)
    is_secret = pdfium.FPDFAnnot_GetFormFieldFlags(form, field) & _PASSWORD_FLAG
    if is_secret or kind not in (*_LISTS, pdfium.FPDF_FORMFIELD_TEXTFIELD):
        return ""
    return _string(partial(pdfium.FPDFAnnot_GetFormFieldValue, form, field))


def _entry(annotation: Any, key: bytes) -> str:
    return _string(partial(pdfium.FPDFAnnot_GetStringValue, annotation, key))


def _string(fetch: Callable[[Any, int], int]) -> str:
    """Call a function of PDFium once for the length of its text, and again for the text."""
    buffer = create_string_buffer(fetch(None, 0))
    fetch(cast(buffer, POINTER(c_ushort)), len(buffer))
    text = buffer.raw.decode("utf-16-le", "replace").rstrip("\0")
    return text.replace("\r\n", "\n").replace("\r", "\n")
