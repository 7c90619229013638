"""Spinning rotor and ionization gauges after CCM.P-K3."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from statistics import fmean

from evaluation.methods.budgets import Term
from evaluation.methods.calibration import Calibration, Place, Row
from evaluation.methods.drag import BaseReading, DragFit
from evaluation.methods.options import SrgIonOptions
from evaluation.methods.quotient import divisor, places, quotient_point
from evaluation.methods.repeats import Values, independent
from evaluation.methods.snapshots import is_zero
from evaluation.methods.workings import Worksheet
from evaluation.methods.zeros import Zeros
from evaluation.physics import Number
from evaluation.physics.gases import GASES
from evaluation.physics.vacuum import rotor_factor, without_viscosity
from evaluation.results.model import GaugeResult
from evaluation.setup.observations import ReadingSet
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable, Zero
from evaluation.uncertainty.inputs import Input, rectangular

DECELERATION, SPEED = "deceleration", "rotor_speed"


def reduce_srg_ion(calibration: Calibration, gauge: str) -> GaugeResult:
    options = calibration.options
    assert isinstance(options, SrgIonOptions)
    if calibration.setup.instruments[gauge].rotor_diameter:
        return _rotor(calibration, gauge, options)
    return _ion_gauge(calibration, gauge, options)


def _ion_gauge(calibration: Calibration, gauge: str, options: SrgIonOptions) -> GaugeResult:
    def factor(scene: Scene) -> Number:
        warmth = scene.gas_temperature / options.reference_temperature
        return scene.indication(gauge) / divisor(scene, gauge) * warmth

    found = places(calibration, gauge, factor)
    shifts = _shifts_to_target(gauge, found)
    points = (
        quotient_point(calibration, gauge, place, values, factor, widen=True, shift=shifts[place])
        for place, values in found.items()
    )
    sheet = Worksheet(calibration, gauge, list(found.values()))
    sheet.say("Ion gauge factor = x / p · T / T(ref) + s, with the temperatures in K.")
    sheet.refer_to(options.reference_temperature)
    sheet.column(
        "s",
        "shift to the nominal pressure, along the line to the next point",
        "1",
        list(shifts.values()),
    )
    sheet.zero()
    sheet.reference()
    return sheet.attach(GaugeResult(gauge, "ion gauge factor", "1", tuple(points)))


def _shifts_to_target(gauge: str, found: Mapping[Place, Values]) -> dict[Place, float]:
    """Along the line to the neighbouring point on the target's side, or to the only neighbour."""
    shifts = dict.fromkeys(found, 0.0)
    for direction in {place.direction for place in found}:
        order = sorted(place for place in found if place.direction == direction)
        pressures = [fmean([divisor(row.scene, gauge) for row, _ in found[p]]) for p in order]
        factors = [fmean([value for _, value in independent(found[p])]) for p in order]
        for n, place in enumerate(order if len(order) > 1 else ()):
            missed = place.nominal - pressures[n]
            other = n + 1 if n == 0 or (missed > 0 and n + 1 < len(order)) else n - 1
            apart = pressures[other] - pressures[n]
            if abs(missed) < abs(apart):
                shifts[place] = (factors[other] - factors[n]) * missed / apart
    return shifts


def _rotor(calibration: Calibration, gauge: str, options: SrgIonOptions) -> GaugeResult:
    ball, gas = calibration.setup.instruments[gauge], GASES[calibration.setup.gas]
    diameter, density = ball.rotor_diameter or 0.0, ball.rotor_density or 0.0
    channel = f"the deceleration of {gauge}"
    viscous = Input(
        f"viscosity coefficient of {gauge}",
        options.viscosity_coefficient,
        options.u_viscosity_coefficient,
        "1/Pa",
    )

    def coefficient(scene: Scene) -> Number:
        deceleration, drag = scene.reading(channel), scene.snapshot.zeros.get(channel)
        if drag is None:
            raise Unusable("its residual drag was not measured")
        name, scope = f"residual drag of {gauge}", scene.scope
        width = max(drag.drift, ball.drag_drift)
        drift = rectangular(
            f"drift of the {name}", width, "1/s", scope, drag.trend, "drag drift", gauge
        )
        by_gas = (
            deceleration
            - scene.inputs(
                Input(name, drag.value - drag.trend, drag.u, "1/s", "t", drag.dof, scope)
            )
            - scene.inputs(drift)
        )
        indicated = by_gas * rotor_factor(gas, diameter, density, scene.gas_temperature)
        shown = scene.reading(gauge) or scene.snapshot.nominal  # a table may have no pressures
        indicated = indicated + (scene.shown(gauge, shown) - shown)
        viscosity = scene.inputs(viscous)
        return indicated / without_viscosity(divisor(scene, gauge), viscosity)

    drags = _ResidualDrag(calibration, gauge)
    rows = [
        drags.attach(row, channel)
        for row in calibration.rows_of(gauge)
        if row.nominal >= options.rotors_from
    ]
    swings, points = _temperature_swings(calibration), []
    found = places(calibration, gauge, coefficient, rows, zeroed=False)
    for place, values in found.items():
        mean = fmean([value for _, value in values])
        temperature = fmean([row.scene.gas_temperature for row, _ in values])
        swing = fmean([swings.get(_day(row.set), 0.0) for row, _ in values])
        drift = Term(Input("temperature drift", 0.0, swing, "K"), mean / (2 * temperature))
        point = quotient_point(
            calibration, gauge, place, values, coefficient, widen=True, terms=[drift], ratio=mean
        )
        points.append(point)
    sheet = Worksheet(calibration, gauge, list(found.values()))
    _explain_rotor(sheet, channel, options.viscosity_coefficient)
    return sheet.attach(GaugeResult(gauge, "accommodation coefficient", "1", tuple(points)))


def _explain_rotor(sheet: Worksheet, channel: str, viscosity: float) -> None:
    setup = sheet.calibration.setup
    ball = setup.instruments[sheet.gauge]
    sheet.say(
        "Accommodation coefficient = (D − D(residual)) · π · d · ρ(ball) · √(8 · R · T / (π · M)) "
        f"/ (20 · {'q' if viscosity else 'p'}), with the gas constant R and T in K."
    )
    if viscosity:
        sheet.say("The gas's viscosity is taken out: q is the root of p = q · (1 + κ · q).")
        sheet.constant("κ", "viscosity coefficient", "1/Pa", viscosity)
    sheet.constant("d", "diameter of the ball", "m", ball.rotor_diameter or 0.0)
    sheet.constant("ρ(ball)", "its density", "kg/m³", ball.rotor_density or 0.0)
    sheet.constant("M", "molar mass of the gas", "kg/mol", GASES[setup.gas].molar_mass)
    sheet.measured("D", "relative deceleration", "1/s", lambda scene: scene.reading(channel))
    sheet.measured("D(residual)", "residual drag", "1/s", lambda scene: scene.zero_value(channel))
    sheet.temperature()
    sheet.reference()


class _ResidualDrag:
    """A fit in speed and time through each day's base readings; without speeds, a zero."""

    def __init__(self, calibration: Calibration, gauge: str) -> None:
        self._calibration, self._gauge = calibration, gauge
        base = [s for s in calibration.sets if is_zero(s) or s.purpose == "residual-drag"]
        self._zeros = Zeros(base, lambda sample: sample.extra.get(DECELERATION))
        days: dict[Hashable, list[BaseReading]] = defaultdict(list)
        for each in base:
            for sample in each.samples.get(gauge, ()):
                if DECELERATION in sample.extra and SPEED in sample.extra:
                    read = sample.extra[SPEED], sample.extra[DECELERATION]
                    for day in self._days(each):
                        days[day].append(BaseReading(each.step, sample.time, *read))
        self._lines = {day: DragFit(readings) for day, readings in days.items()}

    def attach(self, row: Row, channel: str) -> Row:
        """The row, with the rotor's deceleration as a reading and the drag as its zero."""
        extras = [s.extra for s in row.set.samples[self._gauge] if DECELERATION in s.extra]
        if not extras:
            return row
        day = next((day for day in self._days(row.set) if day in self._lines), None)
        speeds, line = [e[SPEED] for e in extras if SPEED in e], self._lines.get(day)
        drag = self._zeros.of(self._gauge, row.set)
        if line and speeds:
            value, u, dof, drift, trend = line.at(fmean(speeds), row.set.time)
            drag = Zero(value, drift, u, dof, day, line.alone, trend=trend)
            if day != self._days(row.set)[0]:
                self._calibration.warn(
                    f"{self._gauge} has a run without residual drag: that of the others is used."
                )
        declared = self._calibration.setup.instruments[self._gauge].drag_drift
        if drag and drag.alone and not (drag.own or declared):
            self._calibration.warn(
                f"{self._gauge} has its residual drag from one zero only: its drift is not known."
            )
        snapshot = replace(
            row.scene.snapshot,
            readings={
                **row.scene.snapshot.readings,
                channel: fmean(e[DECELERATION] for e in extras),
            },
            zeros={**row.scene.snapshot.zeros, **({channel: drag} if drag else {})},
        )
        return self._calibration.row(row.set, snapshot)

    def _days(self, each: ReadingSet) -> tuple[Hashable, Hashable]:
        """Its own day, and any day. A rotor that is suspended anew has another drag."""
        suspension = each.adjusted(self._gauge)
        return (_day(each), suspension), ("any", suspension)


def _day(each: ReadingSet) -> Hashable:
    """A run is made in one day."""
    return "run", each.labels.get("run")


def _temperature_swings(calibration: Calibration) -> dict[Hashable, float]:
    """Half of the largest drift among each day's points."""
    name, days = calibration.setup.roles["thermometer"][0], defaultdict(list)
    for row in calibration.rows:
        if name in row.scene.snapshot.readings:
            days[_day(row.set)].append(row.scene.reading(name))
    return {day: (max(readings) - min(readings)) / 2 for day, readings in days.items()}
