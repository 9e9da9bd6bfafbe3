"""A web page that is not well-formed XML: its markup is mended, and set aside as XML's is."""

import re

from agts.core.escapes import xml_attribute
from agts.formats.read.html.parser import parse
from agts.formats.read.html.unseen import Attributes
from agts.formats.read.source import Source
from agts.formats.read.xml.builder import PieceBuilder
from agts.formats.read.xml.piece import XmlPiece
from agts.formats.read.xml.survey import XmlSurvey

_XML_NAME = re.compile(r"[a-z_][a-z0-9_.-]*")


def piece(page: str, source: Source, book: range | None = None) -> XmlPiece:
    """Read the whole page. Its comments and its DOCTYPE are left out."""
    found = XmlSurvey(is_fragment=False, is_html=True, book=book)
    builder = PieceBuilder(found, source.text_id, leave_out=source.leave_out)
    parse(page, _AsXml(builder), source.shown)
    builder.other("\n")
    return builder.take(page, 0)


class _AsXml:
    """Passes what the parser finds to the builder of an XML piece, as well-formed XML."""

    def __init__(self, builder: PieceBuilder) -> None:
        self._builder = builder
        self.text = builder.text

    def start(self, tag: str, attributes: Attributes, is_empty: bool) -> None:
        written = "".join(
            f' {name}="{xml_attribute(value)}"'
            for name, value in attributes.items()
            if _XML_NAME.fullmatch(name)
        )
        self._builder.start(f"<{_xml_name(tag)}{written}{'/' * is_empty}>")

    def end(self, tag: str) -> None:
        self._builder.end(f"</{_xml_name(tag)}>")


def _xml_name(tag: str) -> str:
    """Replace the colon of a name such as Word's `o:p`, which would need a namespace."""
    return re.sub(r"[^a-z0-9_.-]", "-", tag)
