"""Values and times as the window shows them."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime

from evaluation.base.units import ZERO_CELSIUS, convert_from_si
from gui.base.preferences import preferences


@dataclass(frozen=True, slots=True)
class Scale:
    """From SI to a display unit."""

    unit: str
    factor: float = 1.0
    offset: float = 0.0


_SCALES = {
    "K": Scale("°C", 1.0, -ZERO_CELSIUS),
    "1": Scale("%", 100.0),
    "m": Scale("mm", 1e3),
    "kg": Scale("g", 1e3),
}


def scale_for(si_unit: str, size: float = 0.0) -> Scale:
    """``size`` picks the multiple of the pascal, unless the user has chosen a unit."""
    if si_unit != "Pa":
        return _SCALES.get(si_unit, Scale(si_unit))
    unit = preferences().unit or ("MPa" if size >= 1e6 else "kPa" if size >= 1e4 else "Pa")
    return Scale(unit, convert_from_si(1.0, unit, "pressure"))


def value_text(value: float, si_unit: str, finest: float = 0.0) -> str:
    """Digits below ``finest``, in SI, are only noise and are left off."""
    scale = scale_for(si_unit, abs(value))
    shown = value * scale.factor + scale.offset
    if si_unit == "K":
        return f"{shown:z.3f} {scale.unit}"
    if finest:
        shown = round(shown, -math.floor(math.log10(finest * scale.factor)))
    of_pressure = 7 if abs(value) >= 100 else 6 if abs(value) >= 1 else 5
    digits = {"1": 4, "Pa": of_pressure}.get(si_unit, 7)
    return f"{shown:z.{digits}g} {scale.unit}".strip()


def pressure_text(pressure: float) -> str:
    """For a sentence, where four digits are enough."""
    scale = scale_for("Pa", abs(pressure))
    return f"{float(f'{pressure * scale.factor:.4g}'):zg} {scale.unit}"


def clock_text(time: float, pattern: str = "%Y-%m-%d %H:%M") -> str:
    """In the PC's time zone, with the summer time that held at that moment."""
    return datetime.fromtimestamp(time, UTC).astimezone().strftime(pattern)
