"""The sections of a protocol file that hold for all its steps, and the types of its keys."""

import math
import typing
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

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
    """The band about a point, as a share of it. The setter must come into this band, and every set
    of readings must lie in it."""
    floor: Pressure = Field(0.0, ge=0)
    """The tolerance is never less than this."""
    dwell: Interval = 10.0
    """How long the pressure is watched after each move, of a dosing or an expansion valve."""
    rate: Annotated[float, Measured("pressure rate")] | None = Field(None, gt=0)
    """The fastest change of pressure, where a controller can keep it. The time of a ramp is added
    to ``timeout``."""
    timeout: Interval = 1800.0
    """If a pressure is not reached in this time, the run holds and asks."""
    deepest: SignedPressure | None = Field(None, lt=0, gt=-101325)
    """The lowest pressure for shares of a range that goes further below the atmosphere."""


class Stability(Schema):
    """Readings are stable when, over the window, both their scatter and their trend are small."""

    window: Interval = 60.0
    """The time over which a straight line is fitted, to at least five readings."""
    scatter: Fraction = Field(0.001, ge=0)
    """The largest standard deviation about that line, as a share of the reading. At zero it is a
    share of the lowest point."""
    slope: Fraction = Field(0.001, ge=0)
    """The largest change of that line over the window, as a share in the same way."""
    floor: Pressure = Field(0.0, ge=0)
    """Neither limit is less than this, or than the instrument's resolution."""
    timeout: Interval = 1200.0
    """The longest wait for stable readings."""
    fallback: Literal["ask", "accept", "skip", "abort"] = "ask"
    """What happens after that time. An accepted point is flagged as unsettled."""
    roles: Names = ()
    """Whose readings count. Unless stated: a reference gauge, else the gauges, else the zero
    indicator."""


class Settling(Schema):
    """A point is read as soon as what may still be to come is a small share of its U."""

    share: Fraction = Field(0.25, gt=0, le=1)
    """The share of the point's foreseen U that may still be to come. It enters the budget."""
    least: Wait = 15.0
    """No point is read sooner after the last move."""
    first: Wait = 180.0
    """The first point is watched for so long, to show a slow drift. So is each point that
    follows a pause, or one that could not be foreseen."""
    longest: Interval = 600.0
    """After so long without a small bound, ``[stability]`` decides, or else the point is read."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.least > self.longest:
            raise InputError("least is above longest", remedy="Swap them")
        return self


class Sampling(Schema):
    samples: Count = 5
    """The readings of each gauge in one set. A typed reading is asked for once."""
    interval: Interval = 1.0
    """The time between readings while setting, settling and measuring."""
    log_interval: Interval = 10.0
    """The time between all other readings."""
    patience: Interval = 60.0
    """How long an instrument may give no value before the run holds."""


class Range(Schema):
    up_to: Pressure
    """The highest pressure at which this range is used."""
    factor: float = Field(gt=0, le=1)
    """The range's factor, such as 0.1."""


class Limits(Schema):
    """Limits on a role's readings, typed with their unit."""

    TYPED_LATER: ClassVar[tuple[str, ...]] = ("min", "max", "max_change")
    """They stay text until a bench gives them their dimension."""

    role: str
    """The role whose instruments are read, such as ``room_temperature``."""
    min: str | None = None
    """The least reading that is allowed, with its unit, such as ``"18 °C"``."""
    max: str | None = None
    """The greatest reading that is allowed, with its unit."""
    max_change: str | None = None
    """The largest spread of its readings at the points so far."""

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


class Condition(Limits):
    """Limits on a role's readings, and what follows when one is passed."""

    fallback: Literal["ask", "warn", "abort"] = "ask"
    """What happens when a limit is passed."""


class Sections(typing.Protocol):
    """A protocol, as one of its steps sees it."""

    @property
    def evaluation(self) -> Any: ...
    @property
    def setting(self) -> Setting: ...
    @property
    def stability(self) -> Stability | None: ...
    @property
    def settling(self) -> Settling | None: ...
    @property
    def sampling(self) -> Sampling: ...
    @property
    def ranges(self) -> tuple[Range, ...]: ...
