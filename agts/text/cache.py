"""The readings of the runs met so far, as tables that NumPy can index."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, islice

import numpy as np

from agts.arrays import Column, Ints, distinct, firsts, ranges
from agts.text.recent import Recent, keys_of
from agts.text.runs import Reading
from agts.text.spacing import Spacing
from agts.text.templates import Templated, as_they_are

MOST_RUNS = 200_000
MOST_CHARACTERS = 4_000_000
_FEW_RUNS = 500

# The fields of a run, and of a token. A run's other tokens, if any, follow its usual ones.
FIRST, SIZE, OTHER_SIZE, START, END, QUOTING = range(6)
OFFSET, LENGTH, SPELLING, FORM, OPENS = range(5)


class _Table:
    """Rows of integers, which can be added to."""

    def __init__(self, width: int) -> None:
        self._width = width
        self.cells = array("i")

    def __len__(self) -> int:
        return len(self.cells) // self._width

    def add(self, rows: Ints) -> None:
        self.cells.frombytes(rows.tobytes())

    def take(self, rows: Ints) -> Ints:
        return np.frombuffer(self.cells, np.intc).reshape(-1, self._width).take(rows, 0)


class _Serials:
    """Numbers strings in the order that they are first met."""

    def __init__(self) -> None:
        self.number_of: dict[str, int] = defaultdict(count().__next__)

    def __len__(self) -> int:
        return len(self.number_of)

    def numbers(self, strings: Iterable[str], size: int) -> Ints:
        return np.fromiter(map(self.number_of.__getitem__, strings), np.intp, size)

    def since(self, number: int) -> list[str]:
        return list(islice(reversed(self.number_of), len(self) - number))[::-1]


class RunCache:
    """`read` is called once for each distinct template. Not safe to share between threads."""

    def __init__(
        self, read: Callable[[str], Reading], templates: Callable[[list[str]], Templated]
    ) -> None:
        self._read, self._templates_of = read, templates
        self._runs, self._run_table, self._token_table = _Serials(), _Table(6), _Table(5)
        self._templates, self._template_table = _Serials(), _Table(6)
        self._template_tokens = _Table(5)
        self._recent = Recent()
        self._words = _Serials()
        self._word_list: list[str] = []
        self._characters = 0
        self._was_interrupted = False

    @property
    def is_spent(self) -> bool:
        """Too large, or left half written by an exception."""
        is_full = len(self._runs) > MOST_RUNS or self._characters > MOST_CHARACTERS
        return is_full or self._was_interrupted

    def runs(self, spacing: Spacing) -> Ints:
        """By run, then field."""
        if len(spacing.start) < _FEW_RUNS:
            return self._run_table.take(
                self._rows(spacing.strings(slice(None)), self._templates_of)
            )
        keys = keys_of(spacing.codes, spacing.start, spacing.end - spacing.start)
        rows, missing = self._recent.find(keys)
        rows[missing] = self._rows(spacing.strings(missing), self._templates_of)
        self._recent.keep(keys[missing], rows[missing])
        return self._run_table.take(rows)

    def broken_words(self, runs: list[str]) -> Ints:
        """The same for runs that hold a line break. They are their own templates."""
        return self._run_table.take(self._rows(runs, as_they_are))

    def tokens(self, rows: Ints) -> Ints:
        """By token, then field."""
        return self._token_table.take(rows)

    def spelling_and_form(self, tokens: Ints) -> tuple[Column, Column]:
        """The two share one list of values."""
        spelling, form = tokens[:, SPELLING].astype(np.intp), tokens[:, FORM]
        turned = (spelling != form).nonzero()[0]
        used, place = distinct(np.concatenate((spelling, form[turned])), len(self._word_list))
        values = list(map(self._word_list.__getitem__, used.tolist()))
        codes = place[: len(tokens)]
        form_codes = codes.copy()
        form_codes[turned] = place[len(tokens) :]
        return Column(values, codes), Column(values, form_codes)

    def _rows(self, runs: list[str], templates_of: Callable[[list[str]], Templated]) -> Ints:
        self._was_interrupted = True
        rows = self._runs.numbers(runs, len(runs))
        if new := self._runs.since(len(self._run_table)):
            self._add_runs(*templates_of(new))
        self._was_interrupted = False
        return rows

    def _add_runs(self, templates: list[str], text: str, place: Ints) -> None:
        """Copies the rows of each run's template, and fills in the run's own spellings."""
        rows = self._templates.numbers(templates, len(templates))
        for template in self._templates.since(len(self._template_table)):
            self._add_template(template)
        fields = self._template_table.take(rows)
        sizes = fields[:, SIZE] + fields[:, OTHER_SIZE]
        token_rows, first_token = ranges(fields[:, FIRST], sizes)
        tokens = self._template_tokens.take(token_rows)

        lengths = np.fromiter(map(len, templates), np.intp, len(templates))
        template_start = firsts(lengths + 1)[:-1].repeat(sizes) + 1
        in_template = template_start + tokens[:, OFFSET]
        start, end = place[in_template], place[in_template + tokens[:, LENGTH]]
        tokens[:, OFFSET], tokens[:, LENGTH] = start - place[template_start], end - start
        places = zip(start.tolist(), end.tolist(), strict=True)
        words = self._words.numbers([text[a:b] for a, b in places], len(start))
        tokens[:, SPELLING] = words
        tokens[:, FORM] = np.where(tokens[:, FORM] < 0, words, tokens[:, FORM])
        fields[:, FIRST] = first_token[:-1] + len(self._token_table)

        self._run_table.add(fields)
        self._token_table.add(tokens)
        self._word_list += self._words.since(len(self._word_list))
        self._characters += len(text)

    def _add_template(self, template: str) -> None:
        tokens, start, end, quoting, other = self._read(template)
        row = len(self._template_tokens), len(tokens), len(other or ()), start, end, quoting
        self._template_table.cells.extend(row)
        for offset, spelling, form, opens in tokens + (other or []):
            own_form = -1 if form == spelling else self._words.number_of[form]
            self._template_tokens.cells.extend((offset, len(spelling), -1, own_form, opens))
