"""The tag-mapping file: one line a change, made in file order. docs/tagset.md describes it.

<titles> = Mr. Mrs. Dr.
RBR RBT RN QLP -> RB
IN (to) -> TOIN
NN NP (<titles>) before NP -> NPT
{A}* /(.+)(n't)/ -> {A} NT
VB [VerbForm=Inf] -> VVI
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from agts.core.tagset import BOUNDARY
from agts.errors import error_at, nearest
from agts.files.datafiles import data_lines, unescape
from agts.training.tag_mapping.columns import COLUMNS, SETTABLE, STEPS, ColumnTest

DROP_WORD = ("drop",)
DROP_SENTENCE = ("drop", "sentence")
JOINS = {("join",): (-1, 1), ("join", "previous"): (-1,), ("join", "next"): (1,)}
"""By result: the sides on which the token is joined to its neighbour."""

_ARROWS = ("->", "-->")
_SIDES = ("before", "after")
_LIST = re.compile(r"(?<!\?P)<([a-z][\w-]*)>")
_VARIABLE = re.compile(r"\{([A-Z])\}")
_COLUMN_TEST = re.compile(r"\[([\w.]+)(!?=)(\S+)\]")
_FIELD = re.compile(r"\(\S+?(?:\s+\S+?)*?\)(?!\S)|\S+")


@dataclass(frozen=True)
class Selector:
    """Which tokens are meant. A part that is left out allows anything."""

    tags: tuple[re.Pattern[str], ...] = ()
    other_tags: bool = False
    words: frozenset[str] | None = None
    shape: re.Pattern[str] | None = None
    repeats: bool = False
    tests: tuple[ColumnTest, ...] = ()

    def allows_tag(self, tag: str) -> bool:
        if tag == BOUNDARY:
            return not self.other_tags and any(p.pattern == re.escape(tag) for p in self.tags)
        return not self.tags or any(p.fullmatch(tag) for p in self.tags) != self.other_tags

    def allows_word(self, word: str) -> bool:
        """A word listed in small letters stands for itself in any case."""
        if self.words is not None and word not in self.words and word.lower() not in self.words:
            return False
        return self.shape is None or self.shape.fullmatch(word) is not None


class Context(NamedTuple):
    step: int
    """1 where the neighbours follow the token, -1 where they precede it."""
    neighbours: tuple[Selector, ...]
    """Nearest first."""
    wanted: bool


class TagChange(NamedTuple):
    target: Selector
    contexts: tuple[Context, ...]
    result: tuple[str, ...]
    """A tag; or one for each group of the target's shape; a drop; a join; or nothing."""
    settings: tuple[tuple[str, str], ...] = ()
    """Other columns, each with its new value."""

    @property
    def needs_tree(self) -> bool:
        tests = self.target.tests
        return any(test.steps or test.column in ("deprel", "side") for test in tests)

    def outcome(self, word: str, tag: str) -> list[tuple[str, str]]:
        """The words and tags that take the place of a token that the target allows."""
        if self.result in (DROP_WORD, DROP_SENTENCE):
            return []
        tags = list(self.result) or [tag]
        if any("{" in new for new in tags):
            match = next(m for pattern in self.target.tags if (m := pattern.fullmatch(tag)))
            tags = [_VARIABLE.sub(lambda name: match[name[1]], new) for new in tags]
        if len(tags) > 1 and self.target.shape and (parts := self.target.shape.fullmatch(word)):
            return [(part, new) for part, new in zip(parts.groups(), tags, strict=True) if part]
        return [(word, tags[0])]


class _Fault(Exception):
    """What is wrong with the line being read, and the remedy."""


def parse_changes(text: str, source: str) -> list[TagChange]:
    lists: dict[str, list[str]] = {}
    changes = []
    for number, line in _joined_lines(text):
        fields = line.split()
        try:
            if (name := _LIST.fullmatch(fields[0])) and fields[1:2] == ["="]:
                lists[name[1]] = _expanded(fields[2:], lists)
            else:
                changes.append(_change(line, lists))
        except _Fault as fault:
            raise error_at(source, number, str(fault)) from None
    return changes


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """An indented line carries on the list, or the unfinished change, above it."""
    first, held = 0, ""
    for number, line in data_lines(text):
        if held and line[0].isspace() and not set(_ARROWS) & set(held.split()):
            held += line
            continue
        if held:
            yield first, held
        first, held = number, line
    if held:
        yield first, held


def _change(line: str, lists: dict[str, list[str]]) -> TagChange:
    fields: list[str] = _FIELD.findall(line)
    arrows = [index for index, field in enumerate(fields) if field in _ARROWS]
    if len(arrows) != 1 or arrows[0] in (0, len(fields) - 1):
        raise _Fault("a line needs tags, one arrow and a new tag; write it like `RBR RBT -> RB`")
    left, right = fields[: arrows[0]], fields[arrows[0] + 1 :]
    result = tuple(field for field in right if not _COLUMN_TEST.fullmatch(field))
    settings = tuple(_setting(field) for field in right if field not in result)
    starts = [
        index - (index > 0 and left[index - 1] == "not")
        for index, field in enumerate(left)
        if field in _SIDES
    ]
    own, *clauses = (left[a:b] for a, b in zip([0, *starts], [*starts, None], strict=True))
    target = _selector(own, lists)
    _check_result(target, result)
    return TagChange(target, tuple(_context(clause, lists) for clause in clauses), result, settings)


def _setting(field: str) -> tuple[str, str]:
    column, _, value = field[1:-1].partition("=")
    if column not in SETTABLE:
        raise _Fault(f"{field} cannot follow the arrow; set only lemma, upos or feats")
    return column, value


def _column_test(written: re.Match[str], lists: dict[str, list[str]]) -> ColumnTest:
    *steps, column = written[1].split(".")
    if not set(steps) <= set(STEPS):
        raise _Fault(f"{written[0]} has an unknown step; put only head. and child. before a column")
    if column not in COLUMNS and not column[:1].isupper():
        known = ", ".join(COLUMNS)
        raise _Fault(f"{written[0]} names no column; use {known} or a feature like VerbForm")
    values = frozenset(map(unescape, _expanded(written[3].split("|"), lists)))
    return ColumnTest(tuple(steps), column, values, written[2] == "=")


def _check_result(target: Selector, result: tuple[str, ...]) -> None:
    if BOUNDARY in result or target.allows_tag(BOUNDARY):
        raise _Fault(f"{BOUNDARY} is the sentence boundary; use it only after `before` or `after`")
    groups = target.shape.groups if target.shape else 0
    if len(result) > 1 and result not in (DROP_SENTENCE, *JOINS) and len(result) != groups:
        raise _Fault(
            f"{len(result)} new tags split a word, which needs a shape with {len(result)} groups, "
            "like /(.+)(n't)/; otherwise give one tag"
        )
    for name in _VARIABLE.findall(" ".join(result)):
        bound = target.tags and all(name in pattern.groupindex for pattern in target.tags)
        if not bound or target.other_tags:
            raise _Fault(f"{{{name}}} has no value; put it in every tag on the left of the arrow")


def _context(clause: list[str], lists: dict[str, list[str]]) -> Context:
    wanted = clause[0] != "not"
    side, *fields = clause if wanted else clause[1:]
    if not fields:
        raise _Fault(f"nothing follows `{side}`; name a tag, a <list> or a (word)")
    step = 1 if side == "before" else -1
    neighbours = []
    for field in fields[::step]:
        repeats = field == "any..." or field.endswith(">...")
        neighbours.append(_selector([field[:-3] if repeats else field], lists, repeats))
    return Context(step, tuple(neighbours), wanted)


def _selector(fields: list[str], lists: dict[str, list[str]], repeats: bool = False) -> Selector:
    other_tags = fields[:1] == ["not"]
    tags: list[str] = []
    words: frozenset[str] | None = None
    shape = None
    tests = []
    for field in fields[other_tags:]:
        if test := _COLUMN_TEST.fullmatch(field):
            tests.append(_column_test(test, lists))
        elif len(field) > 1 and field[0] == "(":
            if field[-1] != ")" or len(field) == 2:
                raise _Fault(f"`{field}` needs its words and a closing bracket, like (to into)")
            listed = map(unescape, _expanded(field[1:-1].split(), lists))
            words = frozenset(listed) | (words or frozenset())
        elif len(field) > 1 and field[0] == "/":
            if shape or len(field) < 3 or field[-1] != "/":
                raise _Fault("give one shape, between slashes and without spaces, like /[0-9]+s/")
            shape = _shape(field[1:-1], lists)
        elif field != "any":
            tags += _expanded([field], lists)
    if not fields or (other_tags and not tags):
        raise _Fault("the line names no tag; start it with a tag, a (word) or `any`")
    patterns = tuple(map(_tag_pattern, tags))
    return Selector(patterns, other_tags, words, shape, repeats, tuple(tests))


def _tag_pattern(tag: str) -> re.Pattern[str]:
    pieces = _VARIABLE.split(tag)
    if len(set(pieces[1::2])) < len(pieces[1::2]):
        raise _Fault(f"{tag} uses a letter twice; give each part its own, like {{A}}+{{B}}")
    return re.compile(
        "".join(
            f"(?P<{piece}>.+?)" if n % 2 else re.escape(piece) for n, piece in enumerate(pieces)
        )
    )


def _shape(written: str, lists: dict[str, list[str]]) -> re.Pattern[str]:
    def one_of(name: re.Match[str]) -> str:
        return f"(?:{'|'.join(re.escape(unescape(word)) for word in _expanded([name[0]], lists))})"

    try:
        return re.compile(_LIST.sub(one_of, written))
    except re.error as error:
        raise _Fault(f"/{written}/ is not a regular expression ({error.msg}); correct it") from None


def _expanded(fields: list[str], lists: dict[str, list[str]]) -> list[str]:
    """The fields, with each list's members in place of its name."""
    members: list[str] = []
    for field in fields:
        name = _LIST.fullmatch(field)
        if name and name[1] not in lists:
            close = nearest(name[1], lists)
            remedy = f"did you mean <{close}>?" if close else f"write `{field} = ...` above"
            raise _Fault(f"there is no list {field} yet; {remedy}")
        members += lists[name[1]] if name else [field]
    return members
