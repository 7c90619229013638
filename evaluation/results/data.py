"""An evaluation for programs and spreadsheets: in SI, and not rounded."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from evaluation.base.arguments import as_kind, as_path
from evaluation.base.findings import Finding
from evaluation.results.model import BudgetLine, Evaluation
from evaluation.results.rows import OUTPUTS, correlations
from evaluation.results.shown import Sheet, gauge_sheets, marked, shown_sheets

_BUDGET = [field.name for field in fields(BudgetLine)]


def to_json(evaluation: Evaluation) -> dict[str, Any]:
    """Every field of the result types under its own name. Only simulated points have ``truth``."""
    data: dict[str, Any] = _plain(evaluation)
    if not evaluation.as_found:
        del data["as_found"]
    for gauge in (*data["gauges"], *data.get("as_found", ())):
        if gauge["own_unit"] is None:
            del gauge["own_unit"]
        for point in gauge["points"]:
            if point["truth"] is None and not evaluation.simulated:
                del point["truth"]
    return data


def write_csv(evaluation: Evaluation, path: str | PathLike[str]) -> None:
    """The results as CSV; or as xlsx, with budgets, parameters and notes on further sheets.

    There each gauge that has a unit of its own also has its results and budgets in it.

    >>> evaluation.write_csv(result, "results.csv")
    >>> Path("results.csv").read_text(encoding="utf-8-sig").split(",")[:4]
    ['gauge', 'quantity', 'unit', 'nominal_Pa']
    """
    write_with(evaluation, path, {})


def write_with(
    evaluation: Evaluation, path: str | PathLike[str], further: Mapping[str, Sheet]
) -> None:
    """As ``write_csv``, with ``further`` sheets in a workbook."""
    from evaluation.tables import write_table

    as_kind(evaluation, Evaluation, "evaluation")
    path = as_path(path, "path")
    headings, *rows = result_table(evaluation)
    sheets: dict[str, Sheet] = {"Results": (headings, rows)}
    if Path(path).suffix.lower() == ".xlsx":
        if evaluation.as_found:
            found, *before = result_table(replace(evaluation, gauges=evaluation.as_found))
            sheets["As found"] = (found, before)
        where = ["gauge", "nominal_Pa", "direction"]
        sheets["Budgets"] = (
            [*where, "input", *_BUDGET[1:]],
            [
                [gauge.name, point.nominal, point.direction, *_plain(line).values()]
                for gauge in evaluation.gauges
                for point in gauge.points
                for line in point.budget
            ],
        )
        if fitted := [(g.name, each) for g in evaluation.gauges for each in g.parameters]:
            sheets["Parameters"] = (
                ["gauge", "parameter", "unit", "value", "u", "U", "correlations"],
                [
                    [name, each.name, each.unit, each.value, each.u, each.U, correlations(each)]
                    for name, each in fitted
                ],
            )
        own = gauge_sheets([gauge for gauge in evaluation.gauges if gauge.own_unit])
        sheets |= {**own, **further}
        if listed := list(_further(evaluation)):
            sheets["Further results"] = (
                [*where, "table", "symbol", "name", "unit", "value"],
                listed,
            )
        units = "All numbers are in SI" + (
            ", unless their table names another unit." if own or further else "."
        )
        sheets["Notes"] = (["note"], [[note] for note in _notes(evaluation, units)])
    write_table(path, sheets)


def write_shown(
    evaluation: Evaluation,
    path: str | PathLike[str],
    unit: str | None = None,
    first: Mapping[str, Sheet] | None = None,
) -> None:
    """The tables as people are shown them, after the ``first``. As CSV, each is a file."""
    from evaluation.tables import write_table

    sheets = {name: marked(sheet, evaluation) for name, sheet in (first or {}).items()}
    sheets |= shown_sheets(evaluation, unit)
    notes = [[note] for note in _notes(evaluation, "Each table names its units.")]
    write_table(path, {**sheets, "Notes": (["note"], notes)})


def result_table(evaluation: Evaluation) -> Iterator[list[Any]]:
    points = [(gauge, point) for gauge in evaluation.gauges for point in gauge.points]
    details = list(dict.fromkeys(name for _, point in points for name in point.details))
    marks = [mark for mark in ("simulated", "partial") if getattr(evaluation, mark)]
    truth = ["truth"] if evaluation.simulated else []
    # An output is indicated in the unit of its row.
    shown = "indication" if any(gauge.unit in OUTPUTS for gauge, _ in points) else "indication_Pa"
    yield [
        *("gauge", "quantity", "unit", "nominal_Pa", "direction", "reference_Pa", shown),
        *("value", "u", "k", "U", "dof", *details, "flags", *truth, *marks),
    ]
    for gauge, p in points:
        yield [
            *(gauge.name, gauge.quantity, gauge.unit, p.nominal, p.direction, p.reference),
            *(p.indication, p.value, p.u, p.k, p.U, p.dof, *map(p.details.get, details)),
            *(" ".join(p.flags), *(p.truth for _ in truth), *("yes" for _ in marks)),
        ]


def _further(evaluation: Evaluation) -> Iterator[list[Any]]:
    for gauge in evaluation.gauges:
        for title, figures in (gauge.workings.tables if gauge.workings else {}).items():
            for each in figures:
                for p, value in zip(gauge.points, each.values, strict=True):
                    what = title, each.symbol, each.name, each.unit
                    yield [gauge.name, p.nominal, p.direction, *what, value]


def _notes(evaluation: Evaluation, units: str) -> Iterator[str]:
    yield f"Method: {evaluation.method}. {units}"
    if evaluation.simulated:
        yield "Simulated: no real instrument was read."
    if evaluation.partial:
        yield "Partial: the run did not finish."
    yield from evaluation.warnings
    yield from evaluation.exclusions
    yield from evaluation.departures


def _plain(item: Any) -> Any:
    if item is None or isinstance(item, str | float | int):
        return item
    if isinstance(item, Finding):
        return item.as_data()
    if is_dataclass(item):
        return {field.name: _plain(getattr(item, field.name)) for field in fields(item)}
    if isinstance(item, Mapping):
        return dict(item)
    return [_plain(each) for each in item]
