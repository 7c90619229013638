"""Values and times as the window shows them."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime

from daq.protocol import Step
from evaluation.base import ZERO_CELSIUS, convert_from_si, format_pressure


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


@dataclass(frozen=True, slots=True)
class Display:
    unit: str | None = None
    """Of pressures. None is the multiple of the pascal that suits each."""
    of_a_gauge: bool = False
    """The user did not choose the unit, so a point that a job names in another keeps that."""

    def scale(self, si_unit: str, size: float = 0.0) -> Scale:
        if si_unit != "Pa":
            return _SCALES.get(si_unit, Scale(si_unit))
        unit = self.unit or ("MPa" if size >= 1e6 else "kPa" if size >= 1e4 else "Pa")
        return Scale(unit, convert_from_si(1.0, unit, "pressure"))

    def value(self, value: float, si_unit: str, finest: float = 0.0) -> str:
        """Digits below ``finest``, in SI, are only noise and are left off."""
        scale = self.scale(si_unit, abs(value))
        shown = value * scale.factor + scale.offset
        if si_unit == "K":
            return f"{shown:z.3f} {scale.unit}"
        if finest:
            shown = round(shown, -math.floor(math.log10(finest * scale.factor)))
        of_pressure = 7 if abs(value) >= 100 else 6 if abs(value) >= 1 else 5
        digits = {"1": 4, "Pa": of_pressure}.get(si_unit, 7)
        return f"{shown:z.{digits}g} {scale.unit}".strip()

    def pressure(self, pressure: float) -> str:
        """For a sentence, where four digits are enough."""
        scale = self.scale("Pa", abs(pressure))
        return f"{float(f'{pressure * scale.factor:.4g}'):zg} {scale.unit}"

    def point(self, nominal: float, direction: str | None) -> str:
        return f"{self.value(nominal, 'Pa')} {direction or ''}".strip()

    def step(self, step: Step) -> str:
        text = step.text
        if step.is_point and step.pressure is not None and self.unit:
            if not self.of_a_gauge or text.startswith(format_pressure(step.pressure)):
                text = self.point(step.pressure, step.direction)
        elif step.sets_pressure and step.pressure is not None and not step.reads:
            figure = self.value(step.pressure, "Pa")
            if text == f"Set {format_pressure(step.pressure)}":
                text = f"Set {figure}"
            elif step.pressure and not (step.by_order or any(map(str.isdigit, text))):
                text = f"{text}, {figure}"
        labels = [(name, str(value)) for name, value in step.labels.items() if name != "series"]
        # "clockwise" speaks for itself, and "2" does not.
        return ", ".join([text, *(v if len(v) > 3 else f"{name} {v}" for name, v in labels)])


@dataclass(frozen=True, slots=True)
class Message:
    """A line of text, and the look that the style sheet gives it."""

    text: str
    role: str = ""


def clock_text(time: float, pattern: str = "%Y-%m-%d %H:%M") -> str:
    """In the PC's time zone, with the summer time that held at that moment."""
    return datetime.fromtimestamp(time, UTC).astimezone().strftime(pattern)
