"""Baum-Welch on the lattice: only the tags that a word can have are ever visited.

A *symbol* is what the hidden Markov model sees of a word, and a *cell* is one tag of one symbol.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats, Ints, ranges, sizes_of
from agts.core.batch import Words
from agts.core.lattice import Lattice
from agts.scoring.trellis import NO_ANCHOR, Trellis
from agts.scoring.viterbi import Scores, forward_backward, log_matrix

# No probability falls below this, so that the likelihood is never 0.
_LEAST = 1e-30


class Cells(NamedTuple):
    first: Ints
    """By symbol, and one more."""
    tag: Ints
    """By cell."""


class ExpectedCounts(NamedTuple):
    """Expected under some parameters, given the text."""

    pairs: Floats
    """By first and second tag."""
    cells: Floats
    log_likelihood: float


@dataclass(frozen=True)
class Parameters:
    transition: Floats
    """By first and second tag: P(second given first). Tag 0 lies between sentences."""
    emission: Floats
    """By cell: P(symbol given tag)."""

    @classmethod
    def likeliest(cls, pairs: Floats, by_cell: Floats, cells: Cells) -> "Parameters":
        """The parameters under which these counts are likeliest."""
        of_tag = np.bincount(cells.tag, by_cell, len(pairs)).astype(np.float64)[cells.tag]
        return cls(_shares(pairs, pairs.sum(axis=1, keepdims=True)), _shares(by_cell, of_tag))


def _shares(counts: Floats, totals: Floats) -> Floats:
    shares: Floats = np.maximum(counts / np.maximum(totals, 1e-300), _LEAST)
    return shares


def expected_counts(text: Iterable[Words], cells: Cells, parameters: Parameters) -> ExpectedCounts:
    """The codes of the text's forms are symbols. Each batch is let go before the next is read."""
    width = len(parameters.transition)
    pairs, by_cell, log_likelihood = np.zeros(width * width), np.zeros(len(cells.tag)), 0.0
    log_transition, log_emission = log_matrix(parameters.transition), np.log(parameters.emission)
    for words in text:
        lattice, cell = _lattice(words, cells)
        trellis = Trellis.of(lattice)
        node_cell, tag = cell[trellis.candidate], trellis.tag
        posterior = forward_backward(trellis, Scores(log_transition, log_emission[node_cell]))

        is_anchor = lattice.offered() == 1
        anchor_cell = cell[trellis.settled[is_anchor]]
        by_cell += np.bincount(anchor_cell, minlength=len(by_cell))
        by_cell += np.bincount(node_cell, posterior.node, len(by_cell))

        row = _with_boundaries(
            np.where(is_anchor, lattice.tag[trellis.settled], NO_ANCHOR), lattice
        )
        sure = _pair_counts(row[:-1], row[1:], np.ones(len(row) - 1), width)
        pairs += sure
        pairs += _pair_counts(trellis.anchor_before, tag, posterior.node, width)
        pairs += _pair_counts(tag[trellis.source], tag[trellis.target], posterior.edge, width)
        pairs += _pair_counts(tag, trellis.anchor_after, posterior.node, width)

        # The trellis holds the spans alone. What lies between them has only one path.
        log_likelihood += posterior.log_total + log_emission[anchor_cell].sum()
        log_likelihood += (sure * log_transition[:-1, :-1].ravel()).sum()
    return ExpectedCounts(pairs.reshape(width, width), by_cell, float(log_likelihood))


def _lattice(words: Words, cells: Cells) -> tuple[Lattice, Ints]:
    """A lattice of symbols, and by candidate its cell."""
    symbol = words.form.codes
    cell, first = ranges(cells.first[symbol], sizes_of(cells.first)[symbol])
    nothing = np.zeros(len(symbol), np.intp)
    lattice = Lattice(
        words=words,
        candidate_offsets=first,
        entry=symbol,
        step=Column(["wordlist"], nothing),
        casing=nothing,
        folded=np.zeros(len(cells.first) - 1, np.uint64),
        features=np.zeros((len(cells.first) - 1, 0), np.uint32),
        tag=cells.tag[cell],
        share=np.ones(len(cell), np.float32),
    )
    return lattice, cell


def _with_boundaries(tags: Ints, lattice: Lattice) -> Ints:
    """The tokens' tags in a row, with one 0 before, between and after the sentences."""
    row = np.zeros(len(lattice) + len(lattice.words.token_offsets), np.intp)
    row[np.arange(len(lattice)) + lattice.sentence + 1] = tags
    return row


def _pair_counts(first: Ints, second: Ints, weights: Floats, width: int) -> Floats:
    """A flat matrix. A pair with NO_ANCHOR on either side is left out."""
    known = (first != NO_ANCHOR) & (second != NO_ANCHOR)
    pairs = first[known] * width + second[known]
    return np.bincount(pairs, weights[known], width * width).astype(np.float64)
