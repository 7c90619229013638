"""An evaluation as tables in a terminal."""

from collections.abc import Sequence

from daq.cli.common import print_table
from evaluation.base.units import format_pressure
from evaluation.results import Difference, budget_rows, further_rows, parameter_rows, result_rows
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
        for point in gauge.points if budgets else ():
            nominal = format_pressure(point.nominal, unit=gauge.own_unit)
            where = f"{nominal} {point.direction or ''}".strip()
            print_table(f"Budget of {gauge.name} at {where}, in SI", *budget_rows(point))
    for text in evaluation.warnings:
        print(f"Warning: {text}")
    for text in evaluation.departures:
        print(f"Departure: {text}")
    for text in evaluation.exclusions:
        print(text)


def print_differences(differences: Sequence[Difference]) -> None:
    if not differences:
        print("No result differs from the recorded one.")
        return

    def shown(number: float | None, digits: int) -> str:
        return "" if number is None else f"{number:.{digits}g}"

    print_table(
        "Beside the result with the recorded standards, in SI",
        ("Gauge", "Nominal", "Direction", "Recorded", "New", "Change", "Recorded U", "New U"),
        (
            (
                *(each.gauge, format_pressure(each.nominal), each.direction),
                *(shown(each.old, 8), shown(each.new, 8)),
                shown(None if each.old is None or each.new is None else each.new - each.old, 3),
                *(shown(each.old_U, 3), shown(each.new_U, 3)),
            )
            for each in differences
        ),
    )
