"""The list of the user's corpora: adding a corpus file to it, and renaming or deleting one."""

from pathlib import Path

from flask import Blueprint, request

from agts.app.forms import body, member
from agts.app.screens.frame import tags_label
from agts.app.study import Json, held
from agts.corpus.file import CorpusFile
from agts.corpus.recipe import Recipe
from agts.errors import AgtsError

_PATIENCE = 2.0

routes = Blueprint("corpora", __name__)


@routes.get("/corpora")
def corpora() -> Json:
    """List the corpora, with the one that was changed last at the top."""
    listed = [_entry(name, path) for name, path in held().library.paths().items() if path.exists()]
    return {"corpora": sorted(listed, key=lambda entry: -entry["changed"])}


def _entry(name: str, path: Path) -> Json:
    status, is_outside = path.stat(), held().library.is_outside(name)
    entry: Json = {"name": name, "bytes": status.st_size, "changed": status.st_mtime}
    entry["elsewhere"] = str(path) if is_outside else ""
    try:
        with CorpusFile(path, _PATIENCE) as corpus:
            texts, tags = corpus.texts(), tags_label(corpus.recipe or Recipe())
    except AgtsError as error:
        return entry | {"problem": str(error).removeprefix(f"{path}: ")}
    return entry | {"texts": len(texts), "tokens": sum(each.tokens for each in texts), "tags": tags}


@routes.post("/corpora")
def take_in() -> Json:
    name = member(body(), "name", str)
    with held().transfers.uploaded(member(body(), "key", str)) as path:
        try:
            with CorpusFile(path) as corpus:
                corpus.texts()
        except AgtsError as error:
            raise AgtsError(str(error).replace(str(path), name)) from None
        return {"name": held().library.take_in(path, name)}


@routes.post("/rename")
def rename() -> Json:
    old, wanted = request.args.get("corpus", ""), member(body(), "name", str)
    return {"name": held().library.rename(old, wanted)}


@routes.delete("/corpora")
def delete() -> Json:
    held().library.delete(request.args.get("corpus", ""))
    return {}
