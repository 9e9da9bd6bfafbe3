"""The routes that the app's own pages use. They are private, and may change with the pages."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from io import BytesIO
from itertools import islice
from typing import Any

from flask import Blueprint, Response, abort, current_app, request, send_file

from agts.app import summaries
from agts.app.corpus import Corpus, Section
from agts.app.downloads import Download, DownloadForm, tags_of
from agts.app.forms import body, filled, member
from agts.app.progress import Progress
from agts.app.queries import CountForm, Enquiry, SearchForm
from agts.app.taggers import TAG_CHOICES, check_user_files
from agts.app.workspace import Conflict, Review, Settings, Workspace
from agts.core.batch import Words
from agts.core.escapes import escape_field, unescape_field
from agts.corpus.changes import Change
from agts.errors import AgtsError
from agts.formats.write.hits import jsonl_lines
from agts.formats.write.page import WHY, page_part, page_settings
from agts.formats.write.tables import TABLE_FORMATS, written
from agts.searching.concordance import hit_table

HITS_SHOWN = 100
ROWS_SHOWN = 500

Json = dict[str, Any]

routes = Blueprint("pages", __name__, url_prefix="/private")


@dataclass
class Held:
    """All that the server holds. Each key is a page's own random choice, which no route lists."""

    workspaces: dict[str, Workspace] = field(default_factory=dict)
    running: dict[str, Progress] = field(default_factory=dict)


def _held() -> Held:
    held: Held = current_app.extensions["agts"]
    return held


def _workspace(key: str) -> Workspace:
    return _held().workspaces.setdefault(key, Workspace())


def _corpus(key: str) -> Corpus:
    """Return the tagging that the page is showing, which it names by its version."""
    corpus = _held().workspaces.get(key, Workspace()).corpus
    if corpus is None or corpus.version != request.args.get("version"):
        raise Conflict("the texts have been tagged again, or the app restarted; reload the page")
    return corpus


def _section(key: str, number: int) -> Section:
    sections = _corpus(key).sections
    return sections[number] if number < len(sections) else abort(404)


@contextmanager
def _watched() -> Iterator[Progress]:
    """Let the page follow and stop this request, under the name that it gave."""
    running, task = _held().running, request.args.get("task", "")
    progress = running[task] = Progress()
    try:
        yield progress
    finally:
        running.pop(task, None)


@routes.route("/tasks/<task>", methods=["GET", "DELETE"])
def follow(task: str) -> Json:
    progress = _held().running.get(task) or Progress()
    progress.is_stopped |= request.method == "DELETE"
    return {"done": progress.done, "total": progress.total, "tokens": progress.tokens}


@routes.post("/check")
def check() -> Json:
    settings = filled(Settings)
    choice = TAG_CHOICES.get(settings.tags, TAG_CHOICES["lob"])
    found = check_user_files(choice.model, choice.tagset, settings.wordlist, settings.rules)
    return {"diagnostics": [each.as_json() for each in found]}


# The workspace


@routes.get("/<key>")
def state(key: str) -> Json:
    return summaries.state(_held().workspaces.get(key, Workspace()))


@routes.delete("/<key>")
def forget(key: str) -> Json:
    _held().workspaces.pop(key, None)
    return {}


@routes.put("/<key>/files")
def add_file(key: str) -> Json:
    _workspace(key).add_file(member(request.args, "name", str), request.get_data())
    return {}


@routes.delete("/<key>/files")
def remove_files(key: str) -> Json:
    _workspace(key).remove_files(list(map(str, member(body(), "names", list))))
    return {}


@routes.post("/<key>/tag")
def tag(key: str) -> Json:
    with _watched() as progress:
        _workspace(key).tag(filled(Settings), progress)
    return state(key)


# Reviewing


@routes.get("/<key>/sections/<int:number>")
def section_text(key: str, number: int) -> Json:
    section, workspace = _section(key, number), _workspace(key)
    why = {} if section.reasons is None else {WHY: section.reasons}
    part = page_part(section.tagged.with_layers(why))
    return {
        "settings": page_settings(tags_of(section)),
        "part": json.dumps(part),
        "firstNumber": int(workspace.revised(_corpus(key))[section].batch.number[0]),
        **review(key, number),
    }


@routes.get("/<key>/sections/<int:number>/review")
def review(key: str, number: int) -> Json:
    revision, kept, _ = _workspace(key).review(_section(key, number))
    return {"revision": revision, "kept": kept}


@routes.put("/<key>/sections/<int:number>/review")
def keep_review(key: str, number: int) -> Json:
    given = body()
    listed = member(given, "changes", dict)
    if not all(token.isdecimal() for token in listed):
        raise AgtsError('"changes" must be listed by token')
    changes = {int(token): list(map(_change, member(listed, token, list))) for token in listed}
    kept = Review(member(given, "revision", int), member(given, "kept", dict), changes)
    _workspace(key).keep(_section(key, number), kept)
    return {}


def _change(given: object) -> Change:
    change = filled(Change, given if isinstance(given, dict) else {})
    change = change._replace(word=unescape_field(change.word), tag=unescape_field(change.tag))
    if change.word and not (change.word.strip() and change.tag):
        raise AgtsError("a new word needs a letter and a tag")
    return change


@routes.post("/<key>/sections/<int:number>/suggest")
def suggest(key: str, number: int) -> Json:
    """Give the candidates of each word of a sentence that the reviewer has divided anew."""
    words = [unescape_field(str(word)) for word in member(body(), "words", list)]
    tagging = _section(key, number).tagging
    if not (tagging and words and all(words)):
        return {"offers": None}
    return {
        "offers": [
            [{"tag": escape_field(tag), "p": round(1000 * p)} for tag, p in offers]
            for offers in tagging.offers(Words.of([words]))
        ]
    }


# Results. With a `format`, each is a file.


@routes.post("/<key>/search")
def search(key: str) -> Json | Response:
    form, corpus = filled(SearchForm), _corpus(key)
    with _watched() as progress:
        enquiry = Enquiry(corpus, _workspace(key).revised(corpus), progress)
        hits = enquiry.hits(form)
    if kind := _table_format():
        data = jsonl_lines(hits) if kind == "jsonl" else written(hit_table(hits), kind)
        return _file(b"".join(data), f"concordance.{kind}")
    shown = hits[form.first : form.first + HITS_SHOWN]
    places = enquiry.places(shown)
    return {
        "hits": [a._asdict() | b._asdict() for a, b in zip(shown, places, strict=True)],
        "total": len(hits),
        "texts": len({hit.text for hit in hits}),
        "pageSize": HITS_SHOWN,
        "messages": progress.messages,
    }


@routes.post("/<key>/count")
def count(key: str) -> Json | Response:
    form, corpus = filled(CountForm), _corpus(key)
    with _watched() as progress:
        table = Enquiry(corpus, _workspace(key).revised(corpus), progress).table(form)
    if kind := _table_format():
        return _file(b"".join(written(table, kind)), f"counts.{kind}")
    rows = iter(table.rows)
    shown = list(islice(rows, ROWS_SHOWN))
    total = len(shown) + sum(1 for _ in rows)
    return {"header": table.header, "rows": shown, "total": total, "messages": progress.messages}


@routes.post("/<key>/download")
def download(key: str) -> Response:
    corpus, workspace = _corpus(key), _workspace(key)
    wanted = Download(workspace, corpus, filled(DownloadForm))
    with _watched() as progress:
        data = wanted.data(progress)
    workspace.is_downloaded = True
    return _file(data, wanted.name)


def _table_format() -> str | None:
    if (kind := request.args.get("format")) not in (None, *TABLE_FORMATS):
        raise AgtsError(f"choose the format from {', '.join(TABLE_FORMATS)}")
    return kind


def _file(data: bytes, name: str) -> Response:
    kind = "application/octet-stream"
    return send_file(BytesIO(data), kind, as_attachment=True, download_name=name)
