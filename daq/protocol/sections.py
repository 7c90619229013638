"""The sections of a protocol file that hold for all its steps, and the types of its keys."""

import math
import typing
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from daq.bench.model import Names
from daq.bench.quantities import dimension_for
from evaluation.base.errors import InputError
from evaluation.base.schema import (
    SIGNED,
    Duration,
    Fraction,
    Measured,
    OfDimension,
    Pressure,
    Schema,
    SignedPressure,
    to_si,
)
from evaluation.base.units import parse_quantity

LONGEST_WAIT = 366 * 86400.0

Wait = Annotated[Duration, Field(ge=0, le=LONGEST_WAIT)]
Interval = Annotated[Duration, Field(ge=0.01, le=LONGEST_WAIT)]
Count = Annotated[int, Field(ge=1, le=1000, strict=True)]

Text = Annotated[str, Field(max_length=2000)]
"""Limited, because a loop copies it into every step."""


class OfRange(Schema):
    """A pressure typed in per cent: a share of the range of the gauges under test."""

    of_range: Fraction


def _level(value: Any, info: ValidationInfo) -> Any:
    if value in ("base", "vent"):
        return 0.0
    if isinstance(value, str) and value.strip().endswith("%"):
        return {"of_range": to_si(value, "fraction", info)}
    return to_si(value, "pressure", info)


Level = Annotated[float | OfRange, BeforeValidator(_level), OfDimension("pressure"), SIGNED]
"""``"30 Pa"``, ``"25 %"`` of the gauges' range, or ``"base"`` or ``"vent"``, which are both 0."""


class Setting(Schema):
    """How closely a dosing valve or a controller must reach a pressure."""

    tolerance: Fraction = Field(0.02, gt=0, lt=1)
    floor: Pressure = Field(0.0, ge=0)
    """The tolerance is never less than this."""
    dwell: Interval = 10.0
    """How long the pressure is watched after each move, of a dosing or an expansion valve."""
    rate: Annotated[float, Measured("pressure rate")] | None = Field(None, gt=0)
    timeout: Interval = 1800.0
    deepest: SignedPressure | None = Field(None, lt=0, gt=-101325)
    """Shares of a range that goes further below the atmosphere are counted from here."""


class Stability(Schema):
    """Readings are stable when, over the window, both their scatter and their trend are small."""

    window: Interval = 60.0
    scatter: Fraction = Field(0.001, ge=0)
    """The standard deviation about a straight line, as a share of the reading."""
    slope: Fraction = Field(0.001, ge=0)
    """That line's change over the window, as a share of the reading."""
    floor: Pressure = Field(0.0, ge=0)
    """Neither limit is less than this, or than the instrument's resolution."""
    timeout: Interval = 1200.0
    fallback: Literal["ask", "accept", "skip", "abort"] = "ask"
    """After the time limit. An accepted point is flagged as unsettled."""
    roles: Names = ()
    """Whose readings count. Unless stated: a reference gauge, else the gauges, else the zero
    indicator."""


class Sampling(Schema):
    samples: Count = 5
    """Readings of each gauge in one set."""
    interval: Interval = 1.0
    """Between readings while setting, settling and measuring."""
    log_interval: Interval = 10.0
    """Between readings of everything else."""
    patience: Interval = 60.0
    """How long an instrument may give no value before the run holds."""


class Range(Schema):
    up_to: Pressure
    factor: float = Field(gt=0, le=1)


class Condition(Schema):
    """Limits on a role's readings, typed with their unit."""

    TYPED_LATER: ClassVar[tuple[str, ...]] = ("min", "max", "max_change")
    """They stay text until a bench gives them their dimension."""

    role: str
    min: str | None = None
    max: str | None = None
    max_change: str | None = None
    """The largest spread of its readings at the points so far."""
    fallback: Literal["ask", "warn", "abort"] = "ask"

    def bounds(self, unit: str) -> tuple[float, float, float]:
        """``min``, ``max`` and ``max_change`` in SI, for readings in this unit."""
        low, high = (
            default if text is None else parse_quantity(text, dimension_for(unit))
            for text, default in ((self.min, -math.inf), (self.max, math.inf))
        )
        if low > high:
            raise InputError("min is above max", remedy="Swap them")
        spread = "temperature difference" if unit == "K" else dimension_for(unit)
        change = self.max_change
        return low, high, math.inf if change is None else parse_quantity(change, spread)


class Sections(typing.Protocol):
    """A protocol, as one of its steps sees it."""

    @property
    def evaluation(self) -> Any: ...
    @property
    def setting(self) -> Setting: ...
    @property
    def stability(self) -> Stability | None: ...
    @property
    def sampling(self) -> Sampling: ...
    @property
    def ranges(self) -> tuple[Range, ...]: ...
