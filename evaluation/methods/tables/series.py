"""A row for each pressure, and the series M1 to M6 as columns."""

from collections.abc import Callable

from evaluation.methods.tables.columns import Columns
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup


def series_side_by_side(columns: Columns) -> tuple[Setup, list[ReadingSet]]:
    name, sets = columns.settings.name, series_sets(columns, lambda n: columns.pressures(n, "M1"))
    return columns.setup([name], {name: columns.gauge()}, {}), sets


def series_sets(
    columns: Columns, pressures: Callable[[str], list[float | None]]
) -> list[ReadingSet]:
    """``pressures`` gives what the gauge indicated in a column, in Pa."""
    table, name, sets = columns.table, columns.settings.name, []
    first_rows: dict[float, int] = {}
    for row, nominal in enumerate(columns.nominals):
        if first_rows.setdefault(nominal, row) != row:
            remedy = "Give each pressure one row, with its series side by side"
            raise table.error(row, "reference", "this pressure stands twice", remedy)
    if table.has("M7"):
        raise table.error(None, "M7", "there are at most six series", "Remove this column")
    measured = [any(x is not None for x in pressures(f"M{n}")) for n in range(1, 7)]
    last = max((n for n in range(6) if measured[n]), default=0)
    for n in range(last + 1):
        if not measured[n]:
            remedy = "Number the series from M1 on, with none left out"
            raise table.error(None, None, f"the series M{n + 1} has no readings", remedy)
        direction = "down" if n % 2 else "up"
        column = f"M{n + 1}"
        if table.heading(column).direction not in (None, direction):
            remedy = "Number rising series M1, M3 and M5, and falling ones M2, M4 and M6"
            raise table.error(None, column, f"{column} is taken as the way {direction}", remedy)
        readings = table.filled(column, pressures(column))
        columns.doubt_readings(column, readings)
        for row, reading in enumerate(readings):
            keys = {"direction": direction, "labels": {"series": n + 1}}
            sets.append(columns.point(row, {name: reading}, **keys))
    return sets
