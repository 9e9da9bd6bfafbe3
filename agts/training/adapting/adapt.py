"""The steps of adapting, and what became of the reviewer's corrections."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from agts.arrays import Bools, Column, Ints, group_of
from agts.batch import Words
from agts.folder import Folder
from agts.formats.gold import GoldSentence, collector_paused
from agts.lattice import ALIVE
from agts.lexicon.lookup import Lexicon
from agts.model import Model
from agts.scoring.decode import best_candidates
from agts.scoring.scorers import Scorer
from agts.scoring.trellis import Trellis
from agts.scoring.weights import pack
from agts.tagger import Tagger
from agts.training.adapting.counts import adapted_lists, adapted_matrix, spellings
from agts.training.adapting.weights import Change
from agts.training.counts import Tokens, check_tags, gold_tags
from agts.training.progress import Progress, Silent
from agts.vocabulary import Vocabulary


@dataclass(frozen=True)
class Settings:
    """Chosen on the dev parts of Brown and GUM."""

    word_uses: float = 2.0
    pair_uses: float = 2.0
    """A word, or a pair of tags, in the corrected text counts as this many in the base's."""
    rate: float = 0.03
    dropout: float = 0.1
    epochs: int = 2
    rounds: int = 8
    """How often the corrections that still come out wrong are pressed."""
    old: bool = True
    new: bool = True


class Miss(NamedTuple):
    """A corrected word that the adapted model still tags otherwise."""

    sentence: GoldSentence
    at: int
    struck_by: str
    """The rule or pattern that strikes its tag out, as `file:line`; or empty."""


class Adapted(NamedTuple):
    folder: Folder
    """Its model.toml is still the base's."""
    corrections: int
    """The words whose tag the base does not give."""
    misses: list[Miss]


@collector_paused()
def adapt(
    base: Tagger,
    sentences: Sequence[GoldSentence],
    settings: Settings = Settings(),  # noqa: B008
    progress: Progress | None = None,
) -> Adapted:
    """The same base and sentences always give the same bytes."""
    progress = progress or Silent()
    check_tags(sentences, base.tagset)
    progress.stage("Counting")
    work = _Adaptation(base, sentences, settings)
    is_corrected = work.missed(np.ones(len(work.gold), np.bool_))[0]
    work.count()
    progress.stage("Adapting", settings.rounds + 1)
    work.learn(sentences, settings.epochs, with_base_lists=True)
    for round_number in range(settings.rounds + 1):
        progress.advance()
        is_missed, struck_by = work.missed(is_corrected)
        can_be_mended = is_missed & (struck_by == ALIVE)
        if round_number == settings.rounds or not work.press(can_be_mended):
            break
    labels = base.engine.grammar.labels
    misses = [
        Miss(sentences[number], token - int(work.words.first_token[number]), label)
        for token in is_missed.nonzero()[0].tolist()
        for number in [int(work.sentence[token])]
        for label in ["" if struck_by[token] == ALIVE else labels[struck_by[token]]]
    ]
    return Adapted(work.folder(), int(is_corrected.sum()), misses)


class _Adaptation:
    """Starts as the base. Arrays are by token of the corrected text."""

    def __init__(self, base: Tagger, sentences: Sequence[GoldSentence], settings: Settings) -> None:
        self._base, self._sentences, self._settings = base.engine, sentences, settings
        self.words = Words.of([sentence.words for sentence in sentences])
        self.gold = gold_tags(sentences, base.tagset)
        self.sentence = group_of(self.words.first_token)
        self._spelt = spellings(self.words, self.gold, base.engine.lexicon)
        self._seen = Counter(zip(self._spelt, self.gold.tolist(), strict=True))
        self._uses = {key: count * settings.word_uses for key, count in self._seen.items()}
        self._model, self._vocabulary = base.model, base.engine.vocabulary
        context = base.model.context
        self._change = context and Change(
            context, base.engine.power, settings.rate, settings.dropout
        )

    def count(self) -> None:
        base = self._base.model
        tokens = Tokens(Column.of(self._spelt), self.gold, self.sentence, base.tagset)
        texts = {
            **base.folder.texts,
            **adapted_lists(base, self._base.lexicon, self._uses),
            "matrix.tsv": adapted_matrix(base, tokens.pair_counts() * self._settings.pair_uses),
        }
        self._model = Model(replace(base.folder, texts=texts))
        guesser = replace(base.guesser, special=self._model.wordlists["special"])
        self._vocabulary = Vocabulary(Lexicon(guesser))

    def learn(
        self, sentences: Sequence[GoldSentence], epochs: int, with_base_lists: bool = False
    ) -> None:
        """The base's lists show the text as the next one will look: with words that they lack."""
        if not self._change:
            return
        scorer = Scorer("context", self._model.matrix, self._base.model.context)
        vocabularies = [self._vocabulary, *[self._base.vocabulary] * with_base_lists]
        if with_base_lists:
            vocabularies = [self._vocabulary] * self._settings.new + [
                self._base.vocabulary
            ] * self._settings.old
        examples = [e for v in vocabularies for e in self._change.examples(sentences, v, scorer)]
        self._change.learn(examples, epochs)

    def press(self, is_missed: Bools) -> bool:
        """Gives these corrections more say, and tells whether anything could be done."""
        tokens = is_missed.nonzero()[0].tolist()
        if self._change:
            self.learn([self._sentences[n] for n in np.unique(self.sentence[tokens]).tolist()], 3)
            return bool(tokens)
        # Counts know no context, so they are raised only for the tag that a word mostly has here.
        uses_of_word = Counter(self._spelt)
        keys = {(self._spelt[token], int(self.gold[token])) for token in tokens}
        usual = [key for key in keys if 2 * self._seen[key] > uses_of_word[key[0]]]
        for key in usual:
            self._uses[key] *= 3
        if usual:
            self.count()
        return bool(usual)

    def missed(self, is_wanted: Bools) -> tuple[Bools, Ints]:
        """Which wanted words are tagged wrongly now, and what struck out each word's right tag."""
        context = self._change.applied() if self._change else None
        scorer = Scorer("context" if context else "hmm", self._model.matrix, context)
        lattice = self._vocabulary.lattice(self.words)
        self._base.grammar.apply(lattice)
        trellis = Trellis.of(lattice)
        chosen = best_candidates(trellis, scorer.scores(lattice, trellis))
        right = lattice.find(self.gold)
        return is_wanted & (chosen != right), np.where(right < 0, ALIVE, lattice.removed_by[right])

    def folder(self) -> Folder:
        if not self._change:
            return self._model.folder
        arrays = {**self._base.model.arrays, **self._change.applied().weights.arrays("context")}
        return replace(self._model.folder, weights=pack(arrays))
