"""A transmitter's error against its nominal line, and its transmission coefficient."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from pydantic import Field

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding
from evaluation.methods.dkd_r_6_1 import Dkd, DkdOptions
from evaluation.methods.quantities.output_error import OUTPUT_ERRORS, SLOPE
from evaluation.methods.quantities.quantity import Quantity, pressure_of
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.coefficient import with_coefficient
from evaluation.methods.reduction.curve import with_curve
from evaluation.methods.reduction.cycles import Cycles
from evaluation.methods.reduction.series_workings import with_series
from evaluation.methods.tables.outputs import OUTPUTS, OutputSettings
from evaluation.methods.tables.settings import Settings
from evaluation.results.model import GaugeResult, Point
from evaluation.results.workings import Figure, Listed
from evaluation.setup.output import CURRENT, NominalLine
from evaluation.standards.setup import Setup

IN_PER_CENT = "In per cent of the span"


class TransmitterOptions(DkdOptions):
    subtract_zero: bool = Field(
        False, title="Subtract the zero", description="Each cycle loses its first zero error"
    )


class Transmitter(Dkd):
    name = "transmitter"
    label = "Transmitter, in mA, V or mV/V"
    quantities = tuple(OUTPUT_ERRORS.values())
    options: TransmitterOptions
    layout = OUTPUTS
    example: ClassVar = {
        "output_low": "4 mA",
        "output_high": "20 mA",
        "full_scale": "10",
        "U_meter": "0.5 µA",
    }

    def check(self, setup: Setup) -> None:
        super().check(setup)
        for name in setup.roles["gauges"]:
            if setup.instruments[name].line_of_output is None:
                raise InputError(
                    f"the method {self.name} needs the output and the range of {name}",
                    place=f"instruments.{name}.output",
                    remedy='Add it like output = { low = "4 mA", high = "20 mA" }',
                )

    def quantity_of(self, setup: Setup, gauge: str) -> Quantity:
        output = setup.instruments[gauge].output
        return OUTPUT_ERRORS[output.unit if output else CURRENT]

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        """It is a gauge that indicates through its nominal line, with its results scaled back."""
        line = calibration.setup.instruments[gauge].line_of_output
        assert line
        run = Cycles(calibration, gauge, self.options)
        points = self.points(calibration, gauge, run)
        quantity = self.quantity_of(calibration.setup, gauge)
        result = with_series(calibration, run, quantity.result(gauge, points), line)
        if not points:
            return result
        result = _with_line(replace(result, points=tuple(_scaled(p, line) for p in points)), line)
        if not self.options.subtract_zero:
            run = Cycles(
                calibration, gauge, self.options.model_copy(update={"subtract_zero": True})
            )
            points = self.points(calibration, gauge, run) if 0.0 in run.nominals else []
        result = with_coefficient(calibration, result, line, points)
        return with_curve(calibration, result, self.options.curve)

    def words(self, result: GaugeResult) -> Iterator[str]:
        yield from super().words(result)
        if not (result.workings and result.workings.zeroed):
            yield "The error at zero is not subtracted."

    @classmethod
    def oversights(cls, settings: Settings) -> Iterator[Finding]:
        assert isinstance(settings, OutputSettings)
        return settings.oversights()


METHOD = Transmitter


def _scaled(point: Point, line: NominalLine) -> Point:
    """From pascals to the output's unit."""
    slope, size, drawn = line.slope, abs(line.slope), point.monte_carlo
    if drawn:
        low, high = sorted((drawn.low * slope, drawn.high * slope))
        drawn = replace(drawn, value=drawn.value * slope, u=drawn.u * size, low=low, high=high)
    budget = (
        replace(each, sensitivity=each.sensitivity * slope, contribution=each.contribution * size)
        for each in point.budget
    )
    return replace(
        point,
        value=point.value * slope,
        u=point.u * size,
        U=point.U * size,
        budget=tuple(budget),
        indication=line.signal(pressure_of(point) + point.value),
        details={**{name: x * size for name, x in point.details.items()}, SLOPE: slope},
        monte_carlo=drawn,
    )


def _with_line(result: GaugeResult, line: NominalLine) -> GaugeResult:
    points, unit, output = result.points, result.unit, line.output
    nominal = tuple(line.signal(pressure_of(p)) for p in points)
    shares = tuple(100 * p.value / line.span for p in points)
    spreads = tuple(100 * p.U / line.span for p in points)
    its_U = Listed.of(IN_PER_CENT, "U(e)", "its expanded uncertainty", "%", spreads, spreads)
    constants = [
        Figure("p(low)", "low end of the range", "Pa", (line.start,), True),
        Figure("x(low)", "nominal output there", unit, (line.low,), True),
        Figure("S(nominal)", "slope of the nominal line", f"{unit}/Pa", (line.slope,), True),
    ]
    if output.shunt:
        constants.append(Figure("R", "shunt", "Ω", (output.shunt.value,), True))
    if output.supply:
        constants.append(Figure("V(supply)", "supply", "V", (output.supply.value,), True))
    return result.with_workings(
        ["The nominal line is x(p) = x(low) + S(nominal) · (p − p(low))."],
        constants,
        [
            Listed.of(IN_PER_CENT, "x(p)", "nominal output", unit, nominal, [p.U for p in points]),
            Listed.of(IN_PER_CENT, "e", "error over the span", "%", shares, spreads),
            its_U.following_U([100 / line.span] * len(points)),
        ],
    )
