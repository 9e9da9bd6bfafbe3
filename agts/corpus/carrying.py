"""Carrying decisions to a new version of their source, and looking again for those set aside."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from agts.corpus.decisions import NO_PLACE, WORD, UserDecision
from agts.corpus.editing import put_in
from agts.corpus.file import CorpusFile, CorpusText, SourceFile
from agts.corpus.passages import Alignment, Passage
from agts.corpus.staging import NewSource

_MOST_SEARCHED = 2_000_000
"""In tokens: a larger source is not searched for the decisions of texts that are gone."""


class Luggage:
    """The decisions of one source. It is made before that source is replaced, and read after."""

    def __init__(self, corpus: CorpusFile, old: SourceFile | None, new: NewSource) -> None:
        self._corpus, self._new = corpus, new
        self._texts = corpus.texts(old.id) if old else []
        logged = (each for text in self._texts for each in corpus.decisions(text.name))
        self._decisions = [each for each, aside, *_ in logged if aside != NO_PLACE]
        self._before = None
        if old and self._decisions and not _is_only_retagged(corpus, old, new):
            self._before = corpus.passage_of(corpus.block_ids(source=old.id), tagged=True)

    def carried(self) -> Iterator[UserDecision]:
        """Yield the decisions at their places in the new version. Set aside any that have none."""
        corpus, before = self._corpus, self._before
        if before is None:
            yield from self._decisions
            return
        after = corpus.passage_of(corpus.block_ids(source=self._new.id), tagged=True)
        twins = _twins(self._texts, before, corpus.texts(self._new.id), after)
        # What has no unchanged twin can only have become one of the texts that are left over.
        edited = before.of_texts(before.texts.keys() - twins.keys())
        rest = after.of_texts(after.texts.keys() - twins.values())
        alignments: dict[tuple[int, int], Alignment] = {}
        for each in self._decisions:
            if each.text in twins:
                yield each.moved(each.start, twins[each.text])
                continue
            namesakes = each.text in rest.texts
            tries = (
                [(edited.of_texts([each.text]), rest.of_texts([each.text]))] if namesakes else []
            )
            for old, new in [*tries, (edited, rest)]:
                if (key := (id(old), id(new))) not in alignments:
                    alignments[key] = Alignment(old, new)
                if moved := _moved(each, old, new, alignments[key]):
                    yield moved
                    break
            else:
                sql = "UPDATE decisions SET aside = ? WHERE id = ?"
                corpus.database.rows(sql, NO_PLACE, each.key)


def _is_only_retagged(corpus: CorpusFile, old: SourceFile, new: NewSource) -> bool:
    """Say whether a source has the same texts and letters, so that its decisions stay put."""
    sql = "SELECT given, total(letters) FROM texts JOIN runs ON text = id WHERE source = ?"
    was, now = (corpus.database.rows(f"{sql} GROUP BY id ORDER BY id", s.id) for s in (old, new))
    return old is new.old and old.digest == new.digest and was == now


def _twins(
    old: Sequence[CorpusText], before: Passage, new: Sequence[CorpusText], after: Passage
) -> dict[str, str]:
    """Pair the texts of two versions that have the same letters, by id.

    Rows may have been sorted or renumbered, and several may give the same answer. So those that
    also agree in their ids and fields are paired first.
    """
    likenesses: list[Callable[[CorpusText], Hashable]] = [
        lambda text: (text.name, str(text.fields)),
        lambda text: str(text.fields),
        lambda text: text.name,
        lambda text: None,
    ]
    twins: dict[str, str] = {}
    for likeness in likenesses:
        free, taken = defaultdict(list), set(twins.values())
        for text in (text for text in reversed(new) if text.name not in taken):
            free[after.letters_of_text(text.name), likeness(text)].append(text.name)
        for text in (text for text in old if text.name not in twins):
            if alike := free[before.letters_of_text(text.name), likeness(text)]:
                twins[text.name] = alike.pop()
    return twins


def _moved(
    decision: UserDecision, old: Passage, new: Passage, alignment: Alignment
) -> UserDecision | None:
    start = old.texts[decision.text].start + decision.start
    size = decision.end - decision.start
    if (at := alignment.moved(start, start + size)) is None:
        return None
    # Letters that have become part of a longer word are not cut out of it.
    if any(old.has_edge(start + end) and not new.has_edge(at + end) for end in (0, size)):
        return None
    text, start = new.in_text(at)
    return decision.moved(start, text)


def place(corpus: CorpusFile, decisions: Sequence[UserDecision]) -> None:
    """Move some decisions of the log to the places that they now name, and put them in."""
    sql = "UPDATE decisions SET text = ?, start = ?, end = ?, aside = NULL WHERE id = ?"
    corpus.database.each(sql, [(*each[:3], each.key) for each in decisions])
    put_in(corpus, [each[:3] for each in decisions])


def look_for_lost(corpus: CorpusFile, sources: Iterable[int]) -> None:
    """Try the decisions that have no place in some new sources."""
    lost = [each for each, aside, *_ in corpus.set_aside() if aside == NO_PLACE]
    for source in sources if lost else ():
        lost = _looked_for(corpus, source, lost)


def _looked_for(corpus: CorpusFile, source: int, lost: list[UserDecision]) -> list[UserDecision]:
    """Look in a source for decisions that have no place, and return those that still have none."""
    texts = corpus.texts(source)
    names, is_small = {text.name for text in texts}, sum(t.tokens for t in texts) < _MOST_SEARCHED
    sql = "SELECT 1 FROM texts WHERE name = ?"
    # One whose text is gone is sought only in a file of one text, since rows may be alike.
    homeless = [
        e for e in lost if is_small and len(names) == 1 and not corpus.database.value(sql, e.text)
    ]
    if not (wanted := [*(each for each in lost if each.text in names), *homeless]):
        return lost
    passage, found = corpus.passage_of(corpus.block_ids(source=source)), []
    for each in wanted:
        within = passage.of_texts([each.text]) if each.text in names else passage
        at = within.find(each.text, each.before, each.word, each.after, each.kind != WORD)
        if at is not None:
            text, start = within.in_text(at)
            moved = each.moved(start, text)
            standing = (old for old, aside, *_ in corpus.decisions(text) if aside is None)
            found += [] if any(newer.supersedes(moved) for newer in standing) else [moved]
    place(corpus, found)
    keys = {each.key for each in found}
    return [each for each in lost if each.key not in keys]
