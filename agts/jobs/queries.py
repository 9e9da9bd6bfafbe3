"""Running a search or a count over inputs: the work that the commands and Python share."""

import pickle
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, pairwise
from typing import Any, Protocol, cast

from agts.core.batch import Tagged
from agts.errors import AgtsError
from agts.formats.read.source import ReadOptions, WordlessText
from agts.formats.write.hits import Hit
from agts.formats.write.tables import Table
from agts.formats.write.writer import Collector
from agts.jobs.inputs import Input
from agts.jobs.job import BadInput, Chunk, Job, Listener
from agts.jobs.tasks import tag_inputs
from agts.jobs.wordless import with_wordless
from agts.jobs.workers import ThisProcess
from agts.searching.advice import Adviser, Evidence
from agts.searching.attributes import layers_needed
from agts.searching.concordance import Search
from agts.searching.context import Margins, continued
from agts.searching.matching import Matches, QueryMatcher
from agts.searching.parse import parse_query
from agts.searching.query import Condition, QueryNote, QueryText
from agts.searching.selection import Where
from agts.searching.survey import Survey
from agts.statistics.cautions import warn_of_tagsets, warn_of_twins
from agts.statistics.count_tables import count_table
from agts.statistics.counting import Count, CountingTask
from agts.statistics.counts import Counts, Group
from agts.statistics.layout import REFERENCE, STUDY, TableLayout
from agts.statistics.tally import Tally
from agts.tagger import Tagger

_Task = Search | CountingTask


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


def _conditions(task: _Task) -> list[Condition]:
    return [condition for matcher in task.matchers for condition in matcher.query.conditions]


class _Findings(Collector):
    """Each part is a pickle: the batch's survey and evidence, and the part's margins and rows."""

    needs_unique_ids = True

    def __init__(self, task: _Task, adviser: Adviser) -> None:
        self.task, self.adviser = task, adviser
        self.attributes = {condition.attribute for condition in _conditions(task)}
        self.attributes.update(() if isinstance(task, Search) else task.attributes)
        self.unsent: list[Counts] = []
        """The counts of a corpus file's block. They are made in the process that wants them."""

    def parts(self, tagged: Tagged, token_offsets: Sequence[int]) -> list[bytes]:
        survey = Survey.of(tagged, self.attributes, self.task.where)
        token, found = self.task.find(tagged)
        evidence, parts = self.adviser.look(tagged), []
        bounds = pairwise(token.searchsorted(token_offsets).tolist())
        for (a, b), (start, end) in zip(bounds, pairwise(token_offsets), strict=True):
            margins = (
                Margins.of(tagged, start, end, width) if (width := _width(self.task)) else None
            )
            if not isinstance(found, Counts):
                rows: object = [each[a:b] for each in cast(Sequence[list[Any]], found)]
            elif tagged.typed:
                rows = None
                self.unsent.append(found.some(a, b))
            else:
                rows = found if len(token_offsets) == 2 else found.some(a, b).tidied()
            parts.append(pickle.dumps((survey, evidence, margins, rows)))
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


def _width(task: _Task) -> int:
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
    _wordless: deque[WordlessText] = field(default_factory=deque, init=False)

    def hits(self, search: Search) -> Iterator[Hit]:
        """Yield the hits as they are found. An input that goes wrong keeps its earlier hits."""
        for _, found in self._each_input(search):
            try:
                yield from found
                self.has_read_any = True
            except BadInput as error:
                self.reporter.fail(error)
        self._check(search, search.where.fields)

    def table(
        self, count: Count, layout: TableLayout, reference: "CorpusReading | None" = None
    ) -> Table:
        """Return the table of counts, which compares the inputs with any `reference` corpus."""
        tally = self.tally(count, group=(STUDY,) if reference else None)
        if not self.has_read_any:
            return Table([], [])
        if reference:
            reference.tally(count._replace(where=Where()), tally, (REFERENCE,))
            if count.of == "tag":
                warn_of_tagsets(self._survey, reference._survey, self.reporter.say)
        return count_table(tally, count, layout, self.reporter.say)

    def tally(
        self, task: CountingTask, tally: Tally | None = None, group: Group | None = None
    ) -> Tally:
        """Add up a task's counts, perhaps as one `group`. An input that goes wrong adds nothing."""
        tally = tally or Tally()
        for source, found in self._each_input(task):
            try:
                counts = with_wordless(found, self._wordless, source, task, self.options.metadata)
                tally.add(counts, group)
                self.has_read_any = True
            except BadInput as error:
                self.reporter.fail(error)
        self._check(task, [*task.where.fields, *task.by])
        values = zip(*tally.roster.groups, strict=False) if task.by else ()
        grouped = zip(task.by, values, strict=False)
        warn_of_twins(grouped, self._survey.values, task.where, self.reporter.say)
        return tally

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

    def _each_input(self, task: _Task) -> Iterator[tuple[Input, Iterator[Any]]]:
        """Yield each input with its hits, or its counts."""
        findings = _Findings(task, self._adviser(task))
        job = Job(self.tagger, findings, self.options._replace(keeps_tags=True))
        if self.jobs > 1:
            from agts.jobs.process_pool import Pool
        with closing(Pool(job, self.jobs)) if self.jobs > 1 else nullcontext() as pool:
            done = tag_inputs(job, self.inputs, False, pool or ThisProcess(job), self.reporter)
            for source, chunks in zip(self.inputs, done, strict=True):
                self._wordless.clear()
                stretches = self._unpacked(chunks, findings)
                if width := _width(task):
                    yield source, continued(stretches, width)
                else:
                    yield source, chain.from_iterable(rows for _, rows in stretches)

    def _adviser(self, task: _Task) -> Adviser:
        return Adviser(task.matchers, task.where, self.tagger.tokeniser)

    def _unpacked(
        self, chunks: Iterable[Chunk], findings: _Findings
    ) -> Iterator[tuple[Margins, Iterator[Any]]]:
        """Yield the margins and rows of each chunk, and note what its batch held."""
        task = findings.task
        for chunk in chunks:
            if not isinstance(task, Search):
                self._wordless.extend(chunk.wordless)
            if chunk.data:
                survey, evidence, margins, fields = pickle.loads(chunk.data)
                self._evidence.update(evidence)
                is_tagset_new = survey.tagger_tags and not self._survey.tagger_tags
                self._survey.add(survey, task.where)
                if is_tagset_new:
                    self._survey.check_tags(_conditions(task), self.tagger.engine.spellings)
                if isinstance(task, Search):
                    yield margins, map(partial(tuple.__new__, Hit), zip(*fields, strict=True))
                else:
                    yield margins, iter([fields or findings.unsent.pop()])

    def _check(self, task: _Task, fields: Sequence[str]) -> None:
        """The tags and fields of files are known only once all of them are read."""
        if self.has_read_any:
            self._survey.check_tags(_conditions(task), self.tagger.engine.spellings)
            self._survey.check_fields(fields)
            self._survey.warn(_conditions(task), task.where, self.reporter.say)
            stored = replace(self, inputs=[each for each in self.inputs if each.stored])
            self.notes = self._adviser(task).notes(self._evidence, stored.batches())
            for note in self.notes:
                self.reporter.say(str(note))
