"""An audit as JSON, which a sheet holds in its keys and a corpus file in a setting."""

from typing import Any

import numpy as np

from agts.errors import AgtsError
from agts.statistics.audit.census import PlaceTotals
from agts.statistics.audit.places import PlaceKind
from agts.statistics.audit.sample import Audit, DrawnPlace, DrawRound, PlaceInText

VERSION = 1


def design_record(audit: Audit) -> dict[str, Any]:
    """Return all of an audit but its places and verdicts."""
    return {
        "version": VERSION,
        "query": audit.query,
        "seed": audit.seed,
        "by": audit.by,
        "rounds": [list(each) for each in audit.rounds],
        "totals": _listed(audit.totals),
        "groups": {
            field: {value: _listed(totals) for value, totals in groups.items()}
            for field, groups in audit.groups.items()
        },
    }


def from_design_record(record: dict[str, Any]) -> Audit:
    """Return an audit that has no places yet."""
    if record["version"] > VERSION:
        raise AgtsError("this audit was drawn by a later release of agts; upgrade to score it")
    groups = {
        field: {value: _totals(listed) for value, listed in values.items()}
        for field, values in record["groups"].items()
    }
    rounds = [DrawRound(int(size), float(cutoff)) for size, cutoff in record["rounds"]]
    query, seed, by = str(record["query"]), int(record["seed"]), record["by"]
    return Audit(query, seed, by, _totals(record["totals"]), groups, rounds, {}, {})


def place_record(place: DrawnPlace) -> list[Any]:
    """Return a place as a list, whose first member is the list of its `PlaceInText`."""
    return [list(place.at), *place[1:]]


def from_place_record(record: list[Any]) -> DrawnPlace:
    (*at, fields), kind, *numbers = record
    where = PlaceInText._make([*at, dict(fields)])
    return DrawnPlace(where, PlaceKind(kind).value, *map(float, numbers))


def _listed(totals: PlaceTotals) -> list[list[float]]:
    return [[round(each, 4) for each in row.tolist()] for row in totals]


def _totals(listed: list[list[float]]) -> PlaceTotals:
    return PlaceTotals(*np.array(listed, np.float64).reshape(-1, len(PlaceKind)))
