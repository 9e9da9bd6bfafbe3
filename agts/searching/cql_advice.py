"""Putting a syntax error in a CQL query into words."""

import re

_ASKS_VALUE = re.compile(r"(\w+)\s*(?:[!=]?=|contains)\s*$")
_EXAMPLE = 'write each token as [tag="NN"] or as "word"'


def cql_advice(before: str, rest: str, width: int) -> tuple[str, str]:
    """Return the problem and its remedy, given the query before and from a syntax error."""
    bare = re.sub(r'"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\'', '""', before)
    is_in_token = bare.count("[") > bare.count("]")
    if rest.startswith(("“", "”", "‘", "’")):
        return "this quotation mark is curly", 'type a straight one: "'
    if rest.startswith(('"', "'")) and width == 1:
        return "this quotation mark is never closed", f"end the value with {rest[0]}"
    if asked := _ASKS_VALUE.search(bare):
        value = re.split(r"[\s\]&]", rest)[0] or "..."
        remedy = f'write {asked[1]}="{value}", or {asked[1]}=\'{value}\' if your shell drops "'
        return "a value needs quotation marks", remedy
    if is_in_token and (not rest or rest[0] == "["):
        return "a [ is never closed", "add ] here"
    if not rest and bare.count("(") > bare.count(")"):
        return "a ( is never closed", "add ) here"
    if not rest:
        return "the query stops short", "finish it, or take out its last sign"
    if re.match(r"\?<?!", rest) and bare.endswith("("):
        return "a context cannot be negated", "end the query with `except` and what to leave out"
    if rest.startswith(("(?<=", "(?=")) or (rest[0] == "?" and bare.endswith("(")):
        return "a context stands outside any ( )", "put (?<= ) first, and (?= ) last"
    if rest.startswith("[:") or bare.rstrip().endswith(":]"):
        return "[: :] can only end a query", "put it last, outside any ( )"
    if re.match(r"@\d|::|\w+:|MU\b|TAB\b|meet\b|union\b|containing\b", rest):
        return "anchors, labels and set operations are left out", "write one run of tokens"
    if rest[0] == "@" or bare.rstrip().endswith("@"):
        return "a target is one token", 'write @ just before it, as in @[tag="JJ"]'
    if rest.startswith(("<<", ">>")):
        return "nearness belongs to the simple form", "write it as in kick <<3>> _NN*"
    if rest[0] == "%":
        return "a flag follows its value", 'write [word="the"%c]'
    if rest[0] == "{":
        return "this is no repetition", "write {2}, {0,2} or {2,} after a token"
    if is_in_token:
        remedy = 'write attribute="value", and join tests by & or |'
        return f"{rest[:width]} cannot stand here", remedy
    word = rest.split()[0]
    if rest[0].isalnum() or rest[0] == "_":
        return f"{word} cannot stand here, as CQL and the simple form do not mix", _EXAMPLE
    return f"{rest[:width]} cannot stand here", _EXAMPLE
