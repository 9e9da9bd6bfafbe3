"""Labelled examples of a noun: typed as `sense: text with the *noun* marked`, or Senseval's XML."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from agts.errors import error_at
from agts.files.diagnostics import numbered_lines
from agts.files.encodings import decode
from agts.jobs.inputs import Input, opened

_LABELLED = re.compile(r"\s*([^:\t*]*[^:\t*\s])\s*[:\t]\s*(\S.*)")
_MARKED = re.compile(r"\*([^\s*]+)\*")
_MODEL_LINE = "money: The bank pays *interest* monthly."


class SenseExample(NamedTuple):
    sense: str
    text: str
    start: int
    """Where the noun is in the text."""
    where: str
    """As messages name it."""


def read_examples(path: Path) -> list[SenseExample]:
    with opened(Input(str(path), str(path), path.name), lambda _: None) as stream:
        text = "".join(decode(stream, str(path), remedy="save it as UTF-8"))
    is_xml = text.lstrip().startswith("<") and "<instance" in text
    examples = list(_senseval(text, path) if is_xml else _typed(text, path))
    if not examples:
        raise error_at(path, None, f"has no examples; write each as `{_MODEL_LINE}`")
    return examples


def _typed(text: str, path: Path) -> Iterator[SenseExample]:
    for number, line in numbered_lines(text):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        if not (labelled := _LABELLED.match(line)):
            raise error_at(
                path, number, f"has no sense before a colon; write it as `{_MODEL_LINE}`"
            )
        sense, marked = labelled.groups()
        if not (marks := list(_MARKED.finditer(marked))):
            raise error_at(path, number, "has no noun marked; put a star on each side of that word")
        for earlier, mark in enumerate(marks):
            start = mark.start() - 2 * earlier
            yield SenseExample(sense, _MARKED.sub(r"\1", marked), start, f"{path}:{number}")


def _senseval(text: str, path: Path) -> Iterator[SenseExample]:
    """Any tags that the file gives its words are ignored."""
    # The copy in NLTK Data leaves its ampersands and some angle brackets as they are.
    text = re.sub(
        r"&(?!#?\w+;)", "&amp;", re.sub(r"</?wf\b(?:\"[^\"]*\"|'[^']*'|[^>])*>", " ", text)
    )
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise error_at(path, None, f"is not well-formed XML ({error}); correct it") from None
    for instance in root.iter("instance"):
        where = f"{path}: instance {instance.get('id')}"
        answer, context = instance.find("answer[@senseid]"), instance.find("context[head]")
        if answer is None or context is None:
            raise error_at(where, None, "lacks an <answer> or a <head>; add it, or delete this one")
        parts = [context.text or ""]
        for child in context:
            parts += ["\0" * (child.tag == "head"), *child.itertext(), child.tail or ""]
        before, after = (" ".join(side.split()) for side in " ".join(parts).split("\0")[:2])
        yield SenseExample(answer.attrib["senseid"], f"{before} {after}", len(before) + 1, where)
