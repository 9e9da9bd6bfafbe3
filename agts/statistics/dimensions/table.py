"""The table of `agts count --dimensions`: six scores and the nearest genre, by text or by group."""

from collections.abc import Callable, Sequence

import numpy as np

from agts.formats.write.tables import Cell, Table, field_headings
from agts.statistics.counting import Count
from agts.statistics.dimensions.features import OPENING_WORDS
from agts.statistics.dimensions.norms import DIMENSIONS, MEASURED, nearest_genre
from agts.statistics.dimensions.scores import (
    GroupProfile,
    RegisterProfile,
    group_profiles,
    text_profile,
    warn_of_short,
)
from agts.statistics.layout import TableLayout
from agts.statistics.tally import Tally
from agts.statistics.text_tables import TextColumns

SCORES = [each.column for each in DIMENSIONS]
_SCORE_PLACES, _RATE_PLACES = 2, 3


def dimension_table(
    tally: Tally, count: Count, layout: TableLayout, warn: Callable[[str], None]
) -> Table:
    """Return the scores, and after them the rates of any queries that the user named."""
    features = list(count.queries)
    shown = [*layout.features, *MEASURED] if layout.features else []
    own = ["words", *SCORES, "genre", "distance", *shown]
    if layout.each_text or not count.by:
        short = (part.text for part in tally.parts() if part.tokens < OPENING_WORDS)
        warn_of_short(short, "to score short texts together, group them with --by FIELD", warn)
        columns = TextColumns(tally, count)
        rows = (
            [*columns.cells(text[0]), text[0].tokens, *_cells(text_profile(text, features), shown)]
            for text in tally.sequences()
        )
        return Table(columns.header(own), rows)
    header = ["texts", *own, *(f"{name}_sd" for name in SCORES if layout.spread)]
    by_group = [
        [*key, group.texts, group.words, *_cells(group.mean, shown), *_sd(group) * layout.spread]
        for key, group in group_profiles(tally.sequences(), features, warn).items()
    ]
    return Table([*field_headings(count.by, header), *header], by_group)


def _cells(profile: RegisterProfile | None, shown: Sequence[str]) -> list[Cell]:
    if profile is None:
        return [None] * (len(SCORES) + 2 + len(shown))
    genre, distance = nearest_genre(profile.scores)
    scores = [round(score, _SCORE_PLACES) + 0.0 for score in profile.scores.tolist()]
    rates = [round(profile.rates[name], _RATE_PLACES) for name in shown]
    return [*scores, genre, round(distance, _SCORE_PLACES), *rates]


def _sd(group: GroupProfile) -> list[Cell]:
    """Return the standard deviation of each score across a group's samples."""
    if len(group.samples) < 2:
        return [None] * len(SCORES)
    deviations = np.std([each.scores for each in group.samples], axis=0, ddof=1)
    return [round(each, _SCORE_PLACES) for each in deviations.tolist()]
