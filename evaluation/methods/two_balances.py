"""A differential gauge's deviation at line pressure, against two balances."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import ClassVar

from evaluation.base.errors import InputError
from evaluation.base.sentences import Sentence
from evaluation.base.units import format_pressure
from evaluation.methods.description import Method
from evaluation.methods.quantities.deviation import DEVIATION
from evaluation.methods.reduction import repeats
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Row, by_place
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.quotient import NO_ZERO, READ_ONCE
from evaluation.methods.reduction.workings import DIFFERENCE, Worksheet
from evaluation.methods.tables.paired import PAIRED
from evaluation.physics import Number
from evaluation.results.model import GaugeResult
from evaluation.standards.balance import mass_and_volume
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.standards.two_balances import TwoBalances

_LINE = "p(line)"


class AtLinePressure(Method):
    name = "two-balances"
    label = "Differential gauge at line pressure"
    quantities = (DEVIATION,)
    layout = PAIRED
    example: ClassVar = {
        "unit": "Pa",
        "resolution": "0.001",
        "line_pressure": "50 kPa",
        "gravity": "9.81 m/s2",
        "area": "20 cm2",
        "u_area": "10 ppm",
        "expansion": "9e-6 /K",
        "u_temperature_change": "0.01 K",
        "u_null": "0.005",
    }

    def check(self, setup: Setup) -> None:
        super().check(setup)
        for name in setup.roles["standard"]:
            if not isinstance(setup.standards[name], TwoBalances):
                raise InputError(
                    f"the method {self.name} needs a standard of that kind, and {name} is none",
                    place="roles.standard",
                    remedy='Describe one with kind = "two-balances"',
                )

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        """Every point starts from its own null, so directions are not kept apart."""

        def reference(scene: Scene) -> Number:
            name = scene.snapshot.standard
            return _pair(scene).difference(scene, name, scene.depth_of(gauge, 0.0))

        def deviation(scene: Scene) -> Number:
            return scene.indication(gauge) - reference(scene)

        found = calibration.usable(gauge, _with_nulls(calibration, gauge), deviation)
        placed, points = by_place(found, directed=False), []
        for place, values in placed.items():
            rows, repeated = [row for row, _ in values], repeats.independent(values)
            value = fmean([value for _, value in repeated])
            noise = repeats.noise(values, {gauge: 1}, 1.0)
            if len(repeated) == 1 and not noise[1]:
                calibration.warn(READ_ONCE(gauge=gauge))
            scatter = Term(repeats.repeatability(gauge, place, repeated, "Pa", noise))
            pressure = fmean([reference(row.scene) for row in rows])
            point, _ = propagate(
                calibration, gauge, place, rows, deviation, value, Response(pressure, 1), [scatter]
            )
            flags = repeats.suspects(calibration, gauge, gauge, values, repeated, 1.0)
            point = replace(point, reference=pressure, indication=pressure + value)
            points.append(point.with_findings(point.findings + flags))
        sheet = Worksheet(calibration, gauge, list(placed.values()))
        if points:
            _explain(sheet)
        return sheet.attach(DEVIATION.result(gauge, points))

    def words(self, result: GaugeResult) -> Iterator[str]:
        yield "Both are differences of pressure, and the gauge was zeroed at the line pressure."
        for figure in result.workings.constants if result.workings else ():
            if figure.symbol == _LINE:
                line = format_pressure(figure.values[0] or 0.0)
                yield Sentence("The line pressure was {line}.", line=line)


METHOD = AtLinePressure


def _pair(scene: Scene) -> TwoBalances:
    standard = scene.setup.standards[scene.snapshot.standard]
    assert isinstance(standard, TwoBalances)  # by check
    return standard


def _with_nulls(calibration: Calibration, gauge: str) -> Iterator[Row]:
    """Each set with its step's null, and with the zero that the gauge had across the bypass."""
    snapshots = calibration.snapshots
    nulls = {each.step: each for each in calibration.sets if each.purpose == "null"}
    for row in (row for row in calibration.rows_of(gauge) if row.nominal):
        null, zero = nulls.get(row.set.step), snapshots.bypassed.of(gauge, row.set)
        if zero is None:
            calibration.warn(NO_ZERO(gauge=gauge, instrument=gauge))
        fill = snapshots.of(replace(null, nominal=row.nominal)) if null else None
        zeros = {gauge: zero} if zero else {}
        yield calibration.row(row.set, replace(row.scene.snapshot, fill=fill, zeros=zeros))


def _explain(sheet: Worksheet) -> None:
    def null(scene: Scene) -> Scene:
        assert scene.snapshot.fill  # or the row was left out
        return replace(scene, snapshot=scene.snapshot.fill)

    def mass(scene: Scene) -> Number:
        pair, loads = _pair(scene), scene.snapshot.loads
        high, low = (
            mass_and_volume(scene, side, scene.setup.balances[side], loads[side])[0]
            for side in (pair.high, pair.low)
        )
        return high - low

    def warming(side: str, scene: Scene) -> Number:
        name = scene.setup.balances[getattr(_pair(scene), side)].thermometer
        return scene.reading(name) - null(scene).reading(name)

    sheet.standards()
    sheet.say(
        "p is what the high side's pressure has gained since the null, less what the low side's "
        "has gained, plus Δp(0)."
    )
    sheet.gravity()
    sheet.zero()
    indicator = sheet.calibration.setup.roles["zero_indicator"][0]
    name = "true mass added since the null, negative on the low side"
    sheet.declared("Δm", name, "kg", lambda scene: round(mass(scene) - mass(null(scene)), 9))
    sheet.declared(_LINE, "line pressure", "Pa", lambda scene: _pair(scene).line_pressure)
    name = "difference at the zero indicator at the null"
    sheet.measured("Δp(0)", name, "Pa", lambda scene: null(scene).across(indicator))
    name = "warming of the high side's piston since the null"
    sheet.measured("ΔT(high)", name, DIFFERENCE, lambda scene: warming("high", scene))
    name = "warming of the low side's piston since the null"
    sheet.measured("ΔT(low)", name, DIFFERENCE, lambda scene: warming("low", scene))
