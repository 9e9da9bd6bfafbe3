"""The application: its pages, who may ask for them, and every error as JSON."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from agts.app.api import api
from agts.app.library import NoSuchCorpus
from agts.app.progress import Stopped
from agts.app.screens import blueprints
from agts.app.study import Held
from agts.app.taggers import UserFileError
from agts.app.wording import in_the_app, place_as_json
from agts.corpus.database import Busy
from agts.errors import AgtsError
from agts.formats.write.page import page_source, review_script
from agts.searching.query import QueryError

HOST = "127.0.0.1"
MOST_REQUEST_BYTES = 100 << 20

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "txt": "text/plain"}
_SHARED_NAMES = (
    "Corpus, browserStorage, byId, counted, download, element, letterCount, openReview, percent, "
    "pickTag, say, select, showProgress, shown, unescaped"
)
"""What the app's scripts import from the review page's."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def create_site(held: Held) -> Flask:
    site = Flask(__name__, static_folder=None)
    site.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    site.json.sort_keys = False  # type: ignore[attr-defined]
    site.extensions["agts"] = held
    site.before_request(_refuse_strangers)
    site.after_request(_with_headers)
    site.register_error_handler(Exception, partial(_as_json, site.logger.exception))
    site.register_blueprint(api)
    for routes in blueprints():
        site.register_blueprint(routes, url_prefix="/private")
    for name, text in _pages().items():
        view = partial(Response, text, mimetype=_TYPES[name.rpartition(".")[2]])
        site.add_url_rule("/" + name.removesuffix("index.html"), name, view)
    return site


def _too_large(limit: int) -> str:
    problem = f"the request is over the limit of {limit >> 20} MB ({limit:,} bytes)"
    return f"{problem}; send less at a time, or use `agts tag`"


def _pages() -> dict[str, str]:
    """Return every file that is served. Each has its own route, so no request names a path.

    All the style sheets are served as one, and each screen's HTML is put into index.html.
    """
    own = sorted((files("agts.pages") / "app").iterdir(), key=lambda file: file.name)
    pages = {
        file.name: file.read_text(encoding="utf-8")
        for file in own
        if file.name.rpartition(".")[2] in _TYPES
    }

    def joined(kind: str) -> str:
        return "".join(pages.pop(name) for name in list(pages) if name.endswith(kind))

    index = pages.pop("index.html").replace("<!-- screens -->", joined(".html"))
    style = page_source("page.css") + pages.pop("app.css") + joined(".css")
    return pages | {
        "index.html": index.replace("<!-- review -->", page_source("review.html")),
        "app.css": style,
        "review.js": f"{review_script()}\nexport {{ {_SHARED_NAMES} }};\n",
    }


def _refuse_strangers() -> None:
    """Any website can make a browser send requests here, or point its own name at 127.0.0.1."""
    port, host = request.environ["SERVER_PORT"], request.headers.get("Host", "").lower()
    endings = [f":{port}", ""] if port == "80" else [f":{port}"]
    if host not in [name + ending for name in (HOST, "localhost") for ending in endings]:
        abort(403, f"this Host is not the app's; open http://{HOST}:{port}/")
    is_foreign = request.headers.get("Origin", f"http://{host}") != f"http://{host}"
    is_from_elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if is_foreign or (is_from_elsewhere and request.path != "/"):
        abort(403, "this Origin is not the app's; only its own pages may use it from a browser")


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _as_json(log: Callable[[str], None], error: Exception) -> Response:
    details: dict[str, object] = {}
    if isinstance(error, RequestEntityTooLarge):
        status, message = 413, _too_large(request.max_content_length or 0)
    elif isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
    elif isinstance(error, Stopped):
        status, message, details = 409, "stopped", {"isStopped": True}
    elif isinstance(error, QueryError):
        status, message = 400, in_the_app(f"{error.problem}; {error.remedy}")
        details = {"place": place_as_json(error.span)}
    elif isinstance(error, AgtsError):
        status = {NoSuchCorpus: 404, Busy: 503}.get(type(error), 400)
        message = str(error) if request.blueprint == api.name else in_the_app(str(error))
        if isinstance(error, UserFileError):
            details = {"diagnostics": [each.as_json() for each in error.diagnostics]}
    else:
        log(f"{request.method} {request.url_rule} failed")
        status, message = 500, "a fault in agts itself; the terminal has the details"
    response = jsonify({"error": message, **details})
    response.status_code = status
    if allowed := getattr(error, "valid_methods", None):
        response.allow.update(allowed)
    return response
