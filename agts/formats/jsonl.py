"""JSON Lines: one sentence a line, with every field of every token."""

import json
import re
from functools import cache

import numpy as np

from agts.arrays import Column, Ints, distinct, group_of
from agts.batch import Candidates, Tagged
from agts.formats.cells import (
    Cells,
    before_sentences,
    between,
    cells,
    chosen,
    decimals,
    ends_sentence,
    rows,
    separated,
    table,
)
from agts.formats.writer import Writer

_PLACES = 4
_encode = json.JSONEncoder(ensure_ascii=False).encode
# JSON allows these, but terminals obey them and some readers end a line at them.
_UNSAFE = re.compile(r"[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Jsonl(Writer):
    def body(self, tagged: Tagged) -> str:
        batch = tagged.batch
        openings = _member(batch.text_id, "text_id").map('{{{}, "tokens": [{{'.format)
        tags = separated([_member(tagged.tag, "tag"), _member(tagged.upos, "upos", True)], ", ")
        rest = [_member(column, name, nullable=True) for name, column in tagged.layers.items()]
        rest = [_member(tagged.by, "by", nullable=True), *rest]
        tokens = rows(
            before_sentences(batch, openings.strings(), "{"),
            cells(_member(batch.spelling, "text")),
            *_offsets(batch.start, "start"),
            *_offsets(batch.end, "end"),
            between(", ", tags, ", "),
            cells(_member(tagged.lemma, "lemma", nullable=True)),
            decimals(tagged.p, _PLACES, ', "p": ', unknown="null"),
            cells(separated(rest, ", ").map(', {}, "candidates": ['.format)),
            chosen(ends_sentence(batch), "]}]}\n", "]}, "),
        )
        candidates = tagged.candidates
        return _nested(tokens, _candidates(candidates), candidates.first)


def _candidates(candidates: Candidates) -> Cells:
    """A row for each candidate."""
    named = separated([_member(candidates.tag, "tag"), _member(candidates.mark, "mark")], ", ")
    follows = np.ones(len(candidates.p) + 1, np.intp)
    follows[candidates.first] = 0
    opening = table(f"{comma}{{{value}" for value in named.values for comma in ("", ", "))
    return rows(
        opening.take(named.codes.astype(np.intp) * 2 + follows[:-1]),
        decimals(candidates.p, _PLACES, ', "p": ', unknown="null"),
        cells(_member(candidates.removed_by, "removed_by", nullable=True).map(", {}}}".format)),
    )


def _nested(outer: Cells, inner: Cells, first: Ints) -> str:
    """The outer rows, each with its group of inner rows set in before its last cell."""
    outer_width, inner_width = outer.shape[1], inner.shape[1]
    # A cell's place counts the outer cells and the inner cells before it.
    inner_start = (group_of(first) + 1) * outer_width - 1 + np.arange(len(inner)) * inner_width
    is_inner = np.zeros(outer.size + inner.size, np.bool_)
    is_inner[inner_start[:, None] + np.arange(inner_width)] = True
    flat = np.empty(len(is_inner), object)
    flat[is_inner] = inner.ravel()
    flat[~is_inner] = outer.ravel()
    return "".join(flat.tolist())


def _member(column: Column, name: str, nullable: bool = False) -> Column:
    """`"name": "value"`; where `nullable`, an empty value is null."""
    key = _string(name)
    return Column(
        [
            f'{key}: "{value}"'
            if value.isalnum()
            else f"{key}: {_string(value) if value or not nullable else 'null'}"
            for value in column.values
        ],
        column.codes,
    )


def _string(text: str) -> str:
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", _encode(text))


def _offsets(offsets: Ints, name: str) -> tuple[Cells, Cells]:
    """A member whose numbers all differ, as two cells that repeat: the thousands, and the rest."""
    thousands, rest = np.divmod(offsets, 1000)
    lowest = int(thousands.min())
    steps, step = distinct(thousands - lowest, int(thousands.max()) - lowest + 1)
    leading = table(f', "{name}": {value or ""}' for value in (steps + lowest).tolist())
    return leading.take(step), _last_digits().take(rest + 1000 * (thousands > 0))


@cache
def _last_digits() -> Cells:
    """0 to 999, then 000 to 999."""
    return table(str(number).zfill(width) for width in (1, 3) for number in range(1000))
