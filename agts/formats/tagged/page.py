"""The tagged text in a review page, which the html format keeps as blocks of JSON."""

import json
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from agts.errors import error_at

_BLOCK = rb'<script type="application/json" class="%s">(.*?)</script>'


def is_review_page(data: bytes) -> bool:
    return b'<div id="review">' in data and bool(re.search(_BLOCK % b"settings", data))


def page_as_vertical(data: bytes, name: str) -> str:
    """Return a page's text as the page itself would save it, before anything was decided in it."""
    try:
        parts = map(json.loads, re.findall(_BLOCK % b"part", data))
        return "---\n".join(sentence for part in parts for sentence in _sentences(part))
    except (ValueError, LookupError, TypeError):
        raise error_at(name, None, "is a damaged review page; ask for it again") from None


def _sentences(part: dict[str, Any]) -> Iterator[str]:
    def strings(column: dict[str, Any]) -> list[str]:
        return [column["values"][code] for code in column["codes"]]

    p = [f"{each / 1000:.3f}" if each >= 0 else "" for each in part["p"]]
    own = [strings(part[name]) for name in ("word", "tag", "others", "by")]
    rows = list(zip(*own, p, *map(strings, part["layers"].values()), strict=True))
    places = zip(strings(part["textId"]), part["number"], pairwise(part["firstToken"]), strict=True)
    for text, sentence, (start, end) in places:
        yield "".join(
            "\t".join([text, str(sentence), str(number), *row]) + "\n"
            for number, row in enumerate(rows[start:end], 1)
        )
