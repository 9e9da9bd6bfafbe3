"""A word sketch's patterns: a file of queries in which NODE stands for the lemma."""

import re
from os import PathLike
from pathlib import Path

from agts.errors import AgtsError, error_at
from agts.searching.named import SHIPPED_FOLDER, read_queries
from agts.searching.parse import parse_query
from agts.searching.query import QueryText

SHIPPED_PATTERNS = SHIPPED_FOLDER / "sketch.patterns"
_NODE = re.compile(r"(lemma\s*!?=\s*)NODE\b")


def sketch_queries(
    query: str, file: str | PathLike[str] | None = None
) -> tuple[QueryText, list[tuple[str, QueryText]]]:
    """Return the query for a lemma, and each query of a file of patterns with the lemma put in.

    A plain word is taken as a lemma. Raises AgtsError for any query but one of a single lemma.
    """
    node = QueryText(
        f"{{{query.strip()}}}"
        if re.fullmatch(r"\s*[^\W_][^\W_]*(['-][^\W_]+)*\s*", query)
        else query
    )
    parsed = parse_query(node)
    lemmas = [each for each in parsed.conditions if each.attribute == "lemma"]
    if len(lemmas) != 1 or len(parsed.parts) != 1:
        remedy = "write it as take, or with its class as {take/V}"
        raise AgtsError(f"a sketch is of one lemma, and {query} is not one; {remedy}")
    expression = re.sub(r'(\\.)|"', lambda found: found[1] or '\\"', lemmas[0].expression)
    value = f'"{expression}"%c' + "d" * lemmas[0].ignores_accents
    patterns = []
    for name, source in read_queries(Path(file or SHIPPED_PATTERNS)):
        text, nodes = _NODE.subn(lambda found: found[1] + value, source.text)
        if not (nodes and parse_query(source._replace(text=text)).targets):
            remedy = 'write one like @[upos="ADJ"] [lemma=NODE]'
            problem = f"{name} needs lemma=NODE for the word, and @ before its collocate"
            raise error_at(source.path, source.line, f"{problem}; {remedy}")
        patterns.append((name, source._replace(text=text)))
    return node, patterns
