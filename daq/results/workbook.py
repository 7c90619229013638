"""A run's results as a workbook that also says whose each gauge is, and how it did."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from daq.bench.model import Bench
from daq.results.as_stated import stated_results
from daq.results.job_file import PathName
from evaluation.certificate.stated import StatedResult
from evaluation.results.data import write_with
from evaluation.results.model import Evaluation

_HEADINGS = (
    *("Gauge", "Customer", "Order", "Serial number", "Nominal", "Unit of pressure", "Direction"),
    *("Result", "Stated U", "Tolerance", "Unit of result", "Outcome"),
)


def write_results(
    evaluation: Evaluation, out: PathName, run: PathName, standards: Bench | PathName | None = None
) -> None:
    """As ``write_csv``. The workbook of a job gains the figures that its certificates state."""
    further = {}
    if Path(out).suffix.lower() == ".xlsx" and any(each.own_unit for each in evaluation.gauges):
        rows = [row for each in stated_results(run, standards).values() for row in _rows(each)]
        further["As stated"] = (list(_HEADINGS), rows)
    write_with(evaluation, out, further)


def _rows(stated: StatedResult) -> Iterator[list[Any]]:
    record, unit, job = stated.record, stated.pressure_unit, stated.record.job
    for each in stated.points:
        decision = each.decision
        yield [
            *(record.result.name, job.customer.name, job.order, record.serial),
            *(float(each.nominal), unit, each.point.direction, float(each.value), float(each.U)),
            decision and float(f"{decision.tolerance_limit * stated.factor:.9g}"),
            *(stated.unit, decision and decision.outcome),
        ]
