"""Adding up counts and setting them out: by text, by group, as a ranked list or as a comparison."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from agts.errors import AgtsError
from agts.formats.write.tables import Cell, Table, field_headings
from agts.searching.selection import listed
from agts.searching.spool import Spool
from agts.statistics.counting import COUNTABLE, QUERY, Count, Counts
from agts.statistics.keyness import log_likelihood, log_ratio

_RANKED = ("lemma", "word")
_USUAL_BASE = 1000
_PLACES = 4


class TableLayout(NamedTuple):
    """How counts are set out."""

    per: int | None = None
    """Rates are for this many tokens."""
    compares: bool = False
    """Whether the two groups of the one field in `Count.by` are compared."""
    top: int | None = None
    """How many rows a ranked list or a comparison keeps."""
    min_count: int = 1


def planned(
    of: str | None,
    has_queries: bool,
    by: Sequence[str],
    compare: str | None,
    top: int | None,
    min_count: int,
) -> tuple[str, tuple[str, ...]]:
    """Return `Count.of` and `Count.by` for a user's options. Raises AgtsError if they conflict."""
    if of not in (None, *COUNTABLE):
        raise AgtsError(f"{of} cannot be counted; choose from {', '.join(COUNTABLE)}")
    if of and has_queries:
        raise AgtsError("--of and queries make different tables; ask for one at a time")
    if by and compare:
        raise AgtsError("--compare makes its own two groups; leave out --by")
    if (top or min_count > 1) and not (compare or of in _RANKED):
        raise AgtsError("--top and --min-count need --of word, --of lemma or --compare")
    return QUERY if has_queries else of or "tag", (compare,) if compare else tuple(by)


@dataclass
class _Group:
    texts: int = 0
    tokens: int = 0
    items: Counter[str] = field(default_factory=Counter)
    range: Counter[str] = field(default_factory=Counter)
    """How many texts have each item."""

    def add(self, texts: int, tokens: int, items: Mapping[str, int], held: Iterable[str]) -> None:
        self.texts += texts
        self.tokens += tokens
        self.items.update(items)
        self.range.update(held)


class Tally:
    """The counts of a corpus. The rows of single texts wait on disk."""

    def __init__(self, count: Count, layout: TableLayout) -> None:
        self._count, self._layout = count, layout
        self._is_by_text = not count.by and count.of not in _RANKED
        self._texts: Spool[Counts] = Spool()
        self._groups: dict[tuple[str, ...], _Group] = defaultdict(_Group)
        self._fields: dict[str, str] = {}
        self._items: set[str] = set()

    def add(self, counts: Iterable[Counts]) -> None:
        """Add the counts of whole texts, in order; or none, if taking them raises an error."""
        fields: dict[str, str] = {}
        items: set[str] = set()
        groups: dict[tuple[str, ...], _Group] = defaultdict(_Group)

        def noted(text: Counts) -> Counts:
            fields.update(text.meta)
            items.update(text.items)
            return text

        if self._is_by_text:
            self._texts.extend(map(noted, _whole_texts(counts)))
        else:
            for text in _whole_texts(counts):
                groups[text.group].add(1, text.tokens, text.items, text.items.keys())
        self._fields |= fields
        self._items |= items
        for key, group in groups.items():
            self._groups[key].add(group.texts, group.tokens, group.items, group.range)

    def table(self, warn: Callable[[str], None]) -> Table:
        """Return the table. Tags are in alphabetical order, with those of punctuation last."""
        if self._layout.compares:
            return self._comparison(warn)
        if self._count.of in _RANKED:
            return self._ranked_list()
        found = self._items.union(*(group.items for group in self._groups.values()))
        if self._count.of == QUERY:
            items = list(self._count.queries)
        else:
            items = sorted(found, key=lambda tag: (not tag[:1].isalpha(), tag))
        return self._by_text(items) if self._is_by_text else self._by_group(items)

    def _cells(self, items: Sequence[str], counts: Mapping[str, int], tokens: int) -> list[Cell]:
        per = self._layout.per
        found = (counts.get(item, 0) for item in items)
        return [tokens, *([_rate(count, tokens, per) for count in found] if per else found)]

    def _by_text(self, items: Sequence[str]) -> Table:
        fields = field_headings(self._fields, ["text", "tokens", *items])
        rows = (
            [text, *map(meta.get, self._fields), *self._cells(items, counts, tokens)]
            for text, _, meta, tokens, counts in self._texts
        )
        return Table(["text", *fields, "tokens", *items], rows)

    def _by_group(self, items: Sequence[str]) -> Table:
        own = ["texts", "tokens", *items]
        rows = (
            [*key, group.texts, *self._cells(items, group.items, group.tokens)]
            for key, group in sorted(self._groups.items())
        )
        return Table([*field_headings(self._count.by, own), *own], rows)

    def _ranked_list(self) -> Table:
        per, _, top, min_count = self._layout
        own = [self._count.of, "count", *[f"per_{per}"] * bool(per), "range"]

        def rows() -> Iterator[list[Cell]]:
            for key, group in sorted(self._groups.items()):
                common = (each for each in group.items.items() if each[1] >= min_count)
                for item, count in sorted(common, key=lambda each: (-each[1], each[0]))[:top]:
                    rate = [_rate(count, group.tokens, per)] if per else []
                    yield [*key, item, count, *rate, group.range[item]]

        return Table([*field_headings(self._count.by, own), *own], rows())

    def _comparison(self, warn: Callable[[str], None]) -> Table:
        names = self._two_groups(warn)
        a, b = (self._groups[name,] for name in names)
        per = self._layout.per or _USUAL_BASE
        ranked: list[tuple[float, str, list[Cell]]] = []
        for item in a.items.keys() | b.items.keys():
            in_a, in_b = a.items[item], b.items[item]
            if in_a + in_b < self._layout.min_count:
                continue
            figures = in_a, in_b, a.tokens, b.tokens
            keyness, lead = log_likelihood(*figures), in_a * b.tokens - in_b * a.tokens
            row: list[Cell] = [item, names[lead < 0] if lead else None]
            row += round(keyness, _PLACES), round(log_ratio(*figures), _PLACES)
            row += in_a, in_b, _rate(in_a, a.tokens, per), _rate(in_b, b.tokens, per)
            ranked.append((-keyness, item, row))
        header = [self._count.of, "more_in", "log_likelihood", "log_ratio"]
        header += [f"{measure}_{name}" for measure in ("count", f"per_{per}") for name in names]
        return Table(header, [row for _, _, row in sorted(ranked)[: self._layout.top]])

    def _two_groups(self, warn: Callable[[str], None]) -> list[str]:
        """Return the values to compare: in the order that `--where` names them, else sorted."""
        [name] = self._count.by
        values = sorted(value for (value,), group in self._groups.items() if value and group.tokens)
        if len(values) != 2:
            problem = f"a comparison needs two values of {name}, and the texts have {len(values)}"
            remedy = "add texts of a second group"
            if len(values) > 2:
                remedy = f"choose two: --where {name}={values[0]} --where {name}={values[1]}"
            raise AgtsError(f"{problem}{f' ({listed(values)})' * bool(values)}; {remedy}")
        if without := self._groups.get(("",)):
            warn(f"left out for want of a {name}: {without.tokens:,} tokens")
        asked = self._count.where.wanted.get(name.casefold())
        return sorted(values, key=asked.index) if asked else values


def _whole_texts(counts: Iterable[Counts]) -> Iterator[Counts]:
    """Join the counts of a text that runs through several batches."""
    for _, of_text in groupby(counts, attrgetter("text")):
        groups: dict[tuple[str, ...], Counts] = {}
        for part in of_text:
            if (whole := groups.get(part.group)) is None:
                groups[part.group] = part._replace(items=dict(part.items))
                continue
            for item, count in part.items.items():
                whole.items[item] = whole.items.get(item, 0) + count
            groups[part.group] = whole._replace(tokens=whole.tokens + part.tokens)
        yield from groups.values()


def _rate(count: int, tokens: int, per: int) -> float | None:
    """Return a rate, to as many places as make one in a million tokens show in three figures."""
    return round(per * count / tokens, max(9 - len(str(per)), 2)) if tokens else None
