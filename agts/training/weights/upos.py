"""Learning to choose among the UD classes that a tag allows."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from agts.arrays.groups import Floats, Ints, group_of
from agts.arrays.npz import Arrays
from agts.core.batch import Words
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.lexicon.word_table import WordTable
from agts.scoring.feature_templates import Templates
from agts.scoring.upos import OF_WORD, UPOS_FEATURES, UposChooser
from agts.training.counts import gold_tags
from agts.training.weights.adagrad import Examples, Learner, Schedule, shuffled_batches

_RECIPE = Schedule(bits=19, epochs=5, rate=0.15, dropout=0.1, unit=1 / 24, least_steps=1.5)
_TEMPLATES = Templates.parse(
    """
    tag; tag word; tag ending3 shape; tag other_case; tag wider; tag tag-1 tag+1; tag tag+1 tag+2
    word word+1; word word-1; word tag-1 tag; word next_tag tag; word tag+1 tag+2
    word next_verb verb_distance; word next_verb before_verb; word last_verb; word tag-2 tag-1
    tag next_tag; tag+1 before_verb verb_distance; tag+1 tag+2 tag+3; tag word+1
    word next_verb tag+1; tag tag-1; tag word-1
    """,
    UPOS_FEATURES,
    OF_WORD,
)


def learn_upos(sentences: Sequence[GoldSentence], word_table: WordTable, tagset: Tagset) -> Arrays:
    """From sentences that have both the model's tags and UD classes. Nothing, if tags suffice."""
    chooser = UposChooser(tagset, {})
    number = {name: code for code, name in enumerate(chooser.classes)}
    batches = []
    for some in shuffled_batches([sentence for sentence in sentences if sentence.upos], seed=0):
        tag = gold_tags(some, tagset)
        token, first, code = chooser.choices(tag)
        if not len(token):
            continue
        lattice = word_table.lattice(Words.of([sentence.words for sentence in some]))
        classes = chain.from_iterable(sentence.upos or () for sentence in some)
        right = np.array([number.get(name, -1) for name in classes])[token]
        hashes = _TEMPLATES.hashes(
            chooser.features(lattice, tag), lattice.slot[token], _RECIPE.bits
        )
        is_right = (code == right[group_of(first)]).astype(np.float32)
        batches.append(Examples(hashes, first, code.astype(np.uint32), is_right, _softmax(first)))
    if not batches:
        return {}
    learner = Learner(_RECIPE)
    for _ in range(_RECIPE.epochs):
        learner.epoch(batches, lambda: None)
    return learner.weights(_TEMPLATES, chooser.classes).arrays("upos")


def _softmax(first: Ints) -> Callable[[Floats], Floats]:
    group = group_of(first)

    def softmax(logs: Floats) -> Floats:
        values = np.exp(logs - np.maximum.reduceat(logs, first[:-1])[group])
        shares: Floats = values / np.add.reduceat(values, first[:-1])[group]
        return shares

    return softmax
