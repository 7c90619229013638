"""The rate at which the pressure in a sealed volume changes, with the temperature taken out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, NamedTuple

from evaluation.physics import STANDARD_ATMOSPHERE, T20

Verdict = Literal["pass", "undecided", "fail"]

U_TEMPERATURE_CHANGE = 0.02
"""K: assumed for how well a thermometer follows the gas, until a laboratory states its own."""
WEATHER = 100 / 3600
"""Pa/s: the half-width assumed for the change of the atmosphere, where no barometer is read."""


class Logged(NamedTuple):
    """The means of one block of readings."""

    time: float
    pressure: float
    """In the bench's mode."""
    temperature: float | None
    atmosphere: float | None
    """What the pressure is counted from: 0 in absolute mode, None where it was not read."""


@dataclass(frozen=True, slots=True)
class Decay:
    """Rates are in Pa/s, and negative where gas is lost."""

    rate: float
    uncorrected: float
    duration: float
    u_scatter: float
    dof: int
    per_kelvin: float
    """The rate that a kelvin more at the end would take away. 0 if none was corrected for."""
    u_weather: float
    bend: float
    """The second half's rate less the first's, as a multiple of its u from the scatter."""

    def u_rounding(self, digit: float) -> float:
        """Of the two ends alone: a display that hardly moves does not average."""
        return digit / math.sqrt(6) / self.duration


def decay_of(log: Sequence[Logged], referred_to: float = T20) -> Decay | None:
    """The slope of p/T against time, with p absolute. None for a log that spans no time.

    A thermometer or a barometer counts only if every block has it.
    """
    times = [each.time for each in log]
    if len(set(times)) < 2:
        return None
    airs = [each.atmosphere for each in log if each.atmosphere is not None]
    u_weather = 0.0
    if len(airs) < len(log):
        airs, u_weather = [STANDARD_ATMOSPHERE] * len(log), WEATHER / math.sqrt(3)
    pressures = [each.pressure + air for each, air in zip(log, airs, strict=True)]
    kelvins = [each.temperature for each in log if each.temperature]
    duration, per_kelvin = max(times) - min(times), 0.0
    if len(kelvins) == len(log):
        pressures = [p * referred_to / kelvin for p, kelvin in zip(pressures, kelvins, strict=True)]
        per_kelvin = abs(fmean(pressures)) / fmean(kelvins) / duration
    rate, u = slope_of(times, pressures)
    plain = slope_of(times, [each.pressure for each in log])[0]
    bend = _bend(times, pressures)
    return Decay(rate, plain, duration, u, len(log) - 2, per_kelvin, u_weather, bend)


def slope_of(times: Sequence[float], values: Sequence[float]) -> tuple[float, float]:
    """By least squares, with its standard error. Two values show none."""
    middle, mean = fmean(times), fmean(values)
    centred = [(time - middle, value - mean) for time, value in zip(times, values, strict=True)]
    spread = sum(t * t for t, _ in centred)
    slope = sum(t * v for t, v in centred) / spread
    if len(times) < 3:
        return slope, 0.0
    squares = sum((v - slope * t) ** 2 for t, v in centred)
    return slope, math.sqrt(squares / (len(times) - 2) / spread)


def verdict_on(size: float, U: float, limit: float) -> Verdict:
    """Only a leak that is within its limit by its whole uncertainty passes."""
    if abs(size) + U <= limit:
        return "pass"
    return "fail" if abs(size) - U > limit else "undecided"


def _bend(times: Sequence[float], values: Sequence[float]) -> float:
    half = len(times) // 2
    if min(len(set(times[:half])), len(set(times[half:]))) < 4:
        return 0.0
    first, second = slope_of(times[:half], values[:half]), slope_of(times[half:], values[half:])
    u, change = math.hypot(first[1], second[1]), second[0] - first[0]
    # A fine gauge shows the slight curve that any leak has.
    return change / u if u and abs(change) > 0.1 * max(abs(first[0]), abs(second[0])) else 0.0
