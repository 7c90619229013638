"""Digital pressure gauges, and what is wired to a relay board."""

from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.sensors.actuators import Valve
from simulators.instruments.sensors.transducer import Transducer


class DigitalGauge(Transducer):
    FULL_SCALE = 2e5

    def is_overloaded(self, pressure: float) -> bool:
        """Only beyond a full scale that the bench states."""
        return bool(self.option("full_scale")) and pressure > 1.05 * self.full_scale


class PrecisionTransducer(DigitalGauge):
    DEFAULTS: ClassVar[Mapping[str, Any]] = {
        "gain": 5e-5,
        "nonlinearity": 2e-5,
        "hysteresis": 1e-5,
        "zero": 2e-5,
        "noise": 1e-6,
        "noise_floor": 1e-6,
        "warm_up": 1e-5,
        "streaming": False,
    }


class RelayValve(Valve):
    """One that is ``inverted`` is open without current."""

    def defaults(self) -> Mapping[str, Any]:
        return {"open": bool(self.option("inverted"))}

    def power_cycle(self, time: float) -> None:
        self.switch(bool(self.option("inverted")), time)
