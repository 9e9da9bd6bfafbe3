"""Two tags where the tagger cannot choose, as in the British National Corpus: `VBD-VBN`."""

from collections.abc import Collection
from typing import Any, NamedTuple, cast

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats, group_of
from agts.core.batch import Tagged
from agts.files.datafiles import DATA, data_lines, read_data
from agts.formats.write.writer import Frame, Writer

Pairs = Collection[tuple[str, ...]]


class Rivals(NamedTuple):
    """The rival of each token's tag."""

    tag: Column
    """The likeliest tag that was not chosen."""
    p: Floats
    """Its probability; 0 where there is none."""

    @classmethod
    def of(cls, tagged: Tagged) -> "Rivals":
        first, tag, _, p, _ = tagged.candidates
        token, (_, name) = group_of(first), Column.of([*tag.values, *tagged.tag.values])
        is_rival = name[tag.codes] != name[len(tag.values) + tagged.tag.codes][token]
        rival_p = p * is_rival
        best = np.lexsort((-rival_p, token))[first[:-1]]
        return cls(Column(tag.values, tag.codes[best]), rival_p[best])


def customary_pairs(output_tagset: str) -> Pairs | None:
    """Return the only pairs that a tagset's users join, in both orders; None if any may be."""
    path = DATA / "rules" / f"{output_tagset}.pairs"
    if not path.is_file():
        return None
    pairs = [tuple(line.split()) for _, line in data_lines(read_data(path))]
    return [*pairs, *(pair[::-1] for pair in pairs)]


def ambiguous_tags(tagged: Tagged, below: float, pairs: Pairs | None = None) -> Column:
    """Return each token's tag, with its rival after it where `p` is under `below`."""

    def joined(own: str, rival: str) -> str:
        if pairs is not None and (own, rival) not in pairs:
            return own
        # `CD-CD-CD` would not show where the first tag ends.
        return own + ("/" if "-" in own + rival else "-") + rival

    own, rivals = tagged.tag, Rivals.of(tagged)
    unsure = ((tagged.p < below) & (rivals.p > 0)).nonzero()[0]
    both = Column.of(joined(own.at(token), rivals.tag.at(token)) for token in unsure.tolist())
    codes = own.codes.astype(np.intp)
    codes[unsure] = len(own.values) + both.codes
    return Column([*own.values, *both.values], codes)


class _Retagged:
    def __init__(self, tagged: Tagged, tag: Column) -> None:
        self._tagged, self.tag = tagged, tag

    def __getattr__(self, name: str) -> Any:
        return getattr(self._tagged, name)


class Ambiguous(Writer):
    """Any other writer, given two tags for each word that is in doubt."""

    def __init__(self, writer: Writer, below: float, pairs: Pairs | None = None) -> None:
        self.writer, self.below, self.pairs = writer, below, pairs
        self.needs_unique_ids, self.piece_size = writer.needs_unique_ids, writer.piece_size
        self.most_tokens, self.keeps_markup = writer.most_tokens, writer.keeps_markup

    def id_key(self, text_id: str) -> str:
        return self.writer.id_key(text_id)

    def frame(self, input_format: str, is_alone: bool) -> Frame:
        return self.writer.frame(input_format, is_alone)

    def body(self, tagged: Tagged) -> str:
        tags = ambiguous_tags(tagged, self.below, self.pairs)
        return self.writer.body(cast(Tagged, _Retagged(tagged, tags)))

    def without_words(self, carried: object) -> str:
        return self.writer.without_words(carried)
