"""A sentence as a teacher tagged it, doubts included."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from agts.arrays.groups import Floats, Ints
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.scoring.opinion import Teacher
from agts.training.counts import gold_tags

RANKS = 3
"""How many of a word's likeliest tags are kept."""


@dataclass(kw_only=True)
class TaughtSentence(GoldSentence):
    """A sentence whose `tags` are the teacher's best.

    Each array has a row for each word, and RANKS columns.
    """

    ranked_tags: Ints = field(repr=False)
    """Numbers in the tagset."""
    ranked_p: Floats = field(repr=False)


class Lesson(NamedTuple):
    """What a teacher adds to the training of a model."""

    sentences: Sequence[TaughtSentence]
    teacher: Teacher
    """It has not learned from the gold sentences that `calibration_numbers` picks."""
    classes_from: Sequence[GoldSentence] = ()
    """A treebank in other tags, from which only UD classes are learned."""


def second_thoughts(sentences: Sequence[TaughtSentence]) -> tuple[Ints, Floats]:
    """Return each token's second likeliest tag, and that tag's probability."""
    tags = np.concatenate([sentence.ranked_tags[:, 1] for sentence in sentences])
    return tags, np.concatenate([sentence.ranked_p[:, 1] for sentence in sentences])


def targets(sentences: Sequence[GoldSentence], tagset: Tagset, token: Ints, tag: Ints) -> Floats:
    """Return the probability that each `tag` is right for its `token`: 1 or 0 in gold text."""
    best = gold_tags(sentences, tagset)
    ranked, p = np.full((len(best), RANKS), -1), np.zeros((len(best), RANKS), np.float32)
    ranked[:, 0], p[:, 0] = best, 1
    start = 0
    for sentence in sentences:
        size = len(sentence.words)
        if isinstance(sentence, TaughtSentence):
            rows = slice(start, start + size)
            ranked[rows], p[rows] = sentence.ranked_tags[:size], sentence.ranked_p[:size]
        start += size
    shares: Floats = (p[token] * (ranked[token] == tag[:, None])).sum(axis=1)
    return shares
