"""What the methods share that find a gauge's deviation from rising and falling series."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from evaluation.base.direction import Direction
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Place
from evaluation.methods.reduction.cycles import Cycles
from evaluation.methods.reduction.points import propagate
from evaluation.results.model import GaugeResult, Point
from evaluation.uncertainty.inputs import rectangular

DIRECTIONS: tuple[Direction, Direction] = ("up", "down")
Widths = Mapping[str, float | None]


def width_terms(gauge: str, place: Place, widths: Widths) -> list[Term]:
    """The guides take each of these as the full width of a rectangular distribution."""
    return [
        Term(rectangular(f"{name.replace('_', ' ')} of {gauge}", width / 2, "Pa", place.scope))
        for name, width in widths.items()
        if width
    ]


def series_point(
    calibration: Calibration,
    gauge: str,
    run: Cycles,
    place: Place,
    value: float,
    terms: Sequence[Term],
) -> Point:
    branches = [
        [each for cycle in run.cycles for each in cycle.values(direction, place.nominal)]
        for direction in DIRECTIONS
        if place.direction in (None, direction)
    ]
    rows = [row for branch in branches for row, _ in branch]
    reference = fmean([run.reference(row.scene) for row in rows])
    response = Response(reference, 1.0)
    point, _ = propagate(calibration, gauge, place, rows, run.deviation, value, response, terms)
    flags = point.findings
    for branch in filter(None, branches):
        flags += repeats.suspects(
            calibration, gauge, gauge, branch, repeats.independent(branch), 1.0
        )
    return replace(point, reference=reference, indication=reference + value).with_findings(flags)


def with_details(point: Point, details: Widths) -> Point:
    found = {name: width for name, width in details.items() if width is not None}
    return replace(point, details={**found, "error_span": point.U + abs(point.value)})


def series_words(result: GaugeResult) -> Iterator[str]:
    if not any(point.direction for point in result.points):
        yield "It is the mean of rising and falling pressure."
    if result.workings and result.workings.zeroed:
        yield "Each cycle's first zero reading is subtracted."
    if any("error_span_floor" in point.details for point in result.points):
        yield (
            "The error span is U plus the size of the deviation, "
            "or the least that the guide allows."
        )
    else:
        yield "The error span is U plus the size of the deviation."
