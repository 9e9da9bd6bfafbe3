"""A model's tags, as tagset.tsv lists them."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from agts.datafiles import read_data
from agts.errors import error_at, nearest

BOUNDARY = "---"
"""The tag between sentences. It is number 0 in every tagset, and no word has it."""

_OWN_COLUMNS = ("tag", "gloss", "kind", "examples")


class Tag(NamedTuple):
    name: str
    gloss: str = ""
    kind: str = ""
    examples: str = ""
    spellings: Mapping[str, str] = {}
    """By output tagset. Under `upos`: every class that the tag can have, the usual one first."""


class Tagset:
    """Tags are numbered in file order, which also breaks ties between paths."""

    def __init__(self, tags: Iterable[Tag]) -> None:
        self.tags: Sequence[Tag] = [
            Tag(BOUNDARY, "sentence boundary", "special"),
            *(tag for tag in tags if tag.name != BOUNDARY),
        ]
        self.names: Sequence[str] = [tag.name for tag in self.tags]
        self.number: Mapping[str, int] = {name: number for number, name in enumerate(self.names)}
        self.output_tagsets = list(dict.fromkeys(key for tag in self.tags for key in tag.spellings))

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: object) -> bool:
        return name in self.number

    def spelt(self, output_tagset: str) -> list[str]:
        """Each tag's spelling in another tagset; its own where that cell is empty."""
        return [tag.spellings.get(output_tagset) or tag.name for tag in self.tags]

    def remedy(self, unknown: str) -> str:
        """What to tell someone who wrote a tag that is not here."""
        close = nearest(unknown, self.names[1:])
        return f"did you mean {close}?" if close else "`agts tags` lists the tags"

    @classmethod
    def read(cls, path: Path) -> "Tagset":
        return cls.parse(read_data(path), path)

    @classmethod
    def parse(cls, text: str, path: Path) -> "Tagset":
        rows = [(n, line.split("\t")) for n, line in enumerate(text.split("\n"), 1)]
        rows = [(n, [cell.strip() for cell in cells]) for n, cells in rows if cells[0].strip()]
        if len(rows) < 2 or rows[0][1][0] != "tag":
            raise error_at(
                path, 1, "needs a header that starts with `tag`, then a line for each tag"
            )
        tags: dict[str, Tag] = {}
        for line, cells in rows[1:]:
            row = dict.fromkeys(rows[0][1], "") | dict(zip(rows[0][1], cells, strict=False))
            name, gloss, kind, examples = (row.pop(column, "") for column in _OWN_COLUMNS)
            if name in tags:
                raise error_at(path, line, f"the tag {name} is listed twice; delete one line")
            tags[name] = Tag(name, gloss, kind, examples, row)
        return cls(tags.values())

    def text(self) -> str:
        """The contents of tagset.tsv."""
        rows = [(*_OWN_COLUMNS, *self.output_tagsets)]
        for tag in self.tags:
            rows.append((*tag[:4], *(tag.spellings.get(key, "") for key in self.output_tagsets)))
        return "".join("\t".join(row) + "\n" for row in rows)
