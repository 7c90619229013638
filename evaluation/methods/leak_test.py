"""A leak, from the decay or the rise of the pressure in a sealed line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Measured, Temperature, TemperatureDifference, Volume
from evaluation.base.sentences import Sentence
from evaluation.base.unused import Rule
from evaluation.methods.description import Method
from evaluation.methods.quantities.leak import LEAK_RATE, PRESSURE_RATE
from evaluation.methods.quantities.quantity import Quantity
from evaluation.methods.reduction.budgets import Response, Term
from evaluation.methods.reduction.calibration import Calibration, Place, Row
from evaluation.methods.reduction.options import Options
from evaluation.methods.reduction.points import propagate
from evaluation.methods.reduction.repeats import Values
from evaluation.methods.reduction.workings import Worksheet
from evaluation.methods.tables.leak import SEALED_LOG
from evaluation.physics import T20, Number
from evaluation.physics.leak import U_TEMPERATURE_CHANGE, Decay, Logged, decay_of, verdict_on
from evaluation.results.model import GaugeResult, Point
from evaluation.standards.models import pressure_at
from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.uncertainty.inputs import Input

BENT = 5.0
"""Halves whose rates differ by so many times the u of that difference show no steady leak."""

NOT_CORRECTED = FindingKind(
    "leak-not-corrected",
    "The temperature of the gas was not logged, so its change is in the rate and not in U.",
)
IN_A_LIQUID = FindingKind(
    "leak-in-a-liquid",
    "The line holds a liquid, so a change of its temperature is in the rate and not in U.",
)
CUT_SHORT = FindingKind(
    "leak-cut-short", "The leak test of step {step} gives no rate: it has too few usable readings."
)
NOT_STEADY = FindingKind(
    "leak-not-steady",
    "The rate changed during the test at {nominal:pressure}. A leak's does not: "
    "heat or outgassing may be part of it.",
)
TOGETHER = FindingKind(
    "leak-of-several", "{count} items were sealed together, and the rate is that of them all."
)
VERDICTS = {
    "fail": FindingKind("leak-beyond-limit", "Fail: the leak is beyond its limit."),
    "undecided": FindingKind(
        "leak-near-limit", "No pass: within U, the leak cannot be told from its limit."
    ),
}
_SUMMARY = {
    "pass": "Pass: the leak is within its limit in every test.",
    "undecided": "No pass: within U, the leak cannot be told from its limit.",
    "fail": "Fail: the leak is beyond its limit.",
}


class LeakOptions(Options):
    volume: Volume | None = Field(
        None, gt=0, title="Volume", description="All that is sealed; it makes the result a flow"
    )
    u_volume: Volume = Field(
        0.0, ge=0, title="Uncertainty of the volume", description="Standard uncertainty"
    )
    limit: Annotated[float, Measured("pressure rate")] | None = Field(
        None, gt=0, title="Limit of the pressure rate", description="Such as 1 mbar/min"
    )
    leak_limit: Annotated[float, Measured("throughput")] | None = Field(
        None, gt=0, title="Limit of the leak rate", description="Such as 1e-3 mbar·L/s"
    )
    reference_temperature: Temperature = Field(
        T20, gt=0, title="Reference temperature", description="To which the gas is referred"
    )
    u_temperature_change: TemperatureDifference = Field(
        U_TEMPERATURE_CHANGE,
        ge=0,
        title="Uncertainty of the warming",
        description="How well the thermometer follows the gas through the test",
    )

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if self.limit and self.leak_limit:
            raise InputError("there are two limits", remedy="Give either limit or leak_limit")
        if not self.volume and (self.leak_limit or self.u_volume):
            raise InputError("leak_limit and u_volume need the volume", remedy="Add volume")
        return self

    @property
    def keeps_zero(self) -> bool:
        return True

    @property
    def of_the_whole_line(self) -> bool:
        return True


class LeakTest(Method):
    name = "leak-test"
    label = "Leak rate of a sealed line"
    quantities = (PRESSURE_RATE, LEAK_RATE)
    reduces, reads_gauges = "leak", False
    options: LeakOptions
    rules = (
        Rule(
            "not-on-this-bench",
            "reference_temperature u_temperature_change",
            lambda plan: not _thermometer(plan.setup),
            "no gas's temperature is read",
            "Give the bench a thermometer, or remove it",
        ),
        Rule(
            "not-in-this-method",
            "outlier_significance",
            lambda plan: True,
            "the readings of a leak test are not repeats",
        ),
    )
    layout = SEALED_LOG
    example: ClassVar = {"unit": "kPa", "resolution": "0.001", "volume": "0.25 L"}

    def quantity_of(self, setup: Setup, gauge: str) -> Quantity:
        return LEAK_RATE if self.options.volume else PRESSURE_RATE

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        tests: dict[int, list[Row]] = defaultdict(list)
        for row in calibration.rows:
            tests[row.set.step].append(row)
        points, logs, decays = [], [], []
        for step, rows in tests.items():
            values = calibration.usable(gauge, rows, lambda scene: pressure_at(scene, gauge))
            decay = decay_of(_log(calibration, values), self.options.reference_temperature)
            # What is left of a log that ran out of the standard's range would understate a leak.
            if decay is None or 2 * len(values) <= len(rows):
                calibration.warn(CUT_SHORT(gauge=gauge, step=step))
                continue
            for caution in _cautions(calibration.setup, gauge, rows[0].nominal, decay):
                calibration.warn(caution)
            points.append(self._point(calibration, gauge, values, decay))
            logs.append(values)
            decays.append(decay)
        sheet = Worksheet(calibration, gauge, logs)
        self._explain(sheet, decays)
        return sheet.attach(self.quantity_of(calibration.setup, gauge).result(gauge, points))

    def words(self, result: GaugeResult) -> Iterator[str]:
        verdicts = {_verdict(point) for point in result.points if "limit" in point.details}
        if verdicts:
            yield "A test passes if the size of its result and U together are within the limit."
            yield _SUMMARY[max(verdicts, key=[*_SUMMARY].index)]

    def _point(self, calibration: Calibration, gauge: str, values: Values, decay: Decay) -> Point:
        options, rows = self.options, [row for row, _ in values]
        volume, mean = options.volume or 1.0, fmean(p for _, p in values)
        place, scope = Place(rows[0].nominal, None), f"step {rows[0].set.step}"

        def model(scene: Scene) -> Number:
            """The standard's relative error is taken as that of a change of its pressure."""
            size = scene.inputs(Input("sealed volume", volume, options.u_volume, "m³"))
            if decay.per_kelvin:  # the thermometer's offset only scales the rate
                size = size * rows[0].scene.gas_temperature / scene.gas_temperature
            return decay.rate * size * (pressure_at(scene, gauge) / mean if mean else 1.0)

        sensor = calibration.standard_instrument(rows[0]) or ""
        rounding = decay.u_rounding(rows[0].scene.digit(sensor, mean))
        parts = (
            Input("scatter about the line", 0.0, decay.u_scatter, "Pa/s", "t", decay.dof, scope),
            Input("rounding of the change", 0.0, rounding, "Pa/s", "triangular", scope=scope),
            Input("change of the atmosphere", 0.0, decay.u_weather, "Pa/s", "rectangular"),
        )
        warming = Input(
            "change of temperature", 0.0, options.u_temperature_change, "K", scope=scope
        )
        terms = [Term(each, volume) for each in parts]
        terms += [Term(warming, -decay.per_kelvin * volume)] if decay.per_kelvin else []
        response = Response(decay.rate * decay.duration, volume / decay.duration)
        value = decay.rate * volume
        point, _ = propagate(calibration, gauge, place, rows, model, value, response, terms)
        details = {"uncorrected": decay.uncorrected * volume, "per_pascal": response.per_pascal}
        limit = options.leak_limit or (options.limit and options.limit * volume)
        point = replace(
            point, reference=mean, details=details | ({"limit": limit} if limit else {})
        )
        if limit and (kind := VERDICTS.get(_verdict(point))):
            return point.with_findings([*point.findings, kind(gauge=gauge)])
        return point

    def _explain(self, sheet: Worksheet, decays: Sequence[Decay]) -> None:
        options, slope = self.options, "dp(abs)/dt"
        if any(decay.per_kelvin for decay in decays):
            slope = "T(ref) · d(p(abs) / T)/dt"
            sheet.refer_to(options.reference_temperature)
        said = "The result is {slope}, by a straight line through the log of the sealed line."
        sheet.say(Sentence(said, slope=f"V · {slope}" if options.volume else slope))
        sheet.say("The uncorrected result is the same, from the slope of the pressure alone.")
        if options.volume:
            sheet.constant("V", "sealed volume", "m³", options.volume)
        durations = [round(decay.duration, 1) for decay in decays]
        sheet.exact_column("t", "duration of the test", "s", durations)


METHOD = LeakTest


def _thermometer(setup: Setup) -> str | None:
    return None if setup.liquid else setup.role("thermometer") or setup.role("room_temperature")


def _log(calibration: Calibration, values: Values) -> list[Logged]:
    """Only what was read counts: a reading that stands in for another shows no change."""
    setup, log = calibration.setup, []
    in_air = setup.mode == "gauge" and not setup.liquid

    def mean(row: Row, name: str | None) -> float | None:
        samples = row.set.samples.get(name or "")
        return fmean(sample.value for sample in samples) if samples else None

    for row, pressure in values:
        samples = row.set.samples.get(calibration.standard_instrument(row) or "", ())
        time = fmean([sample.time for sample in samples] or [row.set.time])
        air = mean(row, setup.role("room_pressure")) if in_air else 0.0
        log.append(Logged(time, pressure, mean(row, _thermometer(setup)), air))
    warm = [each for each in log if each.temperature]
    return warm if 2 * len(warm) > len(log) else log


def _cautions(setup: Setup, gauge: str, nominal: float, decay: Decay) -> Iterator[Finding]:
    if (count := len(setup.roles["gauges"])) > 1:
        yield TOGETHER(gauge=gauge, count=count)
    if not decay.per_kelvin:
        yield (IN_A_LIQUID if setup.liquid else NOT_CORRECTED)(gauge=gauge)
    if abs(decay.bend) > BENT:
        yield NOT_STEADY(gauge=gauge, nominal=nominal)


def _verdict(point: Point) -> str:
    return verdict_on(point.value, point.U, point.details["limit"])
