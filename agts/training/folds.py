"""Lattices of the training text as new text would give them.

A lexicon that has seen a word always offers its right tag. So each tenth of the text takes its
candidates from lists counted on the other nine tenths.
"""

from collections.abc import Iterator, Sequence
from math import ceil

import numpy as np

from agts.arrays.groups import Ints
from agts.core.batch import Words
from agts.core.lattice import Lattice
from agts.formats.tagged.gold import GoldSentence
from agts.lexicon.lookup import Lexicon
from agts.lexicon.word_table import WordTable
from agts.lexicon.wordlist import Wordlist
from agts.model.model import Model
from agts.training.counts import Tokens, gold_tags
from agts.training.lists.wordlists import Lists, ListSources

FOLDS = 10
_LONGEST_BLOCK = 3000
_CALIBRATION_TOKENS = 10_000


def fold_numbers(sentences: Sequence[GoldSentence]) -> Ints:
    """Return each sentence's fold.

    Texts are dealt out in turn, whole unless long, as a text repeats words.
    """
    longest = min(_LONGEST_BLOCK, sum(len(sentence.words) for sentence in sentences) // (2 * FOLDS))
    blocks, block, size, text = [], -1, 0, None
    for sentence in sentences:
        if (sentence.path, sentence.text_id) != text or size >= longest:
            block, size, text = block + 1, 0, (sentence.path, sentence.text_id)
        size += len(sentence.words)
        blocks.append(block % FOLDS)
    return np.array(blocks, np.intp)


def calibration_numbers(sentences: Sequence[GoldSentence]) -> list[int]:
    """Pick sentences of the first tenth for a teacher to be tried on: runs from all through it."""
    first = (fold_numbers(sentences) == 0).nonzero()[0]
    tokens = sum(len(sentences[number].words) for number in first.tolist())
    run = np.cumsum(np.diff(first, prepend=first[0]) > 1)
    picked: list[int] = first[run % ceil(tokens / _CALIBRATION_TOKENS) == 0].tolist()
    return picked if len(picked) < len(sentences) else []


def folds(
    sentences: Sequence[GoldSentence],
    tokens: Tokens,
    lists: Lists,
    taught: Sequence[GoldSentence] = (),
) -> Iterator[tuple[list[GoldSentence], WordTable]]:
    """Each tenth of the sentences, with a vocabulary that has not seen it. `lists` saw them all.

    `tokens` are those of the sentences and then of the `taught` ones, which are dealt out too.
    """
    fold_of = np.concatenate([fold_numbers(sentences), fold_numbers(taught)])
    sentences = [*sentences, *taught]
    for fold in np.unique(fold_of).tolist():
        counts = tokens.word_counts((fold_of[tokens.sentence] != fold).nonzero()[0])
        unseeing = Lists.learn(counts, lists.sources, like=lists) if counts else lists
        held_out = [sentences[number] for number in (fold_of == fold).nonzero()[0].tolist()]
        yield held_out, WordTable(Lexicon(unseeing.guesser))


def held_out_lattices(
    sentences: Sequence[GoldSentence], model: Model
) -> Iterator[tuple[list[GoldSentence], Lattice, Ints]]:
    """Yield the sentences, lattice and gold tags of each tenth of a model's training text."""
    tagset = model.tagset
    extra = Wordlist("extra.txt", model.folder.text("extra.txt"), tagset)
    sources = ListSources(tagset, model.wordlists["wider"], extra)
    tokens = Tokens.of(sentences, tagset)
    lists = Lists.learn(tokens.word_counts(), sources)
    for some, word_table in folds(sentences, tokens, lists):
        words = Words.of([sentence.words for sentence in some])
        yield some, word_table.lattice(words), gold_tags(some, tagset)
