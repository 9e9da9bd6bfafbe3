"""An element whose content is not tagged: its XML is kept whole, and its words are counted."""

import re
from collections.abc import Callable

from agts.formats.read.html.unseen import PageStyles
from agts.formats.read.markup import escaped
from agts.formats.read.xml.roles import XmlKind, left_out_as

LeaveOut = Callable[[str, str], None]
"""Hears of some text that is not tagged, after the name of its kind."""

_TELLING_NAME = re.compile(r"<(?:\w+:)?(abstract|script|style)[\s>]")
_WITHIN = {"abstract": "abstracts", "script": "markup", "style": "markup"}


class UntaggedElement:
    """Takes the element's tags and text as a parser meets them."""

    def __init__(self, kind: XmlKind, tag: str, leave_out: LeaveOut, styles: PageStyles) -> None:
        self.kind = kind
        self.xml = [tag]
        self._leave_out, self._styles = leave_out, styles
        self._open = [(kind.name, left_out_as(kind))]
        """For each open element: its name if that matters, and the kind of its text."""
        self._text: list[str] = []

    @property
    def depth(self) -> int:
        return len(self._open)

    def start(self, tag: str) -> None:
        self._end_text()
        self.xml.append(tag)
        if not tag.endswith("/>"):
            name = found[1] if (found := _TELLING_NAME.match(tag)) else ""
            self._open.append((name, _WITHIN.get(name, self._open[-1][1])))

    def end(self, tag: str) -> None:
        if self._open[-1][0] == "style":
            self._styles.read("".join(self._text))
        self._end_text()
        self.xml.append(tag)
        self._open.pop()

    def text(self, text: str) -> None:
        self.xml.append(escaped(text))
        self._text.append(text)

    def _end_text(self) -> None:
        if self._text:
            self._leave_out(self._open[-1][1], "".join(self._text))
            self._text.clear()
