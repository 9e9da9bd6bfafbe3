"""The arguments that `agts.search`, `count`, `collocates` and `table` share, and their inputs."""

import os
import warnings
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn, TypedDict, TypeVar

from agts.core.numbering import UniqueNames
from agts.core.texts import text_of
from agts.errors import AgtsError
from agts.files.corpus_files import is_corpus_file
from agts.formats.read.account import ROUTINE, described
from agts.formats.read.reader import INPUT_FORMATS
from agts.formats.read.source import ReadOptions
from agts.formats.read.table.metadata_file import read_metadata
from agts.jobs.inputs import Input, file_id, find_inputs
from agts.jobs.queries import CorpusReading
from agts.tagger import Tagger, load

_Item = TypeVar("_Item")
PathName = str | os.PathLike[str]
_Texts = str | Iterable[str | None] | Mapping[Any, str | None]


class CorpusOptions(TypedDict, total=False):
    """The arguments that these functions share, beside `paths`."""

    texts: _Texts
    """Text in memory: a string, several, or a dict or pandas Series of them by id."""
    tagger: Tagger
    where: Mapping[str, object]
    """Each field's wanted value, or a list of them."""
    metadata: PathName
    input_format: str
    encoding: str
    text_column: str | Iterable[str]
    id_column: str
    jobs: int


class _Strict:
    """Raises for an input that cannot be read, and makes other messages Python warnings."""

    def __init__(self) -> None:
        self.left_out: Counter[str] = Counter()

    def say(self, message: str) -> None:
        warnings.warn(message, stacklevel=2)

    def advance(self, input_bytes: int, tokens: int) -> None:
        pass

    def leave_out(self, account: Mapping[str, int]) -> None:
        self.left_out.update(account)

    def fail(self, error: AgtsError) -> NoReturn:
        raise AgtsError(str(error)) from None


def tagger_of(paths: PathName | Iterable[PathName], options: CorpusOptions) -> Tagger:
    """Return the caller's tagger, or else that of the first corpus file, or else the default."""
    tagger = options.get("tagger")
    if tagger is None and (path := next(filter(is_corpus_file, path_names(paths)), None)):
        from agts.corpus.file import CorpusFile

        with CorpusFile(path) as corpus:
            tagger = corpus.tagger()
    return tagger or load()


def path_names(paths: PathName | Iterable[PathName]) -> list[str]:
    return [
        os.fspath(each) for each in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]


@contextmanager
def reading_of(
    paths: PathName | Iterable[PathName], tagger: Tagger, options: CorpusOptions
) -> Iterator[CorpusReading]:
    """Lend a reading of the inputs, and afterwards warn of what was left out of them."""
    if unknown := options.keys() - CorpusOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    named = path_names(paths)
    if bool(named) == (options.get("texts") is not None) or "" in named:
        raise AgtsError("give either paths of files and folders, or strings as texts=")
    input_format = options.get("input_format") or ("auto" if named else "text")
    if input_format not in INPUT_FORMATS:
        raise AgtsError(f"no format is called {input_format}; use {', '.join(INPUT_FORMATS)}")
    reporter = _Strict()
    inputs = (
        find_inputs(named, None, reporter.fail, reporter.say)
        if named
        else _in_memory(options["texts"])
    )
    columns = tuple(as_list(options.get("text_column") or ()))
    encoding = options.get("encoding") if named else "utf-8"
    reading = ReadOptions(input_format, encoding, columns, options.get("id_column"))
    if metadata := options.get("metadata"):
        table = read_metadata(os.fspath(metadata), reading.id_column, reporter.say)
        reading, table_id = reading._replace(metadata=table), file_id(os.fspath(metadata))
        inputs = [each for each in inputs if each.file_id != table_id or table_id is None]
    jobs = options.get("jobs", 1)
    check_numbers(jobs=jobs)
    yield CorpusReading(tagger, inputs, reading, reporter, jobs or os.cpu_count() or 1)
    if reporter.left_out.keys() - ROUTINE:
        warnings.warn(f"left out: {described(reporter.left_out)}", stacklevel=4)


def _in_memory(texts: _Texts) -> list[Input]:
    """Return an input for each string. Those without ids are numbered from 1."""
    if hasattr(texts, "columns"):
        raise TypeError('texts= takes one column of a data frame, such as frame["text"]')
    pairs = texts.items() if hasattr(texts, "items") else enumerate(as_list(texts), 1)
    inputs = []
    for text_id, text in pairs:
        data = text_of(text, text_id).encode(errors="replace")
        inputs.append(Input(None, f"text {text_id}", str(text_id), len(data), data=data))
    return inputs


def own_keys(options: CorpusOptions) -> dict[str, Any] | None:
    """Return the caller's key for each text id, or None if the ids say all that the keys do."""
    texts: Any = options.get("texts")
    is_named = isinstance(texts, Mapping) and all(isinstance(key, str) for key in texts)
    if is_named or not hasattr(texts, "items"):
        return None
    # An id that repeats is numbered when it is tagged, unless its text is empty.
    names = UniqueNames()
    keys: dict[str, Any] = {}
    for key, text in texts.items():
        keys.setdefault(str(key), key)
        if text_of(text, key).strip():
            keys[names.claim(str(key))] = key
    return keys


def key_heading(taken: Container[str]) -> str:
    """A field or a query that is called `key` keeps its name."""
    heading = "key"
    while heading in taken:
        heading += "_"
    return heading


def with_keys(rows: list[dict[str, Any]], options: CorpusOptions) -> list[dict[str, Any]]:
    """Add the caller's own key to rows that are each of one text, and return them."""
    if rows and "text" in rows[0] and (keys := own_keys(options)) is not None:
        heading = key_heading(rows[0])
        for row in rows:
            row[heading] = keys.get(row["text"])
    return rows


def as_list(one_or_more: str | Iterable[_Item]) -> list[str | _Item]:
    return [one_or_more] if isinstance(one_or_more, str) else list(one_or_more)


def check_numbers(**numbers: int | None) -> None:
    for name, number in numbers.items():
        least = 0 if name in ("context", "jobs") else 1
        if number is not None and number < least:
            raise AgtsError(f"{name} cannot be {number}; give a whole number from {least} up")
