"""The tidy table of tokens as columns in memory, for `agts.table`."""

import pickle
from collections.abc import Sequence
from contextlib import closing, nullcontext
from itertools import chain, pairwise
from sys import intern
from typing import Any, cast

import numpy as np

from agts.arrays.column import Column
from agts.core.batch import Tagged
from agts.formats.tidy import COLUMNS, NUMERIC, as_tagged
from agts.formats.write.cells import word_numbers, words
from agts.formats.write.tables import field_headings
from agts.formats.write.writer import Collector
from agts.jobs.job import Job
from agts.jobs.queries import CorpusReading
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess
from agts.searching.selection import Where, field_names
from agts.searching.survey import Survey

_OWN, _LAYER, _FIELD = range(3)
"""The kinds of column, in the order that they stand in."""
_Columns = dict[tuple[int, str], list[Any]]
"""By kind and name, since a field may be named like a layer."""


class _TokenColumns(Collector):
    """Each part is a pickle of its columns. The first of a batch has the batch's survey too."""

    needs_unique_ids = True

    def __init__(self, where: Where) -> None:
        self.where = where

    def parts(self, tagged: Tagged, token_offsets: Sequence[int]) -> list[bytes]:
        batch = tagged.batch
        token = self.where.sentences(batch).take(batch.words.sentence).nonzero()[0]
        sentence = batch.words.sentence.take(token)

        def strings(column: Column) -> list[str]:
            return Column(column.values, column.codes.take(token)).strings()

        p = tagged.p.take(token).astype(np.float64).round(3)
        own = (
            Column(batch.text_id.values, batch.text_id.codes.take(sentence)).strings(),
            batch.number.take(sentence).tolist(),
            word_numbers(batch).take(token).tolist(),
            *map(strings, (words(batch), tagged.tag, tagged.lemma, tagged.upos, tagged.feats)),
            np.where(np.isnan(p), np.array(None), p).tolist(),
            *map(strings, (tagged.by, as_tagged(tagged))),
        )
        columns: _Columns = {(_OWN, name): each for name, each in zip(COLUMNS, own, strict=True)}
        columns |= {(_LAYER, name): strings(layer) for name, layer in tagged.layers.items()}
        metas = batch.meta() or ()
        for name in field_names(batch):
            values = np.array([meta.get(name) for meta in metas], object)
            columns[_FIELD, name] = values.take(sentence).tolist()
        survey = Survey.of(tagged, (), self.where)
        bounds = pairwise(token.searchsorted(token_offsets).tolist())
        parts = ({key: each[a:b] for key, each in columns.items()} for a, b in bounds)
        return [pickle.dumps((None if at else survey, part)) for at, part in enumerate(parts)]


def token_table(reading: CorpusReading, where: Where) -> dict[str, list[Any]]:
    """Return each column by its heading. Raises AgtsError for an input that cannot be read."""
    job = Job(reading.tagger, _TokenColumns(where), reading.options._replace(keeps_tags=True))
    whole: _Columns = {(_OWN, name): [] for name in COLUMNS}
    survey = Survey()
    if reading.jobs > 1:
        from agts.jobs.process_pool import Pool
    with closing(Pool(job, reading.jobs)) if reading.jobs > 1 else nullcontext() as pool:
        done = tag_inputs(job, reading.inputs, False, pool or ThisProcess(job), reading.reporter)
        for chunk in chain.from_iterable(done):
            if chunk.data:
                of_batch, part = pickle.loads(chunk.data)
                if of_batch:
                    survey.add(of_batch, where)
                _extend(whole, part)
    survey.check_fields(where.fields)
    survey.warn((), where, reading.reporter.say)
    keys = sorted(whole, key=lambda key: key[0])
    headings = field_headings((name for _, name in keys), ())
    return {heading: whole[key] for heading, key in zip(headings, keys, strict=True)}


def _extend(whole: _Columns, part: _Columns) -> None:
    """Add a part's rows. A layer that either lacks is empty there, and a field is None."""
    before, added = len(whole[_OWN, "word"]), len(part[_OWN, "word"])
    for key in whole | part:
        kind, name = key
        lacking = [""] if kind == _LAYER else [None]
        if key not in whole:
            whole[key] = lacking * before
        values = part.get(key) or lacking * added
        # Without this, every short text would keep its own copy of each word and tag.
        is_shared = kind != _FIELD and not (kind == _OWN and name in NUMERIC)
        whole[key] += map(intern, cast(list[str], values)) if is_shared else values
