"""Filling a lattice: each distinct word is looked up once, and its answer kept as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from threading import Lock
from typing import Any

import numpy as np

from agts.arrays import Column, Growing, Ints, distinct, firsts, spread
from agts.batch import Words
from agts.key_index import ABSENT, KeyIndex
from agts.lattice import Lattice
from agts.lexicon.bulk.lookup import BulkLexicon
from agts.lexicon.casing import Casing, casing_of_looks, looks_of
from agts.lexicon.lookup import USER_STEP, Lexicon
from agts.scoring.traits import Traits
from agts.scoring.weights import Arrays
from agts.spelt import keys_of
from agts.word_rows import RowMaker, Rows

MOST_LEARNED = 200_000
"""After this many words beyond the compiled ones, those words are forgotten."""

_FEW_FORMS, _MOST_MET = 100, 20_000
_NO_ROW = -1
_CASINGS = len(Casing)
_EMPTY: Arrays = {
    "keys": np.zeros(0, np.uint64),
    "steps": np.zeros(0, np.str_),
    # By form, as the index numbers them.
    "look": np.zeros(1, np.uint8),
    "row": np.full((1, _CASINGS), _NO_ROW, np.int32),
    # By row.
    "first": np.zeros(1, np.int32),
    "step": np.zeros(0, np.int16),
    "folded": np.zeros(0, np.uint64),
    "traits": np.zeros((0, len(Traits._fields)), np.uint32),
    # By candidate.
    "tag": np.zeros(0, np.int16),
    "share": np.zeros(0, np.float32),
}
_COLUMNS = list(_EMPTY)[2:]


class Vocabulary:
    """A row for each (word, casing) met so far. Safe to share between threads."""

    def __init__(
        self, lexicon: Lexicon, bulk: BulkLexicon | None = None, compiled: Arrays | None = None
    ) -> None:
        """`bulk` and `compiled` are of the same lists, and only save time."""
        self.lexicon, self._bulk, self._compiled = lexicon, bulk, compiled
        self._maker = RowMaker(lexicon, bulk)
        self._lock = Lock()
        self._start_again()

    def __reduce__(self) -> tuple[Any, ...]:
        return Vocabulary, (self.lexicon, self._bulk, self._compiled)

    def _start_again(self) -> None:
        start = self._compiled or _EMPTY
        self._forms = KeyIndex(start["keys"])
        self._met: dict[str, int] = {}
        self._steps = {step: code for code, step in enumerate(start["steps"].tolist())}
        self._columns = {name: Growing(start[name]) for name in _COLUMNS}
        self._limit = self._columns["step"].size + MOST_LEARNED
        self._was_interrupted = False
        if self._compiled and self._maker.overruled:
            is_overruled = np.isin(start["folded"], keys_of(list(self._maker.overruled)))
            self._columns["row"].items[: len(start["row"])][is_overruled[start["row"]]] = _NO_ROW

    def compile(self, forms: Mapping[Casing, Iterable[str]]) -> Arrays:
        """The rows of these words, to start a vocabulary with."""
        for casing, some in forms.items():
            words = list(dict.fromkeys(some))
            self._rows(words, self._numbers(words), np.arange(len(words)) * _CASINGS + casing)
        columns = {name: each.items[: each.size] for name, each in self._columns.items()}
        return {"keys": self._forms.keys, "steps": np.array(list(self._steps), np.str_), **columns}

    def lattice(self, words: Words, cutoff: float = 0.0) -> Lattice:
        """Phase 1. A tag with a share under `cutoff` is left out, unless it is the likeliest.

        The user's own entries are kept whole.
        """
        forms, codes = words.form
        with self._lock:
            if self._columns["step"].size > self._limit or self._was_interrupted:
                self._start_again()
            self._was_interrupted = True
            numbers = self._numbers(forms)
            casing, looked_up_as = casing_of_looks(words, self._take("look", numbers).take(codes))
            wanted, entry = distinct(
                codes * np.intp(_CASINGS) + looked_up_as, len(forms) * _CASINGS
            )
            rows = self._rows(forms, numbers, wanted)
            self._was_interrupted = False

            start = self._take("first", rows)
            sizes = self._take("first", rows + 1) - start
            candidates, first, token = spread(start.take(entry), sizes.take(entry))
            tag, share = self._take("tag", candidates), self._take("share", candidates)
            step = Column(list(self._steps), self._take("step", rows).take(entry))
            folded, traits = self._take("folded", rows), self._take("traits", rows)
        if cutoff and len(tag):
            kept = share >= np.minimum(np.maximum.reduceat(share, first[:-1])[token], cutoff)
            if USER_STEP in step.values:
                kept |= (step.codes == step.values.index(USER_STEP))[token]
            first = firsts(np.add.reduceat(kept, first[:-1], dtype=np.intp))
            tag, share = tag[kept], share[kept]
        return Lattice(words, first, entry, step, casing, folded, traits, tag, share)

    def _take(self, column: str, places: Ints) -> Any:
        return self._columns[column].items.take(places, axis=0)

    def _numbers(self, forms: Sequence[str]) -> Ints:
        """By form. A few are found sooner in a dictionary of those that short calls have met."""
        if len(forms) > _FEW_FORMS:
            return self._by_key(forms)
        met = self._met
        if len(met) > _MOST_MET:
            met.clear()
        if others := [form for form in forms if form not in met]:
            met.update(zip(others, self._by_key(others).tolist(), strict=True))
        return np.array([met[form] for form in forms], np.intp)

    def _by_key(self, forms: Sequence[str]) -> Ints:
        keys = keys_of(forms)
        numbers = self._forms.find(keys)
        if len(new := (numbers == ABSENT).nonzero()[0]):
            numbers[new] = self._forms.add(keys[new])
            self._columns["look"].extend(looks_of(Column(forms, new).strings()))
            self._columns["row"].extend(_EMPTY["row"].repeat(len(new), axis=0))
        return numbers

    def _rows(self, forms: Sequence[str], numbers: Ints, wanted: Ints) -> Ints:
        """Each that is wanted is a place among the forms times the casings, plus a casing."""
        form = wanted // _CASINGS
        casing = wanted - form * _CASINGS
        cells, table = numbers.take(form) * _CASINGS + casing, self._columns["row"].items
        rows = table.take(cells)
        if len(new := (rows == _NO_ROW).nonzero()[0]):
            for some, made in self._maker.rows(Column(forms, form[new]).strings(), casing[new]):
                rows[new[some]] = self._add(made)
            table.put(cells[new], rows[new])
        return rows.astype(np.intp)

    def _add(self, rows: Rows) -> Ints:
        columns, steps = self._columns, self._steps
        first_row = columns["step"].size
        codes = np.array([steps.setdefault(step, len(steps)) for step in rows.step.values])
        columns["first"].extend(columns["tag"].size + rows.size.cumsum())
        columns["step"].extend(codes[rows.step.codes])
        for name in ("folded", "traits", "tag", "share"):
            columns[name].extend(getattr(rows, name))
        return np.arange(first_row, columns["step"].size)
