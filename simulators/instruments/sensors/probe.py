"""Sensors of everything but pressure."""

from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.instrument import SimulatedInstrument, rounded

# By quantity: what it asks of its place, and its usual noise.
_QUANTITIES = {
    "temperature": ("temperature", 0.001),
    "humidity": ("humidity", 0.0005),
    "length": ("pressure", 0.0),
    "voltage": ("voltage", 0.0),
}


def pt100(temperature: float) -> float:
    """Ω at a temperature in K: the Callendar-Van Dusen equation with IEC 60751's constants."""
    t = temperature - 273.15
    below_zero = -4.183e-12 * (t - 100) * t**3 if t < 0 else 0.0
    return 100 * (1 + 3.9083e-3 * t - 5.775e-7 * t * t + below_zero)


class Probe(SimulatedInstrument):
    """A thermometer, a hygrometer, a column's scale or a pair of test leads."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {"noise": 0.0, "resolution": 0.0}

    def defaults(self) -> Mapping[str, Any]:
        return {"noise": _QUANTITIES[self.quantity][1]}

    @property
    def quantity(self) -> str:
        usual = "temperature" if self.model == "fluke-1529" else "voltage"
        quantity: str = self.option("quantity", usual)
        if quantity == "resistance":
            return "temperature"
        if quantity not in _QUANTITIES:
            raise ValueError(f"instruments.{self.name}.quantity cannot be {quantity!r}")
        return quantity

    def prepare(self) -> None:
        self._sensed = getattr(self.place, _QUANTITIES[self.quantity][0])

    def look(self, time: float) -> float:
        return rounded(self._sensed(time) + self.draw("noise"), self.hidden["resolution"])
