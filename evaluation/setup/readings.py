"""What was read in a calibration, set by set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from evaluation.base.direction import Direction

MOVE_ZERO = ("zero", "null", "tare", "clear-tare", "spin-up")
"""Actions after which an earlier zero, or a rotor's residual drag, no longer holds."""
MOVE_SCALE = ("full-scale", "parameters")
"""Actions after which the instrument reads differently at every pressure."""


@dataclass(frozen=True, slots=True)
class Sample:
    """One ``ok`` reading, in SI. A rotor has the extras ``deceleration`` and ``rotor_speed``."""

    seq: int
    time: float
    value: float
    extra: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Load:
    """What stands on a balance."""

    piston: str
    weights: tuple[str, ...]
    """All of them, the piston's tare included."""
    trim: float = 0.0
    """kg. Negative where more was taken off than put on."""


@dataclass(frozen=True, slots=True)
class ReadingSet:
    """Readings taken together, with the bench in one state."""

    step: int
    """The protocol step. A point's sets, and its own zero and fill, share it."""
    purpose: str
    """``point``; ``zero`` (base pressure, or vented); ``bypass`` (the zero indicator's zero);
    ``fill`` (of an expansion); or any other word, for readings that are only recorded."""
    time: float
    samples: Mapping[str, Sequence[Sample]]
    """By instrument. One that was isolated, dropped or gave no value is absent."""
    nominal: float | None = None
    direction: Direction | None = None
    labels: Mapping[str, str | int] = field(default_factory=dict)
    """Where the protocol's loops stood: ``run``, ``cycle``, ``rotation``, and ``series``,
    which counts every pass through a list of points from 1."""
    standard: str | None = None
    ranges: Mapping[str, float] = field(default_factory=dict)
    """The range factor of each instrument that has ranges."""
    loads: Mapping[str, Load] = field(default_factory=dict)
    """By the name of the standard or the piston gauge."""
    stages: int = 0
    """How many of an expansion's last stages were used."""
    typed_U: float | None = None
    """The standard's expanded uncertainty, where the operator typed it."""
    settled: bool = True
    adjustments: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By instrument, the commands so far that moved its zero or its scale. No zero outlasts one."""
    to_come: Mapping[str, float] = field(default_factory=dict)
    """By gauge, in Pa: the most that was left of the approach, where its end was foreseen."""

    def adjusted(self, name: str) -> int:
        """How often an instrument had been adjusted."""
        return len(self.adjustments.get(name, ()))

    @property
    def is_zero(self) -> bool:
        return self.purpose == "zero" or (self.purpose == "point" and self.nominal == 0)
