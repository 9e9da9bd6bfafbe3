"""Lemmas that the following words decide: the `before` lines of lemma-rules.txt."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Ints, distinct
from agts.core.batch import Words
from agts.core.spelling import fold
from agts.core.tagset import Tagset

_REACH = 6


class LemmaContext(NamedTuple):
    """A word with this tag has this lemma if each next word, adverbs aside, is in its set."""

    word: str
    tag: int
    following: Sequence[frozenset[str]]
    """Words in small letters, and tags."""
    lemma: str

    @classmethod
    def of(cls, pattern: str, tag: int, lemma: str) -> "LemmaContext":
        """`pattern` is as `'s+VBN+DT/PRP`."""
        word, *following = pattern.split("+")
        return cls(fold(word), tag, [frozenset(each.split("/")) for each in following], lemma)


def in_context(
    lemma: Column, words: Words, tag: Ints, contexts: Sequence[LemmaContext], tagset: Tagset
) -> Column:
    """Return the lemmas, by token, with those that a context changes. The last that fits wins."""
    has_context = np.zeros(len(tagset), np.bool_)
    has_context[[context.tag for context in contexts]] = True
    tokens, hosts = has_context.take(tag).nonzero()[0], {context.word for context in contexts}
    latest_first: dict[tuple[str, int], list[LemmaContext]] = defaultdict(list)
    for context in reversed(contexts):
        latest_first[context.word, context.tag].append(context)
    forms, codes = words.form
    used, place = distinct(codes[tokens], len(forms))
    is_host = np.array([fold(forms[code]) in hosts for code in used.tolist()], np.bool_)
    changed: dict[int, str] = {}
    for token in tokens[is_host[place]].tolist():
        end = min(token + 1 + _REACH, words.token_offsets[words.sentence[token] + 1])
        tags = [tagset.tags[number] for number in tag[token:end].tolist()]
        word, *after = (fold(forms[code]) for code in codes[token:end].tolist())
        names = [(w, t.name) for w, t in zip(after, tags[1:], strict=True) if t.kind != "adverb"]
        for context in latest_first[word, tag.item(token)]:
            if len(context.following) <= len(names) and all(map(_fits, context.following, names)):
                changed[token] = context.lemma
                break
    if not changed:
        return lemma
    new = Column.of(changed.values())
    lemma_codes = lemma.codes.astype(np.intp)
    lemma_codes[list(changed)] = new.codes + len(lemma.values)
    return Column([*lemma.values, *new.values], lemma_codes)


def _fits(allowed: frozenset[str], names: tuple[str, str]) -> bool:
    return not allowed.isdisjoint(names)
