"""The one fixed order in which a word's possible tags are looked for."""

from collections.abc import Sequence
from dataclasses import dataclass

from agts.entry import Entry, Reading, Relatives, Source
from agts.lexicon.casing import Casing
from agts.lexicon.guess import Guesser, blend
from agts.lexicon.nonwords import is_punctuation, shape_keys
from agts.lexicon.wordlist import Listing, Wordlist

# Where capitals cannot be believed, a spelling that is not listed counts for this many uses.
_UNLISTED_NAME = {Casing.INITIAL: 0.3, Casing.TITLE: 0.7, Casing.UPPER: 0.2, Casing.LOWER: 0.0}
_UNLISTED_WORD = {Casing.INITIAL: 0.2, Casing.TITLE: 0.3, Casing.UPPER: 0.3, Casing.LOWER: 0.7}


@dataclass
class Lexicon:
    guesser: Guesser
    overlays: Sequence[Wordlist] = ()
    """The user's wordlists. Of two that hold a word, the later wins."""

    def lookup(self, word: str, casing: Casing = Casing.NORMAL) -> Reading:
        """`word` has been through `plain`."""
        spellings = (word,) if casing == Casing.NORMAL else _spellings(word, casing)
        for spelling in spellings if self.overlays else ():
            for overlay in reversed(self.overlays):
                if found := _listed(overlay, spelling, "user wordlist"):
                    return found
        if keys := shape_keys(word):
            return self._non_word(word, keys, spellings)
        if casing == Casing.NORMAL:
            return _listed(self.guesser.special, word, "wordlist") or self.guesser.guess(word)
        return self._in_any_case(word, spellings, casing)

    def relatives(self, word: str) -> Relatives:
        guesser, lower = self.guesser, word.lower()
        inflection = guesser.stems.inflection(lower, guesser.listed)
        return Relatives(
            wider=guesser.wider.get(lower) or guesser.wider.get(word.capitalize()),
            stem=inflection.entry if inflection else None,
            other_case=guesser.special.get(word.capitalize() if word == lower else lower),
        )

    def _non_word(self, word: str, keys: tuple[str, ...], spellings: Sequence[str]) -> Reading:
        step = "punctuation" if is_punctuation(word) else "non-word"
        listed = self._all_listed(spellings, step) or self._all_listed([word.lower()], step)
        if not listed:
            return self.guesser.guess(word)
        found = _merged(listed)
        # A letter is a word in its own right where it mostly has some other tag than letters do.
        letters = self.guesser.shapes.get(keys[0]) if word.isalpha() else None
        if letters and letters.likeliest != found.entry.likeliest:
            return found._replace(step="wordlist")
        return found

    def _in_any_case(self, word: str, spellings: Sequence[str], casing: Casing) -> Reading:
        """The uses of the ordinary word and of the name, added together."""
        guesser, lower = self.guesser, word.lower()
        parts = self._all_listed(spellings, "wordlist")
        listed = {reading.sources[0].key for reading, _ in parts}
        if lower not in listed:
            ordinary = guesser.uncapitalised(lower)
            is_attested = ordinary.step not in ("suffix", "default")
            parts.append((ordinary, _UNLISTED_WORD[casing] * (3 if is_attested else 1)))
        if listed <= {lower} and _UNLISTED_NAME[casing]:
            name = word.capitalize() if casing == Casing.UPPER else word
            guess = guesser.as_name(name) if listed else guesser.capitalised(name)
            parts.append((guess, _UNLISTED_NAME[casing]))
        parts.sort(key=lambda part: -part[1])
        return _merged(parts)

    def _all_listed(self, spellings: Sequence[str], step: str) -> list[tuple[Reading, float]]:
        found = (_listed(self.guesser.special, spelling, step) for spelling in spellings)
        return [(reading, reading.entry.uses or 1.0) for reading in found if reading]


def _spellings(word: str, casing: Casing) -> tuple[str, ...]:
    """What a word might have been written as in the middle of an ordinary sentence."""
    if casing in (Casing.INITIAL, Casing.TITLE):
        return tuple(dict.fromkeys((word, word.lower())))
    return tuple(dict.fromkeys((word, word.lower(), word.capitalize(), word.upper())))


def _listed(listing: Listing, word: str, step: str) -> Reading | None:
    entry = listing.get(word)
    return entry and Reading(entry, step, (Source(listing.path, word),))


def _merged(parts: list[tuple[Reading, float]]) -> Reading:
    if len(parts) == 1:
        return parts[0][0]
    merged = blend(parts)
    uses = sum(reading.entry.uses for reading, _ in parts)
    return merged._replace(entry=Entry(merged.entry.shares, uses))
