"""What the readers of CQL and of the simple form share: making patterns, and finding fault."""

import re
from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from agts.annotate.chunker import patterns
from agts.annotate.chunker.patterns import Fact, Pattern, Repeat, Rule, Series
from agts.files.diagnostics import Span
from agts.searching.query import (
    SENTENCE_END,
    SENTENCE_START,
    Condition,
    QueryError,
    QueryText,
    Threshold,
)

Node = Tree[Token] | Token

MOST_TESTS = 5000
_NOTHING = Series(())


@cache
def _parser(grammar: str) -> Lark:
    return Lark(Path(__file__).with_name(grammar).read_text(encoding="utf-8"), parser="lalr")


class QueryBuilder:
    """Turns the syntax tree of one query into rules. Each form of query has a subclass."""

    grammar: str

    def __init__(self, source: QueryText) -> None:
        self.source = source
        self.tests: dict[Fact, Condition | Threshold] = {}

    def rules(self) -> list[Rule]:
        text, start = self.source.text, self.source.start
        try:
            tree = _parser(self.grammar).parse(" " * start + text[start:])
        except UnexpectedInput as error:
            at, width = error.pos_in_stream or 0, 1
            if isinstance(error, UnexpectedToken):
                is_cut_short = error.token.type == "$END"
                at, width = (len(text.rstrip()), 1) if is_cut_short else (at, len(error.token))
            problem, remedy = self.syntax_advice(text[start:at], text[at:].rstrip(), width)
            raise QueryError(self.source.span(at, at + width), problem, remedy) from None
        return self.read(tree)

    def read(self, tree: Tree[Token]) -> list[Rule]:
        raise NotImplementedError

    def syntax_advice(self, before: str, rest: str, width: int) -> tuple[str, str]:
        """Return the problem and its remedy, given the query before and from a syntax error."""
        raise NotImplementedError

    def span(self, token: Token) -> Span:
        start = token.start_pos or 0
        return self.source.span(start, start + len(token))

    def rule(self, match: Pattern, after: Pattern = _NOTHING) -> Rule:
        return Rule(_NOTHING, [("", match)], after)

    def fact(self, test: Condition | Threshold) -> Fact:
        """Return the fact that stands for a test. Tests that ask the same share a fact."""
        if isinstance(test, Threshold):
            fact = Fact("p", frozenset([f"{test.comparison}{test.value}"]))
        else:
            flags = "c" * test.ignores_case + "d" * test.ignores_accents
            fact = Fact(test.attribute, frozenset([f"{test.expression}%{flags}"]))
            _check_expression(test)
        self.tests.setdefault(fact, test)
        return fact

    def edge(self, token: Token) -> Fact:
        if token not in ("<s>", "</s>"):
            remedy = 'only <s> and </s> are known; for a phrase write [phrase="NP"]+'
            raise QueryError(self.span(token), f"there is no structure {token}", remedy)
        return SENTENCE_START if token == "<s>" else SENTENCE_END

    def repeated(self, part: Pattern, sign: str, span: Span) -> Pattern:
        """Return `part` repeated by `?`, `*`, `+`, `{2}`, `{0,2}`, `{2,}` or `{,2}`."""
        if sign in ("?", "*", "+"):
            return Repeat(part, sign)
        low, comma, high = (each.strip()[:12] for each in sign[1:-1].partition(","))
        least = int(low or 0)
        most = int(high) if high else None if comma else least
        if most is not None and most < max(least, 1):
            remedy = "put the smaller number first, as in {0,2}"
            raise QueryError(span, f"{sign} allows no repetition at all", remedy)
        if patterns.size(part) * (most or least) > MOST_TESTS:
            problem = f"this stands for more than {MOST_TESTS:,} tokens"
            raise QueryError(span, problem, "write * or +, since a match stays within a sentence")
        return patterns.repeated(part, least, most)


def _check_expression(condition: Condition) -> None:
    try:
        _ = condition.pattern
    except ValueError as error:
        problem = f"this is not a regular expression ({error})"
        remedy = 'put \\ before a sign that stands for itself, as in "\\?"'
        if re.match(r"\*\w", condition.expression):
            remedy = 'write .* for any letters, as in ".*ing"'
        raise QueryError(condition.span, problem, remedy) from None
