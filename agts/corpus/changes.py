"""Putting a reviewer's changes into a tagged batch: new tags, new words and new sentence breaks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from math import nan
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Ints, offsets_of, ranges
from agts.core.batch import Batch, Candidates, Meta, Words
from agts.corpus.snapshot import Snapshot
from agts.errors import AgtsError
from agts.formats.read.prose import Spaces
from agts.formats.tagged.as_tagged import FROM_TAGS
from agts.formats.write.cells import compact, space_after, words
from agts.model.written_tags import WrittenTags
from agts.pipeline.analysis import Analysis
from agts.pipeline.given_tags import GivenTags
from agts.tagger import Tagger

CONFIRMED, CORRECTED = "confirmed", "corrected"


class Change(NamedTuple):
    """A token as the reviewer left it."""

    opens: bool
    """Whether it begins a sentence."""
    space_after: bool
    tag: str = ""
    """Empty if the tagger's has not been looked at."""
    word: str = ""
    by: str = ""
    """These two are for a word that was made by splitting or joining."""


Changes = Mapping[int, Sequence[Change]]
"""By token: those now in its place. A token that was joined to the one before has none."""


class Tagging(NamedTuple):
    """The tagger that knows a batch's tags, and the way that they are written."""

    tagger: Tagger
    written: WrittenTags

    def analysis(self, batch: Batch, tag: Column) -> Analysis:
        """Return what follows from these tags: lemmas, classes, features and layers."""
        anything = range(1, len(self.written.tagset))
        meanings = [self.written.meanings(each) or anything for each in tag.values]
        engine, decide = self.tagger.engine, self.tagger.decide
        return Analysis(batch, GivenTags(engine, batch.words, meanings, tag.codes, decide))

    def offers(self, sentence: Words) -> list[list[tuple[str, float]]]:
        """Return each word's possible tags with their probabilities, the likeliest first."""
        decision = self.tagger.decide(sentence)
        lattice, spelt = decision.lattice, self.written.tagset.spelt(self.written.spelling)
        offers: list[dict[str, float]] = [defaultdict(float) for _ in range(len(sentence))]
        for token, tag, p in zip(lattice.token, lattice.tag, decision.candidate_p, strict=True):
            offers[token][spelt[tag].partition(" ")[0]] += float(p)
        return [sorted(each.items(), key=lambda offer: -offer[1]) for each in offers]


def changed(tagged: Snapshot, changes: Changes, tagging: Tagging | None) -> Snapshot:
    """Return the batch as its reviewer left it. Raises AgtsError if the changes do not fit it."""
    if not changes:
        return tagged
    origin, by_token = _origins(len(tagged.p), changes)
    batch = _divided(tagged.batch, origin, by_token)
    new = {token: change for token, change in by_token.items() if change.word}
    tags = {token: change.tag for token, change in by_token.items() if change.tag}
    old = {token: tagged.tag.at(origin[token]) for token in tags if token not in new}
    retagged = [token for token in tags if tags[token] != old.get(token)]

    cells: dict[str, dict[int, str]] = {"tag": tags, "by": {}, "others": dict.fromkeys(new, "")}
    p = tagged.p.take(origin)
    for token, change in new.items():
        cells["by"][token], p[token] = change.by, 1 if change.by == CORRECTED else nan
    for token, old_tag in old.items():
        is_same = tags[token] == old_tag and tagged.by.at(origin[token]) != CORRECTED
        cells["by"][token], p[token] = CONFIRMED if is_same else CORRECTED, 1
        if tags[token] != old_tag:
            others = tagged.others.at(origin[token]).split()
            rest = [other for other in others if other.rstrip("@%") != tags[token]]
            cells["others"][token] = " ".join([old_tag, *rest])
    cells |= _from_tags(batch, _patched(tagged.tag, origin, tags), retagged, tagging)

    blank = dict.fromkeys(new, "")
    return Snapshot(
        batch,
        {name: _patched(column, origin, cells[name]) for name, column in tagged.columns.items()},
        p,
        _candidates(tagged.candidates, origin, new),
        {name: _patched(column, origin, blank) for name, column in tagged.layers.items()},
    )


def _origins(size: int, changes: Changes) -> tuple[Ints, dict[int, Change]]:
    """Return the old token that each token comes from, and the changes by new token."""
    if min(changes) < 0 or max(changes) >= size:
        raise _misfit()
    parts = np.ones(size, np.intp)
    parts[list(changes)] = list(map(len, changes.values()))
    first = offsets_of(parts)
    by_token = {
        int(first[old]) + place: change
        for old, tokens in changes.items()
        for place, change in enumerate(tokens)
    }
    return np.arange(size).repeat(parts), by_token


def _patched(column: Column, origin: Ints, cells: Mapping[int, str]) -> Column:
    """Return the column's strings at `origin`, with `cells` in place of some."""
    merged = Column.of([*column.values, *cells.values()])
    codes = merged.codes.take(column.codes.take(origin))
    codes[list(cells)] = merged.codes[len(column.values) :]
    return compact(Column(merged.values, codes))


def _from_tags(
    batch: Batch, tag: Column, tokens: Sequence[int], tagging: Tagging | None
) -> dict[str, dict[int, str]]:
    """Work out again, for these tokens, the fields that follow from a word's tag."""
    if not (tokens and tagging):
        return {name: dict.fromkeys(tokens, "") for name in FROM_TAGS}
    analysis = tagging.analysis(batch, tag)
    columns: dict[str, Column] = {name: getattr(analysis, name) for name in FROM_TAGS}
    if tagging.written.spelling == "upos":
        columns["upos"] = tag
    return {name: {token: each.at(token) for token in tokens} for name, each in columns.items()}


def _candidates(old: Candidates, origin: Ints, new: Mapping[int, Change]) -> Candidates:
    """A new word has one candidate: its tag."""
    sizes = np.diff(old.first).take(origin)
    sizes[list(new)] = 1
    kept, first = ranges(old.first.take(origin), sizes)
    tags = {int(first[token]): change.tag for token, change in new.items()}
    blank, p = dict.fromkeys(tags, ""), old.p.take(kept)
    p[list(tags)] = nan
    mark, removed_by = _patched(old.mark, kept, blank), _patched(old.removed_by, kept, blank)
    return Candidates(first, _patched(old.tag, kept, tags), mark, p, removed_by)


def _divided(batch: Batch, origin: Ints, by_token: Mapping[int, Change]) -> Batch:
    """Return the batch in its new words and sentences; or itself, if they are the same."""
    new = {token: change.word for token, change in by_token.items() if change.word}
    if not new and not np.array_equal(origin, np.arange(len(batch.words))):
        raise _misfit()
    old_sentence = batch.words.sentence.take(origin)
    opened = np.diff(old_sentence, prepend=-1) > 0
    opens, spaces = opened.copy(), space_after(batch).take(origin)
    for token, change in by_token.items():
        opens[token], spaces[token] = change.opens, change.space_after
    opens[0] = True
    if not new and np.array_equal(opens, opened):
        return batch

    first = opens.nonzero()[0]
    home = old_sentence.take(first)
    was_first = opened.take(first) & (origin.take(first) == batch.words.token_offsets.take(home))
    text_id = Column(batch.text_id.values, batch.text_id.codes.take(home))
    start, end = _offsets(batch, _patched(words(batch), origin, new), origin, list(new))

    def metas(old: Sequence[Meta] | None) -> list[Meta] | None:
        return [old[each] for each in home.tolist()] if old else None

    form = _patched(batch.words.form, origin, new)
    return replace(
        batch,
        words=Words(form, np.append(first, len(origin)), batch.words.is_title.take(home)),
        spelling=_patched(batch.spelling, origin, new),
        start=start,
        end=end,
        text_id=text_id,
        number=_renumbered(text_id, int(batch.number[0])),
        opens_paragraph=batch.opens_paragraph.take(home) & was_first,
        carried=Spaces(spaces),
        text_meta=metas(batch.text_meta),
        sentence_meta=metas(batch.sentence_meta),
    )


def _renumbered(text_id: Column, first_number: int) -> Ints:
    """Count each text's sentences. The first text may have begun in an earlier batch."""
    ids = text_id.strings()
    goes_on = map(str.__eq__, ids, ids[1:])
    return np.array([*accumulate(goes_on, lambda n, same: n * same + 1, initial=first_number)])


def _offsets(batch: Batch, word: Column, origin: Ints, new: list[int]) -> tuple[Ints, Ints]:
    """Return where each token lies in the input. New words are found by counting their letters."""
    old_word = words(batch)
    old, now = (["".join(w.split()) for w in each.strings()] for each in (old_word, word))
    if "".join(old) != "".join(now):
        raise _misfit()
    old_letters, letters = (offsets_of(list(map(len, each))) for each in (old, now))

    def place(letter: int) -> tuple[int, int]:
        token = int(old_letters.searchsorted(letter, "right")) - 1
        places = [at for at, each in enumerate(old_word.at(token)) if not each.isspace()]
        first, last = int(batch.start[token]), int(batch.end[token])
        at = min(first + places[letter - old_letters[token]], last - 1)
        return at, last if letter + 1 == old_letters[token + 1] else at + 1

    start, end = batch.start.take(origin), batch.end.take(origin)
    for token in new:
        start[token], end[token] = place(letters[token])[0], place(letters[token + 1] - 1)[1]
    return start, end


def _misfit() -> AgtsError:
    return AgtsError("these corrections are not for this text; reload the page")
