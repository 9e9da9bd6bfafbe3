"""The counts of some texts as flat arrays, and the runs of sentences that they are taken from."""

from collections.abc import Sequence
from itertools import chain, repeat
from types import SimpleNamespace
from typing import NamedTuple, cast

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, distinct, offsets_of, ranges, sizes_of
from agts.core.batch import Batch, Meta, Tagged
from agts.searching.selection import Where, field_values
from agts.statistics.items import are_words

Group = tuple[str, ...]
_NOTHING = np.zeros(0, np.int32)


class TextPart(NamedTuple):
    """A text, or the part of it that is in one group or one batch."""

    text: str
    group: Group | None
    """Its value of each field that the texts are grouped by; None if `--where` leaves it out."""
    meta: Meta
    tokens: int
    sums: tuple[int, ...] = ()
    """Any other totals that the task keeps, such as its number of sentences."""
    is_wordless: bool = False
    """Whether it is an empty file or an empty answer, whose id another text may share."""


class Counts(NamedTuple):
    """The items of some parts of texts. Part i has `sizes[i]` entries, after those before it."""

    parts: list[TextPart]
    sizes: Ints
    item: Ints
    """By entry: its place in `names`."""
    uses: Ints | None
    """By entry: how often its part has the item. None if the entries are the tokens, in order."""
    names: Sequence[str]
    """No two are equal."""

    @classmethod
    def of(cls, parts: list[TextPart], part: Ints, items: Column) -> "Counts":
        """Count some occurrences, given the part and the item of each."""
        kinds = max(len(items.values), 1)
        limit = len(parts) * kinds
        keys = part.astype(np.min_scalar_type(-max(limit, 1 << 16)))
        keys *= kinds
        keys += items.codes
        if limit <= len(keys):
            count = np.bincount(keys, minlength=limit)
            keys = count.nonzero()[0]
            count = count.take(keys)
        else:
            keys, count = np.unique(keys, return_counts=True)
        sizes = sizes_of(keys.searchsorted(np.arange(len(parts) + 1) * kinds))
        item = keys - (np.arange(len(parts)) * kinds).repeat(sizes)
        return cls(parts, sizes, item.astype(np.int32), count, items.values)

    @classmethod
    def without_items(cls, parts: list[TextPart]) -> "Counts":
        return cls(parts, np.zeros(len(parts), np.intp), _NOTHING, _NOTHING, ())

    def some(self, start: int, end: int) -> "Counts":
        """Return the counts of the parts from `start` up to `end`."""
        first = int(self.sizes[:start].sum())
        entries = slice(first, first + int(self.sizes[start:end].sum()))
        count = None if self.uses is None else self.uses[entries]
        parts = self.parts[start:end]
        return Counts(parts, self.sizes[start:end], self.item[entries], count, self.names)

    def tidied(self) -> "Counts":
        """Return the same counts without the names that they do not use, to be sent elsewhere."""
        used, item = np.unique(self.item, return_inverse=True)
        return self._replace(item=item.astype(np.int32), names=Column(self.names, used).strings())


def joined(lots: Sequence[Counts]) -> Counts:
    """Join counts that share their names, and make one of the parts of each text and group."""
    parts: list[TextPart] = []
    places: dict[tuple[str, Group | None], int] = {}
    numbers = []
    for part in chain.from_iterable(lot.parts for lot in lots):
        at = len(parts) if part.is_wordless else places.setdefault(part[:2], len(parts))
        numbers.append(at)
        if at == len(parts):
            parts.append(part)
        else:
            sums = tuple(map(sum, zip(parts[at].sums, part.sums, strict=True)))
            parts[at] = parts[at]._replace(tokens=parts[at].tokens + part.tokens, sums=sums)
    if len(lots) == 1 and len(parts) == len(numbers):
        return lots[0]
    names, number = lots[0].names, np.array(numbers, np.intp)
    sizes = np.concatenate([lot.sizes for lot in lots])
    item = np.concatenate([lot.item for lot in lots])
    if any(lot.uses is None for lot in lots):
        if (number[1:] < number[:-1]).any():
            order = number.argsort(kind="stable")
            item = item.take(ranges(offsets_of(sizes).take(order), sizes.take(order))[0])
        return Counts(parts, np.bincount(number, sizes).astype(np.intp), item, None, names)
    count = np.concatenate([cast(Ints, lot.uses) for lot in lots])
    if len(parts) < len(numbers):
        kinds = max(len(names), 1)
        keys, place = distinct((number * kinds).repeat(sizes) + item, len(parts) * kinds)
        sizes = sizes_of(keys.searchsorted(np.arange(len(parts) + 1) * kinds))
        item, count = (keys % kinds).astype(np.int32), np.bincount(place, count).astype(np.intp)
    return Counts(parts, sizes, item, count, names)


class SentenceRuns:
    """A batch as runs of sentences, each within one text and one group."""

    def __init__(
        self, tagged: Tagged, where: Where, by: Sequence[str], counts_punctuation: bool = True
    ) -> None:
        batch = tagged.batch
        first, self.is_kept, self._labels = _runs(batch, where, by)
        self.sentence_offsets = np.append(first, len(batch.number))
        self.offsets = batch.words.token_offsets.take(self.sentence_offsets)
        """By run, and one more: its first token."""
        self.sizes = sizes_of(self.offsets)
        self.is_counted = None if self.is_kept.all() else self.is_kept.repeat(self.sizes)
        """By token. None if all are."""
        if not counts_punctuation:
            is_word = are_words(tagged)
            self.is_counted = is_word if self.is_counted is None else is_word & self.is_counted
        self.tokens = self.sizes if self.is_counted is None else self.totals(self.is_counted)
        """By run: how many of its tokens count."""

    def totals(self, by_token: Ints | Bools) -> Ints:
        """Return the sum of some values for each run."""
        totals: Ints = np.add.reduceat(by_token, self.offsets[:-1], dtype=np.intp)
        return totals

    def run_of(self, tokens: Ints) -> Ints:
        """Return the run of each of some tokens, which are in order."""
        return np.arange(len(self.sizes)).repeat(sizes_of(tokens.searchsorted(self.offsets)))

    def counted(self, by_token: Ints) -> Ints:
        """Return the values of the tokens that count."""
        return by_token if self.is_counted is None else by_token.compress(self.is_counted)

    def parts(self, tokens: Ints | None = None, sums: Sequence[Ints] = ()) -> list[TextPart]:
        """Return a part for each run: by default, with its tokens that count."""
        sizes = (self.tokens if tokens is None else tokens).tolist()
        others = zip(*(each.tolist() for each in sums), strict=True) if sums else repeat(())
        return list(map(TextPart, *self._labels, sizes, others))


def interleaved(series: Sequence[tuple[str, list[TextPart]]]) -> list[TextPart]:
    """Give each run a part in each of several named series, whose name ends the part's group."""
    return [
        part if part.group is None else part._replace(group=(*part.group, name))
        for parts in zip(*(parts for _, parts in series), strict=True)
        for (name, _), part in zip(series, parts, strict=True)
    ]


def wordless_parts(
    texts: Sequence[tuple[str, Meta]], where: Where, by: Sequence[str]
) -> list[TextPart]:
    """Return a part for each of some texts without words, given their ids and fields."""
    ids, metas = zip(*texts, strict=True)
    number = np.arange(len(ids))
    # Selection reads only these of a batch, so each text stands as one sentence.
    fields = {"text_id": Column(ids, number), "text_meta": metas, "sentence_meta": None}
    labels = _runs(cast(Batch, SimpleNamespace(number=number, **fields)), where, by)[2]
    return [TextPart(*label, 0, is_wordless=True) for label in zip(*labels, strict=True)]


def _runs(
    batch: Batch, where: Where, by: Sequence[str]
) -> tuple[Ints, Bools, tuple[list[str], list[Group | None], list[Meta]]]:
    """Return each run's first sentence, whether it is kept, and its text, group and fields."""
    is_kept = where.sentences(batch)
    columns = [batch.text_id, *(field_values(batch, field) for field in by)]
    opens = np.zeros(len(is_kept), np.bool_)
    for codes in (is_kept, *(column.codes for column in columns)):
        opens[1:] |= codes[1:] != codes[:-1]
    opens[:1] = True
    first = opens.nonzero()[0]
    is_kept, meta = is_kept.take(first), batch.text_meta
    texts, *values = (column.take(first).strings() for column in columns)
    pairs = zip(is_kept.tolist(), zip(*values, strict=True) if by else repeat(()), strict=False)
    groups = [group if is_wanted else None for is_wanted, group in pairs]
    return first, is_kept, (texts, groups, [meta[at] if meta else {} for at in first.tolist()])
