"""Sensors of everything but pressure."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from simulators.instruments.instrument import SimulatedInstrument, rounded

# By quantity: what it asks of its place, and its usual noise.
_QUANTITIES = {
    "temperature": ("temperature", 0.001),
    "resistance": ("temperature", 0.001),
    "humidity": ("humidity", 0.0005),
    "length": ("pressure", 0.0),
    "mass": ("pressure", 0.0),
    "voltage": ("voltage", 0.0),
}


def pt100(temperature: float, r0: float = 100, a: float = 3.9083e-3, b: float = -5.775e-7) -> float:
    """Ω at a temperature in K: the Callendar-Van Dusen equation with IEC 60751's constants."""
    t = temperature - 273.15
    below_zero = -4.183e-12 * (t - 100) * t**3 if t < 0 else 0.0
    return r0 * (1 + a * t + b * t * t + below_zero)


class Probe(SimulatedInstrument):
    """A thermometer, a hygrometer, a column's scale or a pair of test leads."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {"noise": 0.0, "resolution": 0.0}

    def defaults(self) -> Mapping[str, Any]:
        return {"noise": _QUANTITIES[self.quantity][1]}

    @property
    def quantity(self) -> str:
        usual = "temperature" if self.model == "fluke-1529" else "voltage"
        quantity: str = self.option("quantity", usual)
        if quantity not in _QUANTITIES:
            raise ValueError(f"instruments.{self.name}.quantity cannot be {quantity!r}")
        return quantity

    def prepare(self) -> None:
        self._sensed: Callable[[float], float] = getattr(self.place, _QUANTITIES[self.quantity][0])
        self._reads_ohms = self.quantity == "resistance"
        self._coefficients = {key: self.option(key) for key in ("r0", "a", "b") if self.option(key)}

    def look(self, time: float) -> float:
        value = self.ohms(time) if self._reads_ohms else self.sense(time)
        return rounded(value, self.hidden["resolution"])

    def sense(self, time: float) -> float:
        """For a resistance, the temperature of the PT100."""
        return self._sensed(time) + self.draw("noise")

    def ohms(self, time: float) -> float:
        """Of a PT100 that has the coefficients in its bench table."""
        return pt100(self.sense(time), **self._coefficients)
