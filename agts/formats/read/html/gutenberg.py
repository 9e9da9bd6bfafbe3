"""Where the book lies in a web page from Project Gutenberg, between its header and its licence."""

import re

LICENCE = "Project Gutenberg's header and licence"

_NAME = r"OF\s+(?:TH(?:E|IS)\s+)?(?:COPYRIGHTED\s+)?PROJECT\s+GUTENBERG"
_START = re.compile(
    rf"""\*\*\*\s*START\s+{_NAME} [^*<]{{0,300}}+ \**
    (?: \s*+ Produced\ by\ (?:[^<\r\n]++(?:\r?\n)?){{1,6}} )?""",
    re.VERBOSE,
)
_END = re.compile(rf"(?i)(?<=[>\n])[ *]*+END\s+{_NAME}")


def book_in(page: str) -> range | None:
    """Return the offsets of the book, or None if the page lacks the line that opens one."""
    start = _START.search(page)
    if start is None:
        return None
    end = _END.search(page, start.end())
    return range(start.end(), end.start() if end else len(page))
