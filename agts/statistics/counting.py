"""Counting tags, words or the matches of queries in a tagged batch, text by text."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, distinct
from agts.core.batch import Batch, Meta, Tagged
from agts.formats.write.cells import words
from agts.searching.attributes import column_of
from agts.searching.matching import QueryMatcher
from agts.searching.selection import Where, field_values
from agts.tokenise.damage import as_meant

QUERY = "query"
COUNTABLE = ("tag", "upos", "lemma", "word")


class Counts(NamedTuple):
    """What one batch holds of one text, or of the part of it that is in one group."""

    text: str
    group: tuple[str, ...]
    """Its value of each field in `Count.by`."""
    meta: Meta
    tokens: int
    items: dict[str, int]


class Count(NamedTuple):
    """What to count, and where. It can be pickled, or shared between threads."""

    of: str = "tag"
    """One of COUNTABLE, or QUERY for the matches of `queries`."""
    queries: Mapping[str, QueryMatcher] = {}
    by: tuple[str, ...] = ()
    where: Where = Where()
    keeps_case: bool = False
    counts_punctuation: bool = True
    """Whether a token with no letter or digit counts, as an item and among the tokens."""

    @property
    def matchers(self) -> list[QueryMatcher]:
        return list(self.queries.values())

    def counts(self, tagged: Tagged) -> list[Counts]:
        """Return the counts in a batch, in the order of its texts."""
        return list(map(Counts._make, zip(*self.find(tagged)[1], strict=True)))

    def find(self, tagged: Tagged) -> tuple[Ints, Sequence[list[Any]]]:
        """Return the token of the batch where each `Counts` begins, and a list for each field."""
        batch = tagged.batch
        keys, first_sentence, owner_of_sentence = self._owners(batch)
        if not keys:
            return first_sentence, []
        owner = owner_of_sentence.take(batch.words.sentence)
        is_counted = owner >= 0
        if not self.counts_punctuation:
            is_counted &= _is_word(words(batch))
        tokens = np.bincount(owner.compress(is_counted), minlength=len(keys)).tolist()
        if self.of == QUERY:
            item, item_owner = self._matches(tagged, owner)
        else:
            values, codes = self._column(tagged)
            item, item_owner = Column(values, codes[is_counted]), owner[is_counted]
        meta = batch.text_meta
        metas: list[Meta] = [meta[at] if meta else {} for at in first_sentence.tolist()]
        texts, groups = [key[0] for key in keys], [key[1:] for key in keys]
        fields = texts, groups, metas, tokens, _tallied(item, item_owner, len(keys))
        return batch.words.token_offsets.take(first_sentence), fields

    def _owners(self, batch: Batch) -> tuple[list[tuple[str, ...]], Ints, Ints]:
        """Number the distinct pairs of text and group.

        Return the pairs, the first sentence of each, and each sentence's number: -1 if left out.
        """
        kept = self.where.sentences(batch).nonzero()[0]
        columns = [batch.text_id, *(field_values(batch, field) for field in self.by)]
        keys = zip(
            *(Column(each.values, each.codes[kept]).strings() for each in columns), strict=True
        )
        numbers: dict[tuple[str, ...], int] = {}
        owner = np.full(len(batch.number), -1, np.intp)
        owner[kept] = [numbers.setdefault(key, len(numbers)) for key in keys]
        return list(numbers), kept.take(np.unique(owner[kept], return_index=True)[1]), owner

    def _column(self, tagged: Tagged) -> Column:
        """Return each token's item. No two of the column's values are equal."""
        column = column_of(tagged, self.of)
        if self.of == "word":
            column = column.map(
                as_meant if self.keeps_case else lambda word: as_meant(word).lower()
            )
        merged = Column.of(column.values)
        return Column(merged.values, merged.codes.take(column.codes))

    def _matches(self, tagged: Tagged, owner: Ints) -> tuple[Column, Ints]:
        """Return the name of each match's query, and the match's owner."""
        owners = [owner.take(matcher.matches(tagged).start) for matcher in self.matchers]
        owners = [each.compress(each >= 0) for each in owners]
        query = np.arange(len(owners)).repeat(list(map(len, owners)))
        return Column(list(self.queries), query), np.concatenate(owners)


def _is_word(column: Column) -> Bools:
    is_word = [any(map(str.isalnum, value)) for value in column.values]
    return np.array(is_word, np.bool_).take(column.codes)


def _tallied(item: Column, owner: Ints, owners: int) -> list[dict[str, int]]:
    """Return, for each owner, how often it has each item."""
    kinds = len(item.values)
    pairs, pair = distinct(owner * kinds + item.codes, owners * kinds)
    names = Column(item.values, pairs % kinds).strings()
    counts = np.bincount(pair, minlength=len(pairs)).tolist()
    bounds = pairwise(pairs.searchsorted(np.arange(owners + 1) * kinds).tolist())
    return [dict(zip(names[start:end], counts[start:end], strict=True)) for start, end in bounds]
