"""What each rule does to a tagged corpus."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints, ranges, sizes_of
from agts.core.batch import BATCH_TOKENS, Words
from agts.core.lattice import ALIVE, Lattice
from agts.formats.tagged.gold import GoldSentence, words_of
from agts.grammar.grammar import Grammar
from agts.grammar.rules import Pattern, Rule
from agts.pipeline.engine import Engine
from agts.training.counts import gold_tags
from agts.training.folds import held_out_lattices

Source = Rule | Pattern
_WORDS_SHOWN = 4
_Z = 1.645
"""Standard deviations for a one-sided confidence of 95%."""


class Part(NamedTuple):
    """Some sentences of a corpus after phase 1."""

    sentences: Sequence[GoldSentence]
    lattice: Lattice
    gold: Ints
    """By token: the number of its right tag, or -1 if the tagset lacks it."""

    def after(self, grammar: Grammar) -> Lattice:
        lattice = replace(self.lattice)
        grammar.apply(lattice)
        return lattice

    @property
    def is_right(self) -> Bools:
        """Whether each candidate has the gold tag."""
        is_right: Bools = self.lattice.tag == self.gold[self.lattice.token]
        return is_right

    def only(self, sentences: Ints) -> tuple["Part", Ints]:
        """Return these sentences alone, and the place of each of their tokens in the whole."""
        whole, words = self.lattice, self.lattice.words
        lengths = sizes_of(words.token_offsets)[sentences]
        tokens, token_offsets = ranges(words.token_offsets[sentences], lengths)
        candidates, first = ranges(whole.candidate_offsets[tokens], whole.offered()[tokens])
        forms, codes = np.unique(words.form.codes[tokens], return_inverse=True)
        form = Column([words.form.values[code] for code in forms.tolist()], codes)
        lattice = replace(
            whole,
            words=Words(form, token_offsets, words.is_title[sentences]),
            candidate_offsets=first,
            entry=whole.entry[tokens],
            step=Column(whole.step.values, whole.step.codes[tokens]),
            casing=whole.casing[tokens],
            tag=whole.tag[candidates],
            share=whole.share[candidates],
        )
        chosen = [self.sentences[number] for number in sentences.tolist()]
        return Part(chosen, lattice, self.gold[tokens]), tokens


def parts_of(sentences: Sequence[GoldSentence], engine: Engine, held_out: bool) -> list[Part]:
    """With `held_out`, each tenth is looked up in lists counted on the other nine."""
    if held_out:
        return [Part(*fold) for fold in held_out_lattices(sentences, engine.model)]
    batch_of = np.cumsum([len(sentence.words) for sentence in sentences]) // (2 * BATCH_TOKENS)
    parts = []
    for batch in np.unique(batch_of):
        some = [sentences[at] for at in (batch_of == batch).nonzero()[0].tolist()]
        words = words_of(some)
        gold = gold_tags(some, engine.model.tagset)
        parts.append(Part(some, engine.word_table.lattice(words, engine.cutoff), gold))
    return parts


class Example(NamedTuple):
    before: str
    word: str
    after: str
    right_tag: str
    file: str
    line: int | None

    @classmethod
    def at(cls, part: Part, token: int) -> "Example":
        number = int(part.lattice.sentence[token])
        sentence, at = part.sentences[number], token - int(part.lattice.words.token_offsets[number])
        before = " ".join(sentence.words[max(at - _WORDS_SHOWN, 0) : at])
        after = " ".join(sentence.words[at + 1 : at + 1 + _WORDS_SHOWN])
        line = sentence.lines[at] if sentence.lines else None
        return cls(before, sentence.words[at], after, sentence.tags[at], sentence.path, line)


@dataclass
class Evidence:
    """One rule or pattern. It *fires* on a word that it takes a tag from."""

    source: Source
    fired: int = 0
    leaked: int = 0
    """How often the tag that it took was the right one."""
    examples: list[Example] = field(default_factory=list)
    fixed: int = 0
    broken: int = 0
    """Words whose final tag is right only with it, and only without it."""


def leakage_bound(fired: int, leaked: int) -> float:
    """Return the leakage that the true one is below with 95% confidence, by Wilson's formula.

    No leak in 126 firings gives 2.1%, and no leak in 1,000 gives 0.27%.
    """
    if not fired:
        return 1.0
    spread = _Z * math.sqrt(leaked * (1 - leaked / fired) + _Z**2 / 4)
    return (leaked + _Z**2 / 2 + spread) / (fired + _Z**2)


def firings(lattice: Lattice) -> tuple[Ints, Ints]:
    """Each rule that changed each token, and the token."""
    struck = (lattice.removed_by != ALIVE).nonzero()[0]
    pairs = np.unique(lattice.removed_by[struck] * np.intp(len(lattice)) + lattice.token[struck])
    return pairs // len(lattice), pairs % len(lattice)


def gather(parts: Sequence[Part], grammar: Grammar, examples: int = 0) -> list[Evidence]:
    """Firings and leaks, in the order of `grammar.sources`."""
    evidence = [Evidence(source) for source in grammar.sources]
    for part in parts:
        lattice = part.after(grammar)
        for number, fired in enumerate(np.bincount(firings(lattice)[0]).tolist()):
            evidence[number].fired += fired
        for candidate in (part.is_right & ~lattice.alive).nonzero()[0].tolist():
            each = evidence[int(lattice.removed_by[candidate])]
            each.leaked += 1
            if len(each.examples) < examples:
                each.examples.append(Example.at(part, int(lattice.token[candidate])))
    return evidence
