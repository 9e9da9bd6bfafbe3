"""The spans of a lattice, laid out so that all of them advance one word at a time.

A span is a run of ambiguous words between two anchors. A word's *depth* is how many words of its
span follow it. Words are ordered by depth; a *node* is a candidate in play of one, and an
*edge* leads from a node to a node of the next word. Each depth is thus one slice of each array.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from agts.arrays.groups import Bools, Floats, Ints, offsets_of, sizes_of, spread
from agts.core.lattice import Lattice

NO_ANCHOR = -1


class Depth(NamedTuple):
    words: slice
    nodes: slice
    edges: slice


class Transitions(NamedTuple):
    before: Floats
    after: Floats
    """By node: the value that joins it to the anchor on that side, or 0."""
    edge: Floats


@dataclass(frozen=True)
class Choices:
    """The ambiguous words and their nodes: all that a scorer needs, in any order."""

    # By word.
    token: Ints
    node_offsets: Ints
    # By node.
    word: Ints
    candidate: Ints
    tag: Ints


@dataclass(frozen=True)
class Trellis(Choices):
    settled: Ints
    """By token: its first surviving candidate, which for an anchor is the only one."""

    # By word.
    next_word: Ints
    """Meaningless at depth 0."""
    opens_span: Ints
    """Not by word: the words that come first in their span."""

    # By node.
    anchor_before: Ints
    anchor_after: Ints
    """The tag of the neighbour on that side if it is an anchor, else NO_ANCHOR."""
    edge_offsets: Ints

    # By edge.
    source: Ints
    target: Ints

    depths: list[Depth]
    """From depth 0."""

    _looked_up: list[tuple[Floats, Transitions]] = field(default_factory=list)

    def transitions(self, matrix: Floats) -> Transitions:
        """Look up each step in a matrix whose last row and column are 0, for NO_ANCHOR."""
        for known, transitions in self._looked_up:
            if known is matrix:
                return transitions
        size, tag = np.intp(len(matrix)), self.tag
        row = tag * size
        # A negative index would find its 0 too, but more slowly.
        row_before = (self.anchor_before + (self.anchor_before < 0) * size) * size
        transitions = Transitions(
            matrix.take(row_before + tag),
            matrix.take(row + self.anchor_after),
            matrix.take(row.take(self.source) + tag.take(self.target)),
        )
        self._looked_up[:] = [(matrix, transitions)]
        return transitions

    @classmethod
    def of(cls, lattice: Lattice) -> "Trellis":
        in_play = lattice.in_play
        survivor = in_play.nonzero()[0]
        first_survivor = lattice.candidate_offsets
        if len(survivor) < len(in_play):
            first_survivor = offsets_of(in_play).take(first_survivor)
        width = sizes_of(first_survivor)
        settled = survivor.take(first_survivor[:-1])
        ambiguous = (width > 1).nonzero()[0]

        anchor = lattice.tag.take(settled)
        anchor[ambiguous] = NO_ANCHOR
        anchor = lattice.in_slots(anchor)
        slot = lattice.slot.take(ambiguous)
        depth = _distance_to_next(anchor.take(slot + 1) != NO_ANCHOR)
        words_at_depth = np.bincount(depth)
        order = depth.astype(np.min_scalar_type(len(words_at_depth))).argsort(kind="stable")
        place = np.zeros(len(order) + 1, np.intp)
        place[order] = np.arange(len(order))
        token, slot, next_word = ambiguous.take(order), slot.take(order), place[1:].take(order)
        before, after, width = anchor.take(slot - 1), anchor.take(slot + 1), width.take(token)

        node, node_offsets, word = spread(first_survivor.take(token), width)
        candidate = survivor.take(node)
        onward = width.take(next_word) * (after == NO_ANCHOR)
        target, edge_offsets, source = spread(
            node_offsets.take(next_word).take(word), onward.take(word)
        )

        word_bounds = [0, *words_at_depth.cumsum().tolist()]
        node_bounds = node_offsets[word_bounds]
        bounds = list(
            zip(word_bounds, node_bounds.tolist(), edge_offsets[node_bounds].tolist(), strict=True)
        )
        return cls(
            settled=settled,
            token=token,
            node_offsets=node_offsets,
            next_word=next_word,
            opens_span=(before != NO_ANCHOR).nonzero()[0],
            word=word,
            candidate=candidate,
            tag=lattice.tag.take(candidate).astype(np.intp),
            anchor_before=before.take(word),
            anchor_after=after.take(word),
            edge_offsets=edge_offsets,
            source=source,
            target=target,
            depths=[Depth(*map(slice, start, end)) for start, end in pairwise(bounds)],
        )


def _distance_to_next(is_end: Bools) -> Ints:
    """Return how far each item is from the next end, itself included. The last item is an end."""
    ends = is_end.nonzero()[0]
    distance: Ints = ends.take(offsets_of(is_end)[:-1]) - np.arange(len(is_end))
    return distance
