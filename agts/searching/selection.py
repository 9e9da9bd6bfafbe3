"""Choosing and grouping sentences by their metadata: `--where`, `--by` and `--compare`."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools
from agts.core.batch import Batch
from agts.errors import AgtsError

TEXT, FOLDER = BUILT_IN_FIELDS = ("text", "folder")
"""Every text has these: its id, and the part of its id before the last slash."""
_MOST_LISTED = 12


def field_names(batch: Batch) -> list[str]:
    """Return the names of the fields that any sentence has."""
    return list(dict.fromkeys(chain(*batch.text_meta or (), *batch.sentence_meta or ())))


def field_values(batch: Batch, field: str) -> Column:
    """Return each sentence's value of a field, which may be named in any case; empty for none."""
    wanted = field.casefold()
    if wanted == TEXT:
        return batch.text_id
    names = [name for name in field_names(batch) if name.casefold() == wanted]
    names.sort(key=field.__ne__)
    if wanted == FOLDER and not names:
        return batch.text_id.map(lambda text_id: text_id.rpartition("/")[0])
    metas = batch.meta() or [{}] * len(batch.number)
    return Column.of(next((meta[name] for name in names if name in meta), "") for meta in metas)


class Where:
    """Conditions on fields. A sentence must have one of the wanted values of every field."""

    def __init__(self, conditions: Iterable[str] = ()) -> None:
        """Each condition is `FIELD=VALUE` or `FIELD!=VALUE`."""
        self.wanted: dict[str, list[str]] = {}
        self.unwanted: dict[str, list[str]] = {}
        for condition in conditions:
            field, sign, value = condition.partition("=")
            values = self.unwanted if field.endswith("!") else self.wanted
            if not (sign and (field := field.removesuffix("!").strip())):
                raise AgtsError(f"{condition!r} is no condition; write FIELD=VALUE, as in level=B2")
            values.setdefault(field.casefold(), []).append(value.strip())

    @classmethod
    def of(cls, wanted: Mapping[str, object]) -> "Where":
        """Make the conditions from each field's value, or list of values."""
        return cls(
            f"{field}={value}"
            for field, values in wanted.items()
            for value in (values if isinstance(values, list | tuple | set) else [values])
        )

    @property
    def fields(self) -> list[str]:
        return list(self.wanted | self.unwanted)

    def sentences(self, batch: Batch) -> Bools:
        """Return whether each sentence meets the conditions."""
        is_kept = np.ones(len(batch.number), np.bool_)
        for field in self.fields:
            values, codes = field_values(batch, field)
            wanted, unwanted = self.wanted.get(field), self.unwanted.get(field, ())
            meets = [(not wanted or each in wanted) and each not in unwanted for each in values]
            is_kept &= np.array(meets, np.bool_).take(codes)
        return is_kept


def listed(values: Sequence[str]) -> str:
    """Return the first few values, for a message."""
    return ", ".join(values[:_MOST_LISTED]) + " ..." * (len(values) > _MOST_LISTED)
