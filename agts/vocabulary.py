"""Filling a lattice: each distinct word is looked up once, and its answer kept as arrays."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from threading import Lock
from typing import Any

import numpy as np

from agts.arrays import Column, Growing, Ints, distinct, firsts, ranges
from agts.batch import Words
from agts.lattice import Lattice
from agts.lexicon.blending import blended
from agts.lexicon.casing import Casing, find_casing
from agts.lexicon.lookup import USER_STEP, Lexicon
from agts.scoring.traits import TraitHasher, Traits
from agts.scoring.weights import Arrays
from agts.text.spelling import plain

MOST_LEARNED = 200_000
"""After this many words beyond the compiled ones, those words are forgotten."""
_LONGEST_KEPT = 200
_WORDS_AT_ONCE = 256


class Vocabulary:
    """A row for each (word, casing) met so far. Safe to share between threads."""

    def __init__(self, lexicon: Lexicon, compiled: Arrays | None = None) -> None:
        self.lexicon = lexicon
        self._compiled = compiled
        self._lock = Lock()
        self._hasher = TraitHasher(lexicon.guesser.tagset)
        self._start_again()

    def __reduce__(self) -> tuple[Any, ...]:
        return Vocabulary, (self.lexicon, self._compiled)

    def _start_again(self) -> None:
        start = self._compiled or {
            "first": np.zeros(1, np.int32),
            "step": np.zeros(0, np.int16),
            "traits": np.zeros((0, len(Traits._fields)), np.uint32),
            "tag": np.zeros(0, np.int16),
            "share": np.zeros(0, np.float32),
        }
        # By row; then by candidate.
        self._first, self._step, self._traits = (
            Growing(start[name]) for name in ("first", "step", "traits")
        )
        self._tag, self._share = Growing(start["tag"]), Growing(start["share"])
        self._steps: dict[str, int] = {}
        self._rows: list[dict[str, int]] = [{} for _ in Casing]
        self._limit = self._step.size + MOST_LEARNED
        if self._compiled:
            self._index_compiled(self._compiled)

    def _index_compiled(self, compiled: Arrays) -> None:
        self._steps = {step: code for code, step in enumerate(compiled["steps"].tolist())}
        overruled = {key.lower() for each in self.lexicon.overlays for key in each.fields}
        start = 0
        for rows, text in zip(self._rows, compiled["forms"].tobytes().split(b"\0"), strict=True):
            forms = text.decode().split("\n") if text else []
            rows.update(zip(forms, range(start, start + len(forms)), strict=True))
            start += len(forms)
            for form in forms if overruled else ():
                if form.lower() in overruled:
                    del rows[form]

    @classmethod
    def compile(cls, lexicon: Lexicon, forms: dict[Casing, Iterable[str]]) -> Arrays:
        """The rows of these words, to start a vocabulary with."""
        table = cls(lexicon)
        texts = []
        for casing in Casing:
            safe = [form for form in dict.fromkeys(forms[casing]) if form.isprintable()]
            table._add(safe, [casing] * len(safe))
            texts.append("\n".join(safe))
        columns = {
            "first": table._first,
            "step": table._step,
            "traits": table._traits,
            "tag": table._tag,
            "share": table._share,
        }
        return {
            "forms": np.frombuffer("\0".join(texts).encode(), np.uint8),
            "steps": np.array(list(table._steps)),
            **{name: column.items[: column.size] for name, column in columns.items()},
        }

    def lattice(self, words: Words, cutoff: float = 0.0) -> Lattice:
        """Phase 1. A tag with a share under `cutoff` is left out, unless it is the likeliest.

        The user's own entries are kept whole.
        """
        casing, looked_up_as = find_casing(words)
        forms = words.form.values
        unusual = looked_up_as.nonzero()[0]
        keys: Ints = words.form.codes.astype(np.intp)
        keys[unusual] += looked_up_as[unusual] * np.intp(len(forms))
        keys, key_of_token = distinct(keys, len(forms) * len(Casing))
        with self._lock:
            if self._step.size > self._limit:
                self._start_again()
            row = self._find_rows(forms, keys)[key_of_token]
            start = self._first.items[row]
            candidates, first = ranges(start, self._first.items[row + 1] - start)
            tag, share = self._tag.items[candidates], self._share.items[candidates]
            step = Column(list(self._steps), self._step.items[row])
            traits = self._traits.items.take(row, axis=0)
        if cutoff and len(tag):
            likeliest = np.maximum.reduceat(share, first[:-1]).repeat(np.diff(first))
            kept = share >= np.minimum(likeliest, cutoff)
            if USER_STEP in step.values:
                kept |= (step.codes == step.values.index(USER_STEP)).repeat(np.diff(first))
            first = firsts(np.add.reduceat(kept, first[:-1], dtype=np.intp))
            tag, share = tag[kept], share[kept]
        return Lattice(words, first, key_of_token, step, casing, traits, tag, share)

    def _find_rows(self, forms: Sequence[str], keys: Ints) -> Ints:
        """A key is `casing * len(forms) + form`, and they are in order."""
        casings, codes = np.divmod(keys, max(len(forms), 1))
        wanted = list(map(forms.__getitem__, codes.tolist()))
        in_casing = map(self._rows.__getitem__, casings.tolist())
        rows = np.fromiter(map(dict.get, in_casing, wanted, repeat(-1)), np.intp, len(wanted))
        new = (rows < 0).nonzero()[0]
        if len(new):
            rows[new] = np.arange(self._step.size, self._step.size + len(new))
            new_casings = [_CASINGS[casing] for casing in casings[new].tolist()]
            self._add([wanted[key] for key in new.tolist()], new_casings)
        return rows

    def _add(self, forms: Sequence[str], casings: Sequence[Casing]) -> None:
        for start in range(0, len(forms), _WORDS_AT_ONCE):
            some = slice(start, start + _WORDS_AT_ONCE)
            self._add_some(forms[some], casings[some])

    def _add_some(self, forms: Sequence[str], casings: Sequence[Casing]) -> None:
        lexicon, steps, first_row = self.lexicon, self._steps, self._step.size
        words = list(map(plain, forms))
        readings = list(map(lexicon.lookup, words, casings))
        shares = blended(readings, len(lexicon.guesser.tagset))
        traits = self._hasher.hashes(words, readings, list(map(lexicon.relatives, words)), shares)
        word, tag = shares.nonzero()
        self._first.extend(self._tag.size + np.bincount(word).cumsum())
        self._step.extend([steps.setdefault(reading.step, len(steps)) for reading in readings])
        self._traits.extend(traits)
        self._tag.extend(tag)
        self._share.extend(shares[word, tag])
        for row, (form, casing) in enumerate(zip(forms, casings, strict=True), first_row):
            if len(form) <= _LONGEST_KEPT:
                self._rows[casing][form] = row


_CASINGS = list(Casing)
