"""The teacher tags the chosen sentences, in the tokens of the model that is to learn from it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from agts.core.batch import in_batches
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.lexicon.shapes import is_punctuation
from agts.scoring.deep.head import Head, Sentences, Vectors
from agts.scoring.opinion import Teacher
from agts.tokenise.tokeniser import Tokeniser
from agts.training.progress import Progress
from agts.training.taught import RANKS, TaughtSentence
from agts.training.teacher.vector_store import VectorStore

_BETWEEN = "\n\n"
_COMMON = 1000
_BAR = 50.0
"""In nats."""


def tokens_of(texts: Sequence[str], tokeniser: Tokeniser) -> list[list[str]]:
    """Tokenise each text as one sentence, and leave out any that has no token."""
    starts = np.cumsum([0, *(len(text) + len(_BETWEEN) for text in texts)])
    sentences: list[list[str]] = [[] for _ in texts]
    for batch in tokeniser.batches([_BETWEEN.join(texts)]):
        owners = starts.searchsorted(batch.start, "right") - 1
        for owner, word in zip(owners.tolist(), batch.words.form.strings(), strict=True):
            sentences[owner].append(word)
    return list(filter(None, sentences))


class StoredTeacher:
    """A `Teacher` of the sentences whose vectors are in a store."""

    def __init__(self, head: Head, store: VectorStore) -> None:
        self._head, self._store = head, store
        self.tags, self.classes = head.tags, head.classes

    def log_probabilities(self, sentences: Sentences) -> tuple[Vectors, Vectors]:
        return self._head.log_probabilities(sentences, lambda s: list(map(self._store.vectors, s)))


def tags_of_marks(gold: Sequence[GoldSentence]) -> dict[str, set[str]]:
    """Return the tags that the gold text gives to each of its common punctuation marks."""
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in gold:
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            uses[word][tag] += 1
    common = (word for word, tags in uses.items() if tags.total() >= _COMMON)
    return {word: set(uses[word]) for word in common if is_punctuation(word)}


def taught_sentences(
    sentences: Sequence[list[str]],
    teacher: Teacher,
    tagset: Tagset,
    progress: Progress,
    marks: Mapping[str, set[str]],
) -> list[TaughtSentence]:
    """Give each word the teacher's likeliest tags, and its likeliest UD class.

    The `marks` keep to their tags. An encoder may read `."` as one subword, and so confuse the two.
    """
    barred = {mark: [tag not in tags for tag in teacher.tags] for mark, tags in marks.items()}
    numbers = np.array([tagset.number[tag] for tag in teacher.tags], np.int16)
    names, classes = np.array(tagset.names, object), np.array(teacher.classes, object)
    batches = list(in_batches(sentences))
    progress.stage("Tagging the raw text", len(batches))
    taught = []
    for some in batches:
        logs, class_logs = teacher.log_probabilities(some)
        words_in_turn = np.array([word for words in some for word in words], object)
        for mark, is_barred in barred.items():
            logs[np.ix_(words_in_turn == mark, is_barred)] -= _BAR
        ranks = np.argsort(-logs, axis=1)[:, np.arange(RANKS) % len(numbers)]
        ranked, p = numbers[ranks], np.exp(np.take_along_axis(logs, ranks, axis=1))
        p[:, len(numbers) :] = 0
        p /= p.sum(axis=1, keepdims=True)
        tags = names[ranked[:, 0]].tolist()
        upos = classes[class_logs.argmax(axis=1)].tolist() if len(classes) else None
        start = 0
        for words in some:
            rows = slice(start, start := start + len(words))
            taught.append(
                TaughtSentence(
                    list(words),
                    tags[rows],
                    upos=upos and upos[rows],
                    ranked_tags=ranked[rows],
                    ranked_p=p[rows],
                )
            )
        progress.advance()
    return taught
