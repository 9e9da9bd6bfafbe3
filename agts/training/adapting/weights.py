"""Learning a small change to a model's context weights, with its own clues and table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from agts.arrays.groups import Floats
from agts.formats.tagged.gold import GoldSentence, words_of
from agts.lexicon.word_table import WordTable
from agts.scoring.context import ContextWeights, context_features
from agts.scoring.scorers import Scorer
from agts.scoring.trellis import Trellis
from agts.scoring.viterbi import Scores, forward_backward
from agts.training.counts import gold_tags
from agts.training.weights.adagrad import Examples, Learner, Schedule, shuffled_batches


class WeightChange:
    """A change to a model's weights.

    It starts at nothing, and each step is judged with it added to the base's scores.
    """

    def __init__(self, base: ContextWeights, power: float, rate: float, dropout: float) -> None:
        """Path values are raised to `power` to give probabilities."""
        self._base, self._power = base, power
        unit = base.weights.unit * power
        self._learner = Learner(Schedule(base.weights.bits, 0, rate, dropout, unit))

    def examples(
        self, sentences: Sequence[GoldSentence], word_table: WordTable, scorer: Scorer
    ) -> Iterator[Examples]:
        """`scorer` has the base's weights."""
        weights, tagset = self._base.weights, word_table.lexicon.guesser.tagset
        for some in shuffled_batches(sentences, seed=0):
            lattice = word_table.lattice(words_of(some))
            trellis = Trellis.of(lattice)
            slots = lattice.slot[trellis.token]
            is_right = trellis.tag == gold_tags(some, tagset)[trellis.token][trellis.word]
            yield Examples(
                hashes=weights.templates.hashes(context_features(lattice), slots, weights.bits),
                first=trellis.node_offsets,
                code=self._base.code[trellis.tag],
                is_right=is_right.astype(np.float32),
                probabilities=self._marginals(trellis, scorer.scores(lattice, trellis)),
            )

    def _marginals(self, trellis: Trellis, base: Scores) -> Callable[[Floats], Floats]:
        def marginals(change: Floats) -> Floats:
            scores = Scores(base.matrix, base.weight + change / self._power)
            return forward_backward(trellis, scores, self._power).node

        return marginals

    def learn(self, examples: Sequence[Examples], epochs: int) -> None:
        for _ in range(epochs):
            self._learner.epoch(examples, lambda: None)

    def applied(self) -> ContextWeights:
        base = self._base.weights
        steps = self._learner.weights(base.templates, base.labels).table
        table = (base.table.astype(np.int16) + steps).clip(-127, 127).astype(np.int8)
        return replace(self._base, weights=replace(base, table=table))
