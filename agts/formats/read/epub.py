"""E-books (EPUB 2 and 3): the documents of the spine, in its order."""

from collections.abc import Iterator
from io import BytesIO
from urllib.parse import unquote

from agts.files.archive import Archive, resolved
from agts.files.encodings import decode
from agts.formats.read.html.parser import parse, without_sections
from agts.formats.read.html.prose import CONTENTS, HtmlProse
from agts.formats.read.html.unseen import PageStyles
from agts.formats.read.prose import PARAGRAPH_BREAK, Prose
from agts.formats.read.source import Piece, Source, declared_encoding

_ENCRYPTION = "META-INF/encryption.xml"


def pieces(source: Source) -> Iterator[Piece]:
    archive = Archive(source.data, source.shown, "an e-book")
    spine, locked = _spine(archive), set()
    if _ENCRYPTION in archive:  # It may list only fonts.
        listed = archive.xml(_ENCRYPTION).iterfind(".//{*}CipherReference")
        locked = {unquote(each.get("URI", "")).lower() for each in listed}
    if any(unquote(name).lower() in locked for name in spine):
        raise source.error("is locked (DRM); use a copy that is not")
    prose, styles = Prose(), PageStyles()
    for name in archive.names():
        if name.endswith(".css") and name not in locked:
            styles.read(archive.read(name).decode("latin-1"))
    for name, is_contents in spine.items():
        data = archive.markup(name)
        shown = f"{source.shown} ({name})"
        chunks = decode(
            BytesIO(data), shown, declared_encoding(data), source.warn, "fetch it again"
        )
        prose.begin(PARAGRAPH_BREAK)
        left_out = {"html": CONTENTS} if is_contents else {}
        parse(without_sections("".join(chunks)), HtmlProse(prose, source, left_out, styles), shown)
    return prose.pieces(source)


def _spine(archive: Archive) -> dict[str, bool]:
    """Name its documents in reading order, and say of each if it is a table of contents."""
    root = archive.xml("META-INF/container.xml").find(".//{*}rootfile")
    if root is None:
        raise archive.damaged()
    package_name = root.get("full-path", "")
    package = archive.xml(package_name)
    items = {item.get("id"): item for item in package.iterfind("{*}manifest/{*}item")}
    contents = {each.get("href") for each in package.iterfind("{*}guide/*[@type='toc']")}
    names = {}
    for reference in package.iterfind("{*}spine/{*}itemref"):
        item = items.get(reference.get("idref"))
        if item is None:
            raise archive.damaged("its spine names a part that it lacks")
        link = item.get("href", "")
        is_contents = "nav" in item.get("properties", "").split() or link in contents
        name = resolved(link, package_name)
        is_missing = is_contents and name not in archive
        if not is_missing and not item.get("media-type", "").startswith("image/"):
            names[name] = is_contents
    return names
