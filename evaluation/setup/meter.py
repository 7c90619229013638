"""A voltmeter that reads the analogue outputs of other instruments."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from evaluation.base.schema import Fraction, Measured
from evaluation.setup.traceability import Traceability


class Meter(Traceability):
    """It is off by up to ``absolute + relative · |volts|``: one error for each instrument."""

    instruments: tuple[str, ...] = Field(min_length=1)
    """The instruments whose outputs it reads."""
    absolute: Annotated[float, Measured("voltage")] = Field(0.0, ge=0, le=1000)
    """The fixed part of its error, such as ``"50 µV"``."""
    relative: Fraction = Field(0.0, ge=0, le=1)
    """The part that is a share of the voltage, such as ``"35 ppm"``."""
    distribution: Literal["rectangular", "normal"] = "rectangular"
    """``rectangular`` for a specification's limits, or ``normal`` for a certificate's U."""
    k: float = Field(2.0, gt=0)
    """The coverage factor of a normal distribution."""

    def u(self, volts: float) -> float:
        divisor = self.k if self.distribution == "normal" else math.sqrt(3)
        return (self.absolute + self.relative * abs(volts)) / divisor


@dataclass(frozen=True, slots=True)
class Signal:
    """How volts become a reading in SI: ``gain · volts + offset``, or ten to that power."""

    gain: float
    offset: float = 0.0
    logarithmic: bool = False

    def at(self, reading: float, range_factor: float = 1.0) -> tuple[float, float]:
        """The volts behind a reading, and what one more volt would add to it."""
        if not self.logarithmic:
            gain = self.gain * range_factor
            return (reading - self.offset) / gain, gain
        if reading <= 0:
            return 0.0, 0.0
        volts = (math.log10(reading) - self.offset) / self.gain
        return volts, reading * math.log(10) * self.gain
