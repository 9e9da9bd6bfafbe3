"""Infers a tokeniser.toml from the way that a tagged corpus divides its text."""

import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from agts.core.spelling import plain
from agts.formats.tagged.gold import GoldSentence
from agts.tokenise.conventions import VERSION

Settings = dict[str, bool | list[str]]

_MOST_OPENERS = 200
_MOST_NEVER_LAST = 30
_LETTERS = r"[^\W\d_]+"
_ABBREVIATION = re.compile(rf"(?:{_LETTERS}\.)+")
_INITIALS = re.compile(r"[A-Z]\.|(?:[^\W\d_]\.){2,}")
_CLITIC = re.compile(r"[^\W\d_]?'[^\W\d_]{1,3}")
_PROCLITIC = re.compile(r"[^\W\d_]{1,7}'")


class _Counts:
    """Words in their plain spelling. `after` and `before` have "" for the edge of a sentence."""

    def __init__(self, sentences: Sequence[GoldSentence]) -> None:
        pairs: Counter[tuple[str, str]] = Counter()
        touching: Counter[tuple[str, str]] = Counter()
        endings: Counter[tuple[str, ...]] = Counter()
        for sentence in sentences:
            words = sentence.words
            pairs.update(pairwise(["", *words, ""]))
            endings[tuple(words[-2:])] += 1
            if sentence.space_after:
                spaced = zip(pairwise(words), sentence.space_after, strict=False)
                touching.update(pair for pair, space in spaced if not space)
        spelt = {word: plain(word) for word in {first for first, _ in pairs}}
        self.words: Counter[str] = Counter()
        self.folded: Counter[str] = Counter()
        self.after: dict[str, Counter[str]] = defaultdict(Counter)
        self.before: dict[str, Counter[str]] = defaultdict(Counter)
        for (first, second), count in pairs.items():
            first, second = spelt[first], spelt[second]
            self.after[first][second] += count
            self.before[second.lower()][first.lower()] += count
            if first:
                self.words[first] += count
                self.folded[first.lower()] += count
        self.touching: Counter[tuple[str, str]] = Counter()
        for (first, second), count in touching.items():
            self.touching[spelt[first].lower(), spelt[second].lower()] += count
        self.endings = endings

    def matching(self, pattern: str) -> int:
        """The number of tokens that match, in lower case."""
        matches = re.compile(pattern).fullmatch
        return sum(count for word, count in self.folded.items() if matches(word))


def learn_conventions(sentences: Sequence[GoldSentence]) -> str:
    """The text of a tokeniser.toml that divides raw text much as the corpus does."""
    counts = _Counts(sentences)
    settings = _abbreviations(counts) | _clitics(counts) | _joints(counts) | _edges(counts)
    lines = ["# How this model divides text, as inferred from its corpus. Edit it freely."]
    lines += [f"version = {VERSION}"]
    for name, value in settings.items():
        if isinstance(value, bool):
            lines.append(f"\n{name} = {str(value).lower()}")
        elif value:
            words = textwrap.wrap(
                " ".join(sorted(value)), 98, break_long_words=False, break_on_hyphens=False
            )
            lines += [f'\n{name} = """', *words, '"""']
    return "\n".join(lines) + "\n"


def _abbreviations(counts: _Counts) -> Settings:
    lists: dict[str, list[str]] = {
        name: [] for name in ("abbreviations", "titles", "before_numbers", "also_words")
    }
    found = [word for word in counts.words if _ABBREVIATION.fullmatch(word)]
    for word in found:
        if _INITIALS.fullmatch(word):
            continue
        stem, total, after = word[:-1], counts.words[word], counts.after[word]
        is_word = counts.folded[stem.lower()] > total
        if is_word and _share(after, (w for w in after if w[:1].isdigit())) > 0.7:
            lists["before_numbers"].append(word)
        elif counts.after[stem]["."] > 2 * total:
            continue  # Nearly always an ordinary word at the end of a sentence.
        elif total > 2 and _share(after, (w for w in after if w[:1].isupper())) > 0.9:
            lists["titles"].append(word)
        else:
            lists["also_words" if is_word else "abbreviations"].append(word)
    sure = [word for word in found if len(word) > 2 and counts.folded[word[:-1].lower()] < 50]
    gives_up = sum(counts.endings[word[:-1], "."] for word in sure)
    keeps = sum(counts.endings[word, "."] + counts.after[word][""] for word in sure)
    return {**lists, "split_final_stop": gives_up > keeps}


def _clitics(counts: _Counts) -> Settings:
    with_apostrophe = {word: n for word, n in counts.folded.items() if "'" in word}
    touches_left: Counter[str] = Counter()
    touches_right: Counter[str] = Counter()
    for (first, second), count in counts.touching.items():
        touches_right[first] += count
        touches_left[second] += count
    clitics, proclitics, genitives, never_genitive = [], [], [], []
    for word, count in with_apostrophe.items():
        if _CLITIC.fullmatch(word):
            if counts.touching:
                leans = 2 * touches_left[word] > count
            else:
                leans = not counts.before[word][""] and count > 2
            if not leans:
                continue
            if sum(n for w, n in with_apostrophe.items() if w.endswith(word)) < 1.5 * count:
                clitics.append(word)
            elif word[0] == "'" and count >= 10:
                # It is split from some words and left on others, as a genitive may be.
                genitives.append(word)
                never_genitive += [
                    host
                    for host, split in counts.before[word].items()
                    if host.isalpha() and split > max(counts.folded[host + word], 1)
                ]
        elif _PROCLITIC.fullmatch(word):
            leans = 2 * touches_right[word] > count if counts.touching else len(word) <= 3
            if (
                leans
                and sum(n for w, n in with_apostrophe.items() if w.startswith(word)) < 2 * count
            ):
                proclitics.append(word)
    # A corpus that splits nothing off still keeps the apostrophe of a plural on its word.
    endings = Counter(word[-2:] for word in with_apostrophe if len(word) > 3)
    genitives += [
        ending
        for ending, hosts in endings.items()
        if ending[0] == "'" and ending[1].isalpha() and ending not in clitics + genitives
        if hosts >= 20 and endings[ending[::-1]] > 2
    ]
    if any(endings[ending[::-1]] for ending in genitives):
        genitives.append("'")
    fused = [
        f"{first}+{second}"
        for (first, second), count in counts.touching.items()
        if first.isalpha() and second.isalpha() and count > 2 * counts.folded[first + second] + 2
    ]
    elided = [w for w, n in with_apostrophe.items() if n > 1 and re.fullmatch(f"'{_LETTERS}", w)]
    return {
        "clitics": clitics,
        "proclitics": proclitics,
        "genitives": genitives,
        "split_genitive": not genitives,
        "never_genitive": never_genitive,
        "fused": fused,
        "whole": [word for word in elided if word not in clitics + genitives],
    }


def _joints(counts: _Counts) -> Settings:
    def is_split(mark: str) -> bool:
        apart = counts.folded[mark]
        if counts.touching:
            apart = sum(n for (a, b), n in counts.touching.items() if a == mark and b.isalpha())
        return apart > counts.matching(rf"{_LETTERS}(?:{mark}{_LETTERS})+")

    prefixes: Counter[str] = Counter()
    if split_hyphens := is_split("-"):
        for word, count in counts.folded.items():
            if match := re.fullmatch(rf"({_LETTERS})-{_LETTERS}", word):
                prefixes[match[1]] += count
    units: Counter[str] = Counter()
    for (first, second), count in counts.touching.items():
        if first[-1:].isdigit() and second.isalpha():
            units[second] += count
    return {
        "split_hyphens": split_hyphens,
        "kept_prefixes": [p for p, n in prefixes.items() if n > max(counts.before["-"][p], 1)],
        "split_slashes": is_split("/"),
        "split_signs": counts.matching("[$£€%]") >= counts.matching(r"[$£€]\d.*|.*\d%"),
        "units": [u for u, n in units.items() if n > 1 and n > counts.matching(rf"\d+{u}")],
    }


def _edges(counts: _Counts) -> Settings:
    """The words that show where a sentence can begin, and where it cannot end."""
    openers = [
        word
        for word, first in counts.after[""].most_common()
        if word.isalpha() and word.istitle()
        if first > 1 or counts.words[word.lower()]
        if 3 * first > counts.words[word] and (counts.words[word.lower()] > first / 4 or first > 50)
    ]
    never_last = [
        word
        for word, count in counts.words.most_common(10 * _MOST_NEVER_LAST)
        if word.isalpha() and word.islower() and count >= 20
        if _share(counts.after[word], ["", ".", "?", "!"]) < 0.01
    ]
    return {"openers": openers[:_MOST_OPENERS], "never_last": never_last[:_MOST_NEVER_LAST]}


def _share(counts: Counter[str], some: Iterable[str]) -> float:
    return sum(counts[word] for word in some) / counts.total()
