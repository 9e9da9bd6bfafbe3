"""The best path through every span, and the probability of every node, in linear time."""

from typing import Literal, NamedTuple

import numpy as np

from agts.arrays.groups import Floats, Ints
from agts.scoring.opinion import Opinion
from agts.scoring.trellis import Trellis

UNIT = 2**24
"""Logarithms are added as whole numbers of 1/UNIT, so that a sum is the same in any order."""
_CHOICE_BITS = 12
_CHOICE = (1 << _CHOICE_BITS) - 1
_WORST = np.array([np.iinfo(np.int64).min])
_LEAST_LOG = -200.0


class Factor(NamedTuple):
    """A part of the nodes' weights that `explain` names."""

    source: Literal["rules", "teacher"]
    log: Floats
    """By node."""


class Scores(NamedTuple):
    """Natural logarithms of the factors of a path's value."""

    matrix: Floats
    """By first tag and second tag, with a last row and column of 0 for NO_ANCHOR to index."""
    weight: Floats
    """By node."""
    factors: tuple[Factor, ...] = ()
    """Parts that `weight` already includes."""
    opinions: tuple[Opinion, Opinion] | None = None
    """What a teacher said of the tags and of the UD classes, if one was asked."""

    def times(self, factor: Factor) -> "Scores":
        """Return these scores with one more factor in every weight."""
        return self._replace(weight=self.weight + factor.log, factors=(*self.factors, factor))


def log_matrix(values: Floats) -> Floats:
    return np.pad(np.log(values), (0, 1))


def in_units(logs: Floats) -> Ints:
    units = logs * UNIT
    return np.rint(units, out=units).astype(np.int64)


def best_candidates(trellis: Trellis, scores: Scores) -> Ints:
    """Return each token's candidate on the best path.

    Of equal paths, the one with earlier tags wins.
    """
    chosen = trellis.settled.copy()
    if not trellis.depths:
        return chosen
    tag, word, node_offsets = trellis.tag, trellis.word, trellis.node_offsets[:-1]
    source, target = trellis.source, trellis.target
    # The low bits of a value hold a node's place in its word, counted down, so that one maximum
    # finds both the best value and the earliest node that has it.
    best, before, after, step = map(in_units, (scores.weight, *trellis.transitions(scores.matrix)))
    best += before
    best += after
    best <<= _CHOICE_BITS
    best += node_offsets.take(word) - np.arange(-_CHOICE, len(tag) - _CHOICE)
    step <<= _CHOICE_BITS
    onward = _WORST.repeat(len(tag))
    for _, nodes, edges in trellis.depths[1:]:
        np.maximum.at(onward, source[edges], step[edges] + best.take(target[edges]))
        best[nodes] += onward[nodes] & ~_CHOICE

    # Right for the words that open a span; each of those then overwrites the next word's.
    of_word = _WORST.repeat(len(node_offsets))
    np.maximum.at(of_word, word, best)
    last_place = node_offsets + _CHOICE
    countdown = of_word & _CHOICE
    onward &= _CHOICE
    for words, _, _ in reversed(trellis.depths[1:]):
        countdown[trellis.next_word[words]] = onward.take(last_place[words] - countdown[words])
    chosen[trellis.token] = trellis.candidate.take(last_place - countdown)
    return chosen


class Posterior(NamedTuple):
    node: Floats
    edge: Floats
    log_total: float
    """The logarithm of the product, over spans, of the sum of the values of a span's paths."""


def forward_backward(trellis: Trellis, scores: Scores, power: float = 1.0) -> Posterior:
    """Probabilities in proportion to each path's value raised to `power`."""
    if not trellis.depths:
        return Posterior(np.zeros(0), np.zeros(0), 0.0)
    word, source, target = trellis.word, trellis.source, trellis.target
    before, after, step = trellis.transitions(scores.matrix)
    own = (scores.weight + before + after) * power
    peak = np.full(len(trellis.token), -np.inf)
    np.maximum.at(peak, word, own)

    # Backward: the value of all that follows from each node, scaled to sum to 1 in each word.
    rest = np.exp(np.maximum(own - peak.take(word), _LEAST_LOG))
    edge = np.exp(power * step)
    onward, scale = np.zeros(len(word)), np.zeros(len(peak))
    for _, nodes, edges in trellis.depths:
        if edges.stop:
            edge[edges] *= rest.take(target[edges])
            np.add.at(onward, source[edges], edge[edges])
            rest[nodes] *= onward[nodes]
        np.add.at(scale, word[nodes], rest[nodes])
        rest[nodes] /= scale.take(word[nodes])

    # Forward: a span's first word is known by now, and its probability flows along the edges.
    edge /= onward.take(source)
    node = rest * (trellis.anchor_before >= 0)
    for _, _, edges in reversed(trellis.depths[1:]):
        edge[edges] *= node.take(source[edges])
        np.add.at(node, target[edges], edge[edges])
    return Posterior(node, edge, float(peak.sum() + np.log(scale).sum()))
