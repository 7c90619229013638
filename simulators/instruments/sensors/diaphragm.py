"""Capacitance diaphragm gauges, and the conditioner that gives a Baratron head its ranges."""

from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.instrument import rounded
from simulators.instruments.sensors.transducer import NullIndicator, Transducer

RANGES = (1.0, 0.1, 0.01)


class Diaphragm(Transducer):
    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 3e-3,
        "nonlinearity": 5e-4,
        "hysteresis": 0.0,
        "creep": 0.0,
        "zero": 5e-5,
        "zero_drift": 2e-6,
        "noise": 5e-5,
        "noise_floor": 1e-6,
        "warm_up": 5e-4,
    }
    FULL_SCALE = 101325 / 760
    ZEROED_UNDER_VACUUM = True


class Baratron(Diaphragm):
    """A head on an MKS 670 or 270, whose amplifier adds a null error, a span error and ranges."""

    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "range_zero": 1e-5,
        "range_drift": 5e-7,
        "null": 1e-4,
        "span": 2e-4,
        "local": False,
    }

    def defaults(self) -> Mapping[str, Any]:
        if self.model == "zero-indicator":
            return {"gain": NullIndicator.DEFAULTS["gain"], "nonlinearity": 0.0}
        return super().defaults()

    def prepare(self) -> None:
        super().prepare()
        self.range = float(self.option("range", 1.0))
        self._range_zeros = {
            factor: (self.draw("range_zero"), self.draw("range_drift") / 86400) for factor in RANGES
        }
        self.null_error = self.draw("null")
        """As a fraction of the range in use."""
        self.span_error = self.draw_error("span")

    def slope(self, pressure: float) -> float:
        return super().slope(pressure) * (1 + self.span_error)

    def sense(self, time: float, noise: float = 1.0) -> float:
        zero, drift = self._range_zeros[self.range]
        offset = zero + drift * (time - self.start) + self.null_error * self.range
        return super().sense(time, noise) + offset * self.full_scale

    def look(self, time: float) -> float:
        return rounded(self.sense(time), self.resolution * self.range)

    def by_hand(self, action: str, value: float | bool | str | None, time: float) -> None:
        if action == "range":
            if value is None or float(value) not in RANGES:
                raise ValueError(f"{self.name} has the ranges 1, 0.1 and 0.01, not {value!r}")
            self.range = float(value)
        elif action == "heater":
            self.switch_heater(bool(value), time)
        elif action == "null":
            self.null_error = 0.0
        elif action == "full-scale":
            self.span_error = 0.0
        elif action == "zero":
            self._zero -= self.sense(time, noise=0.0)

    def state(self, time: float) -> dict[str, bool | float]:
        return {"heater": self.heater, "range": self.range}
