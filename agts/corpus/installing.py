"""Making a staged source part of its corpus, with the decisions of the version that it replaces.

The caller holds the transaction, so a reader sees the old version or the new, and nothing between.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from agts.corpus.decisions import NO_PLACE, UserDecision
from agts.corpus.editing import decide, put_in, recount
from agts.corpus.file import CorpusFile, CorpusText, LoggedDecision
from agts.corpus.history import remember
from agts.corpus.marks import marked
from agts.corpus.passages import Alignment, Passage
from agts.corpus.recipe import Recipe
from agts.corpus.staging import NewSource
from agts.corpus.storing import (
    compact_json,
    delete_block,
    insert_version,
    retire,
    set_versions,
)
from agts.formats.read.metadata import Metadata

_MOST_SEARCHED = 2_000_000
"""In tokens: a larger source is not searched for the decisions of texts that are gone."""


def install(
    corpus: CorpusFile, sources: Sequence[NewSource], metadata: Metadata | None, remembers: bool
) -> None:
    """`remembers` says whether the old versions' tags are in the same tagset as the new."""
    for source in sources:
        _install(corpus, source, remembers)
        list_fields(corpus, metadata, source.id)
    if lost := [each.decision for each in corpus.set_aside() if each.aside == NO_PLACE]:
        for source in sources:
            lost = _looked_for(corpus, source.id, lost)


def _install(corpus: CorpusFile, source: NewSource, remembers: bool) -> None:
    database, old = corpus.database, source.old
    old_texts = corpus.texts(old.id) if old else []
    logged = [each for text in old_texts for each in corpus.decisions(text.name)]
    logged = [each for each in logged if each.aside != NO_PLACE]
    position = database.value("SELECT coalesce(max(position), 0) + 1 FROM sources")
    before = None
    if old:
        position = database.value("SELECT position FROM sources WHERE id = ?", old.id)
        if logged and not _has_same_letters(corpus, source):
            before = corpus.passage_of(corpus.block_ids(source=old.id))
        if remembers:
            remember(corpus, old, source.id)
        database.rows("UPDATE earlier SET source = ? WHERE source = ?", source.digest, old.digest)
        retire(database, old.id)
    database.rows("UPDATE sources SET position = ? WHERE id = ?", position, source.id)
    _name_texts(corpus, source.id, old_texts)
    if gone := [text for text in corpus.texts(source.id) if text.given in source.about["removed"]]:
        drop_texts(corpus, gone)
    decisions = [each.decision for each in logged]
    if before:
        after = corpus.passage_of(corpus.block_ids(source=source.id))
        decisions = _carried(corpus, logged, before, after)
    _place(corpus, decisions)
    if source.about["format"] == "tagged" and not (old and old.digest == source.digest):
        _log_marks(corpus, source.id)


def _has_same_letters(corpus: CorpusFile, source: NewSource) -> bool:
    """Say whether a source was only tagged again, so that its decisions are where they were."""
    sql = "SELECT given, total(letters) FROM texts JOIN runs ON text = id WHERE source = ?"
    old, new = (
        corpus.database.rows(f"{sql} GROUP BY id ORDER BY id", key)
        for key in (source.old and source.old.id, source.id)
    )
    return old == new and source.old is not None and source.old.digest == source.digest


def _name_texts(corpus: CorpusFile, source: int, old_texts: Iterable[CorpusText]) -> None:
    """Give each text the id that it had, or else its own, with a number if that is taken."""
    database, had = corpus.database, defaultdict(list)
    for text in old_texts:
        had[text.given].append(text.name)
    texts = database.rows("SELECT id, given FROM texts WHERE source = ? ORDER BY id", source)
    kept = [(had[given].pop(0), key) for key, given in texts if had[given]]
    database.each("UPDATE texts SET name = ? WHERE id = ?", kept)
    sql = "SELECT id, given FROM texts WHERE source = ? AND name IS NULL ORDER BY id"
    numbers: dict[str, count[int]] = defaultdict(lambda: count(2))
    for key, given in database.rows(sql, source):
        name = given
        while database.value("SELECT 1 FROM texts WHERE name = ?", name):
            name = f"{given}~{next(numbers[given])}"
        database.rows("UPDATE texts SET name = ? WHERE id = ?", name, key)


def list_fields(corpus: CorpusFile, metadata: Metadata | None, source: int | None = None) -> None:
    """Give texts their rows of a table of metadata: those of one source, or all."""
    if metadata:
        rows = [
            (compact_json(metadata.rows.get(name) or metadata.row_of_text(given, own) or {}), name)
            for name, given, *_, own in corpus.texts(source)
        ]
        corpus.database.each("UPDATE texts SET listed = ? WHERE name = ?", rows)


def _carried(
    corpus: CorpusFile, logged: Iterable[LoggedDecision], before: Passage, after: Passage
) -> list[UserDecision]:
    """Return decisions at their places in a source's new version. Set aside any that have none."""
    whole, carried = Alignment(before, after), []
    for each, *_ in logged:
        old, new = before.texts[each.text], after.texts.get(each.text, range(0))
        start = old.start + each.start
        # The rows of a table may have been sorted, so a text that is unchanged is not aligned.
        if before.letters[old.start : old.stop] == after.letters[new.start : new.stop]:
            at: int | None = new.start + each.start
        else:
            at = whole.moved(start, start + each.end - each.start)
        if at is None:
            corpus.database.rows("UPDATE decisions SET aside = ? WHERE id = ?", NO_PLACE, each.key)
        else:
            text, start = after.in_text(at)
            carried.append(each.moved(start, text))
    return carried


def _place(corpus: CorpusFile, decisions: Sequence[UserDecision]) -> None:
    sql = "UPDATE decisions SET text = ?, start = ?, end = ?, aside = NULL WHERE id = ?"
    corpus.database.each(sql, [(*each[:3], each.key) for each in decisions])
    put_in(corpus, [each[:3] for each in decisions])


def _looked_for(corpus: CorpusFile, source: int, lost: list[UserDecision]) -> list[UserDecision]:
    """Look in a source for decisions that have no place, and return those that still have none."""
    texts = corpus.texts(source)
    names, is_small = {text.name for text in texts}, sum(t.tokens for t in texts) < _MOST_SEARCHED
    if not (wanted := [each for each in lost if each.text in names or is_small]):
        return lost
    passage, found = corpus.passage_of(corpus.block_ids(source=source)), []
    sql = "SELECT 1 FROM texts WHERE name = ?"
    for each in wanted:
        if each.text not in names and corpus.database.value(sql, each.text):
            continue  # Its own text is still in the corpus, and this is another.
        if (at := passage.find(each.text, each.before, each.word, each.after)) is not None:
            text, start = passage.in_text(at)
            moved = each.moved(start, text)
            standing = (old for old, aside, *_ in corpus.decisions(text) if aside is None)
            found += [] if any(newer.supersedes(moved) for newer in standing) else [moved]
    _place(corpus, found)
    keys = {each.key for each in found}
    return [each for each in lost if each.key not in keys]


def _log_marks(corpus: CorpusFile, source: int) -> None:
    """Add to the log the decisions that a tagged file came with, unless it has them already."""
    sql = "SELECT name, start, letters FROM runs JOIN texts ON id = text WHERE block = ?"
    tags = (corpus.recipe or Recipe()).tags
    is_a_tag = tags.written().meanings if tags else bool
    for key in corpus.block_ids(source=source):
        if not (marks := list(marked(corpus.block(key, tagged=True)))):
            continue
        shifts, offset, known = {}, 0, set()
        for name, start, letters in corpus.database.rows(f"{sql} ORDER BY text", key):
            shifts[name], offset = start - offset, offset + letters
            for each, *_ in [*corpus.decisions(name), *corpus.decisions(name, ended=True)]:
                known.add(each[:6])
        marks = [each.moved(each.start + shifts[each.text]) for each in marks]
        decide(corpus, [each for each in marks if each[:6] not in known and is_a_tag(each.tag)])


def drop_texts(corpus: CorpusFile, texts: Sequence[CorpusText]) -> None:
    """Take some texts out of the blocks that they share with others of their source."""
    database, names = corpus.database, {text.name for text in texts}
    for key in corpus.block_ids(names):
        block = corpus.block(key, tagged=True)
        kept = np.array([name not in names for name in block.batch.text_id.strings()]).nonzero()[0]
        if not len(kept):
            delete_block(database, key)
            continue
        rest = block.snapshot().sentences(kept)
        columns, _ = insert_version(corpus, key, rest, [block])
        sql = "DELETE FROM runs WHERE block = ? AND text = (SELECT id FROM texts WHERE name = ?)"
        database.each(sql, [(key, name) for name in names & set(block.batch.text_id.values)])
        set_versions(database, key, columns, columns)
        recount(corpus, key, rest)
        others = set(block.batch.text_id.values) - names
        logged = (each for name in others for each in corpus.decisions(name))
        put_in(corpus, [each[:3] for each, aside, *_ in logged if aside is None])
    database.each("DELETE FROM texts WHERE name = ?", [(name,) for name in names])
