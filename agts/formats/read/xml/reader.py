"""XML and TEI as input: the text is tagged, and the markup is set aside for the writer."""

import re
from collections.abc import Callable, Iterator
from html.entities import html5
from typing import IO

from agts.formats.read.markup import WORD_BREAK, escaped
from agts.formats.read.metadata import Metadata
from agts.formats.read.xml.builder import PieceBuilder
from agts.formats.read.xml.left_out import LeaveOut
from agts.formats.read.xml.piece import XmlPiece
from agts.formats.read.xml.survey import REFERENCE, WRAPPER, XmlSurvey, blocks_of, new_parser
from agts.tokenise.pieces import PIECE_CHARACTERS

_DECLARED_ENCODING = re.compile(r"""(?<=\sencoding)\s*=\s*(["'])(?!(?i:utf-8)\1).*?\1""")
_MOST_MARKS = 50_000
_PREDEFINED = frozenset(("amp", "lt", "gt", "quot", "apos"))


def pieces(
    document: IO[bytes],
    found: XmlSurvey,
    text_id: str,
    is_alone: bool = True,
    warn: Callable[[str], None] | None = None,
    metadata: Metadata | None = None,
    leave_out: LeaveOut | None = None,
) -> Iterator[XmlPiece]:
    """The pieces of a surveyed document. One that is not alone in its output loses its prolog.

    The fields in `metadata` are added to the document's `<text>` tags.
    """
    reader = _XmlReader(found, PieceBuilder(found, text_id, metadata, leave_out), is_alone)
    for block in blocks_of(document, found.is_fragment):
        yield from reader.feed(block)
    yield from reader.finish()
    if reader.unknown and warn:
        listed = " ".join(list(reader.unknown)[:5]) + " ..." * (len(reader.unknown) > 5)
        warn(f"entities that the file does not define are not fetched or tagged: {listed}")


class _XmlReader:
    def __init__(self, found: XmlSurvey, builder: PieceBuilder, is_alone: bool) -> None:
        self.unknown: dict[str, None] = {}
        self._found = found
        self._is_alone = is_alone
        self._keeps_doctype = is_alone and found.has_doctype
        self._in_cdata = False
        self._builder = builder

        # The input that the parser has been given, from its byte `_raw_start` on.
        self._raw, self._raw_start = b"", 0
        # How far the input has been read into the piece, in bytes and in code points.
        self._byte = 0
        self._place = -len(WRAPPER[0]) if found.is_fragment else 0
        self._source: list[str] = []
        self._ready: list[XmlPiece] = []
        self._ends_line = False

        self._parser = parser = new_parser()
        parser.CharacterDataHandler = self._text
        parser.DefaultHandlerExpand = self._markup
        parser.StartCdataSectionHandler = parser.EndCdataSectionHandler = self._cdata_edge

    def feed(self, block: bytes, is_last: bool = False) -> list[XmlPiece]:
        self._raw, self._raw_start = self._raw[self._byte - self._raw_start :] + block, self._byte
        self._parser.Parse(block, is_last)
        ready, self._ready = self._ready, []
        return ready

    def finish(self) -> list[XmlPiece]:
        ready = self.feed(b"", is_last=True)
        if not self._ends_line:
            self._builder.other("\n")
        self._end_piece(self._raw_start + len(self._raw))
        return ready + self._ready

    def _end_piece(self, byte: int) -> None:
        self._read_to(byte)
        source, self._source = "".join(self._source), []
        self._ready.append(self._builder.take(source, self._place - len(source)))

    def _read_to(self, byte: int) -> None:
        stretch = self._raw[self._byte - self._raw_start : byte - self._raw_start].decode()
        self._source.append(stretch)
        self._byte = byte
        self._place += len(stretch)

    def _cdata_edge(self) -> None:
        self._in_cdata = not self._in_cdata

    def _text(self, text: str) -> None:
        self._read_to(self._parser.CurrentByteIndex)
        at = self._byte - self._raw_start
        reference = 0
        if self._raw[at] == ord("&") and not self._in_cdata:
            reference = len(self._raw[at : self._raw.index(b";", at) + 1].decode())
        self._builder.text(text, self._place, reference)

    def _markup(self, xml: str) -> None:
        builder = self._builder
        if "\r" in xml:
            xml = xml.replace("\r\n", "\n").replace("\r", "\n")
        if xml[0] == "<" and xml[1] not in "!?":
            self._tag(xml)
        elif not builder.depth:
            self._outside_root(xml)
        elif xml[0] == "&":
            self._undefined_entity(xml)
        else:
            builder.other(xml)

    def _tag(self, xml: str) -> None:
        builder, self._ends_line = self._builder, False
        if xml[1] != "/":
            spelt_out = REFERENCE.sub(self._spelt_out, xml) if "&" in xml else xml
            builder.start(xml if self._keeps_doctype else spelt_out, spelt_out)
        elif builder.end(xml) and builder.has_reached(PIECE_CHARACTERS, _MOST_MARKS):
            self._end_piece(self._parser.CurrentByteIndex)

    def _outside_root(self, xml: str) -> None:
        if self._is_alone:
            is_declaration = xml.startswith("<?xml") and xml[5].isspace()
            self._builder.other(_DECLARED_ENCODING.sub('="UTF-8"', xml) if is_declaration else xml)
            self._ends_line = xml.endswith("\n")
        elif xml.startswith("<!--"):
            self._builder.other(xml + "\n")
            self._ends_line = True

    def _undefined_entity(self, reference: str) -> None:
        """DTDs, which are not fetched, nearly always define HTML's names as HTML does."""
        if reference[1:] in html5:
            self._text(html5[reference[1:]])
            return
        self.unknown[reference] = None
        self._builder.other(reference if self._keeps_doctype else escaped(reference))
        self._builder.gap(WORD_BREAK)

    def _spelt_out(self, reference: re.Match[str]) -> str:
        """A reference in an attribute, as it must be written without the DOCTYPE."""
        name = reference[1]
        if name in _PREDEFINED:
            return reference[0]
        if name in self._found.entities:
            value = REFERENCE.sub(self._spelt_out, self._found.entities[name])
        else:
            value = escaped(html5.get(name + ";", reference[0]))
        return value.replace('"', "&quot;").replace("'", "&apos;")
