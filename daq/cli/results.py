"""An evaluation as tables in a terminal."""

from collections.abc import Iterator, Sequence

from daq.cli.common import print_table
from evaluation.base.units import format_pressure
from evaluation.results import (
    Difference,
    budget_rows,
    budget_table,
    further_rows,
    parameter_rows,
    result_rows,
    shown_unit,
    to_match,
)
from evaluation.results.model import Evaluation


def print_evaluation(
    evaluation: Evaluation, unit: str | None = None, budgets: bool = False
) -> None:
    marks = (
        " (SIMULATED)" * evaluation.simulated
        + " (PARTIAL: the run is unfinished)" * evaluation.partial
    )
    if not evaluation.gauges:
        print(f"No point can be evaluated yet{marks}.")
    for gauge in evaluation.as_found:
        print_table(f"{gauge.name}: {gauge.quantity} as found{marks}", *result_rows(gauge, unit))
    marks = " as left" * bool(evaluation.as_found) + marks
    for gauge in evaluation.gauges:
        print_table(f"{gauge.name}: {gauge.quantity}{marks}", *result_rows(gauge, unit))
        for text in (each for each in gauge.remarks if each not in evaluation.warnings):
            print(text)
        if gauge.parameters:
            print_table("", *parameter_rows(gauge, unit))
        for title, rows in further_rows(gauge, unit).items():
            print_table(title, *rows)
        for index, point in enumerate(gauge.points if budgets else ()):
            own = unit or gauge.own_unit
            where = f"{format_pressure(point.nominal, unit=own)} {point.direction or ''}".strip()
            rows = budget_table(gauge, index, own) if own else budget_rows(point)
            print_table(f"Budget of {gauge.name} at {where}" + ", in SI" * (not own), *rows)
    for text in evaluation.warnings:
        print(f"Warning: {text}")
    for text in evaluation.departures:
        print(f"Departure: {text}")
    for text in evaluation.exclusions:
        print(text)


def print_differences(
    differences: Sequence[Difference], evaluation: Evaluation, unit: str | None = None
) -> None:
    """In SI, but for a gauge that has a unit of its own, or where one is given."""
    if not differences:
        print("No result differs from the recorded one.")
        return

    gauges = {gauge.name: gauge for gauge in evaluation.gauges}
    own = {name: unit or gauge.own_unit for name, gauge in gauges.items()}
    in_si = not any(own.values())

    def row(each: Difference) -> Iterator[str | None]:
        change = None if each.old is None or each.new is None else each.new - each.old
        numbers = (each.old, each.new, change, each.old_U, each.new_U)
        pressure, gauge = own.get(each.gauge), gauges.get(each.gauge)
        yield from (each.gauge, format_pressure(each.nominal, unit=pressure), each.direction)
        if gauge and pressure:
            shown, factor = shown_unit(gauge.unit, pressure)
            finest = min(filter(None, (change, each.old_U, each.new_U)), key=abs, default=0.0)
            finest = max(abs(finest), (each.new_U or 0.0) / 1e3) * factor
            yield from ("" if x is None else to_match(x * factor, finest) for x in numbers)
            yield shown
        else:
            pairs = zip(numbers, (8, 8, 3, 3, 3), strict=True)
            yield from ("" if x is None else f"{x:.{digits}g}" for x, digits in pairs)
            yield from ["SI"] * (not in_si)

    headings = ("Gauge", "Nominal", "Direction", "Recorded", "New", "Change", "Recorded U", "New U")
    print_table(
        "Beside the result with the recorded standards" + ", in SI" * in_si,
        (*headings, *["Unit"] * (not in_si)),
        (tuple(row(each)) for each in differences),
    )
