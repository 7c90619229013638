"""Results from a table, with the uncertainties of the tables that are joined to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from evaluation.base.direction import Direction
from evaluation.base.files import suggestion
from evaluation.base.findings import Finding
from evaluation.base.units import dimension_of
from evaluation.comparison.inputs import columns, laboratories
from evaluation.comparison.inputs.budget import NOT_ASSUMED, Budget, Values
from evaluation.comparison.inputs.columns import LAB
from evaluation.comparison.inputs.components import WHOLE, column_name
from evaluation.comparison.inputs.limits import MOST_RESULTS, refuse_beyond
from evaluation.comparison.inputs.model import (
    Blame,
    Result,
    name_key,
)
from evaluation.comparison.inputs.rows import Rows
from evaluation.comparison.inputs.settings import Results
from evaluation.tables import Table, read_table
from evaluation.tables.table import Name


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
    certified: bool = False
    serial: str = ""
    """Of the item, where a certificate gives it."""
    nominal_unit: str = ""
    measured: bool = False
    """Its points are the pressures that were reached, and not yet nominal ones."""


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
        way="up",
    )
    refuse_beyond(len(table), MOST_RESULTS, "results", table.path)
    if not table.has(LAB):
        source = source.model_copy(update={"lab": source.lab or table.path.stem})
    elif source.lab:
        raise blame(f"{source.file} names its laboratories itself", "Give it no `lab`")
    ways = _ways(table, value)
    table.way = ways[0]
    unit = table.unit(value) or source.unit or ""
    dimension = table.dimension(value) or (dimension_of(unit) if unit else None)
    if unit and dimension is None:
        raise blame(f"{unit!r} is not a known unit", "Correct it")
    pressures = table.has(columns.NOMINAL) and (
        not (bare and alone)
        or dimension_of(table.unit(columns.NOMINAL, "pressure") or "") == "pressure"
    )
    results: list[Result] = []
    findings: list[Finding] = []
    rows = Rows(table, source, pressures)
    table.refuse_duplicates(rows.keys(rows.fields), LAB if table.has(LAB) else value)
    chosen, filled = chosen_gauges(source, rows.gauges, blame), set()
    for way in ways:
        table.way = way
        if way:
            rows.going(way)
            _require_own_uncertainty(table, source, way)
        numbers = columns.rounded(table, value, dimension, source.unit or None)
        table.overrule(value, "`unit`", source.unit)
        budget = Budget(rows, source, folder, Values(value, numbers, dimension, unit), blame)
        findings += budget.findings
        filled |= {n for n, number in enumerate(numbers) if number is not None}
        heading = table.heading(value).text if way else value
        results += [
            Result(
                rows.labs[n],
                source.gauge or rows.gauges[n],
                rows.cycles[n],
                rows.points[n],
                rows.dates[n],
                number,
                parts,
                partial(table.error, n, heading),
                problem,
                k=budget.coverage(n),
            )
            for n, number in enumerate(numbers)
            if number is not None and name_key(rows.gauges[n]) in chosen
            for parts, problem in [budget.of(n, number)]
        ]
    table.overrule(columns.NOMINAL, "`nominal_unit`", source.nominal_unit)
    for n, gauge in enumerate(rows.gauges):
        if name_key(gauge) not in chosen:
            table.leave_out(n, "of a gauge that is not chosen", warn=False)
        elif n not in filled:
            table.leave_out(n, "it has no value")
    used = [f.figures for f in findings if f.code != NOT_ASSUMED.code]
    findings = [f for f in findings if f.code != NOT_ASSUMED.code or f.figures not in used]
    entries = [laboratories.Entry(source.lab)] if source.lab else laboratories.mentioned(table)
    quantity = table.heading(value).name.replace("_", " ")
    modes = (table.modes(value) - {"differential"}) | table.modes(columns.NOMINAL)
    about = dimension, unit, pressures, quantity
    own = (
        (table.unit(columns.NOMINAL, "pressure") or source.nominal_unit or "") if pressures else ""
    )
    return Series(
        results, entries, *about, findings, table=table, modes=frozenset(modes), nominal_unit=own
    )


def _ways(table: Table, value: Name) -> tuple[Direction | None, ...]:
    """Up and down, if each has a column of values."""
    rising = table.heading(value)
    table.way = "down"
    falling, table.way = table.heading(value), None
    if rising is falling:
        return (None,)
    if table.has(columns.DIRECTION):
        problem = "the direction is given twice: here, and in the headings of the values"
        raise table.error(None, columns.DIRECTION, problem, "Remove one")
    return "up", "down"


def _require_own_uncertainty(table: Table, source: Results, way: Direction) -> None:
    """A column with no direction serves both; that of the other direction does not."""
    for name in map(column_name, source.uncertainty or (WHOLE,)):
        if table.has(name) and table.heading(name).direction not in (None, way):
            problem = f"the values going {way} have no uncertainty of their own"
            raise table.error(
                None, name, problem, "Add that column, or head this with no direction"
            )
