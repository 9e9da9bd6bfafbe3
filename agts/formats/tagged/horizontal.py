"""The horizontal format as a corpus: `word_TAG` or `word_TAG|layer`, a sentence a line."""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path

from agts.core.escapes import unescape_field, visible
from agts.errors import error_at
from agts.formats.tagged.gold import GoldSentence, text_name
from agts.formats.write.vertical import COLUMNS

_TOKEN = re.compile(r".+_[^_|/]+(?:\|[^_]*)?")


def recognises(lines: list[str]) -> bool:
    """Whether most of the tokens in a file's first lines are `word_TAG`."""
    tokens = " ".join(lines).split()
    return 2 * sum(_TOKEN.fullmatch(token) is not None for token in tokens) > len(tokens)


def read(lines: Iterable[str], path: Path, column: str = "xpos") -> Iterator[GoldSentence]:
    """The file is one text, named after it. It has one tag a word, whatever `column` asks for."""
    for number, line in enumerate(lines, 1):
        tokens = [token.rpartition("_") for token in line.split()]
        if not tokens:
            continue
        for word, underscore, labels in tokens:
            if not word or labels[:1] in ("", "|"):
                bad = visible((word + underscore + labels)[:40])
                problem = f"`{bad}` is not word_TAG; correct it, or choose another --corpus-format"
                raise error_at(path, number, problem)
        tags, *layers = (
            list(map(unescape_field, labels))
            for labels in zip_longest(*(token[2].split("|") for token in tokens), fillvalue="")
        )
        yield GoldSentence(
            words=[unescape_field(token[0]) for token in tokens],
            tags=tags,
            text_id=text_name(path),
            path=str(path),
            lines=[number] * len(tokens),
            fields={f"column{n}": layer for n, layer in enumerate(layers, len(COLUMNS) + 1)},
        )
