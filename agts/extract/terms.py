"""Counting the index terms of a batch: lemmas with their class, and noun phrases."""

import json
from collections import Counter
from collections.abc import Callable, Collection, Iterator

import numpy as np

from agts.annotate.chunker.patterns import without_genitive
from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, distinct, group_of
from agts.core.batch import Tagged
from agts.formats.write.cells import space_after
from agts.formats.write.writer import Writer

PHRASE = "NP"
"""The class of a noun phrase. The others are those of Universal Dependencies."""


class TermCounts(Writer):
    """Each batch is one line of JSON: a list of text, term, class and count."""

    def __init__(self, classes: Collection[str], by_text: bool) -> None:
        self.classes, self.needs_unique_ids = classes, by_text

    def body(self, tagged: Tagged) -> str:
        batch = tagged.batch
        text = batch.text_id.codes[group_of(batch.words.token_offsets)]
        counts = Counter(_phrases(tagged, text) if PHRASE in self.classes else ())
        for key, count in _lemmas(tagged, text, self.classes):
            counts[key] += count
        names = batch.text_id.values
        rows = sorted(counts.items(), key=lambda row: row[0][0])
        return json.dumps([(names[code], *term, count) for (code, *term), count in rows])


_Key = tuple[int, str, str]


def _passes(column: Column, test: Callable[[str], bool]) -> Bools:
    return np.array(list(map(test, column.values)), np.bool_).take(column.codes)


def _in_phrase(mark: str) -> bool:
    return mark.startswith(("B", "I"))


def _lemmas(tagged: Tagged, text: Ints, classes: Collection[str]) -> Iterator[tuple[_Key, int]]:
    lemma, upos = tagged.lemma, tagged.upos
    wanted = _passes(upos, classes.__contains__)
    shape = (len(tagged.batch.text_id.values), len(lemma.values), len(upos.values))
    cells = np.ravel_multi_index((text[wanted], lemma.codes[wanted], upos.codes[wanted]), shape)
    keys, place = distinct(cells, shape[0] * shape[1] * shape[2])
    columns = (*np.unravel_index(keys, shape), np.bincount(place, minlength=len(keys)))
    for code, word, word_class, count in zip(*(each.tolist() for each in columns), strict=True):
        yield (code, lemma.values[word], upos.values[word_class]), count


def _phrases(tagged: Tagged, text: Ints) -> Iterator[_Key]:
    """A name stays as written. Otherwise the last word is its lemma, and capitals are dropped."""
    marks = tagged.layers["term"]
    begins = _passes(marks, lambda mark: mark.startswith("B"))
    inside = _passes(marks, _in_phrase).nonzero()[0]
    form, lemma = (
        Column(column.values, column.codes[inside])
        for column in (tagged.batch.words.form, tagged.lemma)
    )
    as_written = form.strings()
    lowered = form.combine(lemma, _lowered).strings()
    gaps = np.where(space_after(tagged.batch)[inside], " ", "").tolist()
    bounds = [*begins[inside].nonzero()[0].tolist(), len(inside)]
    for code, start, end in zip(text[begins].tolist(), bounds, bounds[1:], strict=False):
        head = as_written[end - 1]
        is_name = head[:1].isupper() and not head.isupper()
        head = without_genitive(head) if is_name else lemma.at(end - 1)
        words = (lowered if head.islower() else as_written)[start : end - 1]
        yield code, "".join(map(str.__add__, words, gaps[start : end - 1])) + head, PHRASE


def _lowered(word: str, lemma: str) -> str:
    return word.lower() if lemma.islower() else word
