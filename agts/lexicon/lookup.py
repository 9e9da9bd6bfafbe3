"""The one fixed order in which a word's possible tags are looked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

from agts.core.entry import Entry, Reading, Relatives
from agts.core.spelling import plain
from agts.core.tagset import Tag
from agts.lexicon.casing import Casing
from agts.lexicon.guess import Guesser, blend
from agts.lexicon.shapes import is_punctuation, shape_keys
from agts.lexicon.variants import Variant
from agts.lexicon.wordlist import Wordlist, WordSource

USER_STEP = "user wordlist"

# Where capitals cannot be believed, a spelling that is not listed counts for this many uses.
UNLISTED_NAME = {Casing.INITIAL: 0.3, Casing.TITLE: 0.7, Casing.UPPER: 0.2, Casing.LOWER: 0.0}
UNLISTED_WORD = {Casing.INITIAL: 0.2, Casing.TITLE: 0.3, Casing.UPPER: 0.3, Casing.LOWER: 0.7}
ATTESTED = 3
"""An unlisted word counts for this many times more if it has a clue besides its ending."""
_LEAST_SHARE_OF_KIND = 0.02


@dataclass
class Lexicon:
    guesser: Guesser
    overlays: Sequence[Wordlist] = ()
    """The user's wordlists. Of two that hold a word, the later wins."""

    def variant(self, form: str) -> Variant | None:
        """Return what variants.txt makes of a form, unless the user's lists have the word."""
        found = self.guesser.variants.find(form, self._uses_as)
        spellings = _spellings(plain(form), Casing.UPPER) if found else ()
        is_own = any(overlay.get(each) for overlay in self.overlays for each in spellings)
        return None if is_own else found

    def standard(self, form: str) -> str:
        """Return the word that a form is looked up as: `has` for `hath`."""
        found = self.variant(form)
        return found.standard if found else plain(form)

    def read(self, form: str, casing: Casing = Casing.NORMAL) -> tuple[str, Reading]:
        """Return the word that a form is looked up as, and its tags: verbs alone for `runneth`."""
        found = self.variant(form)
        word = found.standard if found else plain(form)
        reading = self.lookup(word, casing)
        if found and found.kinds:
            tags, shares = self.guesser.tagset.tags, reading.entry.shares
            if kept := {tag: shares[tag] for tag in shares if tags[tag].kind in found.kinds}:
                parts = [(Entry.of(kept), *part[1:]) for part in reading.parts]
                reading = reading._replace(parts=parts)
        return word, reading

    def for_lemma(self, form: str) -> str:
        """Return the word whose lemma a form has: `has` for `hath`, but `colour` for `colour`."""
        found = self.variant(form)
        return found.standard if found and found.gives_lemma else plain(form)

    def is_elided(self, word: str) -> bool:
        """Whether the apostrophe stands for a letter: in `lock'd`, but not `Bill'd` or `thin'`."""
        guesser, (host, _, rest) = self.guesser, word.partition("'")
        name = guesser.listed(host) if host.istitle() else None
        is_name = name and guesser.tagset.tags[name.likeliest].kind == "name"
        if is_name or (not rest and guesser.wider.get(host.lower())):
            return False
        found = guesser.variants.find(word, self._uses_as)
        return found is not None and found.is_known

    def usual_tags(self, word: str, is_first: bool) -> list[Tag]:
        """Return a word's common tags, likeliest first. It `is_first` in its sentence, or not."""
        casing = Casing.INITIAL if is_first and word[0].isupper() else Casing.NORMAL
        entry = self.read(word, casing)[1].entry
        return [self.guesser.tagset.tags[tag] for tag in entry.common_tags()]

    def uses(self, word: str) -> float:
        """Return how often a word, or else its stem, is listed; 0 if neither is."""
        entry = self._of_word_or_stem(self.standard(word))
        return entry.uses if entry else 0.0

    def _of_word_or_stem(self, word: str) -> Entry | None:
        listed = self.guesser.listed
        inflection = self.guesser.stems.inflection(word, listed)
        return listed(word) or (inflection and listed(inflection.stem))

    def _uses_as(self, word: str, kinds: Sequence[str]) -> float:
        """How often the word, or else its stem, is listed with tags of these kinds."""
        if not (entry := self._of_word_or_stem(word)):
            return 0.0
        tags = self.guesser.tagset.tags
        share = sum(share for tag, share in entry.shares.items() if tags[tag].kind in kinds)
        return share * entry.uses if share >= _LEAST_SHARE_OF_KIND else 0.0

    def lookup(self, word: str, casing: Casing = Casing.NORMAL) -> Reading:
        """Return the possible tags of a word that has been through `standard`."""
        guesser = self.guesser
        spellings = _spellings(word, casing) if casing else (word,)
        for overlay in reversed(self.overlays):
            # A user's `US` or `Bill` does not take over `us` or `bill` in text without capitals.
            is_ordinary = casing == Casing.LOWER and guesser.special.get(word)
            for spelling in (word,) if is_ordinary else spellings:
                if found := _listed(overlay, spelling, USER_STEP):
                    return found
        if keys := shape_keys(word):
            return self._non_word(word, keys, spellings)
        if casing:
            return self._in_any_case(word, spellings, casing)
        if found := _listed(guesser.special, word, "wordlist"):
            return found
        return guesser.uncapitalised(word) if word == word.lower() else guesser.capitalised(word)

    def relatives(self, word: str) -> Relatives:
        guesser, lower, capitalised = self.guesser, word.lower(), word.capitalize()
        inflection = guesser.stems.inflection(lower, guesser.listed)
        return Relatives(
            guesser.wider.get(lower) or guesser.wider.get(capitalised),
            inflection.entry if inflection else None,
            guesser.special.get(capitalised if word == lower else lower),
        )

    def _non_word(self, word: str, keys: tuple[str, ...], spellings: Sequence[str]) -> Reading:
        step = "punctuation" if is_punctuation(word) else "non-word"
        listed = self._all_listed(spellings, step) or self._all_listed([word.lower()], step)
        if not listed:
            return self.guesser.non_word(word, keys)
        found = blend(listed)
        # A letter is a word in its own right where it mostly has some other tag than letters do.
        letters = self.guesser.shapes.get(keys[0]) if word.isalpha() else None
        if letters and letters.likeliest != found.entry.likeliest:
            return found._replace(step="wordlist")
        return found

    def _in_any_case(self, word: str, spellings: Sequence[str], casing: Casing) -> Reading:
        """The uses of the ordinary word and of the name, added together."""
        guesser, lower = self.guesser, word.lower()
        readings = self._all_listed(spellings, "wordlist")
        has_word = guesser.special.get(lower) is not None
        has_name = len(readings) > has_word
        if not has_name and UNLISTED_NAME[casing]:
            name = word.capitalize() if casing == Casing.UPPER else word
            guess = guesser.as_name(name) if has_word else guesser.capitalised(name)
            readings.append((guess, UNLISTED_NAME[casing]))
        if not has_word:
            ordinary = guesser.uncapitalised(lower)
            is_attested = len(ordinary.parts) > 1
            readings.append((ordinary, UNLISTED_WORD[casing] * (ATTESTED if is_attested else 1)))
        readings.sort(key=itemgetter(1), reverse=True)
        return blend(readings)

    def _all_listed(self, spellings: Sequence[str], step: str) -> list[tuple[Reading, float]]:
        special = self.guesser.special
        found = [_listed(special, spelling, step) for spelling in spellings]
        return [(reading, reading.uses or 1.0) for reading in found if reading]


def _spellings(word: str, casing: Casing) -> tuple[str, ...]:
    """What a word might have been written as in the middle of an ordinary sentence."""
    if casing <= Casing.TITLE:
        return tuple(dict.fromkeys((word, word.lower())))
    return tuple(dict.fromkeys((word, word.lower(), word.capitalize(), word.upper())))


def _listed(listing: WordSource, word: str, step: str) -> Reading | None:
    entry = listing.get(word)
    return entry and Reading(step, [(entry, 1.0, listing.path, word)], entry.uses)
