"""Learning a noun's senses: multinomial logistic regression over its clues."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats, Ints, group_of, offsets_of
from agts.core.spelling import fold
from agts.errors import AgtsError, error_at
from agts.extract.senses.clues import NOUNS, clues_of
from agts.extract.senses.model import PRIOR, Senses
from agts.tagger import Tagger
from agts.training.senses.examples import SenseExample

_PENALTY = 0.1
"""Times half the sum of the squared weights, against the log-likelihood of all the examples."""
_STEPS, _RATE = 120, 0.5
_BREAK = "\n\n"


class TaggedExample(NamedTuple):
    """An example, tagged."""

    example: SenseExample
    form: str
    lemma: str
    is_noun: bool
    """By the tagger. Every example is learned from, but only these would be labelled."""
    clues: list[str]


def tag_examples(examples: Sequence[SenseExample], tagger: Tagger) -> list[TaggedExample]:
    """The tagger needs the layers that clues are read from. Each example is a paragraph."""
    first = offsets_of([len(example.text) + len(_BREAK) for example in examples])
    offsets = first[:-1] + [example.start for example in examples]
    uses: list[TaggedExample] = []
    for batch in tagger.tokeniser.batches([_BREAK.join(example.text for example in examples)]):
        tagged = tagger.analyse(batch)
        here = offsets[len(uses) : offsets.searchsorted(batch.end[-1])]
        for token in batch.end.searchsorted(here, "right").tolist():
            form, lemma = (fold(column.at(token)) for column in (batch.words.form, tagged.lemma))
            is_noun = tagged.upos.at(token) in NOUNS
            uses.append(
                TaggedExample(examples[len(uses)], form, lemma, is_noun, clues_of(tagged, token))
            )
    return uses


def learn(uses: Sequence[TaggedExample]) -> Senses:
    noun = _noun(uses)
    names = [name for name, _ in Counter(use.example.sense for use in uses).most_common()]
    if len(names) < 2:
        problem = f"every example has the sense {names[0]}; add some of another sense"
        raise AgtsError(f"{uses[0].example.where.partition(':')[0]}: {problem}")
    clues = Column.of(clue for use in uses for clue in (PRIOR, *use.clues))
    sense = np.array([names.index(use.example.sense) for use in uses])
    weights = _fitted(clues, offsets_of([len(use.clues) + 1 for use in uses]), sense, len(names))
    forms = sorted({use.form for use in uses if use.is_noun} | {noun})
    return Senses(
        noun, forms, names, dict(zip(clues.values, weights.round(3).tolist(), strict=True))
    )


def _noun(uses: Sequence[TaggedExample]) -> str:
    noun = Counter(use.lemma for use in uses).most_common(1)[0][0]
    forms = {use.form for use in uses if use.lemma == noun}
    for use in uses:
        if use.form not in forms and not use.form.startswith(noun):
            problem = f"marks {use.form}, but the noun is {noun}; keep to one noun, as a whole word"
            raise error_at(use.example.where, None, problem)
    return noun


def _fitted(clues: Column, first_clue: Ints, sense: Ints, senses: int) -> Floats:
    """Fit a weight to each clue and sense.

    It is Adagrad over all the examples at once, so their order does not matter.
    """
    example = group_of(first_clue)
    weights = np.zeros((senses, len(clues.values)))
    squares = np.full(len(clues.values), 1e-8)
    for _ in range(_STEPS):
        sums = np.add.reduceat(weights.take(clues.codes, axis=1), first_clue[:-1], axis=1)
        error = np.exp(sums - sums.max(axis=0))
        error /= error.sum(axis=0)
        error[sense, np.arange(len(sense))] -= 1
        slope: Floats = np.array([np.bincount(clues.codes, row[example]) for row in error])
        slope += _PENALTY * weights
        squares += (slope**2).sum(axis=0)
        weights -= _RATE * slope / np.sqrt(squares)
    return weights.T


def cross_validated(
    uses: Sequence[TaggedExample], folds: int
) -> Iterator[tuple[TaggedExample, str]]:
    """Each use, with the sense that is chosen for it by what the other folds teach."""
    shuffled = random.Random(0).sample(uses, len(uses))
    for held_out in range(min(folds, len(uses))):
        rest = [use for at, use in enumerate(shuffled) if at % folds != held_out]
        is_one_sense = len({use.example.sense for use in rest}) == 1
        senses = None if is_one_sense else Senses.parse(learn(rest).text(), "")
        for use in shuffled[held_out::folds]:
            yield use, senses.choose(use.clues).sense if senses else rest[0].example.sense
