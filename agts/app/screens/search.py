"""The Search screen's concordance, and the Read screen's Find. Only the hits on show are built."""

from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

import numpy as np
from flask import Blueprint, request

from agts.app.forms import body, filled, member
from agts.app.screens.statistics import row_matcher
from agts.app.study import Json, Study, opened_study, query_text
from agts.app.tables import PAGE_ROWS, asked_format, file_answer, first_row, table_file
from agts.core.batch import Tagged
from agts.errors import AgtsError
from agts.formats.write.hits import Hit, jsonl_lines
from agts.formats.write.workbook import MOST_ROWS
from agts.searching.attributes import sentence_of
from agts.searching.concordance import SORT_KEYS, Search, arranged, hit_table, sort_keys
from agts.searching.context import paragraph_of
from agts.searching.matching import Matches
from agts.searching.query import QueryError
from agts.searching.selection import Where

_SORTED_AT_ONCE = 50 * PAGE_ROWS

routes = Blueprint("search", __name__)


class SearchForm(NamedTuple):
    query: str = ""
    query_list: str = ""
    """A shipped list of queries, in which `query` is a name."""
    where: tuple[str, ...] = ()
    """Each is `FIELD=VALUE`."""
    sort: str = ""
    row: str = ""
    """If given, only the hits behind this row of a list are wanted, as `row_matcher` reads it."""

    def search(self, study: Study) -> Search:
        if self.row:
            return Search(
                row_matcher(study, self.query, self.query_list, self.row), Where(self.where)
            )
        return Search(study.matcher(self.query, self.query_list), Where(self.where))


class _Totals:
    """Counts the hits that go by, and the texts that they are in."""

    def __init__(self) -> None:
        self.hits, self.texts = 0, set[str]()

    def counted(self, study: Study, search: Search) -> Iterator[tuple[Tagged, Matches]]:
        for tagged, matches in study.reading().matches(search):
            yield tagged, matches
            self.hits += len(matches.start)
            text = tagged.batch.text_id.take(sentence_of(tagged, matches.start))
            self.texts.update(text.values[code] for code in np.unique(text.codes).tolist())


@routes.post("/search")
def search() -> Json:
    form = filled(SearchForm)
    with opened_study() as study:
        if kind := asked_format():
            return _concordance_file(study, form, kind)
        first = max(request.args.get("first", 0, int), 0)
        hits, totals, notes = (_sorted_page if form.sort else _page)(study, form, first)
        if totals.hits and not hits:
            first = first_row(totals.hits)
            hits, totals, notes = (_sorted_page if form.sort else _page)(study, form, first)
    source = query_text(form.query, form.query_list)
    return {
        "hits": [hit._asdict() for hit in hits],
        "query": " ".join(source.text[source.start :].split()) if form.query_list else form.query,
        "texts": len(totals.texts),
        **{"first": first, "total": totals.hits, "pageSize": PAGE_ROWS, "notes": notes},
    }


def _page(study: Study, form: SearchForm, first: int) -> tuple[list[Hit], _Totals, list[Json]]:
    search, totals, hits = form.search(study), _Totals(), list[Hit]()
    for tagged, matches in totals.counted(study, search):
        start = first - totals.hits
        hits += search.hits(tagged, matches.take(slice(max(start, 0), max(start + PAGE_ROWS, 0))))
    return hits, totals, study.notes()


def _sorted_page(
    study: Study, form: SearchForm, first: int
) -> tuple[list[Hit], _Totals, list[Json]]:
    """Every hit must be built to be sorted, so many pages are made at once, and remembered."""
    keys = [SORT_KEYS[name] for name in sort_keys(form.sort)]
    size = (first // _SORTED_AT_ONCE + 1) * _SORTED_AT_ONCE + PAGE_ROWS

    def foremost() -> tuple[list[Hit], _Totals, list[Json]]:
        search, totals = form.search(study), _Totals()
        hits = (hit for each in totals.counted(study, search) for hit in search.hits(*each))
        kept = nsmallest(size, hits, lambda hit: [key(hit) for key in keys])
        return kept, totals, study.notes()

    hits, totals, notes = study.remembered((form, size), foremost)
    return hits[first : first + PAGE_ROWS], totals, notes


def _concordance_file(study: Study, form: SearchForm, kind: str) -> Json:
    if kind == "xlsx" and (total := _page(study, form, 0)[1].hits) >= MOST_ROWS:
        raise AgtsError(f"Excel holds {MOST_ROWS:,} rows, and there are {total:,} hits; choose CSV")
    search, keys = form.search(study), sort_keys(form.sort) if form.sort else []
    hits = study.progress.through(arranged(study.reading().hits(search), keys))
    if kind == "jsonl":
        return file_answer(jsonl_lines(hits), "concordance.jsonl")
    table = hit_table(hits)
    rows = study.progress.through(table.rows)
    return table_file(study, table._replace(rows=rows), kind, "concordance")


@routes.post("/paragraph")
def paragraph() -> Json:
    """Give the whole paragraph of a hit."""
    text = member(body(), "text", str)
    sentence, token, end = (member(body(), name, int) for name in ("sentence", "token", "end"))
    hit = Hit(text, sentence, token, "", "", "", "", None, 0, end, {})
    sql = (
        "SELECT block FROM runs JOIN texts ON id = text WHERE name = ? "
        "AND earlier < ? + 100 AND earlier + sentences >= ? - 100 ORDER BY block"
    )
    with opened_study() as study, study.corpus.database.reading():
        near = [key for (key,) in study.corpus.database.rows(sql, text, sentence, sentence)]
        return paragraph_of(hit, list(study.corpus.blocks(near)))._asdict()


class _FindForm(NamedTuple):
    query: str
    text: str
    sentence: int
    token: int
    is_backwards: bool = False


@routes.post("/find")
def find() -> Json:
    """Give the next hit after a word, or the last before it, going round at the corpus's end."""
    form = filled(_FindForm)
    with opened_study() as study:
        query, (before, total) = _as_query_or_as_spelt(study, form)
        if not total:
            return {"total": 0, "notes": study.notes()}
        number = (before - form.is_backwards) % total
        hits, _, _ = _page(study, SearchForm(query), number)
    return {"total": total, "number": number + 1, "hit": hits[0]._asdict()}


def _as_query_or_as_spelt(study: Study, form: _FindForm) -> tuple[str, tuple[int, int]]:
    """A mark such as `?` or `(` is looked for as it stands, if as a query it is idle or wrong."""
    as_spelt = "".join(c if c.isalnum() or c.isspace() else f"\\{c}" for c in form.query)
    query = as_spelt if form.query in ("?", "*", "+") else form.query
    try:
        return query, _hits_before(study, form._replace(query=query))
    except QueryError as error:
        try:
            if (found := _hits_before(study, form._replace(query=as_spelt)))[1]:
                return as_spelt, found
        except QueryError:
            pass
        raise error from None


def _hits_before(study: Study, form: _FindForm) -> tuple[int, int]:
    """Return how many hits Find has passed at a word, and how many there are."""
    search = Search(study.matcher(form.query))
    before, total = None, 0
    for tagged, matches in study.reading().matches(search):
        batch = tagged.batch
        if before is None and form.text in batch.text_id.values:
            is_own = batch.text_id.codes == list(batch.text_id.values).index(form.text)
            for sentence in (is_own & (batch.number == form.sentence)).nonzero()[0]:
                token = batch.words.token_offsets[sentence] + form.token - form.is_backwards
                before = total + int(matches.start.searchsorted(token))
        total += len(matches.start)
    return before or 0, total
