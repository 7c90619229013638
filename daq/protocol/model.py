"""The schema of a protocol file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from daq.bench.model import Names
from daq.bench.sourced import Sourced
from evaluation.base.errors import InputError
from evaluation.base.schema import (
    SIGNED,
    Duration,
    FormatVersion,
    Fraction,
    Measured,
    OfDimension,
    Pressure,
    Schema,
    SignedPressure,
    to_si,
)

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

    role: str
    min: str | None = None
    max: str | None = None
    max_change: str | None = None
    """The largest spread of its readings at the points so far."""
    fallback: Literal["ask", "warn", "abort"] = "ask"


class Prompt(Schema):
    do: Literal["prompt"]
    text: Text
    """``{cycle}`` and the other counters of the loops around it are filled in, in any text."""


class WaitStep(Schema):
    do: Literal["wait"]
    duration: Wait
    text: Text = ""
    interval: Interval | None = None
    """In place of ``log_interval``."""


class Command(Schema):
    """A driver's action, on each instrument of a role."""

    do: Literal["command"]
    role: Names
    action: str
    value: Annotated[bool | float | str | None, SIGNED] = None
    confirm: bool = False
    """Ask first. Required for an action that changes an instrument's calibration."""
    optional: bool = False
    """Pass over a role that the bench lacks, and instruments without this action."""
    otherwise: Text = ""
    """A prompt for each ``{instrument}`` without this action."""


class SetPressure(Schema):
    """Go to a pressure and hold it, without measuring: a preload, or conditioning."""

    do: Literal["set"]
    pressure: Level
    hold: Wait = 0.0
    text: Text = ""
    by_hand: bool = False
    """The operator sets it, as when no standard reaches it."""


class Zero(Schema):
    """Go to base pressure, or vent, settle, and read everything on each range in use."""

    do: Literal["zero"]
    sets: Count = 1
    wait: Wait = 0.0
    samples: Count | None = None


class Measure(Schema):
    """Read a role where the bench stands, for the record."""

    do: Literal["measure"]
    role: Names
    purpose: str = "record"
    sets: Count = 1
    samples: Count | None = None
    optional: bool = False


class Check(Condition):
    """Read a role once, record it, and hold it to its limits."""

    do: Literal["check"]
    text: Text = ""
    optional: bool = False
    """Pass over a role that the bench lacks."""


class Scope(Schema):
    """The pressures at which a role's gauges are read, where that is not everywhere."""

    role: str
    lowest: SignedPressure | None = None
    highest: SignedPressure | None = None


class Points(Schema):
    """One series, or two for ``up-down``. Each point is set, settled and read as one step."""

    do: Literal["points"]
    pressures: tuple[Level, ...] = ()
    count: int | None = Field(None, ge=2, le=1000)
    """In place of ``pressures``: so many, evenly spaced over the gauges' range, ends included."""
    optional: tuple[Level, ...] = ()
    """Left out where the bench cannot reach them; otherwise the operator chooses."""
    direction: Literal["up", "down", "up-down"] | None = None
    """Sorts the points, and makes a point that was interrupted be approached from its side."""
    times: Count = 1
    """How often each pressure is generated before the next."""
    sets: Count = 1
    samples: Count | None = None
    wait: Wait = 0.0
    """After the pressure is reached, before the stability criterion."""
    hold_at_top: Wait = 0.0
    """Added to the wait of the first point on the way down."""
    zero: Literal["base", "bypass"] | None = None
    """The point's own zero: everything at base pressure first, or the zero indicator bypassed."""
    zero_wait: Wait = 0.0
    null: Pressure | None = Field(None, gt=0)
    """Trim the standard until the zero indicator is within this. Otherwise it is just read."""
    scope: tuple[Scope, ...] = ()
    instruction: Text = ""
    """Added to the prompt that loads a piston gauge, such as ``"Spin it {rotation}."``"""

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if bool(self.pressures) == (self.count is not None):
            raise InputError("the points are not clear", remedy="Give either pressures or count")
        return self


class Repeat(Schema):
    do: Literal["repeat"]
    times: int | None = Field(None, ge=1, strict=True)
    values: tuple[Annotated[str, Field(max_length=100)], ...] = ()
    """In place of ``times``: one pass for each, such as ``["clockwise", "anticlockwise"]``."""
    counter: str = "cycle"
    between: Wait = 0.0
    """A wait between passes."""
    between_interval: Interval | None = None
    steps: tuple["AnyStep", ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if bool(self.values) == (self.times is not None):
            raise InputError("the passes are not clear", remedy="Give either times or values")
        return self


AnyStep = Annotated[
    Prompt | WaitStep | Command | SetPressure | Zero | Measure | Check | Points | Repeat,
    Field(discriminator="do"),
]
Repeat.model_rebuild()


class Method(Schema):
    """The reduction. Its other keys are that method's options."""

    model_config = ConfigDict(extra="allow")

    method: str


class Protocol(Sourced):
    format: FormatVersion = 1
    name: str
    title: str = ""
    description: str = ""
    bench: str | None = None
    """The built-in bench, or the file beside this one, on which ``--simulate`` runs it."""
    mode: Literal["absolute", "gauge"] | None = None
    gas: str | None = None
    """The bench must have this mode and this gas, if they are stated."""
    evaluation: Method | None = None
    setting: Setting = Setting()
    stability: Stability | None = None
    """Without it, only the fixed waits apply."""
    sampling: Sampling = Sampling()
    ranges: tuple[Range, ...] = ()
    """For instruments that have ranges; ×1 above the last. Without any, ranges are left alone."""
    conditions: tuple[Condition, ...] = ()
    """Checked before every point."""
    after_pause: Wait = 0.0
    """A wait once the bench is restored from its safe state, for filaments to settle."""
    steps: tuple[AnyStep, ...] = Field(min_length=1)
