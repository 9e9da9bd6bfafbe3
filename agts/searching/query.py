"""A query once it is read, and the error that points at a mistake in one."""

import operator
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from typing import NamedTuple

from agts.annotate.chunker.patterns import AnyOf, Fact, Not, Rule
from agts.core.escapes import visible
from agts.core.spelling import plain
from agts.errors import AgtsError
from agts.files.diagnostics import Span

SENTENCE_START, SENTENCE_END = Fact("<s>"), Fact("</s>")
ANY_TOKEN = Not(AnyOf(()))
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
}


class QueryError(AgtsError):
    """A mistake in a query. Its message shows the line, with the place underlined."""

    def __init__(self, span: Span, problem: str, remedy: str) -> None:
        super().__init__(span, problem, remedy)
        self.span, self.problem, self.remedy = span, problem, remedy

    def __str__(self) -> str:
        from rich.cells import cell_len

        span, line = self.span, self.span.source.replace("\t", " ")
        indent = cell_len(visible(line[: span.start]))
        width = max(cell_len(visible(line[span.start : span.end])), 1)
        message = visible(f"{span}: {self.problem}; {self.remedy}")
        return f"{message}\n  {visible(line)}\n  {' ' * indent}{'^' * width}"


class QueryText(NamedTuple):
    """A query as it was written, and where."""

    text: str
    path: str = "query"
    line: int = 1
    start: int = 0
    """Where the query begins in `text`, which in a file opens with the query's name."""

    def span(self, start: int, end: int) -> Span:
        """Return the place of `text[start:end]`, as far as it is on one line."""
        line_start = self.text.rfind("\n", 0, start) + 1
        source = self.text[line_start:].partition("\n")[0]
        line = self.line + self.text.count("\n", 0, start)
        return Span(self.path, line, source, start - line_start, min(end - line_start, len(source)))


@dataclass(frozen=True)
class Condition:
    """A test of one attribute of a token, such as `lemma="be"`."""

    attribute: str
    expression: str
    """A regular expression that the whole value must match."""
    span: Span
    ignores_case: bool = False
    ignores_accents: bool = False

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        expression = unicodedata.normalize("NFC", self.expression).replace("’", "'")
        expression = _without_accents(expression) if self.ignores_accents else expression
        return re.compile(expression, re.DOTALL | (re.IGNORECASE if self.ignores_case else 0))

    def verdicts(self, values: Sequence[str]) -> Iterable[bool]:
        """Say of each value whether it passes. Words in ASCII, which are most, need one test."""
        if self.attribute not in ("word", "lemma"):
            return map(self.holds, values)
        found = list(map(bool, map(self.pattern.fullmatch, values)))
        for place in compress(count(), map(operator.not_, map(str.isascii, values))):
            found[place] = self.holds(values[place])
        return found

    def holds(self, value: str) -> bool:
        """Say whether a value passes: as it is, or in one of the other ways to write it."""
        matches = self.pattern.fullmatch
        if matches(value):
            return True
        if self.attribute == "feats":
            return any(map(matches, value.split("|")))
        if self.attribute == "others":
            return any(matches(other.rstrip("@%")) for other in value.split())
        if self.attribute == "phrase":
            return value[:2] in ("B-", "I-") and bool(matches(value[2:]))
        if value.isascii():
            return False
        value = plain(value)
        return bool(matches(_without_accents(value) if self.ignores_accents else value))


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Threshold(NamedTuple):
    """A test of a token's probability, such as `p<0.9`."""

    comparison: str
    value: float
    span: Span


@dataclass(frozen=True)
class Query:
    """A query as rules for the layers' automaton. It can be pickled."""

    rules: Sequence[Rule]
    tests: Mapping[Fact, Condition | Threshold]
    """What each fact in the rules asks of a token."""
    is_lazy: bool = False
    """Whether a match ends as early as it can, and not as late."""

    @property
    def conditions(self) -> list[Condition]:
        return [test for test in self.tests.values() if isinstance(test, Condition)]
