"""A run's results as a workbook that also says whose each gauge is, and how it did."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from daq.bench.model import Bench
from daq.results.as_stated import stated_results
from daq.results.job_file import PathName
from evaluation.base.errors import InputError
from evaluation.certificate.rounding import exact, to_match
from evaluation.certificate.stated import StatedResult
from evaluation.results.data import write_shown, write_with
from evaluation.results.model import Evaluation
from evaluation.results.shown import Sheet

_HEADINGS = (
    *("Gauge", "Customer", "Order", "Serial number", "Nominal", "Unit of pressure", "Direction"),
    *("Result", "Stated U", "Tolerance", "Unit of result", "Outcome"),
)


def write_results(
    evaluation: Evaluation,
    out: PathName,
    run: PathName,
    standards: Bench | PathName | None = None,
    *,
    as_shown: bool = False,
    unit: str | None = None,
) -> None:
    """As ``write_csv``. A workbook gains the figures that its certificates state.

    ``as_shown`` puts those first, and all in each gauge's own unit, or in ``unit``.
    """
    if as_shown:
        write_shown(evaluation, out, unit, _as_stated(run, standards, unit))
    else:
        is_workbook = Path(out).suffix.lower() == ".xlsx"
        write_with(evaluation, out, _as_stated(run, standards, None) if is_workbook else {})


def _as_stated(
    run: PathName, standards: Bench | PathName | None, unit: str | None
) -> dict[str, Sheet]:
    """Nothing where the job says nothing of whose the gauges are, or how they are judged."""
    try:
        stated = stated_results(run, standards, unit).values()
    except InputError as error:  # the results must not be withheld for that
        return {"As stated": (["note"], [[f"No certificate can be made: {error}"]])}
    if not any(each.record.job.gauges or each.record.job.customer.name for each in stated):
        return {}
    return {"As stated": (list(_HEADINGS), [row for each in stated for row in _rows(each)])}


def _rows(stated: StatedResult) -> Iterator[list[Any]]:
    record, unit, job = stated.record, stated.pressure_unit, stated.record.job
    for each in stated.points:
        decision = each.decision
        yield [
            *(record.result.name, job.customer.name, job.order, record.serial),
            *(each.nominal, unit, each.point.direction, each.value, each.U),
            decision and _limit(decision.tolerance_limit * stated.factor, each.U),
            *(stated.unit, decision and decision.outcome),
        ]


def _limit(limit: float, U: Decimal) -> Decimal:
    """With the decimals of U, and more if it has them."""
    whole = exact(limit, 9)
    return padded if (padded := to_match(limit, U)) == whole else whole
