"""Writing newly tagged sources into a corpus file, where no reader sees them until they are whole.

Each transaction is short, so that readers and decisions are not kept waiting.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from agts.arrays.groups import Ints
from agts.corpus.block_packing import PackedBlock
from agts.corpus.file import CorpusFile, SourceFile
from agts.corpus.storing import compact_json, insert_columns, insert_types, new_owner
from agts.corpus.word_types import MOST_TYPES, TypeNumbering

_BYTES_AT_ONCE = 12 << 20


@dataclass
class NewSource:
    """A source on its way into a corpus."""

    name: str
    path: str
    digest: str
    about: dict[str, Any]
    old: SourceFile | None = None
    """The version of it that the corpus has."""
    donor: SourceFile | None = None
    """A source under another name whose bytes, and so whose decisions, it has taken over."""
    id: int = 0
    """Its row, once it has one."""
    open_text: list[int] = field(default_factory=lambda: [0, 0, 0])
    """The row of its last text, and that text's sentences and letters so far."""


class Staging:
    def __init__(self, corpus: CorpusFile, install: Callable[[list[NewSource]], None]) -> None:
        """`install` is given the sources that are whole, within the transaction that ends them."""
        self._database, self._install = corpus.database, install
        self._blocks: list[tuple[NewSource, PackedBlock, Ints]] = []
        self._copies: list[tuple[NewSource, int, bytes]] = []
        self._whole: list[NewSource] = []
        self._bytes = 0
        self._start_table()

    def _start_table(self) -> None:
        self._numbering, self._owner = TypeNumbering(), 0
        self._row_of: Ints = np.zeros(0, np.intp)
        """By a type's number: its row. A decision may add rows of its own between two writes."""

    def add_block(self, source: NewSource, block: PackedBlock) -> None:
        self._blocks.append((source, block, self._numbering.rows(block.types)))
        self._grown(block.codes.nbytes + sum(map(len, block.groups)))

    def add_copy(self, source: NewSource, part: int, data: bytes) -> None:
        self._copies.append((source, part, data))
        self._grown(len(data))

    def finish(self, source: NewSource) -> None:
        self._whole.append(source)
        self._grown(0)

    def _grown(self, size: int) -> None:
        self._bytes += size + 2000
        if self._bytes > _BYTES_AT_ONCE:
            self.write()

    def write(self) -> None:
        """Write all that is waiting."""
        database = self._database
        if not (self._blocks or self._copies or self._whole):
            return
        with database.writing():
            if part := self._numbering.unsaved():
                self._owner = self._owner or new_owner(database)
                sql = "SELECT total(size) FROM types WHERE owner = ?"
                first = int(database.value(sql, self._owner))
                self._row_of = np.append(self._row_of, first + np.arange(part.size))
                insert_types(database, self._owner, part)
            for source, block, numbers in self._blocks:
                self._insert_block(source, block, self._row_of.take(numbers))
            for source, number, data in self._copies:
                self._row(source)
                database.rows("REPLACE INTO copies VALUES (?, ?, ?)", source.digest, number, data)
            for source in self._whole:
                sql = "UPDATE sources SET about = ? WHERE id = ?"
                database.rows(sql, json.dumps(source.about), self._row(source))
            self._install(self._whole)
        self._blocks, self._copies, self._whole, self._bytes = [], [], [], 0
        if len(self._numbering) > MOST_TYPES:
            self._start_table()

    def _row(self, source: NewSource) -> int:
        cells = {"name": source.name, "path": source.path, "digest": source.digest, "about": "{}"}
        source.id = source.id or self._database.insert("sources", **cells)
        return source.id

    def _insert_block(self, source: NewSource, block: PackedBlock, rows: Ints) -> None:
        insert, columns = self._database.insert, insert_columns(self._database, block, rows)
        row = self._row(source)
        key = insert("blocks", source=row, types=self._owner, tagged=columns, current=columns)
        for run in block.runs:
            if not (run.earlier and source.open_text[0]):
                fields = compact_json(dict(run.fields))
                text = insert("texts", source=row, given=run.text, fields=fields, listed="{}")
                source.open_text = [text, 0, 0]
            text, earlier, start = source.open_text
            sizes = {"sentences": run.sentences, "tokens": run.tokens, "letters": run.letters}
            insert("runs", block=key, text=text, earlier=earlier, start=start, **sizes)
            source.open_text = [text, earlier + run.sentences, start + run.letters]
