"""What a job says of a gauge's range and of how it is read."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.pressure_units import pressure_unit
from evaluation.base.schema import SIGNED, Height, Pressure, Schema, SignedPressure
from evaluation.base.units import split_quantity
from evaluation.setup.gauge import Mode, PressureUnit
from evaluation.setup.output import Output

MOST_POINTS = 200


def _one_spelling(unit: str) -> str:
    known = pressure_unit(unit)
    return known.name if known else unit


class MeasuringRange(Schema):
    """A key that is left out is None, so that a later job file leaves it as it was."""

    full_scale: SignedPressure | None = None
    """The top of its range. A gauge at a place must state it."""
    range_start: SignedPressure | None = None
    """The low end of its range; zero unless stated."""
    limit: Pressure | None = Field(None, gt=0)
    """The highest pressure that it may see."""
    unit: Annotated[PressureUnit, AfterValidator(_one_spelling)] | None = None
    """The unit of its points, prompts, results and certificate. Unless stated, it is that in which
    ``full_scale`` is typed."""
    mode: Mode | None = None
    """Its mode of pressure. A unit such as ``psia`` states it too."""
    medium: Literal["gas", "liquid", "oxygen"] | None = None
    """What it may be filled with. Only ``liquid`` goes on a hydraulic bench, and only there."""
    resolution: Pressure | None = Field(None, gt=0)
    """One digit, or what can be read of a dial. A gauge that is read by eye must state it."""
    dial: bool | None = None
    """It has a pointer and a scale."""
    division: Pressure | None = Field(None, gt=0)
    """The pressure between two scale marks. Every point then lies on a mark."""
    on_marks: bool | None = None
    """The pointer is brought onto each point's mark, and the standard is read there."""
    points: tuple[SignedPressure, ...] | None = Field(None, min_length=2, max_length=MOST_POINTS)
    """Its points, in place of those that a protocol spreads over the range. Preloads then go to the
    highest of these."""
    height: Height | None = None
    """The height of its reference level above that of its place."""
    output: Output | None = None
    """Its electrical output, which the place's meter reads."""
    instrument: Annotated[Mapping[str, Any], SIGNED] | None = None
    """Further keys of an instrument in a bench file, such as the ``model`` of a digital gauge."""

    @model_validator(mode="before")
    @classmethod
    def _what_its_units_say(cls, typed: Any) -> Any:
        """``"100 psia"`` gives a unit and a mode too."""
        if not isinstance(typed, Mapping):
            return typed
        units = [
            typed.get("unit"),
            *(_unit_in(typed.get(k)) for k in ("full_scale", "range_start")),
        ]
        written = [unit for unit in units if isinstance(unit, str) and unit]
        modes = [known.mode for known in map(pressure_unit, written) if known and known.mode]
        stated = typed.get("mode") or next(iter(modes), None)
        for mode in (each for each in modes if each != stated):
            raise InputError(
                f"one of its units is for {mode} pressure, and its mode is {stated}",
                remedy="Correct the unit or the mode",
            )
        unit = typed.get("unit") or next(filter(pressure_unit, written), None)
        return {**typed, "unit": unit, "mode": stated}

    @model_validator(mode="after")
    def _fits_its_range(self) -> Self:
        if self.full_scale is None:
            return self
        low, high = self.range_start or 0.0, self.full_scale
        if high <= low:
            raise InputError("its range is empty", remedy="Give a full_scale above its range_start")
        if self.limit is not None and self.limit < max(high, -low):
            raise InputError("its limit is inside its range", remedy="Raise it, or leave it out")
        for key in ("resolution", "division"):
            if (getattr(self, key) or 0.0) > (high - low) / 2:
                raise InputError(f"its {key} is more than half its range", remedy="Check the unit")
        slack = 1e-9 * (high - low)
        if any(not low - slack <= point <= high + slack for point in self.points or ()):
            raise InputError("one of its points is outside its range", remedy="Check their units")
        if self.points and len(set(self.points)) < len(self.points):
            raise InputError("one of its points stands twice", remedy="Remove one")
        return self


def _unit_in(quantity: object) -> str | None:
    with suppress(InputError):
        return split_quantity(quantity)[1] if isinstance(quantity, str) else None
    return None
