"""`agts.search` and `agts.count`: the two commands, giving rows that pandas takes as they are."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, TypedDict, Unpack

from agts.errors import AgtsError
from agts.formats.read.reader import INPUT_FORMATS
from agts.formats.read.source import ReadOptions
from agts.formats.read.table.metadata_file import read_metadata
from agts.jobs.inputs import Input, file_id, find_inputs
from agts.jobs.queries import CorpusReading, prepared
from agts.searching.concordance import CONTEXT, Search, arranged, hit_records, sort_keys
from agts.searching.named import by_name, query_called, read_queries
from agts.searching.query import QueryText
from agts.searching.selection import Where
from agts.statistics.count_tables import TableLayout, planned
from agts.statistics.counting import Count
from agts.tagger import Tagger, load

_Path = str | os.PathLike[str]


class CorpusOptions(TypedDict, total=False):
    """The arguments that `search` and `count` share, beside `paths`."""

    texts: str | Iterable[str] | Mapping[Any, str]
    """Text in memory: a string, several, or a dict or pandas Series of them by id."""
    tagger: Tagger
    where: Mapping[str, object]
    """Each field's wanted value, or a list of them."""
    metadata: _Path
    input_format: str
    encoding: str
    text_column: str | Iterable[str]
    id_column: str
    jobs: int


def search(
    query: str,
    paths: _Path | Iterable[_Path] = (),
    *,
    queries: _Path | None = None,
    sort: str | Iterable[str] = (),
    sample: int | None = None,
    seed: int = 0,
    context: int = CONTEXT,
    **options: Unpack[CorpusOptions],
) -> list[dict[str, Any]]:
    """Return a row for each hit of a query in files, folders or `texts`.

    The arguments are the options of `agts search`. With `queries`, a file or `"register"`,
    `query` is a name in that file.

    >>> [hit["match"] for hit in search("_JJ _NN*", texts="We saw old maps.")]
    ['old maps']
    """
    _check_numbers(sample=sample, context=context)
    keys = sort_keys(sort)
    source = query_called(query, queries) if queries else QueryText(query)
    matchers, tagger = prepared({"": source}, options.get("tagger") or load())
    task = Search(matchers[""], Where.of(options.get("where") or {}), context)
    return hit_records(arranged(_reading(paths, tagger, options).hits(task), keys, sample, seed))


def count(
    paths: _Path | Iterable[_Path] = (),
    *,
    of: str | None = None,
    queries: _Path | Mapping[str, str] | None = None,
    by: str | Iterable[str] = (),
    per: int | None = None,
    compare: str | None = None,
    top: int | None = None,
    min_count: int = 1,
    keep_case: bool = False,
    no_punctuation: bool = False,
    **options: Unpack[CorpusOptions],
) -> list[dict[str, Any]]:
    """Return the rows of the table that `agts count` makes of files, folders or `texts`.

    The arguments are that command's options. `queries` is a file, `"register"`, or a dict of
    queries by name.

    >>> count(texts={"a": "We saw old maps."}, queries={"nouns": "_NN*"})
    [{'text': 'a', 'tokens': 5, 'nouns': 1}]
    """
    _check_numbers(per=per, top=top)
    if isinstance(queries, Mapping):
        sources = by_name((name, QueryText(text, name)) for name, text in queries.items())
    else:
        sources = by_name(read_queries(queries) if queries else ())
    of, by = planned(of, bool(sources), _listed(by), compare, top, min_count)
    matchers, tagger = prepared(sources, options.get("tagger") or load())
    task = Count(
        of, matchers, by, Where.of(options.get("where") or {}), keep_case, not no_punctuation
    )
    layout = TableLayout(per, bool(compare), top, min_count)
    return list(_reading(paths, tagger, options).table(task, layout).records())


class _Strict:
    """Raises for an input that cannot be read, and makes other messages Python warnings."""

    def say(self, message: str) -> None:
        warnings.warn(message, stacklevel=2)

    def advance(self, input_bytes: int, tokens: int) -> None:
        pass

    def leave_out(self, account: Mapping[str, int]) -> None:
        pass

    def fail(self, error: AgtsError) -> NoReturn:
        raise AgtsError(str(error)) from None


def _reading(
    paths: _Path | Iterable[_Path], tagger: Tagger, options: CorpusOptions
) -> CorpusReading:
    if unknown := options.keys() - CorpusOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    named = [
        os.fspath(each) for each in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]
    if bool(named) == (options.get("texts") is not None) or "" in named:
        raise AgtsError("give either paths of files and folders, or strings as texts=")
    input_format = options.get("input_format") or ("auto" if named else "text")
    if input_format not in INPUT_FORMATS:
        raise AgtsError(f"no format is called {input_format}; use {', '.join(INPUT_FORMATS)}")
    reporter = _Strict()
    inputs = find_inputs(named, None, reporter.fail) if named else _in_memory(options["texts"])
    columns = tuple(_listed(options.get("text_column") or ()))
    encoding = options.get("encoding") if named else "utf-8"
    reading = ReadOptions(input_format, encoding, columns, options.get("id_column"))
    if metadata := options.get("metadata"):
        table = read_metadata(os.fspath(metadata), reading.id_column, reporter.say)
        reading, table_id = reading._replace(metadata=table), file_id(os.fspath(metadata))
        inputs = [each for each in inputs if each.file_id != table_id or table_id is None]
    jobs = options.get("jobs", 1)
    _check_numbers(jobs=jobs)
    return CorpusReading(tagger, inputs, reading, reporter, jobs or os.cpu_count() or 1)


def _in_memory(texts: str | Iterable[str] | Mapping[Any, str]) -> list[Input]:
    """Return an input for each string. Those without ids are numbered from 1."""
    pairs = texts.items() if hasattr(texts, "items") else enumerate(_listed(texts), 1)
    inputs = []
    for text_id, text in pairs:
        if not isinstance(text, str):
            raise TypeError(f"the text {text_id!r} is {text!r:.40}, which is not a string")
        data = text.encode(errors="replace")
        inputs.append(Input(None, f"text {text_id}", str(text_id), len(data), data=data))
    return inputs


def _listed(one_or_more: str | Iterable[str]) -> list[str]:
    return [one_or_more] if isinstance(one_or_more, str) else list(one_or_more)


def _check_numbers(**numbers: int | None) -> None:
    for name, number in numbers.items():
        least = 0 if name in ("context", "jobs") else 1
        if number is not None and number < least:
            raise AgtsError(f"{name} cannot be {number}; give a whole number from {least} up")
