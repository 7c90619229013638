"""What tells the rows of a table of results apart."""

from collections.abc import Hashable, Sequence
from datetime import UTC, datetime, time

from evaluation.base.direction import Direction
from evaluation.comparison.inputs import columns
from evaluation.comparison.inputs.columns import CYCLE, DATE, GAUGE, LAB
from evaluation.comparison.inputs.model import (
    name_key,
)
from evaluation.comparison.inputs.settings import Results
from evaluation.tables import Table
from evaluation.tables.table import Name


def declared_date(source: Results) -> datetime | None:
    return datetime.combine(source.date, time(), UTC) if source.date else None


class Rows:
    """The columns that tell a table's rows apart."""

    fields = ("lab", "gauge", "cycle", "nominal", "direction")

    def __init__(self, table: Table, source: Results, pressures: bool) -> None:
        self.table = table
        self.pressures = pressures
        self.labs = columns.lab_names(table) if table.has(LAB) else [source.lab or ""] * len(table)
        self.gauges = table.texts(GAUGE) if table.has(GAUGE) else [""] * len(table)
        dates = table.optional_dates(DATE)
        usual = declared_date(source)
        if table.has(LAB) and None in table.optional_texts(LAB) and not any(dates[1:]):
            usual = dates[0] or usual  # written once, as the name is
        self.dates = [date or usual for date in dates]
        self.cycles = [
            cycle or source.cycle or (date.date().isoformat() if date else "1")
            for cycle, date in zip(table.optional_texts(CYCLE), self.dates, strict=True)
        ]
        self.points = columns.points(table, pressures, source.nominal_unit)

    def going(self, way: Direction) -> None:
        self.points = [point._replace(direction=way) for point in self.points]

    def present(self) -> list[str]:
        names: tuple[Name, ...] = (LAB, GAUGE, CYCLE, columns.NOMINAL, columns.DIRECTION)
        return [f for f, name in zip(self.fields, names, strict=True) if self.table.has(name)]

    def keys(self, fields: Sequence[str]) -> list[tuple[Hashable, ...]]:
        wanted = [self.fields.index(name) for name in fields]
        rows = zip(self.labs, self.gauges, self.cycles, self.points, strict=True)
        whole = ((*map(name_key, row[:3]), *row[3]) for row in rows)
        return [tuple(key[n] for n in wanted) for key in whole]
