"""Reading a .layer file, and reporting every problem in it."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import cast

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from agts.annotate.chunker import patterns
from agts.annotate.chunker.patterns import BracketRule, Fact, Pattern, Series, Test
from agts.core.tagset import Tagset
from agts.errors import nearest
from agts.files.datafiles import data_lines
from agts.files.diagnostics import Diagnostic, Span

_MOST_TESTS = 20_000
_BUILT_IN: Mapping[str, Pattern] = {"any": patterns.ANY, "none": patterns.NONE}
_SHAPES = "write `name = pattern`, or a rule such as `[NP determiner? noun+]`"

_Node = Tree[Token] | Token


@dataclass
class Scope:
    """What a grammar may mention."""

    tagset: Tagset
    lists: Mapping[str, str] = field(default_factory=dict)
    """The text of each, by name."""
    classes: Mapping[str, Pattern] = field(default_factory=dict)
    phrases: Collection[str] = ()


@dataclass
class Parsed:
    definitions: dict[str, Pattern] = field(default_factory=dict)
    rules: list[BracketRule] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def labels(self) -> set[str]:
        return {label for rule in self.rules for label, _ in rule.brackets} - {patterns.UNLABELLED}


@cache
def _parser() -> Lark:
    return Lark(Path(__file__).with_name("layer.lark").read_text(encoding="utf-8"), parser="lalr")


def parse(text: str, path: str, scope: Scope) -> Parsed:
    reader = _Reader(path, text.split("\n"), scope)
    for lines in _statements(text):
        reader.read(lines)
    if reader.parsed.rules and not reader.parsed.diagnostics:
        for name, span in reader.unused.items():
            found = span.warning("unused", f"{name} is never used", "use it, or delete it")
            reader.parsed.diagnostics.append(found)
    return reader.parsed


def _statements(text: str) -> Iterator[list[tuple[int, str]]]:
    """The numbered lines of each. An indented line goes on from the one before."""
    lines: list[tuple[int, str]] = []
    for number, line in data_lines(text):
        if lines and not line[0].isspace():
            yield lines
            lines = []
        lines.append((number, line))
    if lines:
        yield lines


class _Reader:
    def __init__(self, path: str, sources: Sequence[str], scope: Scope) -> None:
        self.parsed = Parsed()
        self.unused: dict[str, Span] = {}
        self._path, self._sources, self._scope = path, sources, scope
        self._numbers: Sequence[int] = ()
        """Of the lines of the statement being read."""
        self._lists: dict[str, Pattern] = {}

    def read(self, lines: Sequence[tuple[int, str]]) -> None:
        self._numbers = [number for number, _ in lines]
        statement = "\n".join(line for _, line in lines)
        whole = Span.of_line(self._path, lines[0][0], self._sources[lines[0][0] - 1])
        try:
            tree = _parser().parse(statement)
            if tree.data == "definition":
                self._define(*tree.children)
            else:
                self._rule(tree.children, whole)
        except UnexpectedInput as error:
            self.parsed.diagnostics.append(self._syntax_error(error, whole))
            if defined := re.match(r"\s*([\w-]+)\s*=", statement):
                self.parsed.definitions[defined[1]] = patterns.NONE
        except RecursionError:
            found = whole.error("too-large", "this is nested too deeply", "write it more simply")
            self.parsed.diagnostics.append(found)

    def _syntax_error(self, error: UnexpectedInput, whole: Span) -> Diagnostic:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            remedy = "finish it and close its brackets; to go on to another line, indent that"
            return whole.error("syntax", "this statement stops short", remedy)
        span = self._span(error.line, error.column, len(getattr(error, "token", "?")))
        if isinstance(error, UnexpectedToken) and error.expected == {"LABEL"}:
            return span.error("syntax", "a label must follow [", "write one in capitals, or -")
        remedy = 'put a tag like this in quotes, as ","' if span.text in ",.:;$" else _SHAPES
        return span.error("syntax", f"{span.text} cannot stand here", remedy)

    def _span(self, line: int, column: int, width: int) -> Span:
        number = self._numbers[line - 1]
        source = self._sources[number - 1]
        return Span(self._path, number, source, column - 1, min(column - 1 + width, len(source)))

    def _span_of(self, node: _Node) -> Span:
        token = node if isinstance(node, Token) else next(node.scan_values(lambda _: True))
        return self._span(token.line or 1, token.column or 1, len(token))

    def _fail(self, node: _Node, code: str, message: str, remedy: str) -> Test:
        self.parsed.diagnostics.append(self._span_of(node).error(code, message, remedy))
        return patterns.NONE

    def _define(self, name: _Node, body: _Node) -> None:
        if name in self.parsed.definitions or name in _BUILT_IN:
            self._fail(name, "duplicate", f"{name} is defined already", "give it another name")
        self.parsed.definitions[str(name)] = self._bounded(body)
        self.unused[str(name)] = self._span_of(name)

    def _rule(self, parts: Sequence[_Node], whole: Span) -> None:
        places = [at for at, part in enumerate(parts) if getattr(part, "data", "") == "bracket"]
        if not places:
            self.parsed.diagnostics.append(whole.error("syntax", "this labels nothing", _SHAPES))
            return
        brackets = []
        for at in range(places[0], places[-1] + 1):
            part = cast(Tree[Token], parts[at])
            label, body = part.children if at in places else (patterns.UNLABELLED, part)
            brackets.append((str(label), self._bounded(body)))
        before, after = (
            Series(list(map(self._bounded, context)))
            for context in (parts[: places[0]], parts[places[-1] + 1 :])
        )
        self.parsed.rules.append(BracketRule(before, brackets, after))

    def _bounded(self, node: _Node) -> Pattern:
        pattern = self._pattern(node)
        if patterns.size(pattern) > _MOST_TESTS:
            problem = f"this stands for more than {_MOST_TESTS:,} tests"
            return self._fail(node, "too-large", problem, "use fewer entries of several words")
        return pattern

    def _pattern(self, node: _Node) -> Pattern:
        if isinstance(node, Token):
            read: Callable[[Token], Pattern] = getattr(self, f"_{node.type.lower()}")
            return read(node)
        if node.data == "repeated":
            return patterns.Repeat(self._pattern(node.children[0]), str(node.children[1]))
        if node.data == "negation":
            return patterns.Not(self._test(node.children[1], "!"))
        if node.data == "both":
            tests = [self._test(child, "&") for child in node.children[1:]]
            return patterns.throughout(self._pattern(node.children[0]), patterns.AllOf(tests))
        parts = list(map(self._pattern, node.children))
        return patterns.either(parts) if node.data == "choice" else Series(parts)

    def _test(self, node: _Node, sign: str) -> Test:
        pattern = self._pattern(node)
        if isinstance(pattern, Test):
            return pattern
        problem = f"what follows {sign} must stand for one token"
        return self._fail(node, "not-one-token", problem, "use tags, single words or their classes")

    def _name(self, token: Token) -> Pattern:
        self.unused.pop(token, None)
        known = {**_BUILT_IN, **self._scope.classes, **self.parsed.definitions}
        if token in known:
            return known[token]
        close = nearest(token, known)
        remedy = f"for the word itself write {{{token}}}"
        remedy = f"did you mean {close}? If not, {remedy}" if close else f"define it, or {remedy}"
        return self._fail(token, "unknown-name", f"{token} is not defined above", remedy)

    def _tag(self, token: Token) -> Pattern:
        tagset, written = self._scope.tagset, token.strip('"')
        if written in tagset:
            return Fact("tag", frozenset([written]))
        if written[:2] in ("B-", "I-", "E-") and written[2:] in self._scope.phrases:
            return Fact(written[0], frozenset([written[2:]]))
        begun = frozenset(name for name in tagset.names if name.startswith(written[:-1]))
        if written.endswith("-") and begun:
            return Fact("tag", begun)
        problem = f"{written} is not a tag of this model"
        return self._fail(token, "unknown-tag", problem, tagset.remedy(written))

    _quoted_tag = _tag

    def _words(self, token: Token) -> Pattern:
        if not (words := token[1:-1].split()):
            return self._fail(token, "syntax", "these braces are empty", "put words in them")
        return Fact("word", frozenset(map(patterns.word_key, words)))

    def _spelling(self, token: Token) -> Pattern:
        try:
            re.compile(token[1:-1])
        except (re.error, OverflowError) as error:
            problem = f"this is not a regular expression ({error})"
            return self._fail(token, "bad-spelling", problem, "write it as for Python's re")
        return Fact("spelling", frozenset([token[1:-1]]))

    def _list(self, token: Token) -> Pattern:
        name = token[1:-1]
        if name not in self._scope.lists:
            remedy = f"put {name}.txt in a folder called names, in the model's folder"
            return self._fail(token, "unknown-list", f"no list is called {name}", remedy)
        if name not in self._lists:
            lines = data_lines(self._scope.lists[name])
            self._lists[name] = patterns.listed(line.strip() for _, line in lines)
        return self._lists[name]

    def _phrase(self, token: Token) -> Pattern:
        if token[1:-1] in self._scope.phrases:
            return patterns.whole_phrase(token[1:-1])
        choices = ", ".join(sorted(self._scope.phrases))
        remedy = f"choose from {choices}" if choices else "only functions and terms see phrases"
        return self._fail(token, "unknown-phrase", f"no phrase is called {token[1:-1]}", remedy)

    def _boundary(self, _: Token) -> Pattern:
        return patterns.BOUNDARY
