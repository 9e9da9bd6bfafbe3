"""A web page that is not well-formed XML: its markup is mended, and set aside as XML's is.

Python's own parser is used because it tells where each word stands, which html5lib does not. The
end tags that HTML lets a page leave out are supplied here, as its standard lays down.
"""

import re
from collections import Counter
from html import unescape
from html.parser import HTMLParser
from itertools import accumulate

from agts.core.escapes import xml_attribute
from agts.errors import error_at
from agts.formats.read.xml.builder import PieceBuilder
from agts.formats.read.xml.piece import XmlPiece
from agts.formats.read.xml.roles import HTML_ROLES, Role
from agts.formats.read.xml.survey import MAX_DEPTH, Survey

_MOST_TAGS_UNREAD = 20
_EMPTY = re.compile("area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr")
_IN_HEAD = re.compile("base|link|meta|noscript|script|style|template|title")
_XML_NAME = re.compile(r"[a-z_][a-z0-9_.-]*")
_REFERENCE_OR_TEXT = re.compile(r"(&#?[A-Za-z0-9]{1,32};?)|.[^&]*", re.DOTALL)
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

_BLOCKS = {name for name, role in HTML_ROLES.items() if role in (Role.BLOCK, Role.TITLE)}
_HEADINGS = {name for name, role in HTML_ROLES.items() if role is Role.TITLE}
_TABLE = {"table", "template"}
_CELLS = {"td", "th", "caption"}
_SECTIONS = {"thead", "tbody", "tfoot", "colgroup"}
_TABLE_PARTS = {*_CELLS, *_SECTIONS, "tr"}
_SCOPE = {*_TABLE, *_CELLS, "button", "object", "select"}
_ITEM_SCOPE = (_BLOCKS | _SCOPE) - {"address", "div", "p"}

_IMPLIED_ENDS: dict[str, tuple[set[str], set[str]]] = {
    "li": ({"li"}, _ITEM_SCOPE),
    **dict.fromkeys(("dd", "dt"), ({"dd", "dt"}, _ITEM_SCOPE)),
    **dict.fromkeys(("td", "th"), ({*_CELLS, "colgroup"}, _TABLE)),
    "tr": ({*_CELLS, "colgroup", "tr"}, _TABLE),
    **dict.fromkeys((*_SECTIONS, "caption"), (_TABLE_PARTS, _TABLE)),
    "option": ({"option"}, _SCOPE),
    "optgroup": ({"option", "optgroup"}, _SCOPE),
    **dict.fromkeys(("rb", "rp", "rt"), ({"rb", "rp", "rt"}, {"ruby"})),
    **dict.fromkeys(_HEADINGS, (_HEADINGS, _BLOCKS | _SCOPE)),
    "a": ({"a"}, _BLOCKS | _SCOPE),
}
"""By start tag: the open elements that it ends, and those that it does not look beyond."""


def piece(source: str, shown: str, text_id: str) -> XmlPiece:
    """The whole page. Its comments and its DOCTYPE are left out."""
    page = _Page(source, text_id)
    try:
        page.feed(source)
        # `close` would search all the rest again from each `<` in it.
        if source.count("<", page.place) > _MOST_TAGS_UNREAD:
            problem = "a tag, comment or script never ends; end it, or give --input-format text"
            raise error_at(shown, page.getpos()[0], problem)
        page.close()
    except AssertionError:  # How html.parser refuses a declaration that it does not know.
        problem = "has markup that is not HTML; correct it, or give --input-format text"
        raise error_at(shown, page.getpos()[0], problem) from None
    return page.finished()


class _Page(HTMLParser):
    def __init__(self, source: str, text_id: str) -> None:
        super().__init__()
        self._source = source
        self._builder = PieceBuilder(Survey(is_fragment=False, is_html=True), text_id)
        self._line_start = [0, *accumulate(len(line) + 1 for line in source.split("\n"))]
        self._open: list[str] = []
        self._open_count: Counter[str] = Counter()

    @property
    def place(self) -> int:
        """How far the source has been read."""
        line, column = self.getpos()
        return self._line_start[line - 1] + column

    def finished(self) -> XmlPiece:
        self._need_root()
        self._close_to(0)
        self._builder.other("\n")
        return self._builder.take(self._source, 0)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("html", "body") and self._open_count[tag]:
            return
        if tag == "head" and len(self._open) > 1:
            return
        if tag != "html":
            self._need_root()
            self._end_before(tag)
        written = _xml_name(tag) + "".join(
            f' {name}="{xml_attribute(value or "")}"'
            for name, value in dict(attrs).items()
            if _XML_NAME.fullmatch(name)
        )
        is_too_deep = len(self._open) >= MAX_DEPTH - 2 and tag not in self.CDATA_CONTENT_ELEMENTS
        if _EMPTY.fullmatch(tag) or is_too_deep:
            self._builder.start(f"<{written}/>")
        else:
            self._builder.start(f"<{written}>")
            self._open.append(tag)
            self._open_count[tag] += 1

    def handle_endtag(self, tag: str) -> None:
        if tag in ("html", "body"):
            return  # Whatever follows them still belongs to the page.
        if tag in _TABLE or tag in _TABLE_PARTS:
            limits = _TABLE if tag != "template" else set()
        elif tag in HTML_ROLES and HTML_ROLES[tag] not in (Role.PHRASE, Role.ATOM):
            limits = _TABLE | _CELLS
        else:
            limits = _BLOCKS
        ended = _HEADINGS if tag in _HEADINGS else {tag}
        if not self._end(ended, limits) and self._open and tag in ("p", "br"):
            self.handle_startendtag(tag, [])  # Browsers obey these two without their start tags.

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if self._open[-1] == tag and len(self._open) > 1:
            self._close_to(len(self._open) - 1)

    def handle_data(self, data: str) -> None:
        if not self._open and data.isspace():
            return
        self._need_root()
        if self._open[-1] == "head" and not data.isspace():
            self._close_to(len(self._open) - 1)
        if self._builder.is_skipping:
            self._builder.text(_NOT_IN_XML.sub(" ", re.sub(r"\r\n?", "\n", data)), 0)
            return
        # `data` has its references resolved, so offsets come from the source.
        source, start = self._source, self.place
        if source.startswith(data, start) and "&" not in data:
            end = start + len(data)
        elif (end := source.find("<", start + 1)) < 0:
            end = len(source)
        for part in _REFERENCE_OR_TEXT.finditer(source, start, end):
            if text := unescape(part[0]) if part[1] else part[0]:
                reference = len(part[0]) * (text != part[0])
                self._builder.text(_NOT_IN_XML.sub(" ", text), part.start(), reference)

    def _need_root(self) -> None:
        if not self._open:
            self.handle_starttag("html", [])

    def _end_before(self, tag: str) -> None:
        """Closes the elements whose end a start tag implies."""
        if self._open[-1] == "head" and not _IN_HEAD.fullmatch(tag):
            self._close_to(len(self._open) - 1)
        if tag == "body":
            self._close_to(1)
        if tag in _IMPLIED_ENDS:
            while self._end(*_IMPLIED_ENDS[tag]) and tag in _TABLE_PARTS:
                pass
        if tag in _BLOCKS:
            self._end({"p"}, _SCOPE)

    def _end(self, ended: set[str], limits: set[str]) -> bool:
        """Closes the innermost of `ended`, unless one of `limits` is open inside it."""
        if any(self._open_count[name] for name in ended):
            for depth in range(len(self._open) - 1, 0, -1):
                if self._open[depth] in ended:
                    self._close_to(depth)
                    return True
                if self._open[depth] in limits:
                    break
        return False

    def _close_to(self, depth: int) -> None:
        while len(self._open) > depth:
            tag = self._open.pop()
            self._open_count[tag] -= 1
            self._builder.end(f"</{_xml_name(tag)}>")


def _xml_name(tag: str) -> str:
    """Word's `o:p` and its like would need a namespace."""
    return re.sub(r"[^a-z0-9_.-]", "-", tag)
