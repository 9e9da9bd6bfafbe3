"""Named lists of words in a file of queries: `$hedge: maybe, more or less`."""

import re
from collections.abc import Iterable

from agts.files.diagnostics import Span
from agts.searching.query import Condition, QueryError, QueryText

_OPENS_PATTERN = re.compile(r"""["\[($<@“]|'[^\s',]+'""")
_SYNTAX = re.compile(r"""["\[\]()|*?{}]|\$[A-Za-z]""")


def is_pattern(definition: QueryText) -> bool:
    """Say whether a definition opens as CQL does, and not as a list of words."""
    return bool(_OPENS_PATTERN.match(definition.text, definition.start))


def word_list(definition: QueryText) -> list[list[str]] | None:
    """Return the words of each entry of a list, or None if the definition is a pattern in CQL.

    A comma or the end of a line ends an entry. Raises QueryError for a list with syntax in it.
    """
    text, start = definition.text, definition.start
    if is_pattern(definition):
        return None
    if sign := _SYNTAX.search(text, start):
        remedy = "put commas between plain words, or write all of it in CQL"
        raise QueryError(definition.span(*sign.span()), f"a list cannot hold {sign[0]}", remedy)
    return [words for entry in re.split("[,\n]", text[start:]) if (words := entry.split())]


def any_word(attribute: str, words: Iterable[str], span: Span) -> Condition:
    """Return the condition that an attribute is one of these words, in any case."""
    return Condition(attribute, "|".join(map(re.escape, words)), span, ignores_case=True)
