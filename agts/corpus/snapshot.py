"""A tagged batch with every field worked out, which can be cut up, joined and changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from agts.arrays.column import Column, end_to_end
from agts.arrays.groups import Floats, Ints, offsets_of, ranges, sizes_of
from agts.core.batch import Batch, Candidates, Tagged
from agts.core.fields import FIELDS
from agts.corpus.already_tagged import NoModelFits
from agts.formats.batches import batch_of_tokens, joined_batches, tokens_of
from agts.formats.tagged.gold import GoldSentence
from agts.formats.write.cells import decimal_column, space_after, words

COLUMNS = tuple(name for name in FIELDS if name != "p")


@dataclass(eq=False)
class Snapshot(Tagged):
    """It is never changed, so threads can share it."""

    batch: Batch
    columns: Mapping[str, Column]
    probabilities: Floats
    offered: Candidates
    layer_columns: Mapping[str, Column]

    @classmethod
    def of(cls, tagged: Tagged) -> "Snapshot":
        columns = {name: _column(tagged, name) for name in COLUMNS}
        return cls(tagged.batch, columns, tagged.p, tagged.candidates, dict(tagged.layers))

    @classmethod
    def joined(cls, parts: Sequence["Snapshot"]) -> "Snapshot":
        """Return the parts end to end. A layer that one lacks is empty there."""
        if len(parts) == 1:
            return parts[0]
        layers = dict.fromkeys(name for part in parts for name in part.layers)
        return cls(
            joined_batches([part.batch for part in parts]),
            {name: end_to_end([part.columns[name] for part in parts]) for name in COLUMNS},
            np.concatenate([part.p for part in parts]),
            _joined_candidates([part.candidates for part in parts]),
            {
                name: end_to_end([each.layers.get(name) or empty(len(each.p)) for each in parts])
                for name in layers
            },
        )

    def work_out(self, name: str) -> Column | Floats:
        return self.probabilities if name == "p" else self.columns[name]

    @cached_property
    def candidates(self) -> Candidates:
        return self.offered

    @cached_property
    def layers(self) -> Mapping[str, Column]:
        return self.layer_columns

    def with_layers(self, layers: Mapping[str, Column]) -> "Snapshot":
        return replace(self, layer_columns={**self.layers, **layers})

    def taken(self, tokens: Ints, batch: Batch | None = None) -> "Snapshot":
        """Return the fields of some tokens, as those of `batch` or else in their own sentences."""
        first, tag, mark, p, removed_by = self.candidates
        kept, first = ranges(first.take(tokens), sizes_of(first).take(tokens))
        return Snapshot(
            batch or batch_of_tokens(self.batch, tokens),
            {name: column.take(tokens) for name, column in self.columns.items()},
            self.p.take(tokens),
            Candidates(first, tag.take(kept), mark.take(kept), p.take(kept), removed_by.take(kept)),
            {name: column.take(tokens) for name, column in self.layers.items()},
        )

    def sentences(self, which: Ints) -> "Snapshot":
        """Return some of the sentences, given by their places in the batch, in rising order."""
        return self.taken(tokens_of(self.batch, which))


def _joined_candidates(parts: Sequence[Candidates]) -> Candidates:
    """Return the candidates of several batches, end to end."""
    return Candidates(
        offsets_of(np.concatenate([sizes_of(part.first) for part in parts])),
        end_to_end([part.tag for part in parts]),
        end_to_end([part.mark for part in parts]),
        np.concatenate([part.p for part in parts]),
        end_to_end([part.removed_by for part in parts]),
    )


def as_sentences(tagged: Tagged, path: str = "", is_whole: bool = True) -> Iterator[GoldSentence]:
    """Yield a batch's sentences as lists. Unless `is_whole`, with just words, tags and `by`."""
    batch = tagged.batch
    columns = {"by": tagged.by}
    if is_whole:
        columns |= {"others": tagged.others, "p": decimal_column(tagged.p, 3), **tagged.layers}
    fields = {name: column.strings() for name, column in columns.items()}
    spelt, tags = words(batch).strings(), tagged.tag.strings()
    if is_whole:
        forms, spaces = batch.words.form.strings(), space_after(batch).tolist()
        lemmas, upos = tagged.lemma.strings(), tagged.upos.strings()
        feats = tagged.feats.map(lambda each: each or "_").strings()
    bounds = pairwise(batch.words.token_offsets.tolist())
    places = zip(bounds, batch.text_id.strings(), batch.number.tolist(), strict=True)
    for at, ((start, end), text_id, number) in enumerate(places):
        own = slice(start, end)
        sentence = GoldSentence(spelt[own], tags[own], text_id, path, number=number)
        sentence.fields = {name: cells[own] for name, cells in fields.items()}
        if is_whole:
            sentence.lemmas, sentence.upos, sentence.feats = lemmas[own], upos[own], feats[own]
            sentence.forms, sentence.space_after = forms[own], spaces[own]
            sentence.is_title = bool(batch.words.is_title[at])
            sentence.opens_paragraph = bool(batch.opens_paragraph[at])
            sentence.meta = dict(batch.text_meta[at]) if batch.text_meta else {}
            sentence.sentence_meta = dict(batch.sentence_meta[at]) if batch.sentence_meta else {}
        yield sentence


def empty(size: int) -> Column:
    """Return a column of empty strings."""
    return Column([""], np.zeros(size, np.intp))


def _column(tagged: Tagged, name: str) -> Column:
    """A file whose tags no model knows has no lemmas, and can still be read and searched."""
    try:
        column: Column = getattr(tagged, name)
    except NoModelFits:
        return empty(len(tagged.batch.words))
    return column
