"""Batches from files that are tagged already. Their tags stand, and a model fills in the rest."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats
from agts.core.batch import Batch
from agts.core.tagset import NO_TAG
from agts.corpus.first_reading import recover_batch
from agts.errors import AgtsError, error_at
from agts.formats.tagged.as_tagged import FROM_TAGS, Stored
from agts.model.folder import read_folder
from agts.model.model import Model
from agts.model.written_tags import WrittenTags, best_fit
from agts.pipeline.analysis import Analysis
from agts.pipeline.engine import Options
from agts.pipeline.given_tags import GivenTags
from agts.tagger import Tagger

_MOST_WARNINGS = 5


class NoModelFits(AgtsError):
    """A field must be worked out from tags that no model has."""


class Completed(Stored):
    """A corpus's batch, with the lemmas, classes and layers that it lacks worked out from its tags.

    `tagger` is the user's. Where a shipped model fits the tags better, that does the work. A word
    whose tag the model does not know gets nothing.
    """

    def __init__(
        self, batch: Batch, tagger: Tagger | None, layers: Sequence[str] | None = None
    ) -> None:
        """`layers` are the corpus's columns to pass on; by default, all that it has."""
        super().__init__(batch, layers)
        self._tagger = tagger
        self._wanted_layers = tuple(tagger.engine.options.layers if tagger else ())

    @cached_property
    def written_tags(self) -> WrittenTags | None:
        """The tagset that its tags are spelt in, or None if no model has them."""
        tag, tagger = self.tag, self._tagger
        uses = Counter(dict(zip(tag.values, np.bincount(tag.codes).tolist(), strict=True)))
        if tagger is None:
            return best_fit(uses)
        return best_fit(uses, tagger.tagset, tagger.engine.options.tagset)

    @cached_property
    def _analysis(self) -> Analysis:
        written, tagger = self.written_tags, self._tagger
        if written is None:
            problem = "its tags are not those of the model; give the --model that has them"
            raise NoModelFits(f"{self.sentences[0].path}: {problem}")
        if written.model or tagger is None:
            tagger = shipped_tagger(written.model, self._wanted_layers)
        recover_batch(self.batch, tagger.tokeniser.conventions, tagger.analyse)
        anything = range(1, len(written.tagset))
        meanings = [written.meanings(tag) or anything for tag in self.tag.values]
        given = GivenTags(tagger.engine, self.batch.words, meanings, self.tag.codes, tagger.decide)
        return Analysis(self.batch, given)

    def work_out(self, name: str) -> Column | Floats:
        given = super().work_out(name)
        if name not in FROM_TAGS or not isinstance(given, Column):
            return given
        written, is_missing = self.written_tags, self.lacks(name)
        if written:
            is_known = np.array([bool(written.meanings(tag)) for tag in self.tag.values])
            is_missing &= is_known.take(self.tag.codes)
        if not is_missing.any() or (written is None and not is_missing.all()):
            return given
        are_classes = name == "upos" and written and written.spelling == "upos"
        found: Column = self.tag if are_classes else getattr(self._analysis, name)
        names = Column.of([*given.values, *found.values])
        codes = np.where(is_missing, found.codes + np.intp(len(given.values)), given.codes)
        return Column(names.values, names.codes.take(codes))

    @cached_property
    def layers(self) -> Mapping[str, Column]:
        given = {name: self.field(name) for name in self._layers}
        return {**self._analysis.layers, **given} if self._wanted_layers else given

    def slips(self) -> Iterator[str]:
        """A warning for the first use of each tag that the model lacks, up to a few."""
        written, tag = self.written_tags, self.tag
        if written is None:
            return
        odd = [code for code, name in enumerate(tag.values) if not written.meanings(name)]
        odd = [code for code in odd if tag.values[code] != NO_TAG]  # The reader reports strays.
        for code in odd[:_MOST_WARNINGS]:
            token, words = int((tag.codes == code).argmax()), self.batch.words
            sentence = self.sentences[number := int(words.sentence[token])]
            line = sentence.lines[token - words.token_offsets[number]] if sentence.lines else None
            yield str(error_at(sentence.path, line, written.slip(tag.values[code])))


@cache
def shipped_tagger(model: str, layers: tuple[str, ...] = ()) -> Tagger:
    return Tagger(Model(read_folder(model)), Options(layers=layers))
