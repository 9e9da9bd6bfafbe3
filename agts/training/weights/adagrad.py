"""Fitting a hashed table of weights to examples of choices, by Adagrad with dropout."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from agts.arrays.groups import Floats, Ints, group_of
from agts.formats.tagged.gold import GoldSentence
from agts.scoring.feature_templates import Templates
from agts.scoring.weights import SPARE_CELLS, Weights

# Most choices are already right. Skipping their tiny gradients saves most of the time.
_LEAST_ERROR = 0.002
_BATCH_TOKENS = 1500
_LEAST_BATCHES = 10


@dataclass(frozen=True)
class Schedule:
    bits: int
    epochs: int
    rate: float
    dropout: float
    unit: float
    """The weight that one step of the stored table stands for."""
    least_steps: float = 0.5
    """Smaller weights are stored as 0, which keeps the file small."""


@dataclass(frozen=True)
class Examples:
    """Some words, each with a group of choices."""

    hashes: Ints
    """By template and word."""
    first: Ints
    code: Ints
    is_right: Floats
    """By choice: its label's code; 1 for the right one, or the share that a teacher gave it."""
    probabilities: Callable[[Floats], Floats]
    """By choice, given the sum of each one's weights."""


def shuffled_batches(sentences: Sequence[GoldSentence], seed: int) -> Iterator[list[GoldSentence]]:
    order = np.random.RandomState(seed).permutation(len(sentences)).tolist()
    ends = np.cumsum([len(sentences[number].words) for number in order])
    if len(ends):
        size = max(min(_BATCH_TOKENS, int(ends[-1]) // _LEAST_BATCHES), 1)
        for start, end in pairwise([0, *(np.diff(ends // size).nonzero()[0] + 1), len(order)]):
            yield [sentences[number] for number in order[start:end]]


class Learner:
    def __init__(self, recipe: Schedule, seed: int = 0) -> None:
        self.recipe = recipe
        self.table = np.zeros(2**recipe.bits + SPARE_CELLS, np.float32)
        self._squares = np.full(len(self.table), 0.1, np.float32)
        self._gradient = np.zeros(len(self.table), np.float32)
        # The older generator's stream is frozen, so every version of NumPy trains alike.
        self._random = np.random.RandomState(seed)

    def epoch(self, batches: Sequence[Examples], advance: Callable[[], None]) -> None:
        for number in self._random.permutation(len(batches)).tolist():
            self._step(batches[number])
            advance()

    def _step(self, examples: Examples) -> None:
        word = group_of(examples.first)
        if not len(word):
            return
        # A dropped clue is sent to the spare cells at the end, which are kept at 0.
        spare = np.uint32(2**self.recipe.bits + SPARE_CELLS // 2)
        dice = np.frombuffer(self._random.bytes(examples.hashes.size), np.uint8)
        dropped = dice.reshape(examples.hashes.shape) < 256 * self.recipe.dropout
        cells = np.where(dropped, spare, examples.hashes).take(word, axis=1)
        cells += examples.code

        # A word teaches only as far as its right label is among the choices.
        offered = np.add.reduceat(examples.is_right, examples.first[:-1])[word]
        found = examples.probabilities(self.table.take(cells).sum(axis=0))
        error = examples.is_right - offered * found
        telling = (np.abs(error) > _LEAST_ERROR).nonzero()[0]
        touched = cells.take(telling, axis=1).ravel().astype(np.intp)
        np.add.at(self._gradient, touched, np.tile(error[telling].astype(np.float32), len(cells)))
        gradient = self._gradient[touched]
        squares = self._squares[touched] + gradient * gradient
        self._squares[touched] = squares
        self.table[touched] += np.float32(self.recipe.rate) * gradient / np.sqrt(squares)
        self._gradient[touched] = 0
        self.table[spare:] = 0

    def weights(self, templates: Templates, labels: Sequence[str], scale: float = 1.0) -> Weights:
        """The table in whole steps, each of which stands for `scale` times the recipe's unit."""
        steps = self.table * np.float32((1 - self.recipe.dropout) / self.recipe.unit)
        steps[np.abs(steps) < self.recipe.least_steps] = 0
        table = np.rint(steps).clip(-127, 127).astype(np.int8)
        return Weights(templates, labels, table, self.recipe.unit * scale)
