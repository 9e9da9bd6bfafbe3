"""The bar charts that can be drawn from a table of counts, of which a page holds only some rows."""

from collections.abc import Sequence
from typing import Any, cast

from agts.app.study import Json
from agts.app.tables import WholeTable

MOST_BARS = 25
_MOST_CHARTS = 500

_Rows = list[Sequence[Any]]


def charts(table: WholeTable, is_list: bool, compares: bool, is_grouped: bool, wanted: str) -> Json:
    """Return the keys of a table's `charts`, the `chart` that is drawn, and its `bars`.

    `item:NOUN` has a bar for each group, and `group:B2` a bar for each item. Each bar has its
    `item`, `group` and `value`. If the table has no `wanted` chart, its first is drawn.
    """
    rows = cast(_Rows, table.rows)
    if compares:
        bars = [{"item": row[0], "group": row[1], "value": row[2]} for row in rows[:MOST_BARS]]
        return {"charts": ["comparison"], "chart": "comparison", "bars": bars, "isCut": False}
    if is_list:
        groups = dict.fromkeys(row[0] for row in rows) if is_grouped else [""]
        keys = [f"group:{name}" for name in groups][:_MOST_CHARTS]
    else:
        keys = _grid_charts(table.header, rows, wanted)
    chart = wanted if wanted in keys else next(iter(keys), "")
    kind, _, name = chart.partition(":")
    if is_list:
        own = [row for row in rows if not is_grouped or row[0] == name][:MOST_BARS]
        bars = [{"item": row[is_grouped], "group": name, "value": row[-2]} for row in own]
    else:
        bars = _grid_bars(table.header, rows, kind, name)
    is_cut = len(bars) > MOST_BARS
    if is_cut or kind == "group":
        bars = sorted(bars, key=lambda bar: -bar["value"])[:MOST_BARS]
    return {"charts": keys, "chart": chart, "bars": bars, "isCut": is_cut}


def _items(header: Sequence[str]) -> range:
    """Return the columns of a grid that hold counts."""
    return range(header.index("tokens") + 1, len(header)) if "tokens" in header else range(0)


def _grid_charts(header: Sequence[str], rows: _Rows, wanted: str) -> list[str]:
    """Return the keys of a grid's charts. An item's chart of one bar is kept if it was chosen."""
    commonest = sorted(_items(header), key=lambda at: -sum(row[at] or 0 for row in rows))
    of_items = [f"item:{header[at]}" for at in commonest]
    of_groups = [f"group:{row[0]}" for row in rows[:_MOST_CHARTS]]
    if len(rows) > 1:
        return of_items + of_groups
    return of_groups + [key for key in of_items if key == wanted]


def _grid_bars(header: Sequence[str], rows: _Rows, kind: str, name: str) -> list[Json]:
    columns = [at for at in _items(header) if kind == "group" or header[at] == name]
    return [
        {"item": header[at], "group": row[0], "value": row[at] or 0}
        for row in rows
        if kind == "item" or row[0] == name
        for at in columns
    ]
