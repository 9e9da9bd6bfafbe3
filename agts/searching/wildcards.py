"""The wildcard patterns of the simple form, such as `colo[u,]r*`, as regular expressions."""

import re

from agts.files.diagnostics import Span
from agts.searching.query import QueryError

PIECE = re.compile(r"\\.|.")
"""One unit of a wildcard pattern: a character, or an escape."""
_CLASSES = {
    "a": r"\p{L}",
    "l": r"(?-i:\p{Ll})",
    "u": r"(?-i:\p{Lu})",
    "d": r"\p{N}",
    "w": r"[\p{L}\p{N}'-]",
}
_RUNS = {"l": r"(?-i:\p{Ll}+)", "u": r"(?-i:\p{Lu}+)"}
WILDCARDS = {
    "?": ".",
    "*": ".*",
    "+": ".+",
    **{"\\" + letter: one for letter, one in _CLASSES.items()},
    **{"\\" + letter.upper(): _RUNS.get(letter, one + "+") for letter, one in _CLASSES.items()},
}


def expression_of(pattern: str, span: Span) -> str:
    """Turn `colo[u,]r*` into the regular expression `colo(?:u|)r.*`."""
    parts: list[str] = []
    commas: list[int] = []  # How many there are in each bracket that is open.
    for piece in PIECE.findall(pattern):
        if piece == "[":
            commas.append(0)
            parts.append("(?:")
        elif piece == "," and commas:
            commas[-1] += 1
            parts.append("|")
        elif piece == "]":
            if not commas:
                raise QueryError(span, "a ] has no [ before it", "write \\] for the sign itself")
            if not commas.pop():
                remedy = 'list them as in colo[u,]r; in CQL, write [tag="NN"]'
                raise QueryError(span, f"a [ ] in {pattern} has no alternatives in it", remedy)
            parts.append(")")
        elif piece in WILDCARDS:
            if piece != "*" or parts[-1:] != [".*"]:
                parts.append(WILDCARDS[piece])
        elif re.fullmatch(r"\\[a-zA-Z]", piece):
            remedy = "use \\a, \\l, \\u, \\d or \\w, with a capital for one or more"
            raise QueryError(span, f"{piece} is no class of characters", remedy)
        else:
            parts.append(re.escape(piece[-1]))
    if commas:
        remedy = 'add ], or write \\[ for the sign itself; in CQL, write [tag="NN"]'
        raise QueryError(span, "a [ is not closed within its word", remedy)
    return "".join(parts)
