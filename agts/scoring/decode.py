"""The best path through every span, and the probability of every node, in linear time."""

from typing import NamedTuple

import numpy as np

from agts.arrays import Floats, Ints
from agts.scoring.trellis import Trellis

UNIT = 2**24
"""Logarithms are added as whole numbers of 1/UNIT, so that a sum is the same in any order."""
_CHOICE_BITS = 12
_CHOICE = (1 << _CHOICE_BITS) - 1
_LEAST_LOG = -200.0


class Scores(NamedTuple):
    """Natural logarithms of the factors of a path's value."""

    matrix: Floats
    """By first tag and second tag, with a last row and column of 0 for NO_ANCHOR to index."""
    weight: Floats
    """By node."""


def log_matrix(values: Floats) -> Floats:
    return np.pad(np.log(values), (0, 1))


def in_units(logs: Floats) -> Ints:
    return np.rint(logs * UNIT).astype(np.int64)


def best_candidates(trellis: Trellis, scores: Scores) -> Ints:
    """By token: its candidate on the best path. Of equal paths, the one with earlier tags wins."""
    chosen = trellis.settled.copy()
    if not trellis.depths:
        return chosen
    tag, matrix, first_node = trellis.tag, scores.matrix, trellis.first_node
    # The low bits of a value hold a node's place in its word, counted down, so that one maximum
    # finds both the best value and the earliest node that has it.
    place = _CHOICE - np.arange(len(tag)) + first_node[trellis.word]
    factors = scores.weight, matrix[trellis.anchor_before, tag], matrix[tag, trellis.anchor_after]
    best = np.add.reduce(in_units(np.array(factors)))
    best = (best << _CHOICE_BITS) + place
    step = in_units(matrix[tag[trellis.source], tag[trellis.target]]) << _CHOICE_BITS
    onward = np.zeros(len(tag), np.int64)
    for _, nodes, edges in trellis.depths[1:]:
        through = step[edges] + best[trellis.target[edges]]
        onward[nodes] = np.maximum.reduceat(through, trellis.first_edge[nodes] - edges.start)
        best[nodes] += onward[nodes] & ~_CHOICE

    # Right for the words that open a span; each of those then overwrites the next word's.
    node = first_node[:-1] + (~np.maximum.reduceat(best, first_node[:-1]) & _CHOICE)
    next_node = first_node[trellis.next_word][trellis.word] + (~onward & _CHOICE)
    for words, _, _ in reversed(trellis.depths[1:]):
        node[trellis.next_word[words]] = next_node[node[words]]
    chosen[trellis.token] = trellis.candidate[node]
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
    tag, matrix, word, starts = trellis.tag, scores.matrix, trellis.word, trellis.first_node[:-1]
    own = scores.weight + matrix[trellis.anchor_before, tag] + matrix[tag, trellis.anchor_after]
    own *= power
    peak = np.maximum.reduceat(own, starts)

    # Backward: the value of all that follows from each node, scaled to sum to 1 in each word.
    rest = np.exp(np.maximum(own - peak[word], _LEAST_LOG))
    edge = np.exp(power * matrix[tag[trellis.source], tag[trellis.target]])
    onward, scale = np.ones(len(tag)), np.empty(len(starts))
    for words, nodes, edges in trellis.depths:
        if edges.stop:
            edge[edges] *= rest[trellis.target[edges]]
            onward[nodes] = np.add.reduceat(edge[edges], trellis.first_edge[nodes] - edges.start)
            rest[nodes] *= onward[nodes]
        scale[words] = np.add.reduceat(rest[nodes], starts[words] - nodes.start)
        rest[nodes] /= scale[word[nodes]]

    # Forward: a span's first word is known by now, and its probability flows along the edges.
    edge /= onward[trellis.source]
    node = rest * (trellis.anchor_before >= 0)
    for _, _, edges in reversed(trellis.depths[1:]):
        edge[edges] *= node[trellis.source[edges]]
        np.add.at(node, trellis.target[edges], edge[edges])
    return Posterior(node, edge, float(peak.sum() + np.log(scale).sum()))
