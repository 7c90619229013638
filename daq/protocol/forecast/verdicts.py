"""Foreseen budgets, held to each gauge's tolerance and to the laboratory's capability."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from daq.bench.layout import Layout
from daq.bench.model import Bench
from daq.protocol.forecast.budgets import expectations, quantity_in, rehearsed, stages
from daq.protocol.forecast.units import shown_in
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.certificate.conformity import decide
from evaluation.certificate.laboratory import Laboratory, load_laboratory
from evaluation.methods import Quantity
from evaluation.methods.quantities.quantity import pressure_of
from evaluation.methods.reduction.calibration import LEFT_OUT
from evaluation.results.model import GaugeResult, Point
from evaluation.setup.expected import Expected
from evaluation.setup.job import Job
from evaluation.setup.tolerance import Limits

LEAST_RATIO = 3.0
"""Of a tolerance to the bench's own expanded uncertainty. It is a custom, and no guide's rule."""

LEAST_U = FindingKind("least-U", "the least U that the procedure lets one state")
CAPABILITY = FindingKind("least-U-of-laboratory", "the laboratory's capability")
NOT_FORESEEN = FindingKind("not-foreseen", "U cannot be foreseen: {reason}.")
WOULD_BE_LOST = FindingKind(
    "would-be-left-out", "{gauge} would have no result at {nominals:pressures}: {reason}."
)
TYPED_LATER = FindingKind(
    "U-typed-later",
    "The uncertainty of {standard} is typed at each point, so the foreseen U lacks it.",
)
NO_CAPABILITY = FindingKind("capability-unread", "The capability is left out. {error}")

Verdict = Literal["fit", "coarse", "unfit"]


class Limited(NamedTuple):
    """An expanded uncertainty, with what is most to blame for it."""

    U: float
    by: Finding | str


@dataclass(frozen=True, slots=True)
class ForeseenPoint:
    """Its figures are in SI, in the unit of the result."""

    point: Point
    stated: Limited
    """As a certificate would have it, after the procedure's floor and the capability."""
    of_bench: Limited
    """All but the gauge's own resolution, instability and scatter."""
    tolerance: float | None
    verdict: Verdict | None
    """None without a tolerance."""
    capability: float | None
    outside_scope: bool

    @property
    def largest(self) -> str:
        return self.point.budget[0].name if self.point.budget else ""


@dataclass(frozen=True, slots=True)
class ForeseenGauge:
    name: str
    quantity: Quantity
    pressure_unit: str
    points: tuple[ForeseenPoint, ...]
    is_known: bool
    """Whether anything is stated of how it behaves. If not, U can only be larger."""


@dataclass(frozen=True, slots=True)
class Forecast:
    gauges: tuple[ForeseenGauge, ...] = ()
    """With their points in the order of the evaluation's. After an adjustment, those as left."""
    findings: tuple[Finding, ...] = ()
    """What it lacks."""

    def as_data(self) -> list[dict[str, Any]]:
        return [
            {
                "gauge": gauge.name,
                "nominal": each.point.nominal,
                "direction": each.point.direction,
                "unit": gauge.quantity.unit,
                "U": each.point.U,
                "u": each.point.u,
                "k": each.point.k,
                "largest": each.largest or None,
                "budget": [
                    {"name": line.name, "contribution": line.contribution}
                    for line in each.point.budget
                ],
                "steps": list(each.point.steps),
                "scatter_known": gauge.is_known,
                "U_stated": each.stated.U,
                "limited_by": str(each.stated.by) or None,
                "tolerance": each.tolerance,
                "verdict": each.verdict,
                "capability": each.capability,
                "outside_scope": each.outside_scope,
            }
            for gauge in self.gauges
            for each in gauge.points
        ]


def own_laboratory() -> tuple[Laboratory, tuple[Finding, ...]]:
    """This PC's settings. If they cannot be read, a run is foreseen without them."""
    try:
        return load_laboratory(), ()
    except InputError as error:
        return Laboratory(), (NO_CAPABILITY(error=str(error)),)


def foresee(
    protocol: Protocol,
    layout: Layout,
    steps: Sequence[Step],
    job: Job | None = None,
    laboratory: Laboratory | None = None,
    known: Mapping[str, Expected] | None = None,
) -> Forecast:
    """``layout`` is of a bench that holds the job's gauges. Nothing is simulated or opened."""
    bench, job, laboratory = layout.bench, job or Job(), laboratory or Laboratory()
    if protocol.evaluation is None or not any(step.is_point for step in steps):
        return Forecast()
    try:
        evaluation = rehearsed(protocol, layout, stages(steps)[-1], job, known=known)
    except InputError as error:
        return Forecast(findings=(NOT_FORESEEN(reason=error.problem),))
    stated, gauges = {*expectations(bench, job), *(known or ())}, []
    for result in evaluation.gauges:
        quantity = quantity_in(protocol, result)
        points = tuple(_judged(bench, job, laboratory, quantity, result, p) for p in result.points)
        unit = shown_in(bench, result)
        gauges.append(ForeseenGauge(result.name, quantity, unit, points, result.name in stated))
    used = dict.fromkeys(step.standard for step in steps if step.is_point and step.standard)
    findings = [TYPED_LATER(standard=n) for n in used if bench.standards[n].typed_coverage]
    findings += [
        WOULD_BE_LOST(gauges=lost.gauges, **{k: lost.figures[k] for k in ("nominals", "reason")})
        for lost in evaluation.findings
        if lost.code == LEFT_OUT.code
    ]
    return Forecast(tuple(gauges), tuple(findings))


def _judged(
    bench: Bench, job: Job, lab: Laboratory, quantity: Quantity, result: GaugeResult, point: Point
) -> ForeseenPoint:
    medium = "liquid" if bench.liquid else "gas"
    least = lab.least_U(point.nominal, pressure_of(point), bench.mode, medium)
    capability = None
    if least is not None and quantity.stands_for_pressure:
        capability = least * quantity.per_pascal(point)
    floors = [Limited(capability or 0.0, CAPABILITY())]
    whole = Limited(point.U, point.budget[0].name if point.budget else "")
    guide = Limited(point.details.get("U_floor", 0.0), LEAST_U())
    stated = max(whole, *floors, guide, key=lambda each: each.U)
    of_bench = max(_without(result.name, point), *floors, key=lambda each: each.U)
    limits, verdict = _limits(bench, job, quantity, result, point), None
    if limits:
        k, dof = (point.k, point.dof) if stated is whole else (2.0, None)
        rule, risk = (lab.decision_rule, lab.guard_band), lab.false_accept_risk
        best = decide(
            0.0, limits, stated.U, *rule, k=k, dof=dof, risk=risk, in_tolerance=lab.in_tolerance
        )
        verdict = _verdict(limits.size, stated.U, of_bench.U, best.outcome == "pass")
    outside = capability is None and bool(lab.capability)
    size = limits.size if limits else None
    return ForeseenPoint(point, stated, of_bench, size, verdict, capability, outside)


def _verdict(limit: float, U: float, of_bench: float, can_pass: bool) -> Verdict:
    if limit < U or not can_pass:
        return "unfit"
    return "coarse" if LEAST_RATIO * of_bench > limit else "fit"


def _limits(
    bench: Bench, job: Job, quantity: Quantity, result: GaugeResult, point: Point
) -> Limits | None:
    item, limits = job.gauges.get(result.name), None
    if item and item.tolerance and quantity.judged:
        with suppress(InputError):  # a tolerance that cannot be applied is named as an unused key
            gauge = bench.instruments.get(result.name)
            limits = quantity.limits(item.tolerance, point, result.span, gauge)
    elif limit := point.details.get("limit"):
        limits = Limits(-limit, limit)
    return limits if limits and limits.size and point.budget else None


def _without(gauge: str, point: Point) -> Limited:
    scatter = ("repeatability", "reproducibility", "hysteresis", "zero deviation", "zero scatter")
    own = {f"{name} of {gauge}" for name in (*scatter, "zero")}
    lines = [line for line in point.budget if line.of != gauge and line.name not in own]
    U = 2 * math.hypot(*(line.contribution for line in lines))
    return Limited(U, lines[0].name if lines else "")
