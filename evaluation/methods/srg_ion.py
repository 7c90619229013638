"""Spinning rotor and ionization gauges after CCM.P-K3."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from statistics import fmean
from typing import ClassVar

from pydantic import Field

from evaluation.base.findings import FindingKind
from evaluation.base.schema import PerPressure, Pressure, Temperature
from evaluation.base.sentences import Sentence
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.accommodation import ACCOMMODATION
from evaluation.methods.quantities.ion_gauge_factor import ION_GAUGE_FACTOR
from evaluation.methods.quantities.quantity import Quantity
from evaluation.methods.reduction.budgets import Term
from evaluation.methods.reduction.calibration import Calibration, Place
from evaluation.methods.reduction.drag import DECELERATION, SPEED
from evaluation.methods.reduction.options import Options, Planned
from evaluation.methods.reduction.quotient import divisor, places, quotient_point
from evaluation.methods.reduction.repeats import Values, independent
from evaluation.methods.reduction.residual_drag import ResidualDrag, day_of
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.vacuum import ROTORS
from evaluation.physics import T23, Number
from evaluation.physics.gases import GASES
from evaluation.physics.vacuum import rotor_factor, without_viscosity
from evaluation.results.model import GaugeResult
from evaluation.setup.needs import need_absolute, need_role
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.standards.snapshot import Unusable
from evaluation.uncertainty.inputs import Input, rectangular

NO_DRAG = FindingKind("no-residual-drag", "its residual drag was not measured")


class SrgIonOptions(Options):
    reference_temperature: Temperature = Field(
        T23,
        gt=0,
        title="Reference temperature",
        description="To which ion gauge factors are referred",
    )
    rotors_from: Pressure = Field(
        0.0,
        ge=0,
        title="Rotors count from",
        description="The lowest point at which rotors are evaluated",
    )
    viscosity_coefficient: PerPressure = Field(
        0.0,
        ge=0,
        title="Viscosity coefficient",
        description="k in p = p_ind·(1 + k·p_ind), for rotors from 1e-2 to 2 Pa",
    )
    u_viscosity_coefficient: PerPressure = Field(
        0.0, ge=0, title="Uncertainty of that coefficient", description="Its standard uncertainty"
    )


def _rotors(plan: Planned) -> list[bool]:
    return [bool(plan.setup.instruments[name].rotor_diameter) for name in plan.gauges]


class SrgIon(Method):
    name = "srg-ion"
    label = "Spinning rotor and ion gauges"
    averages_sets = True
    quantities = (ACCOMMODATION, ION_GAUGE_FACTOR)
    options: SrgIonOptions
    rules = (
        Rule(
            "not-on-this-bench",
            "reference_temperature",
            lambda plan: all(_rotors(plan)),
            "it is for ion gauges, and all gauges under test are rotors",
        ),
        Rule(
            "not-on-this-bench",
            "rotors_from viscosity_coefficient u_viscosity_coefficient",
            lambda plan: not any(_rotors(plan)),
            "no gauge under test is a rotor",
            "Give a rotor its rotor_diameter and rotor_density, or remove it",
        ),
    )
    reads_rotors = True
    layout = ROTORS
    example: ClassVar = {
        "unit": "Pa",
        "gas": "Ar",
        "rotor_diameter": "4.762 mm",
        "rotor_density": "7715 kg/m3",
    }

    def check(self, setup: Setup) -> None:
        super().check(setup)
        need_role(setup, "thermometer", f"the method {self.name}")
        need_absolute(setup, f"the method {self.name}")

    def quantity_of(self, setup: Setup, gauge: str) -> Quantity:
        declared = setup.instruments.get(gauge)
        return ACCOMMODATION if declared and declared.rotor_diameter else ION_GAUGE_FACTOR

    def ideal_extras(self, setup: Setup, name: str, pressure: float) -> Mapping[str, float]:
        """A ball at a steady speed, whose coefficient is 1."""
        ball = setup.instruments[name]
        if not (ball.rotor_diameter and ball.rotor_density):
            return {}
        factor = rotor_factor(GASES[setup.gas], ball.rotor_diameter, ball.rotor_density, T23)
        return {DECELERATION: pressure / factor, SPEED: 1.0}

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        is_rotor = self.quantity_of(calibration.setup, gauge) is ACCOMMODATION
        return (_rotor if is_rotor else _ion_gauge)(calibration, gauge, self.options)


METHOD = SrgIon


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
    return sheet.attach(ION_GAUGE_FACTOR.result(gauge, points))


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
            raise Unusable(NO_DRAG())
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

    drags = ResidualDrag(calibration, gauge)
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
        swing = fmean([swings.get(day_of(row.set), 0.0) for row, _ in values])
        drift = Term(Input("temperature drift", 0.0, swing, "K"), mean / (2 * temperature))
        point = quotient_point(
            calibration, gauge, place, values, coefficient, widen=True, terms=[drift], ratio=mean
        )
        points.append(point)
    sheet = Worksheet(calibration, gauge, list(found.values()))
    _explain_rotor(sheet, channel, options.viscosity_coefficient)
    return sheet.attach(ACCOMMODATION.result(gauge, points))


def _explain_rotor(sheet: Worksheet, channel: str, viscosity: float) -> None:
    setup = sheet.calibration.setup
    ball = setup.instruments[sheet.gauge]
    sheet.say(
        Sentence(
            "Accommodation coefficient = (D − D(residual)) · π · d · ρ(ball) · "
            "√(8 · R · T / (π · M)) / (20 · {pressure}), with the gas constant R and T in K.",
            pressure="q" if viscosity else "p",
        )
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


def _temperature_swings(calibration: Calibration) -> dict[Hashable, float]:
    """Half of the largest drift among each day's points."""
    name, days = calibration.setup.roles["thermometer"][0], defaultdict(list)
    for row in calibration.rows:
        if name in row.scene.snapshot.readings:
            days[day_of(row.set)].append(row.scene.reading(name))
    return {day: (max(readings) - min(readings)) / 2 for day, readings in days.items()}
