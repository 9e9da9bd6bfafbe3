"""Searching and counting in a workspace's corrected sections, with the commands' own code."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from agts.app.corpus import Corpus, Section
from agts.app.progress import Progress
from agts.corpus.already_tagged import shipped_tagger
from agts.corpus.changes import Tagging
from agts.corpus.snapshot import Snapshot
from agts.errors import AgtsError
from agts.formats.write.hits import Hit
from agts.formats.write.tables import Table
from agts.jobs.queries import prepared
from agts.searching.attributes import LAYER_OF
from agts.searching.concordance import Search, arranged, sort_keys
from agts.searching.matching import QueryMatcher
from agts.searching.named import SHIPPED, by_name, named_argument, read_queries
from agts.searching.query import QueryText
from agts.searching.selection import Where
from agts.searching.survey import Survey
from agts.statistics.count_tables import TableLayout, Tally, planned
from agts.statistics.counting import QUERY, Count, Counts

RATE_BASE = 1000


class SearchForm(NamedTuple):
    query: str = ""
    sort: str = ""
    where: str = ""
    """`FIELD=VALUE`, or nothing."""
    first: int = 0
    """How many hits come before those that are to be shown."""


class CountForm(NamedTuple):
    of: str = "upos"
    """One of `COUNTABLE`, `register` for the shipped queries, or `query` for `queries`."""
    queries: str = ""
    """`NAME=QUERY`, or just a query, on each line."""
    by: str = ""
    where: str = ""
    compares: bool = False
    as_rates: bool = False
    no_punctuation: bool = False


class Place(NamedTuple):
    """Where a hit's sentence lies, for the review page."""

    section: int
    first_token: int


@dataclass
class Enquiry:
    """One search or count. `sections` are the corpus's, as corrected."""

    corpus: Corpus
    sections: Mapping[Section, Snapshot]
    progress: Progress

    def __post_init__(self) -> None:
        self._tagger = self.corpus.tagger

    def hits(self, form: SearchForm) -> list[Hit]:
        keys = sort_keys(form.sort) if form.sort else []
        search = Search(self._matchers({"": QueryText(form.query)})[""], _where(form.where))
        hits = [hit for _, tagged in self._surveyed(search) for hit in search.hits(tagged)]
        return list(arranged(hits, keys))

    def places(self, hits: list[Hit]) -> list[Place]:
        wanted = {(hit.text, hit.sentence) for hit in hits}
        found = {}
        for number, tagged in enumerate(self.sections.values()):
            batch = tagged.batch
            sentences = zip(batch.text_id.strings(), batch.number.tolist(), strict=True)
            for key, first in zip(sentences, batch.words.token_offsets.tolist(), strict=False):
                if key in wanted:
                    found[key] = Place(number, first)
        return [found[hit.text, hit.sentence] for hit in hits]

    def table(self, form: CountForm) -> Table:
        if form.compares and not form.by:
            raise AgtsError("a comparison needs two groups; choose a field that divides the texts")
        sources = _sources(form)
        groups, compare = ([], form.by) if form.compares else ([form.by] * bool(form.by), None)
        of, by = planned(None if sources else form.of, bool(sources), groups, compare, None, 1)
        matchers, where = self._matchers(sources), _where(form.where)
        count = Count(of, matchers, by, where, counts_punctuation=not form.no_punctuation)
        counts = {section: count.counts(tagged) for section, tagged in self._surveyed(count)}
        tally = Tally(count, TableLayout(RATE_BASE if form.as_rates else None, form.compares))
        for file in self.corpus.files:
            if not (file.sections or by or where.fields):
                tally.add([Counts(file.source.name, (), {}, 0, {})])
            tally.add(chain.from_iterable(map(counts.__getitem__, file.sections)))
        return tally.table(self.progress.say)

    def _matchers(self, sources: Mapping[str, QueryText]) -> dict[str, QueryMatcher]:
        matchers, self._tagger = prepared(sources, self._tagger)
        return matchers

    def _surveyed(self, task: Search | Count) -> Iterator[tuple[Section, Snapshot]]:
        """Yield each section. Then raise AgtsError if the task names an unknown tag or field."""
        conditions = [each for matcher in task.matchers for each in matcher.query.conditions]
        attributes = {condition.attribute for condition in conditions}
        survey = Survey()
        for section, tagged in self.progress.through(list(self.sections.items())):
            if section.tagging and attributes & LAYER_OF.keys() - tagged.layers.keys():
                tagged = self._with_layers(tagged, section.tagging)
            survey.add(Survey.of(tagged, attributes, task.where), task.where)
            yield section, tagged
        survey.check_tags(conditions, self._tagger.engine.spellings)
        survey.check_fields([*task.where.fields, *(task.by if isinstance(task, Count) else ())])
        survey.warn(conditions, task.where, self.progress.say)

    def _with_layers(self, tagged: Snapshot, tagging: Tagging) -> Snapshot:
        tagger, written = self._tagger, tagging.written
        if written.model:
            tagger = shipped_tagger(written.model, tuple(tagger.engine.options.layers))
        layers = Tagging(tagger, written).analysis(tagged.batch, tagged.tag).layers
        return tagged.with_layers({**layers, **tagged.layers})


def _where(condition: str) -> Where:
    return Where([condition] if condition else [])


def _sources(form: CountForm) -> dict[str, QueryText]:
    if form.of == SHIPPED:
        return by_name(read_queries(SHIPPED))
    if form.of != QUERY:
        return {}
    if not (lines := [line.strip() for line in form.queries.splitlines() if line.strip()]):
        raise AgtsError("write a query to count, such as _{ADJ} _{N}")
    return by_name(map(named_argument, lines))
