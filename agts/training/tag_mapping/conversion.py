"""Retagging a corpus by a tag-mapping file."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, count
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from agts.arrays.memory import collector_paused
from agts.core.tagset import BOUNDARY
from agts.errors import error_at
from agts.files.datafiles import data_lines, read_data
from agts.formats.tagged.gold import GoldSentence
from agts.training.tag_mapping.columns import NO_SPACE, TokenColumns
from agts.training.tag_mapping.mapping import (
    DROP_SENTENCE,
    JOINS,
    Context,
    Selector,
    TagChange,
    parse_changes,
)

_Value = TypeVar("_Value")
_Numbers = NDArray[np.intp]
_EDGE = 0
"""The number of the pair that stands between sentences."""
_LIST_IN_FILE = re.compile(r"^(<[\w-]+> = )from (\S+\.txt)$", re.MULTILINE)


class Conversion:
    """Each change is made in the whole corpus at once, and the next change sees the result."""

    def __init__(self, text: str, source: str = "the mapping") -> None:
        self.text = text
        """The file as it was written, for a model to keep."""
        self.source = source
        self.changes = parse_changes(text, source)

    @property
    def needs_tree(self) -> bool:
        """Whether any line tests a treebank's dependencies."""
        return any(change.needs_tree for change in self.changes)

    @classmethod
    def read(cls, path: Path) -> "Conversion":
        """A list written `<name> = from FILE.txt` is filled in, so that `text` stands alone."""

        def filled_in(line: re.Match[str]) -> str:
            listed = data_lines(read_data(path.parent / line[2]))
            return line[1] + " ".join(words.strip() for _, words in listed)

        return cls(_LIST_IN_FILE.sub(filled_in, read_data(path)), str(path))

    @collector_paused()
    def apply(self, sentences: Sequence[GoldSentence]) -> list[GoldSentence]:
        """New sentences. The parts of a split word share its line and UD class, with no lemma."""
        stream = _Stream(sentences)
        if self.needs_tree:
            stream.columns.check_tree(self.source)
        for change in self.changes:
            stream.make(change)
        return stream.sentences()

    def of_corpus(self, sentences: Sequence[GoldSentence]) -> list[GoldSentence]:
        """Convert a corpus as `apply` does, but raise an error if nothing is left."""
        if converted := self.apply(sentences):
            return converted
        raise error_at(self.source, None, "drops the whole corpus; narrow its lines with `drop`")


class _Stream:
    """All the tokens in a row, with an edge on both sides of each sentence.

    A token is the number of its (word, tag) pair, so that a word is examined once however often
    it occurs.
    """

    def __init__(self, sentences: Sequence[GoldSentence]) -> None:
        edge = [("", BOUNDARY)]
        tokens = chain.from_iterable(
            chain(zip(sentence.words, sentence.tags, strict=True), edge) for sentence in sentences
        )
        first_seen: dict[tuple[str, str], int] = {}
        offsets_of = np.fromiter(map(first_seen.setdefault, chain(edge, tokens), count()), np.intp)
        self.pairs: list[tuple[str, str]] = []
        self._number_of_pair: dict[tuple[str, str], int] = {}
        self._pairs_by_tag: dict[str, list[int]] = {}
        self._pairs_by_word: dict[str, list[int]] = {}
        # By token: its pair, and its place in the stream before any word was split or dropped.
        self.pair = np.zeros(len(offsets_of), np.intp)
        self.pair[list(first_seen.values())] = [self._number(pair) for pair in first_seen]
        self.pair = self.pair[offsets_of]
        self.origin = np.arange(len(offsets_of))
        self.columns = TokenColumns(sentences)
        self._joined_up_to: dict[int, int] = {}
        """By the origin of a joined word, which is that of its head: the origin of its end."""

    def _number(self, pair: tuple[str, str]) -> int:
        number = self._number_of_pair.setdefault(pair, len(self.pairs))
        if number == len(self.pairs):
            self.pairs.append(pair)
            self._pairs_by_tag.setdefault(pair[1], []).append(number)
            self._pairs_by_word.setdefault(pair[0].lower(), []).append(number)
        return number

    def _allowed(self, selector: Selector) -> list[int]:
        """The numbers of the pairs that a selector allows."""
        tags = set(filter(selector.allows_tag, self._pairs_by_tag))
        if selector.words is None:
            groups = [self._pairs_by_tag[tag] for tag in tags]
        else:
            groups = [self._pairs_by_word.get(word.lower(), []) for word in selector.words]
        pairs, allows_word = self.pairs, selector.allows_word
        return [n for n in chain(*groups) if pairs[n][1] in tags and allows_word(pairs[n][0])]

    def make(self, change: TagChange) -> None:
        is_target = np.zeros(len(self.pairs), np.bool_)
        is_target[self._allowed(change.target)] = True
        places = np.flatnonzero(is_target[self.pair])
        for test in change.target.tests:
            places = places[self.columns.passing(test)[self.origin[places]]]
        for context in change.contexts:
            places = places[self._in_context(places, context) == context.wanted]
        if not len(places):
            return
        for column, value in change.settings:
            self._set(places, column, value)
        if change.result in JOINS:
            self._join(places, JOINS[change.result])
            return
        if change.result == DROP_SENTENCE:
            sentence = np.cumsum(self.pair == _EDGE)
            self._repeat((self.pair == _EDGE) | ~np.isin(sentence, sentence[places]))
            return
        old_pairs, which = np.unique(self.pair[places], return_inverse=True)
        outcomes = [
            [self._number(pair) for pair in change.outcome(*self.pairs[old])]
            for old in old_pairs.tolist()
        ]
        if all(len(outcome) == 1 for outcome in outcomes):
            self.pair[places] = np.array(outcomes)[which, 0]
            return
        copies = np.ones(len(self.pair), np.intp)
        copies[places] = np.array([len(outcome) for outcome in outcomes])[which]
        is_new = np.repeat(np.isin(np.arange(len(copies)), places), copies)
        self._repeat(copies)
        self.pair[is_new] = [pair for index in which.tolist() for pair in outcomes[index]]

    def _set(self, places: _Numbers, column: str, value: str) -> None:
        """Set a column. In the value, {word} and {lemma} stand for those, in small letters."""
        origins = self.origin[places].tolist()
        words = [self.pairs[pair][0] for pair in self.pair[places].tolist()]
        values = [
            value.replace("{word}", word.lower()).replace("{lemma}", lemma.lower())
            for word, lemma in zip(words, self.columns.get("lemma", origins), strict=True)
        ]
        self.columns.set(column, origins, values)

    def _join(self, places: _Numbers, sides: tuple[int, ...]) -> None:
        """Join each token to its neighbours on these sides, if no space parts it from any."""
        ends = self.origin.copy()
        joined = np.flatnonzero(np.isin(ends, list(self._joined_up_to)))
        ends[joined] = [self._joined_up_to[origin] for origin in ends[joined].tolist()]
        touches_next = self.columns.passing(NO_SPACE)[ends]
        touches_next[:-1] |= self.origin[:-1] == self.origin[1:]
        touches_next[:-1] &= self.pair[1:] != _EDGE
        gaps = places[:, None] + np.minimum(sides, 0)
        closed = np.zeros(len(self.pair), np.bool_)
        closed[gaps[touches_next[gaps].all(axis=1)]] = True
        bounds = np.flatnonzero(np.diff(closed, prepend=False)).reshape(-1, 2)
        origins = [self.origin[first : last + 1].tolist() for first, last in bounds.tolist()]
        old_lemmas = iter(self.columns.get("lemma", list(chain(*origins))))
        lemmas = []
        for (first, last), parts in zip(bounds.tolist(), origins, strict=True):
            words, tags = zip(*(self.pairs[n] for n in self.pair[first : last + 1]), strict=True)
            outward = [n for n, part in enumerate(parts) if self.columns.heads[part] not in parts]
            head = max(outward or [-1], key=lambda n: (words[n] != "-", n))
            self._joined_up_to[parts[head]] = int(ends[last])
            self.pair[last] = self._number(("".join(words), tags[head]))
            self.origin[last] = parts[head]
            lemmas.append(_joined_lemma(words, [next(old_lemmas) for _ in parts]))
        self.columns.set("lemma", self.origin[bounds[:, 1]].tolist(), lemmas)
        self._repeat(~closed)

    def _repeat(self, copies: _Numbers | NDArray[np.bool_]) -> None:
        self.pair, self.origin = np.repeat(self.pair, copies), np.repeat(self.origin, copies)

    def _in_context(self, places: _Numbers, context: Context) -> NDArray[np.bool_]:
        """Return whether the context's neighbours are found at each place, within the sentence."""
        neighbours, pair_at = context.neighbours, self.pair.item

        passing = [[self.columns.passing(test) for test in each.tests] for each in neighbours]

        @cache
        def allows_pair(depth: int, pair: int) -> bool:
            word, tag = self.pairs[pair]
            return neighbours[depth].allows_word(word) and neighbours[depth].allows_tag(tag)

        def allows(depth: int, place: int) -> bool:
            if not allows_pair(depth, pair_at(place)):
                return False
            return not passing[depth] or all(each[self.origin[place]] for each in passing[depth])

        def found(place: int, depth: int) -> bool:
            if depth == len(neighbours):
                return True
            if neighbours[depth].repeats:
                while not found(place, depth + 1):
                    if pair_at(place) == _EDGE or not allows(depth, place):
                        return False
                    place += context.step
                return True
            if pair_at(place) == _EDGE:
                return depth == len(neighbours) - 1 and allows(depth, place)
            return allows(depth, place) and found(place + context.step, depth + 1)

        return np.array([found(place + context.step, 0) for place in places.tolist()], np.bool_)

    def sentences(self) -> list[GoldSentence]:
        originals = self.columns.sentences()
        words, tags = np.array(self.pairs, object)[self.pair].T.tolist()
        edges = np.flatnonzero(self.pair == _EDGE)
        # Within a sentence that nothing was split in or dropped from, every step is 1.
        uneven_so_far = np.concatenate([[0], np.cumsum(np.diff(self.origin) != 1)])
        is_reshaped = (np.diff(uneven_so_far[edges]) > 0).tolist()
        converted = []
        for original, edge, end, reshaped in zip(
            originals, edges[:-1].tolist(), edges[1:].tolist(), is_reshaped, strict=True
        ):
            if end > edge + 1:
                sentence = replace(original, words=words[edge + 1 : end], tags=tags[edge + 1 : end])
                if reshaped:
                    first, origins = (
                        self.origin.item(edge) + 1,
                        self.origin[edge + 1 : end].tolist(),
                    )
                    ends = [self._joined_up_to.get(origin, origin) - first for origin in origins]
                    _realign(sentence, original, [origin - first for origin in origins], ends)
                converted.append(sentence)
        return converted


def _joined_lemma(words: Sequence[str], lemmas: Sequence[str]) -> str:
    """The word with its last part uninflected: `Decision-makers` gives `decision-maker`."""
    if "_" in lemmas:
        return "_"
    kept = (b if a.lower() == b.lower() else a for a, b in zip(words[:-1], lemmas, strict=False))
    return "".join(kept) + lemmas[-1]


def _realign(
    sentence: GoldSentence, original: GoldSentence, sources: list[int], ends: list[int]
) -> None:
    """Bring the sentence's other lists into step with its new words.

    By new token, `sources` has the old token that it came from, and `ends` the one it ends with.
    """

    def taken(values: list[_Value] | None) -> list[_Value] | None:
        return None if values is None else [values[source] for source in sources]

    sentence.lines, sentence.upos = taken(original.lines), taken(original.upos)
    sentence.feats, sentence.deprels = taken(original.feats), taken(original.deprels)
    sentence.fused = {}
    if heads := taken(original.heads):
        last = len(ends) - 1
        sentence.heads = [head and min(bisect_left(ends, head - 1), last) + 1 for head in heads]
    if original.lemmas is not None:
        sentence.lemmas = [
            original.lemmas[source] if len(word) >= len(original.words[source]) else "_"
            for word, source in zip(sentence.words, sources, strict=True)
        ]
    if original.space_after is not None:
        sentence.space_after = [
            original.space_after[end] and source != following
            for source, end, following in zip(sources, ends, [*sources[1:], None], strict=True)
        ]
