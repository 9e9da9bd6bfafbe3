"""Reading the simple form of CQPweb and AntConc: `_JJ _NN*`, `social care`, `{take} * place`."""

import re
from collections.abc import Callable, Sequence
from typing import cast

from lark import Token, Tree

from agts.annotate.chunker import patterns
from agts.annotate.chunker.patterns import AllOf, Pattern, Rule, Series, Test, either
from agts.files.diagnostics import Span
from agts.searching.builder import Node, QueryBuilder
from agts.searching.query import ANY_TOKEN, Condition, QueryError, QueryText

Splitter = Callable[[str], Sequence[str]]
"""Divides a word into tokens, as the text was divided: `don't` gives `do` and `n't`."""

_TEXT = r"(?:\\.|[^\\{}_])"
_WORD = re.compile(
    rf"""(?: \{{ (?P<lemma>(?:\\.|[^\\{{}}/])+) (?:/(?P<lemma_class>[^{{}}]+))? \}}
           | (?P<word>{_TEXT}*?) )
         (?::(?P<flags>[cdCD]{{1,2}}))?
         (?: _ (?: \{{(?P<class>[^{{}}]+)\}} | (?P<tag>{_TEXT}+) ) )?""",
    re.VERBOSE,
)
_PIECE = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|.")
_ALTERNATIVE = re.compile(r",((?:\\.|[^,\\])*)")
_WILDCARDS = {"?": ".", "*": ".*", "+": ".+"}
_CLASSES = {
    "N": "NOUN|PROPN",
    "SUBST": "NOUN|PROPN",
    "V": "VERB|AUX",
    "A": "ADJ",
    "ART": "DET",
    "PREP": "ADP",
    "CONJ": "CCONJ|SCONJ",
    "INT": "INTJ",
    "INTERJ": "INTJ",
    "STOP": "PUNCT",
    "$": "PUNCT",
    "UNC": "X",
}
"""CQPweb's short names for word classes, as those of Universal Dependencies."""


class SimpleBuilder(QueryBuilder):
    grammar = "simple.lark"

    def __init__(self, source: QueryText, split: Splitter | None) -> None:
        super().__init__(source)
        self._split = split

    def read(self, tree: Tree[Token]) -> list[Rule]:
        return [self.rule(self._pattern(tree))]

    def _pattern(self, node: Node) -> Pattern:
        if isinstance(node, Token):
            return self.edge(node) if node.type == "EDGE" else self._word(node)
        if node.data == "group":
            part, close = self._pattern(node.children[0]), cast(Token, node.children[1])
            return self.repeated(part, close[1:], self.span(close)) if close[1:] else part
        parts = list(map(self._pattern, node.children))
        if len(parts) == 1:
            return parts[0]
        return Series(parts) if node.data == "sequence" else either(parts)

    def _word(self, token: Token) -> Pattern:
        if not token.strip("*+"):
            return patterns.repeated(ANY_TOKEN, token.count("+"), len(token))
        span, parts = self.span(token), _WORD.fullmatch(token)
        if parts is None:
            remedy = "write word, word_TAG, {lemma} or _{NOUN}, with \\ before a plain _ or {"
            if re.search(r"\{[\d,]+\}$", token):
                remedy = "put what is repeated in brackets, as in (_JJ){1,3}"
            raise QueryError(span, f"{token} cannot be read", remedy)
        flags = parts["flags"] or ""

        def condition(attribute: str, expression: str, part: str) -> Test:
            place = span.part(*(span.start + at for at in parts.span(part)))
            ignores_case = "C" not in flags or attribute not in ("word", "lemma")
            return self.fact(Condition(attribute, expression, place, ignores_case, "d" in flags))

        tests = [
            condition(attribute, _expression(parts[attribute], span), attribute)
            for attribute in ("word", "lemma", "tag")
            if parts[attribute]
        ]
        for part in ("lemma_class", "class"):
            if name := parts[part]:
                expression = _CLASSES.get(name.upper()) or _expression(name, span)
                tests.append(condition("upos", expression, part))
        if not tests:
            raise QueryError(span, f"{token} has no word in it", "put \\ before a plain :")
        whole = tests[0] if len(tests) == 1 else AllOf(tests)
        if self._split and len(tests) == 1 and parts["word"]:
            ways = [self._divided(parts["word"], split, span) for split in (self._split, _at_marks)]
            runs = [
                Series([condition("word", piece, "word") for piece in pieces])
                for pieces in dict.fromkeys(map(tuple, ways))
                if len(pieces) > 1
            ]
            return either([whole, *runs]) if runs else whole
        return whole

    def _divided(self, word: str, split: Splitter, span: Span) -> list[str]:
        """Return an expression for each token that the tokeniser makes of a query's word."""
        pieces = _PIECE.findall(word)
        if all(piece.isalpha() or piece in _WILDCARDS for piece in pieces):
            return []
        if any(piece[0] == "[" for piece in pieces):
            return []
        # The tokeniser is shown a letter in place of each wildcard.
        shown = "".join("x" if piece in _WILDCARDS else piece[-1] for piece in pieces)
        tokens, rest = split(shown), iter(pieces)
        if "".join(tokens) != shown:
            return []
        return [_expression("".join([next(rest) for _ in each]), span) for each in tokens]

    def syntax_advice(self, before: str, rest: str, width: int) -> tuple[str, str]:
        if not rest:
            if before.count("(") > before.count(")"):
                return "a ( is never closed", "add ) here, or write \\( for a bracket in the text"
            return "the query stops short", "finish it, or take out its last sign"
        if rest.startswith(("<<", ">>")):
            return "searching by nearness is left out", "write a gap with *, as in kick *** bucket"
        if rest[0] in "[{":
            close = "]" if rest[0] == "[" else "}"
            problem = f"this {rest[0]} is not closed within its word"
            return problem, f'add {close}; in CQL, write [tag="NN"]'
        return f"{rest[:width]} cannot stand here", f"write \\{rest[0]} for the sign itself"


def _at_marks(word: str) -> list[str]:
    """Divide a word at hyphens and before a last `'s`, as a file from another model may have it."""
    return list(filter(None, re.split(r"(?<=\w)(-(?=\w)|['’]s?$)", word)))


def _expression(wildcards: str, span: Span) -> str:
    """Turn `colo[u,]r*` into the regular expression `colo(?:u|)r.*`."""
    parts = []
    for piece in _PIECE.findall(re.sub(r"(?<!\\)\*+", "*", wildcards)):
        if piece[0] == "[" and len(piece) > 1:
            if len(choices := _ALTERNATIVE.findall("," + piece[1:-1])) < 2:
                remedy = 'list them as in colo[u,]r; in CQL, write [tag="NN"]'
                raise QueryError(span, f"{piece} has no alternatives in it", remedy)
            parts.append(f"(?:{'|'.join(_expression(each, span) for each in choices)})")
        else:
            parts.append(_WILDCARDS.get(piece) or re.escape(piece[-1]))
    return "".join(parts)
