"""Words, tags and shares as they are said in a sentence."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files

from agts.core.escapes import visible
from agts.core.tagset import Tag

ON_BEST_PATH = "since it is on the best path, though its rival is likelier over all paths"
"""Why a tag was chosen whose `p` is not the highest."""

_LONGEST_QUOTED = 30
_LONGEST_WORD = 22
_LONGEST_GLOSS = 52
_WORDS_KEPT = 2**13

CLASSES = {
    "noun": "a noun",
    "name": "a proper noun",
    "verb": "a verb",
    "adjective": "an adjective",
    "adverb": "an adverb",
}
"""The kinds of tagset.tsv whose name says enough of a tag, if its rival is of another kind."""

_MARKS = {".": "a full stop", ",": "a comma", ";": "a semicolon", ":": "a colon"}
_MARKS |= dict.fromkeys("\"“”‘’'", "a quotation mark")
_HOW_OFTEN = {
    0.5: "about half the time",
    0.6: "three times in five",
    2 / 3: "two times in three",
    0.75: "three times in four",
    0.8: "four times in five",
    0.9: "nine times in ten",
    0.95: "nineteen times in twenty",
    0.985: "nearly always",
}


def quoted(word: str, longest: int = _LONGEST_QUOTED) -> str:
    if len(word) > longest:
        word = word[: longest - 1] + "…"
    return f"‘{word}’" if word in ('"', "“", "”") else f"“{word}”"


@lru_cache(maxsize=_WORDS_KEPT)
def cited(word: str) -> str:
    """Quote a word of the text, short enough for a reason and with no control character."""
    return quoted(visible(word), _LONGEST_WORD)


@lru_cache(maxsize=_WORDS_KEPT)
def mentioned(word: str, kind: str) -> str:
    """Name a neighbour, with its class where that is a main one: `the noun “walk”`, `a comma`."""
    if kind == "punctuation" and word in _MARKS:
        return _MARKS[word]
    return (
        f"the {CLASSES[kind].partition(' ')[2]} {cited(word)}" if kind in CLASSES else cited(word)
    )


def listed(items: Sequence[str], last: str = "and") -> str:
    """Join items as a sentence does: `a, b and c`."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def named(tag: str) -> str:
    """Write a tag in running text, where one such as `,` needs quotation marks."""
    return tag if any(map(str.isalpha, tag)) else quoted(tag)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def how_often(share: float) -> str:
    """Give the nearest of some round fractions from a half upwards: `two times in three`."""
    return _how_often(round(min(max(share, 0.001), 0.999), 3))


@cache
def _how_often(share: float) -> str:
    odds = share / (1 - share)
    return _HOW_OFTEN[min(_HOW_OFTEN, key=lambda each: abs(math.log(each / (1 - each) / odds)))]


def described(tag: Tag) -> str:
    """Say what a word with this tag is: `a past participle`. A tag with no gloss is named."""
    return _phrases().get(tag.gloss) or _from_gloss(tag)


def _from_gloss(tag: Tag) -> str:
    if not 0 < len(tag.gloss) <= _LONGEST_GLOSS or tag.gloss.startswith("stands for "):
        return f"tagged {named(visible(tag.name)[:_LONGEST_WORD])}"
    head, _, detail = visible(tag.gloss).partition(", ")
    is_vowel = head.lower().startswith(("a", "e", "i", "o", "un")) and not head.startswith("unit")
    article = "the word" if head.startswith("“") else "an" if is_vowel else "a"
    return f"{article} {head} ({detail})" if detail else f"{article} {head}"


def contrasted(tag: Tag, rival: Tag) -> str:
    """Describe a tag in no more detail than tells it from its rival."""
    if tag.kind in CLASSES and rival.kind != tag.kind:
        return "a common noun" if (tag.kind, rival.kind) == ("noun", "name") else CLASSES[tag.kind]
    ours, theirs = described(tag), described(rival)
    if ours == theirs:
        return _from_gloss(tag._replace(gloss="") if tag.gloss == rival.gloss else tag)
    article, _, noun = ours.partition(" ")
    if article in ("a", "an") and (
        theirs.endswith(" " + noun) or theirs.startswith(ours + " that")
    ):
        return f"a singular {noun}" if theirs == f"a plural {noun}" else f"an ordinary {noun}"
    return ours


@cache
def _phrases() -> dict[str, str]:
    text = files("agts.explain").joinpath("phrases.tsv").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in text.splitlines() if not line.startswith("#"))
    return {gloss: phrase for *glosses, phrase in rows for gloss in glosses}
