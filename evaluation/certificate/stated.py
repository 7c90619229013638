"""Results as a certificate states them: U held to its floors, judged, and then rounded."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from evaluation.base.errors import InputError
from evaluation.certificate.conformity import OUTCOMES, Decision, Outcome, decide
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.rounding import exact, round_uncertainty, to_match
from evaluation.methods.quantities.quantity import pressure_of
from evaluation.results.model import Parameter, Point
from evaluation.results.rows import shown_unit
from evaluation.setup.tolerance import Tolerance

_ROUND_OFF = 1e-13

Floor = Literal["capability", "guide"]


@dataclass(frozen=True, slots=True)
class StatedPoint:
    """Decimals are in the table's units; ``point`` and ``decision`` are unrounded and in SI."""

    point: Point
    nominal: Decimal
    reference: Decimal
    indication: Decimal | None
    value: Decimal
    U: Decimal
    k: float
    floor: Floor | None
    """What raised U."""
    outside_scope: bool
    widths: Mapping[str, Decimal]
    decision: Decision | None


@dataclass(frozen=True, slots=True)
class StatedParameter:
    name: str
    unit: str
    value: Decimal
    U: Decimal
    k: float
    floor: Floor | None
    correlations: Mapping[str, float]


@dataclass(frozen=True, slots=True)
class StatedResult:
    record: CalibratedItem
    pressure_unit: str
    unit: str
    factor: float
    """From SI to ``unit``."""
    points: tuple[StatedPoint, ...]
    parameters: tuple[StatedParameter, ...]

    @property
    def indication_unit(self) -> str:
        return self.pressure_unit if self.record.quantity.indicates_pressure else self.unit

    @property
    def widths(self) -> list[str]:
        """The names of those that a point may have, in their order on the page."""
        return [*(name.replace("_", " ") for name in self.record.quantity.widths), "error span"]

    @property
    def outcome(self) -> Outcome | None:
        """The worst of any point."""
        outcomes = (each.decision.outcome for each in self.points if each.decision)
        return max(outcomes, key=OUTCOMES.index, default=None)


def tolerance_of(record: CalibratedItem) -> Tolerance | None:
    """None where there is none, or where the result is no error of indication."""
    given = record.item.tolerance
    return given if given and given.allowances and record.quantity.judged else None


def state(
    record: CalibratedItem,
    laboratory: Laboratory,
    tolerance: Tolerance | None,
    pressure_unit: str | None,
    deviation_unit: str | None = None,
) -> StatedResult:
    """With no ``pressure_unit``, everything stays in SI."""
    result = record.result
    unit, factor = result.unit, 1.0
    if pressure_unit:
        unit, factor = record.quantity.printed_unit(deviation_unit or pressure_unit)
    scale = _unit("Pa", pressure_unit)[1]
    points = [_point(record, laboratory, tolerance, p, factor, scale) for p in result.points]
    parameters = [_parameter(record, laboratory, each, pressure_unit) for each in result.parameters]
    return StatedResult(
        record, pressure_unit or "Pa", unit, factor, tuple(points), tuple(parameters)
    )


def _unit(si_unit: str, pressure_unit: str | None) -> tuple[str, float]:
    return shown_unit(si_unit, pressure_unit) if pressure_unit else (si_unit, 1.0)


def _capability(record: CalibratedItem, laboratory: Laboratory, point: Point) -> float | None:
    """In the unit of the result."""
    medium = "liquid" if record.setup.liquid else "gas"
    least = laboratory.least_U(point.nominal, pressure_of(point), record.mode, medium)
    least = least if record.quantity.stands_for_pressure else None
    return None if least is None else least * record.quantity.per_pascal(point)


def _point(
    record: CalibratedItem,
    laboratory: Laboratory,
    tolerance: Tolerance | None,
    point: Point,
    factor: float,
    scale: float,
) -> StatedPoint:
    quantity, up = record.quantity, laboratory.rounding == "up"
    capability = _capability(record, laboratory, point)
    floors: dict[Floor, float] = {
        "capability": capability or 0.0,
        "guide": point.details.get("U_floor", 0.0),
    }
    highest = max(floors, key=floors.__getitem__)
    raised = floors[highest] > point.U
    # A floor is an expanded uncertainty at k = 2, whatever the point's own scatter was.
    U, k, dof = (floors[highest], 2.0, None) if raised else (point.U, point.k, point.dof)
    noise = _ROUND_OFF * quantity.size(record.result, point)
    stated_U = round_uncertainty(_beyond(U, noise) * factor, up=up, floor=floors[highest] * factor)
    value = to_match(_beyond(point.value, noise) * factor, stated_U)
    U_pressure = round_uncertainty(float(stated_U) / factor / quantity.per_pascal(point) * scale)
    widths = {
        n.replace("_", " "): to_match(_beyond(point.details[n], noise) * factor, stated_U)
        for n in quantity.widths
        if n in point.details
    }
    if "error_span" in point.details:
        least = to_match(point.details.get("error_span_floor", 0.0) * factor, stated_U, up=True)
        widths["error span"] = max(abs(value) + stated_U, least)
    decision = _decision(record, laboratory, tolerance, point, U, k, dof) if tolerance else None
    per_unit, digit = (scale, U_pressure) if quantity.indicates_pressure else (factor, stated_U)
    return StatedPoint(
        point,
        exact(point.nominal * scale, 8),
        to_match(pressure_of(point) * scale, U_pressure),
        None if point.indication is None else to_match(point.indication * per_unit, digit),
        value,
        stated_U,
        k,
        highest if raised else None,
        capability is None and bool(laboratory.capability),
        widths,
        decision,
    )


def _beyond(number: float, noise: float) -> float:
    return number if abs(number) > noise else 0.0


def _decision(
    record: CalibratedItem,
    laboratory: Laboratory,
    tolerance: Tolerance,
    point: Point,
    U: float,
    k: float,
    dof: float | None,
) -> Decision | None:
    name, target = record.result.name, record.quantity.target(point)
    try:
        gauge = record.setup.instruments.get(name)
        limits = record.quantity.limits(tolerance, point, record.span, gauge)
    except InputError as error:
        raise error.at(file=record.source or None, place=f"gauge {name}") from None
    if limits is None or target is None:
        return None
    return decide(
        *(point.value - target, limits, U, laboratory.decision_rule, laboratory.guard_band),
        k=k,
        dof=dof,
        risk=laboratory.false_accept_risk,
        in_tolerance=laboratory.in_tolerance,
    )


def _parameter(
    record: CalibratedItem, laboratory: Laboratory, parameter: Parameter, pressure_unit: str | None
) -> StatedParameter:
    """A fitted area is known no better than the best that the laboratory can do at any point."""
    least = 0.0
    cause: Floor = "capability"
    if parameter.unit == record.result.unit:
        found = (_capability(record, laboratory, point) for point in record.result.points)
        least = min((each for each in found if each is not None), default=0.0)
    elif (
        parameter.unit == f"{record.result.unit}/Pa"
    ):  # a slope, known best from the farthest point
        far = max(record.result.points, key=lambda point: abs(point.nominal))
        own, guide = _capability(record, laboratory, far) or 0.0, far.details.get("U_floor", 0.0)
        least, cause = max(own, guide) / abs(far.nominal), "guide" if guide > own else cause
    elif parameter.unit == "Pa" and record.result.unit == "m²" and not parameter.correlations:
        load, medium = parameter.value, "liquid" if record.setup.liquid else "gas"  # no offset
        nearest = min(
            (point.nominal for point in record.result.points), key=lambda p: abs(p - load)
        )
        nominal = nearest if abs(nearest - load) < 0.05 * load else load
        least = laboratory.least_U(nominal, load, record.mode, medium) or 0.0
    unit, factor = _unit(parameter.unit, pressure_unit)
    up, raised = laboratory.rounding == "up", least > parameter.U
    U = round_uncertainty(parameter.U * factor, up=up, floor=least * factor)
    k = 2.0 if raised or not parameter.u else parameter.U / parameter.u
    value = to_match(parameter.value * factor, U)
    floor = cause if raised else None
    return StatedParameter(parameter.name, unit, value, U, k, floor, parameter.correlations)
