"""The decisions that a tagged file shows by itself: rows that are marked, or plainly edited."""

from collections.abc import Iterator

import numpy as np

from agts.core.batch import Tagged
from agts.corpus.decisions import CONFIRMED, DECIDED, TAG, UserDecision, decided
from agts.corpus.passages import letter_offsets
from agts.corpus.snapshot import Snapshot
from agts.corpus.tagging import Tagging, TagsAsWritten
from agts.formats.tagged.as_tagged import Stored
from agts.formats.write.cells import words
from agts.tagger import Tagger


def other_tags(others: str) -> list[str]:
    """Return the tags of a cell of the `others` column, without their marks or probabilities."""
    return [
        tag if is_number else other.rstrip("@%") or other
        for other in others.split()
        for tag, _, p in [other.rpartition(":")]
        for is_number in [bool(tag) and p.replace(".", "", 1).isdecimal()]
    ]


def first_given(tag: str, by: str, others: str) -> str:
    """Return the tag that the tagger gave to a marked row, if the row shows it."""
    if by == CONFIRMED and tag not in other_tags(others):
        return tag
    return next((each for each in other_tags(others)[:1] if by in DECIDED and each != tag), "?")


def marked(tagged: Tagged) -> Iterator[UserDecision]:
    """Yield a decision for each word whose `by` says that a user chose its tag.

    They count letters from the start of the batch.
    """
    is_marked = np.array([by in DECIDED for by in tagged.by.values]).take(tagged.by.codes)
    return _decisions(tagged, is_marked.nonzero()[0].tolist())


def _decisions(tagged: Tagged, tokens: list[int]) -> Iterator[UserDecision]:
    if tokens:
        word = words(tagged.batch)
        edges, sentence = letter_offsets(word).tolist(), tagged.batch.words.sentence
    for token in tokens:
        tag = tagged.tag.at(token)
        was = first_given(tag, tagged.by.at(token), tagged.others.at(token))
        text = tagged.batch.text_id.at(sentence[token])
        yield UserDecision(text, edges[token], edges[token + 1], TAG, word.at(token), tag, was)


def _edited(given: Tagged, fresh: Tagged) -> Iterator[int]:
    """Yield the tokens whose tags were typed over, in a file that has the `others` column.

    The tagger never lists its own tag among the others. Nor does it give a tag that it does not
    offer, which tells where the file's others are just those that it leaves over now.
    """
    rows = zip(given.tag.strings(), given.others.strings(), given.by.strings(), strict=True)
    now = zip(fresh.tag.strings(), fresh.others.strings(), fresh.by.strings(), strict=True)
    for token, ((tag, others, by), (new_tag, *new)) in enumerate(zip(rows, now, strict=True)):
        is_listed = tag in others and tag in other_tags(others)
        if by not in DECIDED and (is_listed or (tag != new_tag and [others, by] == new)):
            yield token


def with_marks_kept(fresh: Tagged, tagger: Tagger) -> tuple[Tagged, list[str]]:
    """Put a tagged file's decisions into its words' new tagging. Also return any warnings."""
    given = Stored(fresh.batch, ())
    if not any(given.by.values) or not (next(marked(given), None) or [*_edited(given, fresh)]):
        return fresh, []
    theirs = Tagging.fitting(given.tag, tagger)
    is_alike = theirs is not None and theirs.tagger is tagger and theirs.can_tag
    edited = list(_edited(given, fresh if is_alike else given))
    # A pair from --ambiguous, such as VBD-VBN, is not a tag that someone typed.
    names = theirs.written.names() if theirs else ()
    edited = [token for token in edited if given.tag.at(token) in names]
    decisions = [*marked(given), *_decisions(given, edited)]
    if not decisions:
        return fresh, []
    misfits = [(each, "no model has its tag") for each in decisions]
    if theirs:
        tags = None if is_alike else TagsAsWritten.of(theirs.written)
        decisions = [each._replace(tags=tags) for each in decisions]
        fresh, misfits = decided(Snapshot.of(fresh), decisions, Tagging.of(tagger))
    path = given.sentences[0].path
    return fresh, [
        f"{path}: the decision {each.word}_{each.tag} in {each.text} is not kept, since {why}"
        for each, why in misfits
    ]
