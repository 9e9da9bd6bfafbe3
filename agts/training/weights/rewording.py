"""Sentences shown again in forms of which corpora have too few: recased, cut short, reworded."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from agts.core.spelling import plain
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.training.taught import TaughtSentence


def _capitalised(word: str) -> str:
    """A clitic was part of the word before, and gets no capital."""
    return word if "'" in plain(word)[:2] else word[:1].upper() + word[1:]


# How often a sentence is also shown in another casing, and how long it may be.
_RECASINGS: list[tuple[Callable[[str], str], float, int]] = [
    (str.upper, 0.06, 60),
    (str.lower, 0.04, 60),
    (lambda word: _capitalised(word) if len(word) > 3 else word, 0.2, 12),
    (_capitalised, 0.1, 12),
]
# How often such a sentence loses its full stop, as a headline does.
_AS_HEADLINE = 0.6

_LONGEST_CLAUSE = 9
_VERBS = ("verb", "auxiliary")

_Words = list[tuple[TaughtSentence, int]]
"""Words, each by its sentence and its place there."""
# The patterns below read a sentence as one letter for the kind of each tag.
_LETTER = {
    "determiner": "d",
    "adjective": "j",
    "noun": "n",
    "name": "m",
    "pronoun": "p",
    "verb": "v",
    "auxiliary": "a",
    "adverb": "r",
}
_NOUN_PHRASE = re.compile("(?<=.)dj?n{1,2}(?![nm])")
_INVERTED = re.compile("[^va]{0,3}[va]pv")
_CONTRACTED = re.compile("p[va]r*[vj][jv]*(?![jvnm])")
_MADE_FROM_ONE = 3


def with_other_casings(sentences: Sequence[GoldSentence], seed: int) -> list[GoldSentence]:
    """Return the sentences, with some repeated in capitals, title and lower case."""
    random = np.random.RandomState(seed)
    shown = list(sentences)
    for recase, rate, longest in _RECASINGS:
        for number in (random.random_sample(len(sentences)) < rate).nonzero()[0].tolist():
            sentence = sentences[number]
            words = list(map(recase, sentence.words))
            if len(words) > 2 and words[-1] == "." and random.random_sample() < _AS_HEADLINE:
                words.pop()
            if len(words) <= longest:
                shown.append(replace(sentence, words=words, tags=sentence.tags[: len(words)]))
    return shown


def cut_short(sentences: Sequence[TaughtSentence], tagset: Tagset) -> Iterator[GoldSentence]:
    """Yield the short first clauses of taught sentences, each with its sentence's last mark.

    "How much does it cost in Leeds?" gives "How much does it cost?". Written sentences seldom end
    at their verb, and everyday ones often do.
    """
    kind_of = {tag.name: tag.kind for tag in tagset.tags}
    for sentence in sentences:
        if sentence.words[-1] not in (".", "?", "!"):
            continue
        kinds = [kind_of[tag] for tag in sentence.tags]
        verbs = [at for at, kind in enumerate(kinds) if kind in _VERBS]
        if not verbs or "punctuation" in kinds[: verbs[0]]:
            continue
        for end in range(verbs[0] + 1, min(_LONGEST_CLAUSE, len(kinds) - 2) + 1):
            last, following = kinds[end - 1], kinds[end]
            # A verb in what is cut off may be the main one: "The man killed in the war was ...".
            ends_clause = following == "conjunction" or (
                following in ("preposition", "adverb") and verbs[-1] < end
            )
            if ends_clause and last == "verb":
                yield _joined([(sentence, at) for at in (*range(end), len(kinds) - 1)])
                break


def with_noun_subjects(
    sentences: Sequence[TaughtSentence], tagset: Tagset, seed: int
) -> Iterator[GoldSentence]:
    """Yield questions and contractions with a noun phrase from elsewhere in place of their pronoun.

    "When do you leave?" may give "When do the shops close?", and "It's ringing." may give "The
    phone's ringing.". The pronoun makes these easy, and text has few that lack it.
    """
    random, kind_of = np.random.RandomState(seed), {tag.name: tag.kind for tag in tagset.tags}
    spelt = ["".join(_LETTER.get(kind_of[tag], "x") for tag in each.tags) for each in sentences]
    phrases: list[_Words] = []
    verbs: dict[str, dict[str, _Words]] = defaultdict(dict)
    for sentence, kinds in zip(sentences, spelt, strict=True):
        phrases += [_part(sentence, *found.span()) for found in _NOUN_PHRASE.finditer(kinds)]
        for at in (found.start() for found in re.finditer("(?<=.)v", kinds)):
            verbs[sentence.tags[at]][sentence.words[at]] = [(sentence, at)]
    for sentence, kinds in zip(sentences, spelt, strict=True) if phrases else ():
        words, size = sentence.words, len(kinds)
        if words[-1] == "?" and (found := _INVERTED.match(kinds)):
            subject, choices = found.end() - 2, list(verbs[sentence.tags[found.end() - 1]].values())
            for _ in range(_MADE_FROM_ONE):
                phrase, verb = (each[random.randint(len(each))] for each in (phrases, choices))
                yield _joined([*_part(sentence, 0, subject), *phrase, *verb, (sentence, size - 1)])
        elif _CONTRACTED.match(kinds) and plain(words[1]) == "'s":
            for at in random.randint(len(phrases), size=_MADE_FROM_ONE).tolist():
                made = _joined([*phrases[at], *_part(sentence, 1, size)])
                made.words[0] = _capitalised(made.words[0])
                yield made


def _part(sentence: TaughtSentence, start: int, end: int) -> _Words:
    return [(sentence, at) for at in range(start, end)]


def _joined(words: _Words) -> TaughtSentence:
    return TaughtSentence(
        [sentence.words[at] for sentence, at in words],
        [sentence.tags[at] for sentence, at in words],
        ranked_tags=np.array([sentence.ranked_tags[at] for sentence, at in words]),
        ranked_p=np.array([sentence.ranked_p[at] for sentence, at in words]),
    )
