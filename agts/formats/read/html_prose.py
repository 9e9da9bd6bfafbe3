"""The running text of the HTML within an e-book or a Markdown file."""

import re
from collections.abc import Callable
from html import unescape
from html.parser import HTMLParser

from agts.formats.read.prose import PARAGRAPH_BREAK, Prose
from agts.formats.read.xml.roles import HTML_ROLES, Role

_HEADINGS = {name for name, role in HTML_ROLES.items() if role is Role.TITLE}
_BLOCKS = _HEADINGS | {name for name, role in HTML_ROLES.items() if role is Role.BLOCK}
_EMPTY = {
    "area",
    "base",
    "br",
    "col",
    "embed",
    "hr",
    "img",
    "input",
    "link",
    "meta",
    "source",
    "wbr",
}
_NOT_TEXT = {"head", "script", "style", "template", "nav", "svg", "math", "del", "rt", "rp"}
_FURNITURE = {"noteref", "backlink", "pagebreak", "toc", "page-list", "landmarks"}
"""Values of `epub:type`, and of `role` after `doc-`."""
_FURNITURE_CLASSES = {"pagenum", "x-ebookmaker-pageno", "footnote-ref", "footnote-back", "fnanchor"}
_WORDS = re.compile(r"\S+(?: \S+)*|\s+")


class HtmlProse(HTMLParser):
    """Adds text to `prose` as it is fed, so that other text may come between its tags."""

    def __init__(self, prose: Prose, left_out: frozenset[str] = frozenset()) -> None:
        super().__init__(convert_charrefs=False)
        self._prose = prose
        self._left_out = _NOT_TEXT | left_out
        self._hiding = ""
        """The name of the element whose content is being left out."""
        self._depth = 0
        self._headings = 0
        self._place: Callable[[str], int] | None = None

    @property
    def is_hiding(self) -> bool:
        return self._depth > 0

    def read(self, html: str, place: Callable[[str], int] | None = None) -> None:
        """`place` is given each bit of text and each tag in turn, and finds it in the file."""
        self._place = place
        # The parser stops at some marked sections, and holds back what follows a bare `&#`.
        html = re.sub(r"(?s)<!\[CDATA\[(.*?)\]\]>|<!\[[^<>]*>?", r"\1", html)
        self.feed(re.sub(r"&#(?!\d|[xX][0-9a-fA-F])", "&amp;#", html))
        self.close()
        self.reset()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._find(self.get_starttag_text() or "")
        if tag == "body":
            self._depth = 0
        if self._depth:
            self._depth += tag == self._hiding
        elif tag not in _EMPTY and (tag in self._left_out or _is_furniture(dict(attrs))):
            self._hiding, self._depth = tag, 1
        elif tag == "br":
            self._prose.space("\n")
        elif tag in _BLOCKS:
            self._headings += tag in _HEADINGS
            self._prose.begin(PARAGRAPH_BREAK, self._headings > 0)

    def handle_endtag(self, tag: str) -> None:
        if self._depth:
            self._depth -= tag == self._hiding
        elif tag in _BLOCKS:
            self._headings = 0 if tag in _HEADINGS else self._headings
            self._prose.begin(PARAGRAPH_BREAK, self._headings > 0)

    def handle_data(self, data: str) -> None:
        for words in _WORDS.findall(data):
            self._add(words, words)

    def handle_entityref(self, name: str) -> None:
        text = unescape(f"&{name};")
        self._add(*((text, f"&{name};") if len(text) <= 2 else (f"&{name}",) * 2))

    def handle_charref(self, name: str) -> None:
        self._add(unescape(f"&#{name[:12]};"), f"&#{name};")

    def handle_comment(self, data: str) -> None:
        self._find(data)

    def _add(self, text: str, written: str) -> None:
        start = self._find(written)
        if self._depth:
            return
        if self._place:
            self._prose.copy(text, start, start + len(written))
        else:
            self._prose.add(text)

    def _find(self, written: str) -> int:
        return self._place(written) if self._place and written.strip() else 0


def _is_furniture(attributes: dict[str, str | None]) -> bool:
    kinds = f"{attributes.get('epub:type')} {attributes.get('role')}".replace("doc-", "")
    return (
        "hidden" in attributes
        or not _FURNITURE.isdisjoint(kinds.split())
        or not _FURNITURE_CLASSES.isdisjoint((attributes.get("class") or "").split())
    )
