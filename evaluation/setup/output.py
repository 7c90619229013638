"""A gauge's electrical output: a current, a voltage, or a share of its supply."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from evaluation.base.errors import InputError
from evaluation.base.schema import SIGNED, Fraction, Measured, Schema
from evaluation.base.units import convert_to_si, everyday_dimension, split_quantity
from evaluation.setup.declared import POSITIVE, Declared

Volts = Annotated[float, Measured("voltage")]
Ohms = Annotated[float, Measured("resistance")]
Shunt = Annotated[Declared[Ohms, Ohms], POSITIVE]
Supply = Annotated[Declared[Volts, Volts], POSITIVE]

CURRENT, VOLTAGE, RATIO = "A", "V", "V/V"
DIMENSIONS = {CURRENT: "current", VOLTAGE: "voltage", RATIO: "fraction"}
_RATIOS = {"V/V": 1.0, "mV/V": 1e-3, "µV/V": 1e-6, "uV/V": 1e-6}
_LARGEST = {CURRENT: 0.1, VOLTAGE: 100.0, RATIO: 1.0}


def read_signal(text: str) -> tuple[float, str]:
    """``"4 mA"`` as a number in SI, with its unit: A, V or V/V."""
    number, unit = split_quantity(text)
    if unit in _RATIOS:
        return float(f"{number * _RATIOS[unit]:.15g}"), RATIO
    for kind in (CURRENT, VOLTAGE):
        if everyday_dimension(unit) == DIMENSIONS[kind]:
            return convert_to_si(number, unit, DIMENSIONS[kind]), kind
    raise InputError(f"{text!r} is no output", remedy='Write it like "20 mA", "10 V" or "2 mV/V"')


class Output(Schema):
    """An output's nominal line: ``low`` and ``high`` at the two ends of the gauge's range."""

    TYPED_LATER: ClassVar[tuple[str, ...]] = ("low", "high")
    """They stay text, since their unit says what kind of output it is."""

    low: Annotated[str | None, SIGNED] = None
    """The nominal output at ``range_start``; zero unless stated. It may be the larger one."""
    high: Annotated[str, SIGNED]
    """The nominal output at ``full_scale``, in mA, V or mV/V."""
    shunt: Shunt | None = None
    """The resistor across which a current is read. An output in mA needs it."""
    supply: Supply | None = None
    """The supply voltage, which is not read during the run. An output in mV/V needs it, and is
    divided by it."""
    supply_effect: Fraction = Field(0.0, ge=0, le=1)
    """The share of its span by which a regulated output moves for one volt of supply."""

    @model_validator(mode="after")
    def _is_a_line(self) -> Self:
        (low, high), unit = self.ends, self.unit
        if self.low and read_signal(self.low)[1] != unit:
            raise InputError("low and high are of two kinds", remedy="Give both in one unit")
        if low == high:
            raise InputError("the output has no span", remedy="Give it for both ends of the range")
        if max(abs(low), abs(high)) > _LARGEST[unit]:
            raise InputError("no transmitter gives so much", remedy="Check the output's unit")
        if unit == CURRENT and self.low is None:
            raise InputError("a current needs its low end", remedy='Add low = "4 mA" or "0 mA"')
        if self.shunt and unit != CURRENT:
            raise InputError("only a current is read across a shunt", remedy="Remove the shunt")
        if self.supply_effect and unit == RATIO:
            problem = "a ratio is divided by its supply, and has no supply_effect"
            raise InputError(problem, remedy="Remove it")
        return self

    @property
    def unit(self) -> str:
        return read_signal(self.high)[1]

    @property
    def ends(self) -> tuple[float, float]:
        return read_signal(self.low)[0] if self.low else 0.0, read_signal(self.high)[0]

    @property
    def divisor(self) -> Declared[float, float] | None:
        """What the meter's volts are divided by."""
        return self.supply if self.unit == RATIO else self.shunt

    def u_meter(self, signal: float) -> float:
        """A bench declares its meters by themselves. A table of readings cannot."""
        return 0.0

    def check_supply(self) -> None:
        if self.supply_effect and not self.supply:
            remedy = 'Add supply = { value = "24 V", half_width = "0.5 V" }'
            raise InputError("supply_effect needs a supply", remedy=remedy)


class NominalLine:
    """Between pressure and output. A reading is kept as the pressure that this line gives it."""

    def __init__(self, output: Output, start: float, end: float) -> None:
        (self.low, high), self.start = output.ends, start
        self.output, self.span = output, abs(high - self.low)
        self.slope = (high - self.low) / (end - start)

    def signal(self, pressure: float) -> float:
        return self.low + self.slope * (pressure - self.start)

    def pressure(self, signal: float) -> float:
        return self.start + (signal - self.low) / self.slope
