"""What the lines of feats.txt can test about a token: its own word, its neighbours, its subject.

The clues are found from UD classes alone, so they serve any tagset.
"""

from string import ascii_letters, digits
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, offsets_of
from agts.arrays.strings import StringArray, among
from agts.core.batch import Words
from agts.core.spelling import fold
from agts.core.tagset import Tagset

CLUES = {
    "tag": "its tag",
    "upos": "its UD class",
    "word": "its word, in small letters",
    "ending": "its last two letters",
    "shape": "its shape: x, Xx, X (capitals), 0, 0.0",
    "previous": "the word before it",
    "previous_tag": "that word's tag",
    "next": "the word after it",
    "next_tag": "that word's tag",
    "left": "the nearest word before it that is no adverb",
    "left_tag": "that word's tag",
    "far_left_tag": "the tag of the next such word before that",
    "right": "the nearest word after it that is no adverb",
    "right_tag": "that word's tag",
    "verb": "the nearest verb or auxiliary before it",
    "verb_tag": "that word's tag",
    "subject": "the nearest likely subject before it: a pronoun, or else the tag",
    "noun": "the tag of the nearest noun before it",
    "next_noun": "the nearest noun or pronoun after it: a pronoun, or else the tag",
    "last": "the last word of its sentence",
}

_SHAPES = bytes.maketrans(f"{ascii_letters}{digits}".encode(), b"x" * 26 + b"X" * 26 + b"0" * 10)
_SMALL = bytes(range(256)).lower()
_FOLDED_OTHERWISE = among("`'") | (np.arange(256) > 127)
_JOINED = "+"
"""Marks a subject of several parts, as `+NNP` for the end of `Ann and Lee`."""


class Clues(NamedTuple):
    values: StringArray
    sources: list[tuple[Ints, Ints | None]]
    """In the order of CLUES: the value that each token lends, and whose it takes if not its own."""

    def codes(self, clue: int, tokens: Ints) -> Ints:
        """Return one clue of some tokens, as places in `values`. 0 is no value."""
        lent, lender = self.sources[clue]
        return lent.take(tokens if lender is None else lender.take(tokens))

    def table(self) -> Ints:
        """Return all the `codes`, by clue and token."""
        tokens = np.arange(len(self.sources[0][0]) - 1)
        return np.stack([self.codes(clue, tokens) for clue in range(len(CLUES))])


class _Sentences:
    """Finds tokens from other tokens. The place after the last token stands for none."""

    def __init__(self, words: Words, upos: Column) -> None:
        self.none = len(words)
        self.places = np.arange(self.none + 1)
        self._upos = upos
        self._start = np.append(words.token_offsets.take(words.sentence), self.none)
        self.end = np.append(words.token_offsets.take(words.sentence + 1), self.none)

    def having(self, *classes: str) -> Bools:
        """Return whether each place has one of these UD classes."""
        values, codes = self._upos
        return np.append(np.array([value in classes for value in values]).take(codes), False)

    def before(self, is_stop: Bools) -> Ints:
        """Return, for each place, the nearest stop before it in its sentence."""
        found = np.append(-1, is_stop.nonzero()[0]).take(offsets_of(is_stop)[:-1])
        return self.within(found)

    def after(self, is_stop: Bools) -> Ints:
        """Return, for each place, the nearest stop after it in its sentence."""
        found = np.append(is_stop.nonzero()[0], self.none).take(offsets_of(is_stop)[1:])
        return self.within(found)

    def within(self, found: Ints) -> Ints:
        """Return, for each place, the place found from it if that is in its sentence."""
        is_outside = (found < self._start) | (found >= self.end)
        return np.clip(found, is_outside * self.none, self.none)


def _folded(forms: StringArray) -> StringArray:
    odd = forms.holding(_FOLDED_OTHERWISE).nonzero()[0]
    return forms.translated(_SMALL).replaced(odd, list(map(fold, forms.strings(odd))))


def _endings(words: StringArray) -> StringArray:
    start = np.maximum(words.end - 2, words.start)
    endings = StringArray(words.codes, start, words.end).take(np.arange(len(words)))
    odd = words.beyond_ascii
    return endings.replaced(odd, [word[-2:] for word in words.strings(odd)])


def _shapes(forms: StringArray) -> StringArray:
    """Shorten each run of small letters to `x`, of capitals to `XX` and of digits to `0`."""
    codes = forms.translated(_SHAPES).codes
    repeats = np.append(False, codes[1:] == codes[:-1])
    is_surplus = repeats & ((codes == ord("x")) | (codes == ord("0")))
    is_surplus[1:] |= repeats[1:] & repeats[:-1] & (codes[1:] == ord("X"))
    place = offsets_of(~is_surplus)
    return StringArray(codes.compress(~is_surplus), place.take(forms.start), place.take(forms.end))


def clues_of(words: Words, tagset: Tagset, own_tag: Ints, upos: Column) -> Clues:
    """Every clue of every token, given the model's own tags and the UD classes."""
    values = [StringArray.of([""])]

    def pooled(strings: StringArray, codes: Ints) -> Ints:
        first = sum(map(len, values))
        values.append(strings)
        return np.append(codes + np.intp(first), 0)

    forms, form = StringArray.of(words.form.values), words.form.codes
    small = _folded(forms)
    word, tag = pooled(small, form), pooled(StringArray.of(tagset.names), own_tag)
    joined = pooled(StringArray.of(tagset.names, _JOINED), own_tag)

    text = _Sentences(words, upos)
    previous, following = text.within(text.places - 1), text.within(text.places + 1)
    kinds = [each.kind for each in tagset.tags]
    is_adverb = np.append(np.isin(kinds, ["adverb"]).take(own_tag), False)
    is_adverb |= text.having("ADV")
    is_verb = text.having("VERB", "AUX")
    left, right, verb = text.before(~is_adverb), text.after(~is_adverb), text.before(is_verb)

    is_pronoun, is_noun = text.having("PRON"), text.having("NOUN", "PROPN")
    in_phrase = text.having("DET", "ADJ", "NUM", "NOUN", "PROPN")
    modifies = text.having("ADJ", "NOUN", "PROPN").take(following)
    is_head = (is_noun & ~is_noun.take(following)) | (
        text.having("PRON", "NUM") & (~modifies | is_verb.take(following))
    )
    in_phrase |= is_pronoun & ~is_head
    outside = np.where(is_pronoun, previous, text.before(~in_phrase))
    is_joined = text.having("CCONJ").take(outside) & is_head.take(previous.take(outside))
    is_object = text.having("ADP").take(outside)
    is_object |= is_verb.take(outside) & ~is_verb.take(right)
    is_object |= is_joined & ~is_verb.take(right)
    head = np.where(is_pronoun, word, np.where(is_joined, joined, tag))

    found = {
        "tag": (tag, None),
        "upos": (pooled(StringArray.of(upos.values), upos.codes), None),
        "word": (word, None),
        "ending": (pooled(_endings(small), form), None),
        "shape": (pooled(_shapes(forms), form), None),
        "previous": (word, previous),
        "previous_tag": (tag, previous),
        "next": (word, following),
        "next_tag": (tag, following),
        "left": (word, left),
        "left_tag": (tag, left),
        "far_left_tag": (tag, left.take(left)),
        "right": (word, right),
        "right_tag": (tag, right),
        "verb": (word, verb),
        "verb_tag": (tag, verb),
        "subject": (head, text.before(is_head & ~is_object)),
        "noun": (tag, text.before(is_noun)),
        "next_noun": (head, text.after(is_head)),
        "last": (word, text.end - 1),
    }
    return Clues(StringArray.end_to_end(values), [found[name] for name in CLUES])
