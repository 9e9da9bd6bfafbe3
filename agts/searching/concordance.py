"""A query's hits in their context: finding them in a tagged batch, sampling and sorting them."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any, NamedTuple, cast

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Ints, group_of, offsets_of, ranges
from agts.core.batch import Meta, Tagged
from agts.errors import AgtsError
from agts.formats.write.cells import words
from agts.formats.write.hits import Hit
from agts.formats.write.tables import Cell, Table, field_headings
from agts.searching.matching import Matches, QueryMatcher
from agts.searching.selection import Where
from agts.searching.spool import Spool

CONTEXT = 10
COLUMNS = Hit._fields[: Hit._fields.index("p") + 1]
SORT_KEYS: dict[str, Callable[[Hit], str]] = {
    "left": lambda hit: " ".join(reversed(hit.left.casefold().split(" "))),
    "match": lambda hit: hit.match.casefold(),
    "right": lambda hit: hit.right.casefold(),
    "tags": lambda hit: hit.tags,
    "p": lambda hit: "unknown" if hit.p is None else f"{hit.p:.3f}",
}
_NO_META: Meta = {}


class Search(NamedTuple):
    """What to look for, and where. It can be pickled, or shared between threads."""

    matcher: QueryMatcher
    where: Where = Where()
    context: int = CONTEXT
    """The most tokens on either side of a match. Context stays within the sentence."""

    @property
    def matchers(self) -> list[QueryMatcher]:
        return [self.matcher]

    def hits(self, tagged: Tagged) -> list[Hit]:
        """Return the hits in a batch, in order."""
        return list(map(Hit._make, zip(*self.find(tagged)[1], strict=True)))

    def find(self, tagged: Tagged) -> tuple[Ints, Sequence[list[Any]]]:
        """Return the token of the batch at which each hit begins, and a list for each field."""
        batch = tagged.batch
        start, end = self.matcher.matches(tagged)
        is_kept = self.where.sentences(batch).take(batch.words.sentence.take(start))
        matches = Matches(start.compress(is_kept), end.compress(is_kept))
        return matches.start, _fields(tagged, matches, self.context) if is_kept.any() else []


def _fields(tagged: Tagged, matches: Matches, context: int) -> Sequence[list[Any]]:
    batch, (start, end) = tagged.batch, matches
    sentence, bounds = batch.words.sentence.take(start), batch.words.token_offsets
    context = min(context, len(batch.words))
    before = np.maximum(start - context, bounds.take(sentence))
    after = np.minimum(end + context, bounds.take(sentence + 1))
    token, offsets = ranges(start, end - start)
    least_p = np.ones(len(start))
    with np.errstate(invalid="ignore"):
        np.minimum.at(least_p, group_of(offsets), tagged.p.take(token))
    text = _Spaced(words(batch))
    tags = _Spaced(Column(tagged.tag.values, tagged.tag.codes.take(token)))
    metas = batch.meta()
    return (
        Column(batch.text_id.values, batch.text_id.codes.take(sentence)).strings(),
        batch.number.take(sentence).tolist(),
        (start - bounds.take(sentence) + 1).tolist(),
        text.stretches(before, start),
        text.stretches(start, end),
        text.stretches(end, after),
        tags.stretches(offsets[:-1], offsets[1:]),
        np.where(np.isnan(least_p), np.array(None), least_p.round(3)).tolist(),
        batch.start.take(start).tolist(),
        batch.end.take(end - 1).tolist(),
        [metas[each] for each in sentence.tolist()] if metas else [_NO_META] * len(start),
    )


class _Spaced:
    """A column as one string with spaces, from which any stretch of items is a slice."""

    def __init__(self, column: Column) -> None:
        self._text = " ".join(column.strings())
        lengths = np.fromiter(map(len, column.values), np.intp, len(column.values))
        self._offsets = offsets_of((lengths + 1).take(column.codes))

    def stretches(self, starts: Ints, ends: Ints) -> list[str]:
        text, first = self._text, self._offsets.take(starts)
        last = np.maximum(self._offsets.take(ends) - 1, first)
        return [text[start:end] for start, end in zip(first.tolist(), last.tolist(), strict=True)]


def sampled(hits: Iterable[Hit], size: int, seed: int) -> list[Hit]:
    """Return `size` hits at random, in their order. The same hits and seed give the same sample."""
    random = Random(seed).random
    kept: list[tuple[int, Hit]] = []
    for number, hit in enumerate(hits):
        if number < size:
            kept.append((number, hit))
        elif (place := int(random() * (number + 1))) < size:
            kept[place] = number, hit
    return [hit for _, hit in sorted(kept)]


def sort_keys(asked: str | Iterable[str]) -> list[str]:
    """Check the names of sort keys, given as a list or as one string with commas."""
    keys = [key.strip().lower() for key in (asked.split(",") if isinstance(asked, str) else asked)]
    for key in keys:
        if key not in SORT_KEYS:
            raise AgtsError(f"hits cannot be sorted by {key!r}; choose from {', '.join(SORT_KEYS)}")
    return keys


def arranged(
    hits: Iterable[Hit], sort: Sequence[str] = (), sample: int | None = None, seed: int = 0
) -> Iterable[Hit]:
    """Return the hits, sampled and then sorted as asked. With neither, they stream through."""
    if sample is not None:
        hits = sampled(hits, sample, seed)
    if not sort:
        return hits
    keys = [SORT_KEYS[name] for name in sort]
    spool: Spool[Hit] = Spool(lambda hit: "\0".join([key(hit) for key in keys]))
    spool.extend(hits)
    return spool


def hit_table(hits: Iterable[Hit]) -> Table:
    """Return the hits as a table, with a column for each field that any of them has."""
    fields: dict[str, str] = {}
    spool: Spool[Hit] = Spool()

    def noted(hit: Hit) -> Hit:
        fields.update(hit.meta)
        return hit

    spool.extend(map(noted, hits))
    rows = (
        [*cast(tuple[Cell, ...], hit[: len(COLUMNS)]), *map(hit.meta.get, fields)] for hit in spool
    )
    return Table([*COLUMNS, *field_headings(fields, COLUMNS)], rows)


def hit_records(hits: Iterable[Hit]) -> list[dict[str, Any]]:
    """Return a flat dict for each hit. All have the same keys, which end with those of metadata."""
    hits, own = list(hits), Hit._fields[:-1]
    fields = dict.fromkeys(name for hit in hits for name in hit.meta)
    rows = ([*hit[:-1], *map(hit.meta.get, fields)] for hit in hits)
    return list(Table([*own, *field_headings(fields, own)], rows).records())
