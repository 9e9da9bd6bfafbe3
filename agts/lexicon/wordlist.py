"""The format that every list of phase 1 shares: `pressure NN:185 VB@:3`."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, Protocol

from agts.core.entry import RARE, VERY_RARE, Entry, mark_of
from agts.core.spelling import plain
from agts.core.tagset import Tagset
from agts.errors import AgtsError
from agts.files.datafiles import data_lines, escape, unescape

_FIELD = re.compile(r"(.+?)([@%]?)(?::(\d+\.?\d*|\.\d+))?")
# The shares that each mark allows, set in a little so that rounding cannot change the mark.
_BAND = {
    "": (RARE * 1.001, 1.0),
    "@": (VERY_RARE * 1.001, RARE * 0.999),
    "%": (1e-5, VERY_RARE * 0.999),
}
_SHARE_WITHOUT_COUNT = {"": 1.0, "@": 0.075, "%": 0.005}
UNCOUNTED = 1000.5
"""The uses of an entry that gives no counts: enough that no guess is mixed into it."""


class BadEntry(ValueError):
    """A field of an entry that cannot be read."""

    def __init__(self, field: str, problem: str, remedy: str) -> None:
        super().__init__(f"{problem}; {remedy}")
        self.field, self.problem, self.remedy = field, problem, remedy


class Problem(NamedTuple):
    line: int
    column: int
    """Both from 1."""
    width: int
    problem: str
    remedy: str


def parse_entry(fields: str, tagset: Tagset) -> Entry:
    """Parse the tags after a word. Rarity marks, and their absence, override counts."""
    number = tagset.number.get
    marks: dict[int, str] = {}
    counts: dict[int, float] = {}
    for field in fields.split():
        tag, mark, count = number(field), "", None
        if field == "#" and (marks or not tag):
            break
        if not tag:
            name, mark, count = _FIELD.fullmatch(field).groups()  # type: ignore[union-attr]
            if not (tag := number(name)):
                raise BadEntry(field, f"{name} is not a tag of this model", tagset.remedy(name))
        if tag in marks:
            raise BadEntry(field, f"the tag {tagset.names[tag]} is given twice", "delete one")
        marks[tag] = mark
        if count:
            counts[tag] = float(count)
    uses = sum(counts.values())
    if len(marks) == 1:
        return Entry(dict.fromkeys(marks, 1.0), uses or UNCOUNTED)
    if not marks:
        raise BadEntry("", "the word has no tags", "add them after it, as in `pressure NN VB@`")
    shares, last, is_as_written = {}, 1.0, bool(uses) and len(counts) == len(marks)
    for tag, mark in marks.items():
        share = counts[tag] / uses if uses and tag in counts else _SHARE_WITHOUT_COUNT[mark]
        least, most = _BAND[mark]
        is_as_written = is_as_written and least <= share <= most and share <= last
        shares[tag] = last = share
    if is_as_written:
        return Entry(shares, uses)
    return Entry.of(_within_marks(shares, marks), uses=uses or UNCOUNTED)


def _within_marks(shares: dict[int, float], marks: dict[int, str]) -> dict[int, float]:
    """Marked tags take a share inside their band, and the unmarked ones divide what is left."""
    held = {tag: min(max(shares[tag], _BAND[m][0]), _BAND[m][1]) for tag, m in marks.items()}
    unmarked = [tag for tag, mark in marks.items() if not mark]
    least = _BAND[""][0]
    spare = 1 - sum(held[tag] if mark else least for tag, mark in marks.items())
    wanted = sum(held[tag] - least for tag in unmarked)
    if spare > 0:
        for tag in unmarked:
            part = (held[tag] - least) / wanted if wanted else 1 / len(unmarked)
            held[tag] = least + spare * part
    return held


def format_entry(key: str, entry: Entry, tagset: Tagset) -> str:
    """A line of a list, without its line end."""
    fields = [escape(key)]
    for tag, share in entry.shares.items():
        count = share * (entry.uses or 1)
        digits = 0 if count >= 100 else 1 if count >= 10 else 2 if count >= 0.1 else 3
        written = "" if entry.uses == UNCOUNTED else f":{max(round(count, digits), 0.001):.10g}"
        fields.append(tagset.names[tag] + mark_of(share) + written)
    return " ".join(fields)


def problems(text: str, tagset: Tagset, tags_optional: bool = False) -> Iterator[Problem]:
    """Every line of a list that cannot be read."""
    sound = {""} if tags_optional else set()
    for number, line in data_lines(text):
        key, *rest = line.split(None, 1)
        fields = rest[0] if rest else ""
        if fields not in sound:
            try:
                parse_entry(fields, tagset)
                sound.add(fields)
            except BadEntry as bad:
                field = bad.field or key
                column = [m.start() for m in re.finditer(r"\S+", line) if m[0] == field][-1]
                yield Problem(number, column + 1, len(field), bad.problem, bad.remedy)


class WordSource(Protocol):
    """Anything that can stand in for a list: training looks entries up before they are written."""

    path: str

    def get(self, key: str) -> Entry | None: ...


class Wordlist:
    """A list of phase 1.

    Entries are parsed when first asked for; of two for a word, the later wins.
    """

    def __init__(
        self, path: str, text: str, tagset: Tagset, fields: Mapping[str, str] | None = None
    ) -> None:
        """`fields` is `fields_by_key(text)`, if that is at hand."""
        self.path = path
        self._text = text
        self._tagset = tagset
        self._parsed: dict[str, Entry] = {}
        self.fields = fields_by_key(text) if fields is None else fields

    def get(self, key: str) -> Entry | None:
        fields = self.fields.get(key)
        return self.parsed(fields) if fields else None

    def parsed(self, fields: str) -> Entry:
        entry = self._parsed.get(fields)
        if entry is None:
            entry = self._parsed[fields] = parse_entry(fields, self._tagset)
        return entry

    def check(self, tags_optional: bool = False) -> None:
        """Raises on the first line that cannot be read."""
        for bad in problems(self._text, self._tagset, tags_optional):
            raise AgtsError(f"{self.path}:{bad.line}:{bad.column}: {bad.problem}; {bad.remedy}")

    def line_of(self, key: str) -> tuple[int, str] | None:
        """The number and text of the line that gives a key its entry."""
        found = None
        fields = self.fields.get(key, "")
        for number, line in enumerate(self._text.split("\n"), 1):
            if fields in line and key in fields_by_key(line):
                found = number, line.strip()
        return found


def fields_by_key(text: str) -> dict[str, str]:
    fields: dict[str, str] = {}
    for line in text.split("\n"):
        parts = line.split(None, 1)
        if parts and parts[0][0] != "#":
            key = parts[0]
            if not key.isalpha() or not key.isascii():
                key = plain(unescape(key))
            fields[key] = parts[1] if len(parts) == 2 and not parts[1].startswith("# ") else ""
    return fields
