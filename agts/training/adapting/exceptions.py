"""Patterns for the corrections that learning cannot bring about. Patterns run before any rule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from agts.core.spelling import fold
from agts.formats.tagged.gold import GoldSentence
from agts.grammar.rules import Pattern
from agts.grammar.syntax.notation import pattern_text

_REACHES = (1, 2)
"""How many words on each side a pattern takes: the more only if the fewer will not do."""


def exceptions_text(
    sentences: Sequence[GoldSentence], missed: dict[int, list[int]], taken: Iterable[Pattern]
) -> str:
    """Lines for patterns.txt. `missed` gives, by sentence, the places of its missed words.

    Words that the corrected text tags in more than one way get no pattern.
    """
    folded = [tuple(map(fold, sentence.words)) for sentence in sentences]
    places = defaultdict(list)
    for number, words in enumerate(folded):
        for at, word in enumerate(words):
            places[word].append((number, at))

    def is_consistent(pattern: Pattern) -> bool:
        size = len(pattern.words)
        return all(
            tuple(sentences[number].tags[at : at + size]) == pattern.tags
            for number, at in places[pattern.words[0]]
            if folded[number][at : at + size] == pattern.words
        )

    listed = {pattern.words for pattern in taken if not pattern.if_chosen}
    found: dict[Pattern, None] = {}
    for number, missed_places in missed.items():
        for first, last in _stretches(missed_places):
            for reach in _REACHES:
                window = slice(max(first - reach, 0), last + reach + 1)
                pattern = Pattern(folded[number][window], tuple(sentences[number].tags[window]))
                is_new = len(pattern.words) > 1 and pattern.words not in listed
                if is_new and all(map(str.strip, pattern.words)) and is_consistent(pattern):
                    found[pattern] = None
                    break
    lines = ["", "# From corrected text.", *map(pattern_text, found)] if found else []
    return "".join(line + "\n" for line in lines)


def _stretches(places: list[int]) -> Iterator[tuple[int, int]]:
    """Patterns cannot overlap, so words that are close together share one."""
    first = places[0]
    for place, following in zip(places, [*places[1:], None], strict=True):
        if following is None or following - place > 2 * _REACHES[0]:
            yield first, place
            first = following or 0
