"""A grammar as values: tests of one token, patterns made of tests, and rules made of patterns."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from agts.core.spelling import plain

UNLABELLED = "-"
_GENITIVE = re.compile(r"(?<=[\w.])'[sS]$|(?<=[sS])'$")
_PARTS = re.compile(r"-|'s$|[^-]+?(?=-|'s$|$)")


class Fact(NamedTuple):
    """Something that is true of a token or not."""

    kind: str
    """In a layer: `tag`, `word`, `spelling`, `boundary`; or `B`, `I` or `E` of a phrase."""
    values: frozenset[str] = frozenset()
    """Any one of these will do."""


@dataclass(frozen=True, eq=False)
class Not:
    test: "Test"


@dataclass(frozen=True, eq=False)
class AllOf:
    tests: Sequence["Test"]


@dataclass(frozen=True, eq=False)
class AnyOf:
    tests: Sequence["Test"]


Test = Fact | Not | AllOf | AnyOf


class Shortcut(NamedTuple):
    """A test of one token that may stand for `parts[first:end]` of a series."""

    first: int
    end: int
    test: Test


@dataclass(frozen=True, eq=False)
class Series:
    parts: Sequence["Pattern"]
    shortcuts: Sequence[Shortcut] = ()


@dataclass(frozen=True, eq=False)
class Choice:
    parts: Sequence["Pattern"]


@dataclass(frozen=True, eq=False)
class Repeat:
    part: "Pattern"
    sign: str
    """`?`, `*` or `+`."""


Pattern = Test | Series | Choice | Repeat

BOUNDARY = Fact("boundary")
ANY, NONE = Not(BOUNDARY), AnyOf(())


class BracketRule(NamedTuple):
    before: Pattern
    brackets: Sequence[tuple[str, Pattern]]
    """Each with its label."""
    after: Pattern


def either(parts: Sequence[Pattern]) -> Pattern:
    """The alternatives of one token become one test, which keeps the automaton small."""
    tests = [part for part in parts if isinstance(part, Test)]
    longer = [part for part in parts if not isinstance(part, Test)]
    if not longer:
        return AnyOf(tests)
    return Choice([AnyOf(tests), *longer] if tests else longer)


def throughout(pattern: Pattern, test: Test) -> Pattern:
    """The pattern, where each of its tokens passes the test too."""
    if isinstance(pattern, Test):
        return AllOf([pattern, test])
    if isinstance(pattern, Repeat):
        return Repeat(throughout(pattern.part, test), pattern.sign)
    return type(pattern)([throughout(part, test) for part in pattern.parts])


def repeated(part: Pattern, least: int, most: int | None) -> Pattern:
    """Return a pattern for `least` to `most` of `part`. A `most` of None sets no limit.

    The optional ones come in runs of 1, 2, 4 and so on, of which every number is a sum. With one
    `?` each, the links of the automaton would grow as the square of their number.
    """
    parts = [part] * least
    if most is None:
        return Series([*parts, Repeat(part, "*")])
    spare, run = most - least, 1
    while spare:
        parts.append(Repeat(Series([part] * run), "?"))
        spare, run = spare - run, min(2 * run, spare - run)
    return Series(parts)


def whole_phrase(label: str) -> Pattern:
    begins, goes_on, ends = (Fact(place, frozenset([label])) for place in "BIE")
    middle = Repeat(AllOf([goes_on, Not(ends)]), "*")
    return Choice([AllOf([begins, ends]), Series([begins, middle, AllOf([goes_on, ends])])])


def listed(entries: Iterable[str]) -> Pattern:
    """Any of these words or runs of words, whether or not hyphens and 's are tokens."""
    single: set[str] = set()
    longer: dict[tuple[str, ...], None] = {}
    for entry in entries:
        if entry.isalpha():
            single.add(word_key(entry))
            continue
        words = plain(entry).split()
        for tokens in (words, [part for word in words for part in _PARTS.findall(word)]):
            if len(tokens) == 1:
                single.add(word_key(tokens[0]))
            else:
                longer[tuple(map(word_key, tokens))] = None
    runs = [Series([Fact("word", frozenset([key])) for key in keys]) for keys in longer]
    return either([Fact("word", frozenset(single)), *runs])


def word_key(word: str) -> str:
    """A grammar's word as it is compared: `us`, `Us` or `US`, without accents."""
    if not word.isascii():
        letters = unicodedata.normalize("NFD", plain(word))
        word = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return word if word.isupper() else word.capitalize() if word[:1].isupper() else word.lower()


def keys_of(word: str) -> set[str]:
    """The keys that a token answers to: those with no more capitals, and a genitive's noun."""
    spellings = {word_key(plain(word)), word_key(without_genitive(word))}
    capitalised = {each.capitalize() for each in spellings if each[:1].isupper()}
    return spellings | capitalised | {each.lower() for each in spellings}


def without_genitive(word: str) -> str:
    return _GENITIVE.sub("", plain(word))


def size(pattern: Pattern) -> int:
    """Return the number of tests in a pattern."""
    if isinstance(pattern, Test):
        return 1
    return size(pattern.part) if isinstance(pattern, Repeat) else sum(map(size, pattern.parts))
