"""`agts.search`, `count`, `collocates` and `table`, whose results pandas takes as they are."""

import os
import warnings
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Any, NoReturn, TypedDict, TypeVar, Unpack

from agts.core.numbering import UniqueNames
from agts.core.texts import text_of
from agts.errors import AgtsError
from agts.files.corpus_files import is_corpus_file
from agts.formats.read.account import ROUTINE, described
from agts.formats.read.reader import INPUT_FORMATS
from agts.formats.read.source import ReadOptions
from agts.formats.read.table.metadata_file import read_metadata
from agts.jobs.inputs import Input, file_id, find_inputs
from agts.jobs.queries import CorpusReading, prepared
from agts.jobs.token_table import token_table
from agts.searching.concordance import CONTEXT, Search, arranged, hit_records, sort_keys
from agts.searching.named import by_name, query_called, read_queries
from agts.searching.query import QueryText
from agts.searching.selection import Where
from agts.statistics.collocation import collocate_table
from agts.statistics.dimensions.features import with_features
from agts.statistics.options import CollocateOptions, CountOptions
from agts.tagger import Tagger, load

_Item = TypeVar("_Item")
_Path = str | os.PathLike[str]
_Texts = str | Iterable[str | None] | Mapping[Any, str | None]


class CorpusOptions(TypedDict, total=False):
    """The arguments that these functions share, beside `paths`."""

    texts: _Texts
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
    paths = _named(paths)
    matchers, tagger = prepared({"": source}, _tagger(paths, options))
    task = Search(matchers[""], Where.of(options.get("where") or {}), context)
    with _reading(paths, tagger, options) as reading:
        hits = arranged(reading.hits(task), keys, sample, seed)
        return _with_keys(hit_records(hits), options)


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
    min_range: int = 1,
    against: object = (),
    reference: _Path | Iterable[_Path] = (),
    rank: str | None = None,
    ngrams: int | None = None,
    across_punctuation: bool = False,
    dispersion: bool = False,
    spread: bool = False,
    profile: bool = False,
    plot: bool = False,
    dimensions: bool = False,
    **options: Unpack[CorpusOptions],
) -> list[dict[str, Any]]:
    """Return the rows of the table that `agts count` makes of files, folders or `texts`.

    The arguments are that command's options. `queries` is a file, `"register"`, `"biber"`, or a
    dict of queries by name.

    >>> count(texts={"a": "We saw old maps."}, queries={"nouns": "_NN*"})
    [{'text': 'a', 'tokens': 5, 'nouns': 1}]
    """
    _check_numbers(per=per, top=top, ngrams=ngrams)
    if isinstance(queries, Mapping):
        sources = by_name((name, QueryText(text, name)) for name, text in queries.items())
    else:
        sources = by_name(read_queries(queries) if queries else ())
    paths, second = _named(paths), _named(reference)
    needed = with_features(sources) if dimensions else sources
    matchers, tagger = prepared(needed, _tagger(paths, options))
    asked = CountOptions(
        of=of,
        by=_listed(by),
        per=per,
        compare=compare,
        against=[
            str(each) for each in (against if isinstance(against, list | tuple) else [against])
        ],
        reference=second,
        rank=rank,
        top=top,
        min_count=min_count,
        min_range=min_range,
        keep_case=keep_case,
        no_punctuation=no_punctuation,
        ngrams=ngrams,
        across_punctuation=across_punctuation,
        dispersion=dispersion,
        spread=spread,
        profile=profile,
        plot=plot,
        dimensions=dimensions,
    )
    task, layout = asked.planned(matchers, Where.of(options.get("where") or {}), sources)
    shared: Any = {name: options[name] for name in options if name not in ("texts", "metadata")}  # type: ignore[literal-required]
    with (
        _reading(second, tagger, shared) if second else nullcontext() as other,
        _reading(paths, tagger, options) as reading,
    ):
        return _with_keys(list(reading.table(task, layout, other).records()), options)


def collocates(
    query: str,
    paths: _Path | Iterable[_Path] = (),
    *,
    of: str | None = None,
    window: int | None = None,
    left: int | None = None,
    right: int | None = None,
    word_class: str | Iterable[str] = (),
    sketch: bool = False,
    patterns: _Path | None = None,
    sort: str = "logdice",
    top: int | None = None,
    min_count: int = 1,
    min_range: int = 1,
    keep_case: bool = False,
    no_punctuation: bool = False,
    **options: Unpack[CorpusOptions],
) -> list[dict[str, Any]]:
    """Return a row for each collocate of a query in files, folders or `texts`, strongest first.

    The arguments are the options of `agts collocates`; `word_class` is its `--class`.

    >>> [row["word"] for row in collocates("maps", texts="We saw old maps.", left=2, right=0)]
    ['old', 'saw']
    """
    _check_numbers(window=window, top=top)
    file = os.fspath(patterns) if patterns else None
    counted = of, window, left, right, _listed(word_class), sketch, file
    asked = CollocateOptions(*counted, sort, top, min_count, min_range, keep_case, no_punctuation)
    paths = _named(paths)
    matchers, tagger = prepared(asked.queries(query), _tagger(paths, options))
    task, layout = asked.planned(matchers, Where.of(options.get("where") or {}))
    with _reading(paths, tagger, options) as reading:
        tally = reading.tally(task)
    return list(collocate_table(tally, task, layout).records())


def table(
    paths: _Path | Iterable[_Path] = (), **options: Unpack[CorpusOptions]
) -> dict[str, list[Any]]:
    """Return the columns of `agts tag --format tidy` for files, folders or `texts`.

    Each has a value for every token. Files that are tagged already keep their tags.

    >>> table(texts="We saw maps.")["lemma"]
    ['we', 'see', 'map', '.']
    """
    paths = _named(paths)
    with _reading(paths, _tagger(paths, options), options) as reading:
        columns = token_table(reading, Where.of(options.get("where") or {}))
    if (keys := _own_keys(options)) is not None:
        columns[_key_heading(columns)] = list(map(keys.get, columns["text"]))
    return columns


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


def _tagger(paths: _Path | Iterable[_Path], options: CorpusOptions) -> Tagger:
    """Return the caller's tagger, or else that of the first corpus file, or else the default."""
    tagger = options.get("tagger")
    if tagger is None and (path := next(filter(is_corpus_file, _named(paths)), None)):
        from agts.corpus.file import CorpusFile

        with CorpusFile(path) as corpus:
            tagger = corpus.tagger()
    return tagger or load()


def _named(paths: _Path | Iterable[_Path]) -> list[str]:
    return [
        os.fspath(each) for each in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]


@contextmanager
def _reading(
    paths: _Path | Iterable[_Path], tagger: Tagger, options: CorpusOptions
) -> Iterator[CorpusReading]:
    """Lend a reading of the inputs, and afterwards warn of what was left out of them."""
    if unknown := options.keys() - CorpusOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    named = _named(paths)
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
    columns = tuple(_listed(options.get("text_column") or ()))
    encoding = options.get("encoding") if named else "utf-8"
    reading = ReadOptions(input_format, encoding, columns, options.get("id_column"))
    if metadata := options.get("metadata"):
        table = read_metadata(os.fspath(metadata), reading.id_column, reporter.say)
        reading, table_id = reading._replace(metadata=table), file_id(os.fspath(metadata))
        inputs = [each for each in inputs if each.file_id != table_id or table_id is None]
    jobs = options.get("jobs", 1)
    _check_numbers(jobs=jobs)
    yield CorpusReading(tagger, inputs, reading, reporter, jobs or os.cpu_count() or 1)
    if reporter.left_out.keys() - ROUTINE:
        warnings.warn(f"left out: {described(reporter.left_out)}", stacklevel=4)


def _in_memory(texts: _Texts) -> list[Input]:
    """Return an input for each string. Those without ids are numbered from 1."""
    if hasattr(texts, "columns"):
        raise TypeError('texts= takes one column of a data frame, such as frame["text"]')
    pairs = texts.items() if hasattr(texts, "items") else enumerate(_listed(texts), 1)
    inputs = []
    for text_id, text in pairs:
        data = text_of(text, text_id).encode(errors="replace")
        inputs.append(Input(None, f"text {text_id}", str(text_id), len(data), data=data))
    return inputs


def _own_keys(options: CorpusOptions) -> dict[str, Any] | None:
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


def _key_heading(taken: Container[str]) -> str:
    """A field or a query that is called `key` keeps its name."""
    heading = "key"
    while heading in taken:
        heading += "_"
    return heading


def _with_keys(rows: list[dict[str, Any]], options: CorpusOptions) -> list[dict[str, Any]]:
    """Add the caller's own key to rows that are each of one text, and return them."""
    if rows and "text" in rows[0] and (keys := _own_keys(options)) is not None:
        heading = _key_heading(rows[0])
        for row in rows:
            row[heading] = keys.get(row["text"])
    return rows


def _listed(one_or_more: str | Iterable[_Item]) -> list[str | _Item]:
    return [one_or_more] if isinstance(one_or_more, str) else list(one_or_more)


def _check_numbers(**numbers: int | None) -> None:
    for name, number in numbers.items():
        least = 0 if name in ("context", "jobs") else 1
        if number is not None and number < least:
            raise AgtsError(f"{name} cannot be {number}; give a whole number from {least} up")
