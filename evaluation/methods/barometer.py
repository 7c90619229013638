"""An absolute gauge whose range starts far above zero, so that it has no zero to take."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.schema import Pressure
from evaluation.methods.dkd_r_6_1 import Dkd, DkdOptions
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.reduction.cycles import Cycles, present
from evaluation.methods.tables.columns import Layout
from evaluation.methods.tables.series import series_side_by_side
from evaluation.methods.tables.settings import GaugeSettings
from evaluation.results.model import GaugeResult
from evaluation.setup.needs import need_absolute
from evaluation.standards.setup import Setup

NO_START = FindingKind(
    "no-range-start",
    "{gauge} has no range_start, so its span, and all that is a share of it, is counted from zero.",
)


class BarometerOptions(DkdOptions):
    subtract_zero: bool = Field(
        False, title="Subtract the zero", description="A barometer has none, so this stays off"
    )


class BarometerSettings(GaugeSettings):
    either_mode: ClassVar[bool] = False

    mode: Literal["absolute"] = "absolute"
    """A barometer's pressures are absolute."""
    range_start: Pressure = Field(0.0, ge=0)
    """The low end of its range."""


class FromTheLowest(Cycles):
    def zero_deviation(self) -> float | None:
        """A cycle begins and ends at its lowest point, which shows what a zero would."""
        moved = [cycle.hysteresis(p) for cycle in self.cycles for p in self.nominals[:1]]
        return max(present(moved), default=None)


class Barometer(Dkd):
    name = "barometer"
    label = "Deviation of a barometer"
    options: BarometerOptions
    layout = Layout(series_side_by_side, BarometerSettings, ("M1",), "M2 M3 M4 M5 M6")
    example: ClassVar = {"resolution": "0.01", "dial": "false", "range_start": "800"}

    def check(self, setup: Setup) -> None:
        need_absolute(setup, f"the method {self.name}")
        if self.options.subtract_zero:
            problem = "a barometer has no zero to subtract"
            raise InputError(problem, place="evaluation.subtract_zero", remedy="Remove it")
        super().check(setup)

    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        if not calibration.setup.instruments[gauge].range_start:
            calibration.warn(NO_START(gauge=gauge))
        return self.deviations(calibration, gauge, FromTheLowest(calibration, gauge, self.options))

    def words(self, result: GaugeResult) -> Iterator[str]:
        yield from super().words(result)
        yield "No zero is subtracted. To correct a reading, subtract the deviation from it."


METHOD = Barometer
