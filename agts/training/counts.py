"""Counting a tagged corpus: each word's tags, and each pair of tags."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats, Ints, group_of
from agts.core.batch import Words
from agts.core.spelling import plain
from agts.core.tagset import BOUNDARY, NO_TAG, Tagset
from agts.errors import error_at
from agts.formats.tagged.gold import GoldSentence
from agts.lexicon.casing import Casing, find_casing
from agts.training.edited import unknown_tag

WordCounts = dict[str, dict[int, float]]
"""By word and tag."""
_LEAST_DOUBT = 0.01


def gold_tags(sentences: Sequence[GoldSentence], tagset: Tagset) -> Ints:
    """Return, for each token, the number of its tag, or -1 for one that the tagset lacks."""
    tags = Column.of(chain.from_iterable(sentence.tags for sentence in sentences))
    return np.array([tagset.number.get(tag) or -1 for tag in tags.values], np.intp)[tags.codes]


def check_tags(sentences: Sequence[GoldSentence], tagset: Tagset) -> None:
    """Raises on the first tag that the tagset lacks."""
    known = {*tagset.names, NO_TAG} - {BOUNDARY}
    for sentence in sentences:
        if not known.issuperset(sentence.tags):
            at, tag = next((at, tag) for at, tag in enumerate(sentence.tags) if tag not in known)
            line = sentence.lines[at] if sentence.lines else None
            raise error_at(sentence.path, line, unknown_tag(tag, tagset))


@dataclass(frozen=True)
class Tokens:
    """A corpus as arrays by token."""

    word: Column
    """As it would be written in the middle of an ordinary sentence."""
    tag: Ints
    sentence: Ints
    tagset: Tagset
    taught: int = 0
    """How many of the last tokens have a teacher's tags."""
    second_thoughts: tuple[Ints, Floats] | None = None
    """By taught token: the teacher's second tag, and its probability."""

    @classmethod
    def of(
        cls, sentences: Sequence[GoldSentence], tagset: Tagset, taught: Sequence[GoldSentence] = ()
    ) -> "Tokens":
        both = [*sentences, *taught]
        words, tag = Words.of([sentence.words for sentence in both]), gold_tags(both, tagset)
        size = sum(len(sentence.words) for sentence in taught)
        return cls(_true_case(words, tag), tag, group_of(words.token_offsets), tagset, size)

    def word_counts(self, chosen: Ints | slice = slice(None)) -> WordCounts:
        """Count the chosen tokens, but for a word whose only use is in taught text.

        A teacher's doubt divides a use between two tags, so that the second is offered too.
        """
        width, token = len(self.tagset), np.arange(len(self.tag))[chosen]
        word = self.word.codes[token].astype(np.intp)
        gold = len(self.tag) - self.taught
        kept = (token < gold) | (np.bincount(word)[word] > 1)
        token, word = token[kept], word[kept]
        pairs, uses = word * width + self.tag[token], np.ones(len(token))
        if self.second_thoughts:
            taught = (token >= gold).nonzero()[0]
            second, p = self.second_thoughts
            doubted = taught[p[token[taught] - gold] >= _LEAST_DOUBT]
            second, p = second[token[doubted] - gold], p[token[doubted] - gold]
            uses[doubted] -= p
            pairs, uses = np.append(pairs, word[doubted] * width + second), np.append(uses, p)
        pairs, place = np.unique_inverse(pairs)
        counts: WordCounts = defaultdict(dict)
        for pair, count in zip(pairs.tolist(), np.bincount(place, uses).tolist(), strict=True):
            counts[self.word.values[pair // width]][pair % width] = count
        return dict(counts)

    def pair_counts(self) -> Floats:
        """Count each pair of neighbouring tags, with the boundary tag between sentences."""
        width = len(self.tagset)
        row = np.zeros(len(self.tag) + int(self.sentence[-1]) + 2, np.intp)
        row[np.arange(len(self.tag)) + self.sentence + 1] = self.tag
        counts = np.bincount(row[:-1] * width + row[1:], minlength=width * width)
        return counts.reshape(width, width).astype(np.float64)


def _true_case(words: Words, tag: Ints) -> Column:
    """Where capitals cannot be believed, the spelling that most often has the token's tag."""
    _, casing = find_casing(words)
    spelt, tags = words.form.map(plain).strings(), tag.tolist()
    believed = (casing == Casing.NORMAL).nonzero()[0].tolist()
    seen = Counter((spelt[token], tags[token]) for token in believed)
    capitals_lead: Counter[int] = Counter()
    for (word, its_tag), _ in seen.items():
        capitals_lead[its_tag] += 1 if word[:1].isupper() else -1
    for token in casing.nonzero()[0].tolist():
        word, its_tag = spelt[token], tags[token]
        fallback = word if capitals_lead[its_tag] > 0 else word.lower()
        choices = fallback, word, word.lower(), word.capitalize(), word.upper()
        spelt[token] = max(choices, key=lambda choice: seen.get((choice, its_tag), 0))
    return Column.of(spelt)
