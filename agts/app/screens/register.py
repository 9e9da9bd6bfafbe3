"""The Register screen: texts and groups on Biber's dimensions, and the features behind a score."""

from typing import NamedTuple

from flask import Blueprint, request

from agts.app.forms import filled
from agts.app.study import Json, Study, opened_study
from agts.app.tables import WholeTable, natural_order, table_answer
from agts.errors import AgtsError
from agts.searching.selection import Where
from agts.statistics.counting import REGISTER, Count
from agts.statistics.dimensions.features import with_features
from agts.statistics.dimensions.norms import DIMENSIONS, MEASURED, genres, nearest_genre, norms
from agts.statistics.dimensions.scores import RegisterProfile, group_profiles, text_profile
from agts.statistics.dimensions.table import dimension_table
from agts.statistics.layout import TableLayout

_MOST_GROUPS, _MOST_TEXTS = 30, 1000
"""How many are drawn. The table has them all."""

routes = Blueprint("register", __name__)


class RegisterForm(NamedTuple):
    by: str = ""
    where: tuple[str, ...] = ()


class ScoredCorpus(NamedTuple):
    """All that is worked out for one form. With no field to group by, the one group is `""`."""

    table: WholeTable
    groups: dict[str, RegisterProfile]
    texts: dict[tuple[str, str], RegisterProfile]
    """By group and id: those that are long enough to score."""


@routes.post("/register")
def register() -> Json:
    """The address may name a `group`, and a `text` in it, whose features are wanted."""
    form = filled(RegisterForm)
    with opened_study() as study:
        scored = study.remembered(form, lambda: _scored(study, form))
        answer = table_answer(study, scored.table, "dimensions")
    names = sorted(scored.groups, key=natural_order)[:_MOST_GROUPS]
    texts = [key for key in scored.texts if key[0] in names]
    drawn = texts[:: -(-len(texts) // _MOST_TEXTS) or 1]
    group, text = request.args.get("group", ""), request.args.get("text")
    opened = scored.texts.get((group, text)) if text else scored.groups.get(group)
    return answer | {
        "dimensions": [each._asdict() for each in DIMENSIONS],
        "genres": {name: scores.tolist() for name, scores in genres().items()},
        "groups": [
            {"group": name, **_summary(own), "features": _features(own)}
            for name, own in zip(names, map(scored.groups.__getitem__, names), strict=True)
        ],
        "texts": [
            {"group": key[0], "text": key[1], **_summary(scored.texts[key])} for key in drawn
        ],
        "scored": {"groups": len(scored.groups), "texts": len(scored.texts)},
        "opened": opened and {**_summary(opened), "features": _features(opened)},
    }


def _scored(study: Study, form: RegisterForm) -> ScoredCorpus:
    if form.by == "text":
        raise AgtsError("every text is shown anyway; group them by another field, or by nothing")
    matchers, say = study.matchers(with_features({})), study.progress.say
    count = Count(REGISTER, matchers, (form.by,) * bool(form.by), Where(form.where))
    tally, features = study.reading().tally(count), list(matchers)
    # By text, the table would give advice on short texts that only suits the command.
    header, rows = dimension_table(tally, count, TableLayout(), lambda _: None)[:2]
    groups = group_profiles(study.progress.through(tally.sequences()), features, say)
    texts = {
        ("".join(text[0].group or ()), text[0].text): profile
        for text in study.progress.through(tally.sequences())
        if (profile := text_profile(text, features))
    }
    in_order = sorted(rows, key=lambda row: natural_order(row[0])) if form.by else list(rows)
    means = {"".join(key): each.mean for key, each in groups.items() if each.mean}
    return ScoredCorpus(WholeTable(header, in_order, study.notes()), means, texts)


def _summary(profile: RegisterProfile) -> Json:
    genre, distance = nearest_genre(profile.scores)
    return {"scores": profile.scores.round(2).tolist(), "genre": genre, "distance": distance}


def _features(profile: RegisterProfile) -> list[Json]:
    """Return the features that count towards a dimension, those that move it furthest first."""
    found: list[Json] = [
        {"name": name, "rate": profile.rates[name], "hasHits": name not in MEASURED}
        | {"points": norm.points(profile.rates[name]), **norm._asdict()}
        for name, norm in norms().items()
        if norm.dimension
    ]
    return sorted(found, key=lambda each: -abs(each["points"]))
