"""Learning the context weights from each tenth of the text, and calibrating every scorer."""

from collections.abc import Sequence
from typing import NamedTuple

from agts.arrays.groups import Ints
from agts.arrays.npz import Arrays
from agts.core.batch import Words
from agts.core.lattice import Lattice
from agts.formats.tagged.gold import GoldSentence
from agts.lexicon.word_table import WordTable
from agts.scoring.context import ContextWeights
from agts.scoring.matrix import Matrix
from agts.scoring.scorers import SCORERS, ContextScorer, DeepScorer, HmmScorer, SecondOpinion
from agts.training.counts import Tokens, gold_tags
from agts.training.folds import FOLDS, calibration_numbers, folds
from agts.training.lists.wordlists import Lists
from agts.training.progress import Progress
from agts.training.taught import Lesson, TaughtSentence
from agts.training.weights import context
from agts.training.weights.adagrad import Examples, Learner
from agts.training.weights.calibration import best_power

_MUCH_TAUGHT = 1_000_000
_GOLD_SHARE, _MOST_REPEATS = 0.4, 6
"""The gold text is repeated in each epoch until it is about this share of the taught text."""


class Weighed(NamedTuple):
    arrays: Arrays
    powers: dict[str, float]
    """By scorer."""


def weigh(
    sentences: Sequence[GoldSentence],
    tokens: Tokens,
    lists: Lists,
    matrix: Matrix,
    weights: bool,
    progress: Progress,
    lesson: Lesson | None = None,
) -> Weighed:
    """Learn `weights` if asked to. Scorers are calibrated on the first tenth of the gold text."""
    tagset, hmm = tokens.tagset, HmmScorer(matrix)
    recipe = context.TAUGHT_RECIPE if tokens.taught > _MUCH_TAUGHT else context.RECIPE
    wanted = round(_GOLD_SHARE * tokens.taught / (len(tokens.tag) - tokens.taught))
    repeats = min(max(wanted, 1), _MOST_REPEATS)
    progress.stage("Holding out each tenth", FOLDS if weights else 1)
    kept_back: list[Examples] = []
    others: list[Examples] = []
    taught = lesson.sentences if lesson else ()
    for number, (some, word_table) in enumerate(folds(sentences, tokens, lists, taught)):
        gold = [each for each in some if not isinstance(each, TaughtSentence)]
        if number == 0:
            first_table, held_out = word_table, _with_gold_tags(gold, word_table)
        if not weights:
            break
        examples = list(context.context_examples(gold, word_table, hmm, number, recipe.bits))
        (others if number else kept_back).extend(examples * repeats)
        others += context.context_examples(some[len(gold) :], word_table, hmm, number, recipe.bits)
        progress.advance()
    plain_scorers = ("rarity", "lexical", "hmm")
    powers = {name: best_power(*held_out, SCORERS[name](matrix)) for name in plain_scorers}
    if not weights:
        return Weighed({}, powers)

    # The first tenth is kept back until the weights are calibrated, and then catches up.
    learner, last = Learner(recipe), others + kept_back * (recipe.epochs - 1)
    progress.stage("Learning context weights", (recipe.epochs - 1) * len(others) + len(last))
    for _ in range(recipe.epochs - 1):
        learner.epoch(others, progress.advance)
    so_far = ContextWeights.of(context.learned_arrays(learner, tagset), tagset)
    power = powers["context"] = best_power(*held_out, ContextScorer(matrix, so_far), context.POWER)
    if lesson:
        second_opinion = SecondOpinion(lesson.teacher, tagset.names, 1.0)
        deep = DeepScorer(matrix, so_far, power=power, second_opinion=second_opinion)
        unseen = [sentences[number] for number in calibration_numbers(sentences)]
        powers["deep"] = best_power(
            *_with_gold_tags(unseen, first_table), deep, round(power / 3, 3)
        )
    learner.epoch(last, progress.advance)
    return Weighed(context.learned_arrays(learner, tagset), powers)


def _with_gold_tags(sentences: Sequence[GoldSentence], table: WordTable) -> tuple[Lattice, Ints]:
    lattice = table.lattice(Words.of([sentence.words for sentence in sentences]))
    return lattice, gold_tags(sentences, table.lexicon.guesser.tagset)
