"""Possible tags for a word that the special wordlist does not hold."""

from dataclasses import dataclass

from agts.entry import Entry, Reading, Source, mix
from agts.lexicon.nonwords import is_punctuation, shape_keys
from agts.lexicon.stems import Stems
from agts.lexicon.wordlist import Listing, Wordlist
from agts.tagset import Tagset

DEFAULT = "<default>"
CAPITALISED = "<capitalised>"
ALL_CAPITALS = "<capitals>"
SHORTEST_STEM = 3
_LONGEST_AFFIX = 12
_LONGEST_COMPOUND = 60
# How much an ending weighs beside the clues that come from a listed word, which together weigh 1.
_ENDING_WEIGHT = 0.4


@dataclass
class Guesser:
    tagset: Tagset
    special: Listing
    wider: Listing
    prefixes: Wordlist
    suffixes: Wordlist
    capitals: Wordlist
    shapes: Wordlist
    stems: Stems

    def __post_init__(self) -> None:
        self._prefix_sizes = sorted({len(key) for key in self.prefixes.fields}, reverse=True)
        self._prefix_starts = {key[:2] for key in self.prefixes.fields}
        self._suffix_size = max(map(len, [*self.suffixes.fields, *self.capitals.fields, "-"])) - 1

    def listed(self, word: str) -> Entry | None:
        return self.special.get(word) or self.wider.get(word)

    def guess(self, word: str) -> Reading:
        if keys := shape_keys(word):
            return self._non_word(word, keys)
        return self.uncapitalised(word) if word == word.lower() else self.capitalised(word)

    def uncapitalised(self, word: str) -> Reading:
        """The first clue that there is names the step; the others and the ending join it."""
        ending = self.ending(word)
        clues = self._clues(word)
        if not clues:
            return ending
        return blend([*((clue, 1 / len(clues)) for clue in clues), (ending, _ENDING_WEIGHT)])

    def capitalised(self, word: str) -> Reading:
        """A word whose capitals mean something: most likely a name."""
        lower = word.lower()
        parts = [(self.as_name(word), 1.0)]
        if name := _line(self.wider, word, "wider"):
            parts.append((name, 1.0))
        if (ordinary := _line(self.special, lower, "wordlist")) is not None:
            parts.append((ordinary, 0.7))
            key = f"<capitalised:{self.tagset.names[ordinary.entry.likeliest]}>"
            if changed := _line(self.shapes, key, "capitals"):
                parts[0] = (parts[0][0], 0.15)
                parts.append((changed, 1.0))
        else:
            parts += [(clue, 0.5) for clue in self._clues(lower)[:2]]
            if word.isupper() and (name := _line(self.special, word.capitalize(), "wordlist")):
                parts.append((name, 1.0))
        return blend(parts)

    def as_name(self, word: str) -> Reading:
        """By its capitals and its ending alone."""
        if word.isupper() and (found := _line(self.shapes, ALL_CAPITALS, "capitals")):
            return found
        found = self._longest_suffix(self.capitals, word.lower(), "capitals")
        found = found or _line(self.shapes, CAPITALISED, "capitals")
        return found or self.ending(word.lower())

    def ending(self, word: str) -> Reading:
        return self._longest_suffix(self.suffixes, word, "suffix") or self._default()

    def compound_keys(self, word: str) -> tuple[str, ...]:
        """A hyphenated word's keys in shapes.txt: the likeliest tags of its outer parts."""
        first, *others = word.lower().split("-")
        if not (first and others and others[-1].isalpha()) or len(word) > _LONGEST_COMPOUND:
            return ()
        first, last = (self.tagset.names[self._part(p).likeliest] for p in (first, others[-1]))
        return f"<compound:{first}+{last}>", f"<compound:{last}>"

    def _part(self, part: str) -> Entry:
        return self.special.get(part) or self.guess(part).entry

    def _clues(self, word: str) -> list[Reading]:
        clues = (
            self._without_prefix(word),
            _line(self.wider, word, "wider"),
            self._from_stem(word),
            self._from_parts(word) if "-" in word else None,
        )
        return [clue for clue in clues if clue]

    def _non_word(self, word: str, keys: tuple[str, ...]) -> Reading:
        step = "punctuation" if is_punctuation(word) else "non-word"
        shape = _first_line(self.shapes, keys, step) or self._default()
        parts = self._from_parts(word) if "-" in word and word[-3:].isalpha() else None
        return blend([(parts, 1.0), (shape, _ENDING_WEIGHT)]) if parts else shape

    def _without_prefix(self, word: str) -> Reading | None:
        if word[:2] not in self._prefix_starts:
            return None
        for size in self._prefix_sizes:
            key = word[: size - 1] + "-"
            if key not in self.prefixes.fields:
                continue
            stem = word[size - 1 :].removeprefix("-")
            if len(stem) >= SHORTEST_STEM and (found := _line(self.special, stem, "prefix")):
                usual = self.prefixes.get(key)
                entry = mix([(found.entry, 1.0), (usual, 0.15)]) if usual else found.entry
                return Reading(entry, "prefix", (Source(self.prefixes.path, key), *found.sources))
        return None

    def _from_stem(self, word: str) -> Reading | None:
        if (found := self.stems.inflection(word, self.listed)) is None:
            return None
        holder = self.special if self.special.get(found.stem) else self.wider
        sources = Source(self.stems.path, found.rule.key), Source(holder.path, found.stem)
        return Reading(found.entry, f"{found.rule.ending}-routine", sources)

    def _from_parts(self, word: str) -> Reading | None:
        if not (keys := self.compound_keys(word)):
            return None
        usual = _first_line(self.shapes, keys, "compound")
        last = _line(self.special, word.rpartition("-")[2].lower(), "compound")
        parts = [(part, weight) for part, weight in ((usual, 1.0), (last, 0.15)) if part]
        return blend(parts) if parts else None

    def _longest_suffix(self, suffixes: Wordlist, word: str, step: str) -> Reading | None:
        for size in range(min(self._suffix_size, len(word) - 1, _LONGEST_AFFIX), 0, -1):
            if (key := "-" + word[-size:]) in suffixes.fields:
                return _line(suffixes, key, step)
        return None

    def _default(self) -> Reading:
        found = _line(self.shapes, DEFAULT, "default")
        return found or Reading(
            Entry.of(dict.fromkeys(range(1, len(self.tagset)), 1)), "default", ()
        )


def blend(parts: list[tuple[Reading, float]]) -> Reading:
    """The weighted mean of readings, under the step of the first."""
    entry = mix((reading.entry, weight) for reading, weight in parts)
    sources = tuple(source for reading, _ in parts for source in reading.sources)
    return Reading(Entry(entry.shares), parts[0][0].step, sources)


def _line(listing: Listing, key: str, step: str) -> Reading | None:
    entry = listing.get(key)
    return entry and Reading(Entry(entry.shares), step, (Source(listing.path, key),))


def _first_line(listing: Listing, keys: tuple[str, ...], step: str) -> Reading | None:
    return next(filter(None, (_line(listing, key, step) for key in keys)), None)
