"""Results from a table, with the uncertainties of the tables that are joined to it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import dimension_of
from evaluation.comparison.inputs import columns, laboratories
from evaluation.comparison.inputs.columns import CYCLE, DATE, GAUGE, LAB
from evaluation.comparison.inputs.components import WHOLE, Column, column_name, read_column
from evaluation.comparison.inputs.limits import MOST_RESULTS, refuse_beyond
from evaluation.comparison.inputs.model import (
    Blame,
    NominalPoint,
    Part,
    Result,
    Rounded,
    name_key,
    nominal_key,
)
from evaluation.comparison.inputs.settings import Results
from evaluation.tables import Table, read_table
from evaluation.tables.headings import folded
from evaluation.tables.table import Name

_ASSUMED = FindingKind(
    "uncertainty-assumed", "An uncertainty of {u} for {lab} is assumed: {reason}."
)
_NOT_ASSUMED = FindingKind(
    "assumption-not-used",
    "An uncertainty of {u} for {lab} is declared but not used, as no such cell is empty: {reason}.",
)


@dataclass(frozen=True, slots=True)
class Series:
    """What one ``[[results]]`` gave. Names are still as they were written."""

    results: list[Result]
    entries: list[laboratories.Entry]
    dimension: str | None
    unit: str
    pressures: bool
    quantity: str
    findings: list[Finding] = field(default_factory=list)
    simulated: bool = False
    table: Table | None = None
    modes: frozenset[str] = frozenset()
    """Of pressure, as far as its units state any."""


def declared_date(source: Results) -> datetime | None:
    return datetime.combine(source.date, time(), UTC) if source.date else None


def chosen_gauges(source: Results, present: Sequence[str], blame: Blame) -> set[str]:
    keys = set(map(name_key, present))
    for name in source.gauges:
        if name_key(name) not in keys:
            remedy = suggestion(name, filter(None, present))
            raise blame(f"{source.file} has no gauge {name!r}", remedy)
    chosen = set(map(name_key, source.gauges)) or keys
    if source.gauge and len(chosen) > 1:
        raise blame(f"{source.file} has several gauges", "Choose one with `gauges`")
    return chosen


def require_assigned(meanings: Mapping[str, str], tables: Sequence[Table], blame: Blame) -> None:
    """A meaning that is set for several tables must be of a column in one of them."""
    for key in meanings:
        if not any(key in table.assigned for table in tables):
            headings = (h.text for table in tables for h in table.headings if h.text)
            problem = f"a meaning is set for the column {key!r}, but there is none"
            raise blame(problem, suggestion(key, headings))


def read_series(source: Results, folder: Path, alone: bool, bare: bool, blame: Blame) -> Series:
    """A table that stands ``alone`` must name its laboratories; among others, its file's name does.

    A ``bare`` one has no comparison.toml, so its nominal values need no unit.
    """
    value = source.value or columns.VALUE
    table = read_table(
        folder / source.file,
        [LAB, value] if alone else [value],
        sheet=source.sheet,
        columns=source.columns,
        shared=bool(source.join) or (bare and not alone),
        uncertain={value: "u"},
    )
    refuse_beyond(len(table), MOST_RESULTS, "results", table.path)
    if not table.has(LAB):
        source = source.model_copy(update={"lab": source.lab or table.path.stem})
    elif source.lab:
        raise blame(f"{source.file} names its laboratories itself", "Give it no `lab`")
    unit = table.unit(value) or source.unit or ""
    dimension = table.dimension(value) or (dimension_of(unit) if unit else None)
    if unit and dimension is None:
        raise blame(f"{unit!r} is not a known unit", "Correct it")
    pressures = table.has(columns.NOMINAL) and (
        not (bare and alone)
        or dimension_of(table.unit(columns.NOMINAL, "pressure") or "") == "pressure"
    )
    rows = _Rows(table, source, pressures)
    table.refuse_duplicates(rows.keys(rows.fields), LAB if table.has(LAB) else value)
    numbers = columns.rounded(table, value, dimension, source.unit or None)
    table.overrule(value, "`unit`", source.unit)
    table.overrule(columns.NOMINAL, "`nominal_unit`", source.nominal_unit)
    budget = _Budget(rows, source, folder, _Values(value, numbers, dimension, unit), blame)
    chosen = chosen_gauges(source, rows.gauges, blame)
    for n, number in enumerate(numbers):
        if name_key(rows.gauges[n]) not in chosen:
            table.leave_out(n, "of a gauge that is not chosen", warn=False)
        elif number is None:
            table.leave_out(n, "it has no value")
    results = [
        Result(
            rows.labs[n],
            source.gauge or rows.gauges[n],
            rows.cycles[n],
            rows.points[n],
            rows.dates[n],
            number,
            parts,
            partial(table.error, n, value),
            problem,
        )
        for n, number in enumerate(numbers)
        if number is not None and name_key(rows.gauges[n]) in chosen
        for parts, problem in [budget.of(n, number)]
    ]
    entries = [laboratories.Entry(source.lab)] if source.lab else laboratories.mentioned(table)
    quantity = table.heading(value).name.replace("_", " ")
    modes = (table.modes(value) - {"differential"}) | table.modes(columns.NOMINAL)
    about = dimension, unit, pressures, quantity
    return Series(results, entries, *about, budget.findings, table=table, modes=frozenset(modes))


class _Values(NamedTuple):
    name: Name
    numbers: Sequence[Rounded | None]
    dimension: str | None
    unit: str


class _Rows:
    """The columns that tell a table's rows apart."""

    fields = ("lab", "gauge", "cycle", "nominal", "direction")

    def __init__(self, table: Table, source: Results, pressures: bool) -> None:
        self.table = table
        self.pressures = pressures
        self.labs = table.texts(LAB) if table.has(LAB) else [source.lab or ""] * len(table)
        self.gauges = table.texts(GAUGE) if table.has(GAUGE) else [""] * len(table)
        self.dates = [date or declared_date(source) for date in table.optional_dates(DATE)]
        self.cycles = [
            cycle or source.cycle or (date.date().isoformat() if date else "1")
            for cycle, date in zip(table.optional_texts(CYCLE), self.dates, strict=True)
        ]
        self.points = columns.points(table, pressures, source.nominal_unit)

    def present(self) -> list[str]:
        names: tuple[Name, ...] = (LAB, GAUGE, CYCLE, columns.NOMINAL, columns.DIRECTION)
        return [f for f, name in zip(self.fields, names, strict=True) if self.table.has(name)]

    def keys(self, fields: Sequence[str]) -> list[tuple[Hashable, ...]]:
        wanted = [self.fields.index(name) for name in fields]
        rows = zip(self.labs, self.gauges, self.cycles, self.points, strict=True)
        whole = ((*map(name_key, row[:3]), *row[3]) for row in rows)
        return [tuple(key[n] for n in wanted) for key in whole]


class _Budget:
    """Each row's uncertainty components, wherever they stand."""

    def __init__(
        self,
        rows: _Rows,
        source: Results,
        folder: Path,
        values: _Values,
        blame: Blame,
    ) -> None:
        self._rows = rows
        self.findings: list[Finding] = []
        tables: list[tuple[Table, Sequence[int | None]]] = [(rows.table, range(len(rows.table)))]
        joined = [read_table(folder / n, columns=source.columns, shared=True) for n in source.join]
        tables += [self._joined(table, source) for table in joined]
        if source.join:
            require_assigned(source.columns, [table for table, _ in tables], blame)
        sizes = [number and number.value for number in values.numbers]
        self._columns: list[tuple[Column, Sequence[int | None]]] = []
        for component in source.uncertainty or (WHOLE,):
            holders = (pair for pair in tables if pair[0].has(column_name(component)))
            table, matches = next(holders, tables[0])
            beside = table is rows.table
            if beside and component.unit is None:
                table.unit_beside(column_name(component), values.name)
            of = sizes if beside else None
            column = read_column(table, component, values.dimension, values.unit, of)
            self._columns.append((column, matches))
        self._assumed = self._assumptions(source, blame)

    def _joined(self, table: Table, source: Results) -> tuple[Table, list[int | None]]:
        other = _Rows(table, source, self._rows.pressures)
        shared = [name for name in other.present() if name in self._rows.present()]
        table.refuse_duplicates(other.keys(shared), table.headings[0].text)
        index = {key: n for n, key in enumerate(other.keys(shared))}
        matches = [index.get(key) for key in self._rows.keys(shared)]
        for n in sorted(set(index.values()).difference(matches)):
            table.leave_out(n, f"no result in {self._rows.table.path.name} belongs to it")
        return table, matches

    def _assumptions(self, source: Results, blame: Blame) -> dict[tuple[int, int], Rounded]:
        assumed = {}
        for given in source.assume:
            nominal = None if given.nominal is None else nominal_key(given.nominal)
            cells = [
                (c, n)
                for c, (column, matches) in enumerate(self._columns)
                if folded(given.column or column.component.column)
                == folded(column.component.column)
                for n, point in enumerate(self._rows.points)
                if name_key(self._rows.labs[n]) == name_key(given.lab)
                and nominal in (None, point.nominal)
                and given.direction in (None, point.direction)
                and ((at := matches[n]) is None or column.cells[at] is None)
            ]
            if len({c for c, _ in cells}) > 1:
                raise blame(f"the u assumed for {given.lab} fits several columns", "Name one")
            for c, n in cells:
                try:
                    assumed[c, n] = self._columns[c][0].typed(given.u, blame)
                except InputError as error:
                    raise blame(error.problem, error.remedy or "Correct it") from None
            kind = _ASSUMED if cells else _NOT_ASSUMED
            self.findings.append(kind(u=given.u, lab=given.lab, reason=given.reason))
        return assumed

    def of(self, row: int, value: Rounded) -> tuple[tuple[Part, ...], InputError | None]:
        parts = []
        point: NominalPoint = self._rows.points[row]
        for c, (column, matches) in enumerate(self._columns):
            at = matches[row]
            u = self._assumed.get((c, row)) or (None if at is None else column.cells[at])
            if u is None and at is None:
                problem = f"{column.table.path.name} has no row for this result"
                return (), self._rows.table.error(row, LAB, problem, "Add one")
            if u is None:
                remedy = "Fill it in, or declare a value with `assume` in comparison.toml"
                return (), column.blame(at)("the uncertainty is missing", remedy)
            if (part := column.part(u, point)) is None:
                return (), column.blame(at)(
                    "there is no pressure to relate it to", "Skip the point"
                )
            parts.append(part)
        if any(part.u.value and (value.value or not part.relative) for part in parts):
            return tuple(parts), None
        column, matches = self._columns[0]
        problem = "the combined uncertainty must be positive"
        return tuple(parts), column.blame(matches[row])(problem, "Correct it, or skip the point")
