"""What the pages are told: of the choices that they offer, and of a workspace's state."""

from typing import Any

from agts.app.corpus import Corpus
from agts.app.taggers import TAG_CHOICES
from agts.app.workspace import Workspace
from agts.formats.read.reader import INPUT_FORMATS
from agts.searching.selection import FOLDER, TEXT, field_names, field_values

_MOST_VALUES = 100
"""A field with more values than this can group the texts, but is not offered for choosing some."""


def choices() -> dict[str, Any]:
    tags = {name: choice._asdict() for name, choice in TAG_CHOICES.items()}
    return {"tags": tags, "inputFormats": INPUT_FORMATS}


def state(workspace: Workspace) -> dict[str, Any]:
    corpus = workspace.corpus
    return {
        "files": [
            {"name": name, "size": len(data)} for name, data in sorted(workspace.files.items())
        ],
        "settings": workspace.settings._asdict(),
        "isDownloaded": workspace.is_downloaded,
        "corpus": corpus and _summary(corpus),
    }


def _summary(corpus: Corpus) -> dict[str, Any]:
    values: dict[str, dict[str, None]] = {}
    for section in corpus.sections:
        batch = section.tagged.batch
        for name in [*field_names(batch), FOLDER, TEXT]:
            values.setdefault(name, {}).update(dict.fromkeys(field_values(batch, name).strings()))
    fields = {name: sorted(filter(None, found)) for name, found in values.items()}
    return {
        "version": corpus.version,
        "tokens": sum(len(section.tagged.p) for section in corpus.sections),
        "texts": len(fields[TEXT]),
        "files": len(corpus.files),
        "sections": [
            file.source.name + f", part {part} of {len(sections)}" * (len(sections) > 1)
            for file in corpus.files
            for sections in [file.sections]
            for part in range(1, len(sections) + 1)
        ],
        "fields": [
            {"name": name, "values": found if len(found) <= _MOST_VALUES else []}
            for name, found in fields.items()
            if found
        ],
        "failures": corpus.failures,
        "messages": corpus.messages,
    }
