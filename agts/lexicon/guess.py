"""Possible tags for a word that the special wordlist does not hold.

A guess is a list of weighted lines. The weights of a whole guess add up to 1.
"""

from dataclasses import dataclass, field

from agts.core.entry import Entry, Part, Reading
from agts.core.tagset import Tagset
from agts.lexicon.shapes import is_punctuation, shape_keys
from agts.lexicon.stems import Stems
from agts.lexicon.variants import Variants
from agts.lexicon.wordlist import Wordlist, WordSource

DEFAULT = "<default>"
CAPITALISED = "<capitalised>"
ALL_CAPITALS = "<capitals>"
ALTERNATIVES = "<alternatives>"
"""The key in shapes.txt for words that a slash joins, if they have no tag in common."""
SHORTEST_STEM = 3
_LONGEST_COMPOUND = 60
_LEAST_SHARED = 0.02
# How much the ending or the shape weighs, where there are better clues.
ENDING = 0.3
# How much a prefix's own tags weigh beside the stem's, a last part's beside a compound's, and an
# ending's beside the wider vocabulary's.
MINOR = 0.13
# In a capitalised word, beside 1 for its ending as a name: the entry of the word in lower case;
# that ending, if shapes.txt says what such a word becomes; and a new word's first clues.
ORDINARY_IN_NAME = 0.7
NAME_WHEN_CHANGED = 0.15
CLUE_IN_NAME, CLUES_IN_NAME = 0.5, 2


class _Endings:
    """A suffix list, for finding a word's longest ending in it."""

    def __init__(self, suffixes: Wordlist, step: str) -> None:
        self._suffixes, self._step = suffixes, step
        self._found: dict[str, Reading] = {}
        endings = [key[1:] for key in suffixes.fields if key[:1] == "-" and suffixes.fields[key]]
        # Every tail of an ending is here, and says whether it is an ending itself.
        self._tails = {ending[-size:]: False for ending in endings for size in range(len(ending))}
        self._tails |= dict.fromkeys(endings, True)

    def longest(self, word: str) -> Reading | None:
        ending = ""
        for size in range(1, len(word)):
            is_ending = self._tails.get(word[-size:])
            if is_ending is None:
                break
            if is_ending:
                ending = word[-size:]
        found = self._found.get(ending)
        if ending and not found and (found := line(self._suffixes, "-" + ending, self._step)):
            self._found[ending] = found
        return found


@dataclass
class Guesser:
    tagset: Tagset
    special: WordSource
    wider: WordSource
    prefixes: Wordlist
    suffixes: Wordlist
    capitals: Wordlist
    shapes: Wordlist
    stems: Stems
    variants: Variants = field(default_factory=Variants)

    def __post_init__(self) -> None:
        self._suffixes = _Endings(self.suffixes, "suffix")
        self._capitals = _Endings(self.capitals, "capitals")
        self._prefixes: dict[str, list[str]] = {}
        for key in self.prefix_keys():
            self._prefixes.setdefault(key[:2], []).append(key)

    def prefix_keys(self) -> list[str]:
        """Return the prefixes in the order that they are tried. A single letter is no prefix."""
        keys = [key for key in self.prefixes.fields if len(key.removesuffix("-")) > 1]
        return sorted(keys, key=len, reverse=True)

    @property
    def every_tag(self) -> Entry:
        return Entry.of(dict.fromkeys(range(1, len(self.tagset)), 1))

    def listed(self, word: str) -> Entry | None:
        return self.special.get(word) or self.wider.get(word)

    def guess(self, word: str) -> Reading:
        if keys := shape_keys(word):
            return self.non_word(word, keys)
        return self.uncapitalised(word) if word == word.lower() else self.capitalised(word)

    def non_word(self, word: str, keys: tuple[str, ...]) -> Reading:
        step = "punctuation" if is_punctuation(word) else "non-word"
        shape = self._first_shape(keys, step) or self._default()
        if "-" in word and word[-3:].isalpha() and (parts := self._from_parts(word)):
            return blend([(parts, 1 - ENDING), (shape, ENDING)])
        return shape

    def uncapitalised(self, word: str) -> Reading:
        """The first clue that there is names the step; the others and the ending join it."""
        if "/" in word and (alternatives := self._from_alternatives(word)):
            return alternatives
        clues = self._clues(word)
        if not clues:
            return self.ending(word)
        ending = MINOR if self.wider.get(word) else ENDING
        weight = (1 - ending) / len(clues)
        return blend([*[(clue, weight) for clue in clues], (self.ending(word), ending)])

    def capitalised(self, word: str) -> Reading:
        """A word whose capitals mean something: most likely a name."""
        if "/" in word and (alternatives := self._from_alternatives(word)):
            return alternatives
        lower = word.lower()
        readings = [(self.as_name(word), 1.0)]
        if name := line(self.wider, word, "wider"):
            readings.append((name, 1.0))
        if ordinary := line(self.special, lower, "wordlist"):
            readings.append((ordinary, ORDINARY_IN_NAME))
            likeliest = self.tagset.names[ordinary.parts[0][0].likeliest]
            if changed := line(self.shapes, capitalised_key(likeliest), "capitals"):
                readings[0] = (readings[0][0], NAME_WHEN_CHANGED)
                readings.append((changed, 1.0))
        else:
            readings += [(clue, CLUE_IN_NAME) for clue in self._clues(lower)[:CLUES_IN_NAME]]
            if word.isupper() and (name := line(self.special, word.capitalize(), "wordlist")):
                readings.append((name, 1.0))
        return blend(readings)

    def as_name(self, word: str) -> Reading:
        """Guess a word as a name, by its capitals and its ending alone."""
        return (
            (word.isupper() and line(self.shapes, ALL_CAPITALS, "capitals"))
            or self._capitals.longest(word.lower())
            or line(self.shapes, CAPITALISED, "capitals")
            or self.ending(word.lower())
        )

    def ending(self, word: str) -> Reading:
        return self._suffixes.longest(word) or self._default()

    def compound_keys(self, word: str) -> tuple[str, ...]:
        """A hyphenated word's keys in shapes.txt: the likeliest tags of its outer parts."""
        if not (parts := outer_parts(word)):
            return ()
        return parts_keys(*(self.tagset.names[self._part(part).likeliest] for part in parts))

    def _part(self, part: str) -> Entry:
        return self.special.get(part) or self.guess(part).entry

    def _clues(self, word: str) -> list[Reading]:
        clues = (
            word[:2] in self._prefixes and self._without_prefix(word),
            line(self.wider, word, "wider"),
            self._from_stem(word),
            "-" in word and self._from_parts(word),
        )
        return [clue for clue in clues if clue]

    def _without_prefix(self, word: str) -> Reading | None:
        for key in self._prefixes[word[:2]]:
            rest = word.removeprefix(key.removesuffix("-"))
            stem = rest.removeprefix("-")
            if rest != word and len(stem) >= SHORTEST_STEM and (entry := self.special.get(stem)):
                usual = self.prefixes.get(key)
                weight = MINOR if usual else 0.0
                prefix: Part = (usual or entry, weight, self.prefixes.path, key)
                return Reading("prefix", [prefix, (entry, 1 - weight, self.special.path, stem)])
        return None

    def _from_stem(self, word: str) -> Reading | None:
        if (found := self.stems.inflection(word, self.listed)) is None:
            return None
        entry, rule, stem = found
        holder = self.special if self.special.get(stem) else self.wider
        parts = [(entry, 1.0, self.stems.path, rule.key), (entry, 0.0, holder.path, stem)]
        return Reading(f"{rule.ending}-routine", parts)

    def _from_parts(self, word: str) -> Reading | None:
        if not (keys := self.compound_keys(word)):
            return None
        usual = self._first_shape(keys, "compound")
        last = line(self.special, word.rpartition("-")[2].lower(), "compound")
        if usual and last:
            return blend([(usual, 1 - MINOR), (last, MINOR)])
        return usual or last

    def _from_alternatives(self, word: str) -> Reading | None:
        """Guess `his/her` by the tags that its parts share, if shapes.txt has the key for that."""
        unlike, parts = line(self.shapes, ALTERNATIVES, "compound"), word.split("/")
        if not unlike or not all(parts) or len(word) > _LONGEST_COMPOUND:
            return None
        entries = [self._part(part) for part in parts]
        least = {tag: min(e.shares.get(tag, 0.0) for e in entries) for tag in entries[0].shares}
        shared = {tag: share for tag, share in least.items() if share >= _LEAST_SHARED}
        entry = Entry.of(shared) if shared else unlike.entry
        consulted = [(entry, 0.0, self.special.path, p) for p in parts if self.special.get(p)]
        return Reading("compound", [(entry, 1.0, self.shapes.path, ALTERNATIVES), *consulted])

    def _first_shape(self, keys: tuple[str, ...], step: str) -> Reading | None:
        return line(self.shapes, keys[0], step) or line(self.shapes, keys[-1], step)

    def _default(self) -> Reading:
        if found := line(self.shapes, DEFAULT, "default"):
            return found
        return Reading("default", [(self.every_tag, 1.0, self.shapes.path, DEFAULT)])


def capitalised_key(tag: str) -> str:
    """The key in shapes.txt for a word that mostly has this tag, when it is given a capital."""
    return f"<capitalised:{tag}>"


def outer_parts(word: str) -> tuple[str, ...]:
    """The first and last parts of a compound, in lower case. Any other word has none."""
    first, *others = word.lower().split("-")
    is_compound = first and others and others[-1].isalpha() and len(word) <= _LONGEST_COMPOUND
    return (first, others[-1]) if is_compound else ()


def parts_keys(first_tag: str, last_tag: str) -> tuple[str, str]:
    return f"<compound:{first_tag}+{last_tag}>", f"<compound:{last_tag}>"


def line(listing: WordSource, key: str, step: str) -> Reading | None:
    entry = listing.get(key)
    return entry and Reading(step, [(entry, 1.0, listing.path, key)])


def blend(readings: list[tuple[Reading, float]]) -> Reading:
    """The weighted mean of readings, under the step of the first."""
    if len(readings) == 1:
        return readings[0][0]
    total = uses = 0.0
    for reading, weight in readings:
        total += weight
        uses += reading.uses
    parts = [
        (entry, own * weight / total, path, key)
        for reading, weight in readings
        for entry, own, path, key in reading.parts
    ]
    return Reading(readings[0][0].step, parts, uses)
