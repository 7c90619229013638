"""An evaluation for a spreadsheet as people are shown it: in each gauge's unit, and rounded."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from evaluation.results.budgets import budget_rows
from evaluation.results.model import Evaluation, GaugeResult
from evaluation.results.rows import (
    Rows,
    further_rows,
    parameter_rows,
    pressure_unit,
    result_rows,
    shown_unit,
    titled,
)

Sheet = tuple[list[Any], list[list[Any]]]

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?(e[+-]?\d+)?")
_WORDS = ("Input", "Unit", "Parameter", "Symbol")


def gauge_sheets(gauges: Sequence[GaugeResult], unit: str | None = None) -> dict[str, Sheet]:
    """Each gauge's results and its budgets. ``unit`` is that of pressures, in place of its own."""
    sheets = {}
    for gauge in gauges:
        sheets[f"Gauge {gauge.name}"] = _as_numbers(result_rows(gauge, unit))
        sheets[f"Budgets {gauge.name}"] = _as_numbers(_budgets(gauge, unit))
    return sheets


def shown_sheets(evaluation: Evaluation, unit: str | None = None) -> dict[str, Sheet]:
    """All its tables. Those of a simulated or a partial run say so in every row."""
    sheets = gauge_sheets(evaluation.gauges, unit)
    for gauge in evaluation.as_found:
        sheets[f"As found {gauge.name}"] = _as_numbers(result_rows(gauge, unit))
    for gauge in evaluation.gauges:
        if gauge.parameters:
            sheets[f"Parameters {gauge.name}"] = _as_numbers(parameter_rows(gauge, unit))
        for title, rows in further_rows(gauge, unit).items():
            sheets[f"{gauge.name}, {title}"] = _as_numbers(rows)
    return {name: marked(sheet, evaluation) for name, sheet in sheets.items()}


def marked(sheet: Sheet, evaluation: Evaluation) -> Sheet:
    marks = [mark for mark in ("simulated", "partial") if getattr(evaluation, mark)]
    headings, rows = sheet
    return [*headings, *map(str.capitalize, marks)], [[*row, *["yes"] * len(marks)] for row in rows]


def budget_table(gauge: GaugeResult, index: int, unit: str | None = None) -> Rows:
    """Of one point, in the units of the gauge's table."""
    pressure = unit or pressure_unit([gauge])
    headings, rows = budget_rows(gauge.points[index], gauge.unit, pressure)
    result = titled("Contribution", shown_unit(gauge.unit, pressure)[0])
    return [result if each == "Contribution" else each for each in headings], rows


def _budgets(gauge: GaugeResult, unit: str | None) -> Rows:
    places, points = result_rows(gauge, unit)
    where = 1 + ("Direction" in places)

    def rows() -> Iterator[list[str]]:
        for index, point in enumerate(points):
            yield from ([*point[:where], *row] for row in budget_table(gauge, index, unit)[1])

    return [*places[:where], *(budget_table(gauge, 0, unit)[0] if points else ())], list(rows())


def _as_numbers(table: Rows) -> Sheet:
    """A Decimal keeps the zeros that it ends in."""
    headings, rows = table
    return headings, [
        [
            Decimal(cell) if top not in _WORDS and _NUMBER.fullmatch(cell) else cell
            for top, cell in zip(headings, row, strict=True)
        ]
        for row in rows
    ]
