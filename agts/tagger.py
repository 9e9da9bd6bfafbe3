"""The three phases in order."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING

from agts.analysis import Analysis, Decision
from agts.arrays import first_items
from agts.batch import Batch, Words, even_batches
from agts.engine import Engine, Options
from agts.memory import keep_freed_memory
from agts.model import Model
from agts.text.conventions import Conventions
from agts.text.tokeniser import Tokeniser
from agts.tokens import Sentence, sentences_of

if TYPE_CHECKING:
    from agts.explaining.values import Explanation


class Tagger:
    """Made by `agts.load`. It can be pickled, and shared between threads."""

    def __init__(self, model: Model, options: Options) -> None:
        keep_freed_memory()
        self.model = model
        self.tagset = model.tagset
        self.engine = Engine(model, options)
        self.tokeniser = Tokeniser(_conventions(self.engine), model)

    def decide(self, words: Words) -> Decision:
        engine = self.engine
        lattice = engine.vocabulary.lattice(words, engine.cutoff)
        engine.grammar.apply(lattice)
        return Decision(lattice, engine)

    def analyse(self, batch: Batch) -> Analysis:
        return Analysis(batch, self.decide(batch.words))

    def tag(self, text: str) -> list[Sentence]:
        """The sentences of a text, each a sequence of tokens."""
        if not isinstance(text, str):
            raise TypeError("tag() takes a string; for words already split, use tag_sents()")
        batches = self.tokeniser.batches([text.removeprefix("\ufeff")])
        return [sentence for batch in batches for sentence in sentences_of(self.analyse(batch))]

    def tag_sents(self, sentences: Iterable[Sequence[str]]) -> list[list[tuple[str, str]]]:
        """`(word, tag)` for each word of each sentence, as NLTK's taggers give."""
        sentences = list(sentences)
        if any(map(isinstance, sentences, repeat(str))):
            raise TypeError("each sentence must be a list of words, not a string")
        first_token = first_items(sentences)
        tagged: list[list[tuple[str, str]]] = []
        for start, end in even_batches(first_token):
            try:
                words = Words.of(list(filter(len, sentences[start:end])))
            except TypeError:
                problem = "each sentence must be a list of words, and each word a string"
                raise TypeError(problem) from None
            first = first_token[start : end + 1] - first_token[start]
            tagged += words.form.pairs(self.decide(words).tag, first)
        return tagged

    def explain(
        self, text: str, *, words: str | Iterable[str] = (), paths: int = 3
    ) -> "Explanation":
        """Why each word has its tag, or only `words`, with the best `paths` of each span."""
        from agts.explaining.explain import explain

        if not isinstance(text, str):
            raise TypeError("explain() takes a string")
        analyses = map(self.analyse, self.tokeniser.batches([text.removeprefix("\ufeff")]))
        return explain(
            self.engine, analyses, paths, [words] if isinstance(words, str) else [*words]
        )

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever the model, an overlay or an option does."""
        return self.engine.fingerprint()


def _conventions(engine: Engine) -> Conventions:
    """A user's entry keeps its word whole, or `real-time JJ` could never apply under `penn`."""
    conventions = engine.model.conventions
    words = {word.lower() for overlay in engine.lexicon.overlays for word in overlay.fields}
    # A mark at either end may be the sentence's own: `in.`, `'s`.
    whole = {word for word in words if word[0].isalnum() and word[-1].isalnum()}
    return replace(conventions, whole=conventions.whole | whole) if whole else conventions
