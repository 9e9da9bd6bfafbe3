"""The Read screen: a part of the text with its reasons, and the decisions that are made in it."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flask import Blueprint, abort

from agts.app.forms import body, filled, member
from agts.app.parts import ReadingPlace, part_at, text_runs, with_reasons
from agts.app.screens.frame import review_settings
from agts.app.study import Json, opened_study
from agts.corpus.decisions import KINDS, TAG, UserDecision
from agts.corpus.editing import decide, undo
from agts.corpus.file import CorpusFile
from agts.corpus.passages import letter_offsets, letters_of
from agts.corpus.recipe import Recipe
from agts.formats.write.cells import words
from agts.formats.write.page import page_part
from agts.searching.matching import QueryMatcher

_PATIENCE = 3.0
"""A save that has to wait longer is refused. The page says so, and tries again."""
_MISFIT = 422
"""The status of a decision that can never be saved, and so is not to be sent again."""
_MOST_LISTED = 2000

routes = Blueprint("read", __name__)


@routes.post("/part")
def part() -> Json:
    with opened_study() as study, study.corpus.database.reading():
        corpus = study.corpus
        found = part_at(corpus, filled(ReadingPlace))
        first_texts = {text.source: text.name for text in reversed(corpus.texts())}
        sources = [each for each in corpus.sources() if each.id in first_texts]
        at = [each.id for each in sources].index(found.source)
        near = sources[max(at - _MOST_LISTED // 2, 0) :][:_MOST_LISTED]
        return {
            "settings": review_settings(corpus.recipe or Recipe()),
            "part": json.dumps(page_part(with_reasons(corpus, found))),
            "start": found.start,
            "number": found.number,
            "total": found.total,
            "before": found.before and found.before._asdict(),
            "after": found.after and found.after._asdict(),
            "files": [[each.name, first_texts[each.id], each.id == found.source] for each in near],
            "tokens": study.tokens,
        }


class _Decision(NamedTuple):
    text: str
    start: int
    kind: str
    word: str
    tag: str = ""


class _StepForm(NamedTuple):
    decisions: tuple[_Decision, ...] = ()
    withdrawn: tuple[int, ...] = ()
    """The keys of decisions that were set aside, and are now placed or discarded."""


@routes.post("/steps")
def take_step() -> Json:
    """Save decisions. They are on the disk when this answers."""
    form = filled(_StepForm)
    decisions = [
        UserDecision(text, start, start + len(letters_of(word)), kind, word, tag)
        for text, start, kind, word, tag in form.decisions
    ]
    with opened_study(_PATIENCE) as study, study.corpus.database.writing():
        corpus = study.corpus
        _check(corpus, decisions)
        if not form.withdrawn and (number := _repeated_step(corpus, decisions)):
            return {"step": number, "setAside": []}
        step = decide(corpus, decisions, withdrawn=form.withdrawn)
    return {"step": step.number, "setAside": [each.aside for each in step.set_aside]}


def _check(corpus: CorpusFile, decisions: Sequence[UserDecision]) -> None:
    recipe = corpus.recipe
    written = recipe.tags.written() if recipe and recipe.tags else None
    for each in decisions:
        if each.kind not in KINDS or not 0 <= each.start < each.end < 1 << 62:
            abort(_MISFIT, "that is not a decision; reload the page")
        if each.kind == TAG and not (written.meanings(each.tag) if written else each.tag):
            abort(_MISFIT, f"{each.tag} is not one of the corpus's tags now; reload the page")


def _repeated_step(corpus: CorpusFile, decisions: Sequence[UserDecision]) -> int | None:
    """Return the latest step if it made just these decisions, as when its answer was lost."""
    last: int = corpus.setting("steps", 0)
    sql = "SELECT text, start, end, kind, word, tag FROM decisions WHERE step = ? AND ended IS NULL"
    made = corpus.database.rows(f"{sql} AND aside IS NULL ORDER BY id", last)
    return last if made and made == [each[:6] for each in decisions] else None


@routes.post("/undo")
def undo_step() -> Json:
    with opened_study(_PATIENCE) as study:
        undo(study.corpus, member(body(), "step", int))
    return {}


@routes.get("/set-aside")
def set_aside() -> Json:
    with opened_study() as study:
        logged = study.corpus.set_aside()
    return {
        "decisions": [
            each._asdict() | {"tags": each.tags and each.tags.name, "reason": reason}
            for each, reason, *_ in logged
        ]
    }


class _AlikeForm(NamedTuple):
    """A correction that may be repeated: of a word in any case, from one tag to another."""

    word: str
    was: str
    tag: str
    text: str
    is_everywhere: bool = False


@routes.post("/alike")
def count_alike() -> Json:
    """Say how many other places a correction fits: in its own text, and in the whole corpus."""
    form = filled(_AlikeForm)
    with opened_study() as study, study.corpus.database.reading():
        corpus, matcher = study.corpus, study.matcher(_query(form))
        counts = {"text": 0, "corpus": 0}
        for block in corpus.blocks():
            starts, batch = matcher.matches(block).start, block.batch
            texts = batch.text_id.take(batch.words.token_offsets.searchsorted(starts, "right") - 1)
            counts["corpus"] += len(starts)
            counts["text"] += texts.strings().count(form.text)
        for text, _ in _settled(corpus, form):
            counts["corpus"] -= 1
            counts["text"] -= text == form.text
    return counts


@routes.put("/alike")
def change_alike() -> Json:
    """Repeat a correction, as one step."""
    form = filled(_AlikeForm)
    with opened_study(_PATIENCE) as study, study.corpus.database.writing():
        corpus = study.corpus
        decisions = list(_alike(corpus, form, study.matcher(_query(form))))
        _check(corpus, decisions)
        return {"step": decide(corpus, decisions).number, "count": len(decisions), "setAside": []}


def _query(form: _AlikeForm) -> str:
    def exactly(value: str) -> str:
        return "".join(each if each.isalnum() else f"\\{each}" for each in value)

    return f'[word="{exactly(form.word)}" %c & tag="{exactly(form.was)}"]'


def _settled(corpus: CorpusFile, form: _AlikeForm) -> set[tuple[str, int]]:
    """Return the places where the user chose the old tag for this word. They stay as they are."""
    sql = "SELECT text, start, word FROM decisions WHERE kind = ? AND tag = ? AND ended IS NULL"
    rows = corpus.database.rows(f"{sql} AND aside IS NULL", TAG, form.was)
    return {(text, start) for text, start, word in rows if word.lower() == form.word.lower()}


def _alike(corpus: CorpusFile, form: _AlikeForm, matcher: QueryMatcher) -> Iterator[UserDecision]:
    settled, runs = _settled(corpus, form), text_runs(corpus)
    for key in corpus.block_ids(None if form.is_everywhere else [form.text]):
        block = corpus.block(key)
        if not len(tokens := matcher.matches(block).start):
            continue
        word, inside = words(block.batch), [run for run in runs if run.block == key]
        edges, firsts = letter_offsets(word), np.cumsum([0, *(run.letters for run in inside)])
        for token in tokens.tolist():
            index = int(firsts.searchsorted(edges[token], "right")) - 1
            text, shift = inside[index].text, inside[index].start - int(firsts[index])
            start, end = (edges[token : token + 2] + shift).tolist()
            if (form.is_everywhere or text == form.text) and (text, start) not in settled:
                yield UserDecision(text, start, end, TAG, word.at(token), form.tag)
