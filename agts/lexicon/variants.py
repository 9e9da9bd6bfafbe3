"""Words that are looked up as other words: the lines of a model's variants.txt.

    hath = has             a form of the same word, which also gives it its lemma
    colour ~ color         a word that behaves alike, but keeps its own lemma
    -eth = -es verb        an ending, if the result has tags of these kinds; it keeps only those
    £- ~ $-                a beginning
    teeth ~ teeth          an exception to the endings

A word in small letters also stands for itself with capitals.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from agts.core.spelling import CLOSING_SINGLE, plain
from agts.errors import error_at
from agts.files.datafiles import data_lines

CLOSING_QUOTE = "<closing-single-quote>"
"""The key of a ’ or ' that the tokeniser found to close a quotation."""
_SHORTEST_STEM = 2
_LONGEST_ACRONYM = 3

Evidence = Callable[[str, Sequence[str]], float]
"""From a word and some kinds of tag, to how often it is known to be used as one of those."""


class Variant(NamedTuple):
    standard: str
    gives_lemma: bool
    kinds: Sequence[str] = ()
    """The kinds of tag that it can have; with none, any that the standard word has."""
    is_known: bool = True
    """False where an ending was changed without evidence for the result."""


class _Affix(NamedTuple):
    old: str
    new: str
    gives_lemma: bool
    kinds: Sequence[str]


class _Parsed(NamedTuple):
    words: dict[str, tuple[str, bool]]
    endings: list[_Affix]
    beginnings: list[_Affix]


class Variants:
    """The file is parsed when a word is first asked about."""

    def __init__(self, path: str = "variants.txt", text: str = "") -> None:
        self.path, self._text = path, text

    @cached_property
    def _lines(self) -> _Parsed:
        parsed = _Parsed({}, [], [])
        for number, line in data_lines(self._text):
            fields = line.split()
            old, sign, new, *kinds = *fields, *[""] * (3 - len(fields))
            is_ending = old[0] == "-" == new[:1] and len(old) > 1
            if sign not in ("=", "~") or not new or (kinds and not is_ending):
                remedy = "write it like `hath = has`, `colour ~ color` or `-eth = -es verb`"
                raise error_at(self.path, number, f"cannot be read; {remedy}")
            if is_ending:
                parsed.endings.append(_Affix(old[1:], new[1:], sign == "=", kinds))
            elif old[-1] == "-" == new[-1] and len(old) > 1:
                parsed.beginnings.append(_Affix(old[:-1], new[:-1], sign == "=", kinds))
            else:
                parsed.words[CLOSING_SINGLE if old == CLOSING_QUOTE else old] = new, sign == "="
        return parsed

    @cached_property
    def _ends(self) -> tuple[str, ...]:
        return tuple({affix.old for affix in self._lines.endings})

    def suspects(self, forms: Sequence[str], words: Sequence[str]) -> list[int]:
        """Return the places of the few forms that may be variants. `words` are the plain forms."""
        listed, _, beginnings = self._lines
        if not self._text:
            return []
        ends, starts = self._ends, tuple(affix.old for affix in beginnings)
        return [
            at
            for at, (form, lower) in enumerate(zip(forms, map(str.lower, words), strict=True))
            if lower in listed or form in listed or lower.endswith(ends) or lower.startswith(starts)
        ]

    def find(self, form: str, evidence: Evidence) -> Variant | None:
        """Return what a form is looked up as, in the case that it has, or None for itself."""
        listed, endings, beginnings = self._lines
        word = plain(form)
        lower = word.lower()
        is_acronym = word.isupper() and word.isalpha() and len(word) <= _LONGEST_ACRONYM
        if found := listed.get(form) or listed.get(word) or (not is_acronym and listed.get(lower)):
            return None if found[0] in (word, lower) else Variant(_cased(found[0], word), found[1])
        for old, new, gives_lemma, _ in beginnings:
            if word.startswith(old) and word != old:
                return Variant(new + word[len(old) :], gives_lemma)
        if not lower.endswith(self._ends):
            return None
        best, most = None, 0.0
        for old, new, gives_lemma, kinds in endings:
            if lower.endswith(old) and len(lower) >= len(old) + _SHORTEST_STEM:
                result = lower[: -len(old)] + new
                uses = evidence(result, kinds) if kinds else 0.0
                if uses > most or not (kinds or best):
                    best, most = (
                        Variant(_cased(result, word), gives_lemma, kinds, bool(kinds)),
                        uses,
                    )
        return best


def _cased(standard: str, word: str) -> str:
    if word == word.lower():
        return standard
    if word.isupper() and len(word) > 1:
        return standard.upper()
    return standard[:1].upper() + standard[1:]
