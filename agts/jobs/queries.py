"""Running a search or a count over inputs: the work that the commands and Python share."""

import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, pairwise
from typing import Any, Protocol

from agts.core.batch import Tagged
from agts.errors import AgtsError
from agts.formats.read.source import ReadOptions
from agts.formats.write.hits import Hit
from agts.formats.write.tables import Table
from agts.formats.write.writer import Collector
from agts.jobs.inputs import Input
from agts.jobs.tasks import BadInput, Chunk, Job, Listener, tag_inputs
from agts.jobs.workers import ThisProcess
from agts.searching.advice import Adviser, Evidence
from agts.searching.attributes import layers_needed
from agts.searching.concordance import Search
from agts.searching.context import Margins, continued
from agts.searching.matching import Matches, QueryMatcher
from agts.searching.parse import parse_query
from agts.searching.query import Condition, QueryNote, QueryText
from agts.searching.survey import Survey
from agts.statistics.count_tables import TableLayout, Tally
from agts.statistics.counting import QUERY, Count, Counts
from agts.tagger import Tagger


class Reporter(Listener, Protocol):
    def fail(self, error: AgtsError) -> None:
        """Hear of an input that cannot be read. Unless this raises, the others are still read."""


def prepared(
    sources: Mapping[str, QueryText], tagger: Tagger
) -> tuple[dict[str, QueryMatcher], Tagger]:
    """Return a matcher for each query, and the tagger with any layers that they ask about."""
    queries = {name: parse_query(source, tagger.tokeniser) for name, source in sources.items()}
    options = tagger.engine.options
    if more := [each for each in layers_needed(queries.values()) if each not in options.layers]:
        tagger = Tagger(tagger.model, replace(options, layers=[*options.layers, *more]))
    return {name: QueryMatcher(query) for name, query in queries.items()}, tagger


def _conditions(task: Search | Count) -> list[Condition]:
    return [condition for matcher in task.matchers for condition in matcher.query.conditions]


class _Findings(Collector):
    """Each part is a pickle: the batch's survey and evidence, and the part's margins and rows."""

    needs_unique_ids = True

    def __init__(self, task: Search | Count, adviser: Adviser) -> None:
        self.task, self.adviser = task, adviser
        self.attributes = {condition.attribute for condition in _conditions(task)}
        if isinstance(task, Count) and task.of != QUERY:
            self.attributes.add(task.of)

    def parts(self, tagged: Tagged, token_offsets: Sequence[int]) -> list[bytes]:
        survey = Survey.of(tagged, self.attributes, self.task.where)
        token, fields = self.task.find(tagged)
        evidence, parts = self.adviser.look(tagged), []
        bounds = pairwise(token.searchsorted(token_offsets).tolist())
        for (a, b), (start, end) in zip(bounds, pairwise(token_offsets), strict=True):
            margins = (
                Margins.of(tagged, start, end, width) if (width := _width(self.task)) else None
            )
            parts.append(pickle.dumps((survey, evidence, margins, [each[a:b] for each in fields])))
            evidence = Evidence()
        return parts


class _Keeper(Collector):
    """Writes nothing, and holds each batch for the calling process to take."""

    needs_unique_ids = True

    def __init__(self) -> None:
        self.kept: list[Tagged] = []

    def parts(self, tagged: Tagged, token_offsets: Sequence[int]) -> list[bytes]:
        self.kept.append(tagged)
        return [b""] * (len(token_offsets) - 1)


def _width(task: Search | Count) -> int:
    """Return how far context must be carried from one batch to the next."""
    return task.context if isinstance(task, Search) and task.passes_sentences else 0


@dataclass
class CorpusReading:
    """One pass over some inputs. Those that are already tagged keep their tags."""

    tagger: Tagger
    inputs: Sequence[Input]
    options: ReadOptions
    reporter: Reporter
    jobs: int = 1
    has_read_any: bool = field(default=False, init=False)
    notes: list[QueryNote] = field(default_factory=list, init=False)
    """What may be wrong with the queries, once all is read. The reporter is told it too."""
    _evidence: Evidence = field(default_factory=Evidence, init=False)
    _survey: Survey = field(default_factory=Survey, init=False)

    def hits(self, search: Search) -> Iterator[Hit]:
        """Yield the hits as they are found. An input that goes wrong keeps its earlier hits."""
        for _, found in self._each_input(search, Hit):
            try:
                yield from found
                self.has_read_any = True
            except BadInput as error:
                self.reporter.fail(error)
        self._check(search, search.where.fields)

    def table(self, count: Count, layout: TableLayout) -> Table:
        """Return the table of counts. An input that goes wrong counts for nothing."""
        tally = Tally(count, layout)
        for source, found in self._each_input(count, Counts):
            try:
                tally.add(self._or_empty(found, source, count))
                self.has_read_any = True
            except BadInput as error:
                self.reporter.fail(error)
        if not self.has_read_any:
            return Table([], [])
        self._check(count, [*count.where.fields, *count.by])
        return tally.table(self.reporter.say)

    def batches(self) -> Iterator[Tagged]:
        """Yield all the tagged text, in this process. Use each batch before you take the next.

        Text ids are unique, and a text may go on from one batch to the next.
        """
        job = Job(self.tagger, keeper := _Keeper(), self.options._replace(keeps_tags=True))
        for chunks in tag_inputs(job, self.inputs, False, ThisProcess(job), self.reporter):
            try:
                for _ in chunks:
                    while keeper.kept:
                        yield keeper.kept.pop(0)
                self.has_read_any = True
            except BadInput as error:
                self.reporter.fail(error)

    def matches(self, search: Search) -> Iterator[tuple[Tagged, Matches]]:
        """Yield each batch with its matches, for a caller that builds only some of the hits."""
        adviser = self._adviser(search)
        attributes = {condition.attribute for condition in _conditions(search)}
        for tagged in self.batches():
            self._survey.add(Survey.of(tagged, attributes, search.where), search.where)
            yield tagged, search.matches(tagged)
            self._evidence.update(adviser.look(tagged))
        self._check(search, search.where.fields)

    def _or_empty(self, found: Iterable[Counts], source: Input, count: Count) -> Iterator[Counts]:
        """Yield an input's counts. One without a word still has its row in a table of all texts."""
        counts = None
        for counts in found:
            yield counts
        if counts is None and not (count.by or count.where.fields):
            fields = self.options.metadata.row(source.name) if self.options.metadata else None
            yield Counts(source.name, (), fields or {}, 0, {})

    def _each_input(
        self, task: Search | Count, row_type: type[Hit | Counts]
    ) -> Iterator[tuple[Input, Iterator[Any]]]:
        job = Job(
            self.tagger,
            _Findings(task, self._adviser(task)),
            self.options._replace(keeps_tags=True),
        )
        if self.jobs > 1:
            from agts.jobs.process_pool import Pool
        with closing(Pool(job, self.jobs)) if self.jobs > 1 else nullcontext() as pool:
            done = tag_inputs(job, self.inputs, False, pool or ThisProcess(job), self.reporter)
            for source, chunks in zip(self.inputs, done, strict=True):
                stretches = self._unpacked(chunks, task, row_type)
                if width := _width(task):
                    yield source, continued(stretches, width)
                else:
                    yield source, chain.from_iterable(rows for _, rows in stretches)

    def _adviser(self, task: Search | Count) -> Adviser:
        return Adviser(task.matchers, task.where, self.tagger.tokeniser)

    def _unpacked(
        self, chunks: Iterable[Chunk], task: Search | Count, row_type: type[Hit | Counts]
    ) -> Iterator[tuple[Margins, Iterator[Any]]]:
        """Yield the margins and rows of each chunk, and note what its batch held."""
        for chunk in chunks:
            if chunk.data:
                survey, evidence, margins, fields = pickle.loads(chunk.data)
                self._evidence.update(evidence)
                is_tagset_new = survey.tagger_tags and not self._survey.tagger_tags
                self._survey.add(survey, task.where)
                if is_tagset_new:
                    self._survey.check_tags(_conditions(task), self.tagger.engine.spellings)
                yield margins, map(partial(tuple.__new__, row_type), zip(*fields, strict=True))

    def _check(self, task: Search | Count, fields: Sequence[str]) -> None:
        """The tags and fields of files are known only once all of them are read."""
        if self.has_read_any:
            self._survey.check_tags(_conditions(task), self.tagger.engine.spellings)
            self._survey.check_fields(fields)
            self._survey.warn(_conditions(task), task.where, self.reporter.say)
            stored = replace(self, inputs=[each for each in self.inputs if each.stored])
            self.notes = self._adviser(task).notes(self._evidence, stored.batches())
            for note in self.notes:
                self.reporter.say(str(note))
