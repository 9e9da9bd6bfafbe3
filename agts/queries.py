"""`agts.search`, `count`, `collocates` and `table`, whose results pandas takes as they are."""

import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from typing import Any, Unpack

from agts.jobs.arguments import (
    CorpusOptions,
    PathName,
    as_list,
    check_numbers,
    key_heading,
    own_keys,
    path_names,
    reading_of,
    tagger_of,
    with_keys,
)
from agts.jobs.queries import prepared
from agts.jobs.token_table import token_table
from agts.searching.concordance import CONTEXT, Search, arranged, hit_records, sort_keys
from agts.searching.named import by_name, query_called, read_queries
from agts.searching.query import QueryText
from agts.searching.selection import Where
from agts.statistics.collocation import collocate_table
from agts.statistics.dimensions.features import with_features
from agts.statistics.options import CollocateOptions, CountOptions


def search(
    query: str,
    paths: PathName | Iterable[PathName] = (),
    *,
    queries: PathName | None = None,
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
    check_numbers(sample=sample, context=context)
    keys = sort_keys(sort)
    source = query_called(query, queries) if queries else QueryText(query)
    paths = path_names(paths)
    matchers, tagger = prepared({"": source}, tagger_of(paths, options))
    task = Search(matchers[""], Where.of(options.get("where") or {}), context)
    with reading_of(paths, tagger, options) as reading:
        hits = arranged(reading.hits(task), keys, sample, seed)
        return with_keys(hit_records(hits), options)


def count(
    paths: PathName | Iterable[PathName] = (),
    *,
    of: str | None = None,
    queries: PathName | Mapping[str, str] | None = None,
    by: str | Iterable[str] = (),
    per: int | None = None,
    compare: str | None = None,
    top: int | None = None,
    min_count: int = 1,
    keep_case: bool = False,
    no_punctuation: bool = False,
    min_range: int = 1,
    against: object = (),
    reference: PathName | Iterable[PathName] = (),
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
    check_numbers(per=per, top=top, ngrams=ngrams)
    if isinstance(queries, Mapping):
        sources = by_name((name, QueryText(text, name)) for name, text in queries.items())
    else:
        sources = by_name(read_queries(queries) if queries else ())
    paths, second = path_names(paths), path_names(reference)
    needed = with_features(sources) if dimensions else sources
    matchers, tagger = prepared(needed, tagger_of(paths, options))
    asked = CountOptions(
        of=of,
        by=as_list(by),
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
        reading_of(second, tagger, shared) if second else nullcontext() as other,
        reading_of(paths, tagger, options) as reading,
    ):
        return with_keys(list(reading.table(task, layout, other).records()), options)


def collocates(
    query: str,
    paths: PathName | Iterable[PathName] = (),
    *,
    of: str | None = None,
    window: int | None = None,
    left: int | None = None,
    right: int | None = None,
    word_class: str | Iterable[str] = (),
    sketch: bool = False,
    patterns: PathName | None = None,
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
    check_numbers(window=window, top=top)
    file = os.fspath(patterns) if patterns else None
    counted = of, window, left, right, as_list(word_class), sketch, file
    asked = CollocateOptions(*counted, sort, top, min_count, min_range, keep_case, no_punctuation)
    paths = path_names(paths)
    matchers, tagger = prepared(asked.queries(query), tagger_of(paths, options))
    task, layout = asked.planned(matchers, Where.of(options.get("where") or {}))
    with reading_of(paths, tagger, options) as reading:
        tally = reading.tally(task)
    return list(collocate_table(tally, task, layout).records())


def table(
    paths: PathName | Iterable[PathName] = (), **options: Unpack[CorpusOptions]
) -> dict[str, list[Any]]:
    """Return the columns of `agts tag --format tidy` for files, folders or `texts`.

    Each has a value for every token. Files that are tagged already keep their tags.

    >>> table(texts="We saw maps.")["lemma"]
    ['we', 'see', 'map', '.']
    """
    paths = path_names(paths)
    with reading_of(paths, tagger_of(paths, options), options) as reading:
        columns = token_table(reading, Where.of(options.get("where") or {}))
    if (keys := own_keys(options)) is not None:
        columns[key_heading(columns)] = list(map(keys.get, columns["text"]))
    return columns
