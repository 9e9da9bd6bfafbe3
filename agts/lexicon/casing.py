"""How far each token's capitals can be believed. Only its own sentence is consulted."""

from enum import IntEnum

import numpy as np

from agts.arrays import Bools, Ints
from agts.batch import Words


class Casing(IntEnum):
    NORMAL = 0
    INITIAL = 1
    """First in its sentence, or after an opening quotation mark or the like."""
    TITLE = 2
    UPPER = 3
    LOWER = 4


# As plain numbers, which NumPy takes several times faster.
_NORMAL, _INITIAL, _TITLE, _UPPER, _LOWER = map(int, Casing)
# What a spelling looks like.
_UNCASED, _OPENER, _SHORT, _LONG, _CAPITALISED, _LETTER, _CAPITALS = range(_LOOKS := 7)
_OPENERS = frozenset(["“", "‘", '"', "``", "`", "«", "„", ":", "(", "[", ".", "?", "!", "¿", "¡"])
_LONGEST_MINOR_WORD = 3
_SHORTEST_RUN = 3

# By casing and look: the casing under which the word is looked up. A casing is dropped where
# it could not change the answer, so that fewer distinct lookups are made.
_LOOKED_UP_AS = np.zeros((len(Casing), _LOOKS), np.int8)
_LOOKED_UP_AS[Casing.INITIAL, _CAPITALISED:] = Casing.INITIAL
_LOOKED_UP_AS[Casing.TITLE, _CAPITALISED:] = Casing.TITLE
_LOOKED_UP_AS[Casing.UPPER, _CAPITALISED:] = Casing.UPPER
_LOOKED_UP_AS[Casing.LOWER, [_SHORT, _LONG]] = Casing.LOWER


def _look(form: str) -> int:
    if form.islower():
        return _LONG if len(form) > _LONGEST_MINOR_WORD else _SHORT
    if form.isupper():
        return _CAPITALS if len(form) > 1 else _LETTER
    if form in _OPENERS:
        return _OPENER
    return _CAPITALISED if form != form.lower() else _UNCASED


def _of_sentence(
    is_title: bool, short: int, long: int, capitalised: int, letters: int, capitals: int
) -> int:
    """From how many of its words have each look."""
    if not (capitalised or letters or capitals):
        return _LOWER
    if capitals and not (short or long or capitalised):
        return _UPPER
    if (not long and capitalised >= 2 + short) or (is_title and capitalised > 1):
        return _TITLE
    return _NORMAL


def find_casing(words: Words) -> tuple[Ints, Ints]:
    """By token: the casing of the stretch that it is in, and the casing to look it up under."""
    look = np.frombuffer(bytes(map(_look, words.form.values)), np.uint8)[words.form.codes]
    sentence = words.sentence
    counts = np.bincount(sentence * _LOOKS + look, minlength=len(words.is_title) * _LOOKS)
    by_look = counts.reshape(-1, _LOOKS).T[_SHORT:].tolist()
    of_sentence = bytes(map(_of_sentence, words.is_title.tolist(), *by_look))
    casing = np.frombuffer(of_sentence, np.int8)[sentence]

    cased = (look >= _SHORT).nonzero()[0]
    in_sentence = sentence[cased]
    opens = look[cased - 1] == _OPENER
    opens[:1] = True
    opens[1:] |= in_sentence[1:] != in_sentence[:-1]
    initial = cased[opens]
    casing[initial[casing[initial] == _NORMAL]] = _INITIAL
    if any(by_look[_CAPITALS - _SHORT]):
        casing[cased[_in_runs(look[cased] >= _LETTER, in_sentence)]] = _UPPER
    return casing, _LOOKED_UP_AS[casing, look]


def _in_runs(chosen: Bools, sentence: Ints) -> Bools:
    """Which chosen items stand in a long enough run of them, within one sentence."""
    starts = np.ones(len(chosen), np.bool_)
    starts[1:] = (chosen[1:] != chosen[:-1]) | (sentence[1:] != sentence[:-1])
    run = starts.cumsum()
    in_runs: Bools = chosen & (np.bincount(run)[run] >= _SHORTEST_RUN)
    return in_runs
