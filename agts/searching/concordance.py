"""A query's hits in their context: finding them in a tagged batch, sampling and sorting them."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any, NamedTuple, cast

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Ints, offsets_of, ranges
from agts.core.batch import Batch, Meta, Tagged
from agts.errors import AgtsError
from agts.formats.write.hits import Hit
from agts.formats.write.tables import Cell, Table, field_headings
from agts.searching.attributes import sentence_of, strings_at
from agts.searching.matching import NO_MATCHES, Matches, QueryMatcher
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

    def matches(self, tagged: Tagged) -> Matches:
        """Return the matches in the chosen sentences of a batch. This builds no hit."""
        if not self.where.fields:
            return self.matcher.matches(tagged)
        if not (is_kept := self.where.sentences(tagged.batch)).any():
            return NO_MATCHES
        matches = self.matcher.matches(tagged)
        return matches.take(is_kept.take(sentence_of(tagged, matches.start)))

    def hits(self, tagged: Tagged, matches: Matches | None = None) -> list[Hit]:
        """Return the hits in a batch, or only those of some `matches`, in order."""
        matches = self.matches(tagged) if matches is None else matches
        return list(map(Hit._make, zip(*_fields(tagged, matches, self.context), strict=True)))

    def find(self, tagged: Tagged) -> tuple[Ints, Sequence[list[Any]]]:
        """Return the token of the batch at which each hit begins, and a list for each field."""
        matches = self.matches(tagged)
        return matches.start, _fields(tagged, matches, self.context)


def _fields(tagged: Tagged, matches: Matches, context: int) -> Sequence[list[Any]]:
    """Return a list for each field of `Hit`."""
    batch, start, end = tagged.batch, matches.start, matches.end
    if not len(start):
        return []
    sentence, bounds = sentence_of(tagged, start), batch.words.token_offsets
    context = min(context, int(bounds[-1]))
    before = np.maximum(start - context, bounds.take(sentence))
    after = np.minimum(end + context, bounds.take(sentence + 1))
    token, offsets = ranges(start, end - start)
    with np.errstate(invalid="ignore"):
        least_p = np.minimum.reduceat(tagged.p.take(token).astype(np.float64), offsets[:-1])
    text, tags = _Spaced(tagged, "word", before, after), _Spaced(tagged, "tag", start, end)
    return (
        Column(batch.text_id.values, batch.text_id.codes.take(sentence)).strings(),
        batch.number.take(sentence).tolist(),
        (start - bounds.take(sentence) + 1).tolist(),
        text.stretches(before, start),
        text.stretches(start, end),
        text.stretches(end, after),
        tags.stretches(start, end),
        np.where(np.isnan(least_p), np.array(None), least_p.round(3)).tolist(),
        batch.start.take(start).tolist(),
        batch.end.take(end - 1).tolist(),
        _metas(batch, sentence.tolist()),
    )


def _metas(batch: Batch, sentences: list[int]) -> list[Meta]:
    """Return the fields of some sentences, after those of their texts."""
    of_text, own = batch.text_meta, batch.sentence_meta
    if of_text and own:
        return [{**of_text[each], **own[each]} for each in sentences]
    metas = of_text or own
    return [metas[each] if metas else _NO_META for each in sentences]


class _Spaced:
    """Some stretches of tokens as one string with spaces, of which any part is a slice."""

    def __init__(self, tagged: Tagged, attribute: str, starts: Ints, ends: Ints) -> None:
        """The stretches are in order. Where they overlap, a token is read only once."""
        first = np.maximum(starts, np.append(0, ends[:-1]))
        self._tokens, _ = ranges(first, ends - first)
        strings = strings_at(tagged, attribute, self._tokens)
        self._text = " ".join(strings)
        self._offsets = offsets_of(np.fromiter(map(len, strings), np.intp, len(strings)) + 1)

    def stretches(self, starts: Ints, ends: Ints) -> list[str]:
        text = self._text
        first, after = (self._offsets.take(self._tokens.searchsorted(at)) for at in (starts, ends))
        last = np.maximum(after - 1, first)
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
