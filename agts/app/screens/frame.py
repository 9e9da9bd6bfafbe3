"""What every screen needs: the open corpus's state, long work's progress, and files in and out."""

from collections import defaultdict

from flask import Blueprint, Response, abort, request, send_file

from agts.app.progress import RequestProgress
from agts.app.study import Json, Study, held, opened_study
from agts.app.tables import natural_order
from agts.app.taggers import DEFAULT_CHOICE, TAG_CHOICES, as_one_text, choice_of
from agts.corpus.description import tagset_in_words
from agts.corpus.file import CorpusText
from agts.corpus.recipe import Recipe
from agts.formats.read.reader import INPUT_FORMATS
from agts.formats.write.page import page_settings
from agts.model.output_tagset import tags_as_written
from agts.searching.selection import FOLDER, TEXT, field_names, field_values

_MOST_VALUES = 200
"""A field with more values than this can group the texts, but is not offered for choosing some."""

routes = Blueprint("frame", __name__)


@routes.get("/choices")
def choices() -> Json:
    library = held().library
    return {
        "tags": {name: choice._asdict() for name, choice in TAG_CHOICES.items()},
        "usualTags": DEFAULT_CHOICE,
        "inputFormats": INPUT_FORMATS,
        "home": str(library.home),
        "opened": library.opened,
    }


@routes.get("/state")
def state() -> Json:
    with opened_study() as study, study.corpus.database.reading():
        corpus = study.corpus
        recipe, texts = corpus.recipe or Recipe(), corpus.texts()
        return {
            "name": study.name,
            "tokens": study.tokens,
            "texts": len(texts),
            "files": len({text.source for text in texts}),
            "fields": _fields(study, texts),
            "setAside": len(corpus.set_aside()),
            "tags": choice_of(recipe),
            "tagsLabel": tags_label(recipe),
            "tagset": review_settings(recipe)["tags"],
            "wordlist": as_one_text(recipe.options.wordlists),
            "rules": as_one_text(recipe.options.rules),
        }


def tags_label(recipe: Recipe) -> str:
    choice = TAG_CHOICES.get(choice_of(recipe))
    return choice.label if choice else tagset_in_words(recipe).removeprefix("the ")


def review_settings(recipe: Recipe) -> dict[str, object]:
    """Return the settings of the review page, with the tags that a user may choose from."""
    written = recipe.tags.written() if recipe.tags else None
    return page_settings(tags_as_written(written.tagset, written.spelling) if written else ())


def _fields(study: Study, texts: list[CorpusText]) -> list[Json]:
    """Return each field's name and values. Only a few blocks have fields that no text has."""
    values: dict[str, set[str]] = defaultdict(set)
    for text in texts:
        for name, value in text.fields.items():
            values[name].add(value)
    corpus = study.corpus
    sql = "SELECT b.id FROM blocks b JOIN columns c ON c.id = current WHERE fields NOT NULL"
    own = {key for (key,) in corpus.database.rows(sql)}
    for block in corpus.blocks([key for key in corpus.block_ids() if key in own]):
        for name in field_names(block.batch):
            values[name].update(field_values(block.batch, name).values)
    values.setdefault(FOLDER, {text.name.rpartition("/")[0] for text in texts})
    values[TEXT] = {text.name for text in texts}
    return [
        {"name": name, "values": sorted(found, key=natural_order) * (len(found) <= _MOST_VALUES)}
        for name, every in values.items()
        if (found := every - {""})
    ]


@routes.route("/tasks/<task>", methods=["GET", "DELETE"])
def follow(task: str) -> Json:
    running = held().running
    if request.method == "DELETE":
        running.setdefault(task, RequestProgress()).is_stopped = True
    progress = running.get(task) or RequestProgress()
    return {"done": progress.done, "total": progress.total, "tokens": progress.tokens}


@routes.put("/files/<key>")
def upload(key: str) -> Json:
    held().transfers.add_piece(key, request.args.get("offset", 0, int), request.get_data())
    return {}


@routes.get("/files/<key>")
def send(key: str) -> Response:
    """Send a file that an earlier request made, and then delete it."""
    if not (path := held().transfers.path(key)).exists():
        abort(404, "that file has been sent already; ask for it again")
    name, kind = request.args.get("name", "download"), "application/octet-stream"
    response = send_file(path, kind, as_attachment=True, download_name=name, conditional=False)
    response.direct_passthrough = False  # Otherwise nothing is called when it is closed.
    response.call_on_close(lambda: path.unlink(missing_ok=True))
    return response
