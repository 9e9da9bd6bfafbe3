"""The tagger, which runs the three phases in order, and `load`, which makes one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import repeat
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from agts.annotate import chosen_layers
from agts.arrays.groups import item_offsets
from agts.arrays.memory import collector_paused, keep_freed_memory
from agts.core.batch import Batch, Words, even_batches
from agts.model.folder import read_folder
from agts.model.model import Model
from agts.pipeline.analysis import Analysis
from agts.pipeline.decision import Decision
from agts.pipeline.engine import OWN_TAGSET, Engine, Options, UserFile
from agts.scoring.paths import score
from agts.scoring.scorers import DELTA
from agts.tokenise.conventions import Conventions
from agts.tokenise.tokeniser import Tokeniser
from agts.tokens import Sentence, sentences_of

if TYPE_CHECKING:
    from agts.explain.explanation import Explanation

_Path = str | PathLike[str]

MODEL_OF_TAGSET = {"penn": "penn", "upos": "penn", "c7": "claws", "c5": "claws"}


class Tagger:
    """A model with its options, from `agts.load`. It can be pickled, and shared by threads."""

    def __init__(self, model: Model, options: Options) -> None:
        keep_freed_memory()
        self.model = model
        self.tagset = model.tagset
        self.engine = Engine(model, options)
        self.tokeniser = Tokeniser(_conventions(self.engine), model, self.engine.lexicon)

    def decide(self, words: Words) -> Decision:
        """Run the three phases: look up each word's tags, strike some out, and choose."""
        engine = self.engine
        lattice = engine.word_table.lattice(words, engine.cutoff)
        engine.grammar.apply(lattice)
        return Decision(score(lattice, engine.scorer), engine)

    def analyse(self, batch: Batch) -> Analysis:
        return Analysis(batch, self.decide(batch.words))

    def tag(self, text: str) -> list[Sentence]:
        """Return the sentences of a text, each a sequence of tokens."""
        if not isinstance(text, str):
            remedy = "for many, use tag_many(), and for words already split, tag_sents()"
            raise TypeError(f"tag() takes a string; {remedy}")
        batches = self.tokeniser.batches([text.removeprefix("\ufeff")])
        return [sentence for batch in batches for sentence in sentences_of(self.analyse(batch))]

    def tag_many(self, texts: Iterable[str | None]) -> Iterator[list[Sentence]]:
        """Yield what `tag` would give for each text, but far faster. A missing value is empty.

        Texts are taken as they are needed, about 100,000 tokens at a time.
        """
        from agts.core.texts import text_of

        if isinstance(texts, str | Mapping) or hasattr(texts, "columns"):
            raise TypeError(
                "tag_many() takes several strings: a list, a column or a dict's values()"
            )
        return self._tag_each(text_of(text, at) for at, text in enumerate(texts))

    def _tag_each(self, texts: Iterable[str]) -> Iterator[list[Sentence]]:
        from agts.tokenise.together import shares_of_texts

        tagged_batch, of_batch = None, []
        unmarked = (text.removeprefix("\ufeff") for text in texts)
        for shares in shares_of_texts(unmarked, self.tokeniser):
            sentences: list[Sentence] = []
            for batch, share in shares:
                if batch is not tagged_batch:
                    tagged_batch, of_batch = batch, sentences_of(self.analyse(batch))
                sentences += of_batch[share]
            yield sentences

    def tag_sents(self, sentences: Iterable[Sequence[str]]) -> list[list[tuple[str, str]]]:
        """Return `(word, tag)` for each word of each sentence, as NLTK's taggers do."""
        sentences = list(sentences)
        if any(map(isinstance, sentences, repeat(str))):
            raise TypeError("each sentence must be a list of words, not a string")
        token_offsets = item_offsets(sentences)
        tagged: list[list[tuple[str, str]]] = []
        for start, end in even_batches(token_offsets):
            try:
                words = Words.of(list(filter(len, sentences[start:end])))
            except TypeError:
                problem = "each sentence must be a list of words, and each word a string"
                raise TypeError(problem) from None
            first = token_offsets[start : end + 1] - token_offsets[start]
            tags = self.decide(words).tag
            with collector_paused():
                tagged += words.form.pairs(tags, first)
        return tagged

    def explain(
        self, text: str, *, words: str | Iterable[str] = (), paths: int = 3
    ) -> "Explanation":
        """Say why each word, or each of `words`, has its tag, with each span's best `paths`."""
        from agts.explain.explain import explain

        if not isinstance(text, str):
            raise TypeError("explain() takes a string")
        analyses = map(self.analyse, self.tokeniser.batches([text.removeprefix("\ufeff")]))
        return explain(
            self.engine, analyses, paths, [words] if isinstance(words, str) else [*words]
        )

    @cached_property
    def fingerprint(self) -> str:
        """A digest that changes whenever the model, an overlay or an option does."""
        return self.engine.fingerprint()


def _conventions(engine: Engine) -> Conventions:
    """A user's entry keeps its word whole, or `real-time JJ` could never apply under `penn`."""
    conventions = engine.model.conventions
    words = {word.lower() for overlay in engine.lexicon.overlays for word in overlay.fields}
    # A mark at either end may be the sentence's own: `in.`, `'s`.
    whole = {word for word in words if word[0].isalnum() and word[-1].isalnum()}
    return replace(conventions, whole=conventions.whole | whole) if whole else conventions


def load(
    model: _Path | None = None,
    *,
    tagset: str = OWN_TAGSET,
    scorer: str | None = None,
    wordlists: _Path | Iterable[_Path] = (),
    rules: _Path | Iterable[_Path] = (),
    matrices: _Path | Iterable[_Path] = (),
    no_rules: bool = False,
    cutoff: float | None = None,
    delta: float = DELTA,
    layers: str | Iterable[str] = (),
    feats_like: str | None = None,
) -> Tagger:
    """Return a tagger for `"lob"`, `"penn"`, `"claws"` or a folder, with `agts tag`'s options.

    Without a model, the tagsets `penn` and `upos` choose `penn`, `c7` and `c5` choose `claws`,
    and any other `lob`.
    """
    if model is None:
        model = MODEL_OF_TAGSET.get(tagset, "lob")
    options = Options(
        tagset=tagset,
        scorer=scorer,
        no_rules=no_rules,
        cutoff=cutoff,
        delta=delta,
        wordlists=_user_files(wordlists),
        rules=_user_files(rules),
        matrices=_user_files(matrices),
        layers=chosen_layers(layers),
        feats_like=feats_like,
    )
    return Tagger(Model(read_folder(model)), options)


def _user_files(paths: _Path | Iterable[_Path]) -> list[UserFile]:
    each = [paths] if isinstance(paths, str | PathLike) else paths
    return [UserFile.read(Path(path)) for path in each]
