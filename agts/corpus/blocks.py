"""A stored block as a tagged batch, whose fields are read from the file as they are asked for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from agts.arrays.column import Column, end_to_end
from agts.arrays.groups import Bools, Floats, Ints, offsets_of
from agts.core.batch import OF_TYPES, Batch, Candidates, Meta, Tagged, Typed, TypeTable, Words
from agts.corpus.block_packing import lengths
from agts.corpus.packing import from_steps, unpacked
from agts.corpus.snapshot import Snapshot, empty
from agts.formats.batches import TokenSpacing


class BlockRow(NamedTuple):
    """A stored block, less its compressed groups."""

    key: int
    """What its groups are fetched by."""
    texts: Sequence[tuple[str, int, Meta]]
    """Each text's id, its sentences in earlier blocks, and its fields from `--metadata`."""
    codes: Ints
    shape: Ints
    fields: bytes | None

    @property
    def text_sizes(self) -> Ints:
        return self.shape[1 : 1 + len(self.texts)]

    @property
    def sentence_sizes(self) -> Ints:
        return self.shape[1 + len(self.texts) :]


class _StoredColumns:
    """What a block and its batch both read. With no cycle, a block is freed once it is used."""

    def __init__(
        self, rows: Sequence[BlockRow], typed: Typed, fetch: Callable[[int, str], dict[str, Any]]
    ) -> None:
        self.rows, self._typed, self._fetch = rows, typed, fetch
        self._groups: dict[str, list[dict[str, Any]]] = {}

    def group(self, name: str) -> list[dict[str, Any]]:
        if name not in self._groups:
            self._groups[name] = [self._fetch(row.key, name) for row in self.rows]
        return self._groups[name]

    def member(self, group: str, name: str) -> Any:
        """Return a member of a group for all the rows, end to end."""
        parts = [members[name] for members in self.group(group)]
        return end_to_end(parts) if isinstance(parts[0], Column) else np.concatenate(parts)

    def of_types(self, attribute: str) -> Column:
        return self._typed.table.column(attribute).take(self._typed.codes).tidied()

    @cached_property
    def word(self) -> Column:
        return self.of_types("word")


class StoredBlock(Tagged):
    """One stored block, or several in a row that share a table of types.

    `typed`, and the batch's sentences and texts, cost next to nothing. Any other field is read from
    the file when it is asked for, so ask while the corpus is still being read.
    """

    typed: Typed

    def __init__(
        self,
        rows: Sequence[BlockRow],
        table: TypeTable,
        fetch: Callable[[int, str], dict[str, Any]],
    ) -> None:
        """`fetch` returns the members of one of the GROUPS of a row."""
        self.typed = Typed(table, np.concatenate([row.codes for row in rows], dtype=np.intp))
        self._stored = _StoredColumns(rows, self.typed, fetch)
        self.batch = _StoredBatch(self._stored)

    def of_types(self, attribute: str) -> Column:
        """Return one of `OF_TYPES` for each token, with only the values that the block uses."""
        return self._stored.of_types(attribute)

    def work_out(self, name: str) -> Column | Floats:
        if name in OF_TYPES:
            return self.of_types(name)
        return (
            from_steps(self._stored.member("p", "p"))
            if name == "p"
            else self._stored.member("choices", name)
        )

    @cached_property
    def candidates(self) -> Candidates:
        tag, mark, removed_by, count = (
            self._stored.member("choices", name) for name in ("tag", "mark", "removed_by", "count")
        )
        rival_p = self._stored.member("choices", "rival_p")
        steps = np.where(rival_p == 0, self._stored.member("p", "p").repeat(count), rival_p - 1)
        return Candidates(offsets_of(count), tag, mark, from_steps(steps), removed_by)

    @cached_property
    def layers(self) -> Mapping[str, Column]:
        parts = list(zip(self._stored.group("layers"), self._stored.rows, strict=True))
        return {
            name: end_to_end([own.get(name) or empty(len(row.codes)) for own, row in parts])
            for name in dict.fromkeys(name for own, _ in parts for name in own)
        }

    def snapshot(self) -> Snapshot:
        """Return the whole block, read and in memory."""
        batch = {field.name: getattr(self.batch, field.name) for field in fields(Batch)}
        words = self.batch.words
        batch["words"] = Words(words.form, words.token_offsets, words.is_title)
        return replace(Snapshot.of(self), batch=Batch(**batch))


class _StoredWords(Words):
    def __init__(self, block: _StoredColumns) -> None:
        sizes = np.concatenate([row.sentence_sizes for row in block.rows])
        vars(self).update(token_offsets=offsets_of(sizes), _block=block)

    def __len__(self) -> int:
        return int(self.token_offsets[-1])

    @cached_property
    def form(self) -> Column:
        return _or_word(vars(self)["_block"].word, vars(self)["_block"].member("places", "form"))

    @cached_property
    def is_title(self) -> Bools:
        is_title: Bools = vars(self)["_block"].member("places", "is_title") > 0
        return is_title


class _StoredBatch(Batch):
    """A block's batch, whose attributes are worked out as they are read."""

    source, source_start = "", 0

    def __init__(self, block: _StoredColumns) -> None:
        self._block = block
        self.words = _StoredWords(block)
        self._texts = [text for row in block.rows for text in row.texts]
        self._sizes = np.concatenate([row.text_sizes for row in block.rows], dtype=np.intp)
        names = Column.of(name for name, _, _ in self._texts)
        self.text_id = Column(names.values, names.codes.repeat(self._sizes))
        shifts = np.array([earlier for _, earlier, _ in self._texts]) - offsets_of(self._sizes)[:-1]
        self.number = np.arange(1, len(self.text_id.codes) + 1) + shifts.repeat(self._sizes)

    @cached_property
    def spelling(self) -> Column:  # type: ignore[override]
        return _or_word(self._block.word, self._block.member("places", "spelling"))

    @cached_property
    def _extent(self) -> Ints:
        extent: Ints = lengths(self._block.word) + self._block.member("places", "surplus")
        return extent

    @cached_property
    def end(self) -> Ints:  # type: ignore[override]
        steps = self._block.member("places", "gap") + self._extent
        rows = offsets_of([len(row.codes) for row in self._block.rows])
        return np.concatenate([steps[a:b].cumsum() for a, b in pairwise(rows.tolist())])

    @cached_property
    def start(self) -> Ints:  # type: ignore[override]
        return self.end - self._extent

    @cached_property
    def opens_paragraph(self) -> Bools:  # type: ignore[override]
        opens: Bools = self._block.member("places", "opens_paragraph") > 0
        return opens

    @cached_property
    def carried(self) -> TokenSpacing:  # type: ignore[override]
        block = self._block
        starts = offsets_of([len(row.codes) for row in block.rows]).tolist()
        fused = {
            start + at: (count, spelling)
            for start, places in zip(starts, block.group("places"), strict=False)
            for at, count, spelling in places["fused"]
        }
        return TokenSpacing(block.member("places", "space_after") > 0, fused)

    @cached_property
    def _fields(self) -> list[dict[str, Any]]:
        return [unpacked(row.fields) if row.fields else {} for row in self._block.rows]

    def _own_fields(self, name: str) -> list[Meta] | None:
        if not any(name in members for members in self._fields):
            return None
        metas: list[Meta] = []
        for members, row in zip(self._fields, self._block.rows, strict=True):
            if name in members:
                metas += map(members[f"{name}_fields"].__getitem__, members[name].tolist())
            else:
                metas += [{}] * len(row.sentence_sizes)
        return metas

    @cached_property
    def sentence_meta(self) -> Sequence[Meta] | None:  # type: ignore[override]
        return self._own_fields("sentence")

    @cached_property
    def text_meta(self) -> Sequence[Meta] | None:  # type: ignore[override]
        own = self._own_fields("text")
        if not any(listed for _, _, listed in self._texts):
            return own
        metas: list[Meta] = []
        for (_, _, listed), size in zip(self._texts, self._sizes.tolist(), strict=True):
            some = own[len(metas) : len(metas) + size] if own else [listed] * size
            merged = {id(meta): {**meta, **listed} for meta in {id(m): m for m in some}.values()}
            metas += map(merged.__getitem__, map(id, some))
        return metas


def _or_word(word: Column, differences: Column) -> Column:
    """Return a column that was stored with the empty string wherever it is the same as the word."""
    if not any(differences.values):
        return word
    differs = np.array(list(map(bool, differences.values))).take(differences.codes)
    codes = np.where(differs, differences.codes + len(word.values), word.codes)
    return Column([*word.values, *differences.values], codes)
