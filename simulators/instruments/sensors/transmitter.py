"""A transmitter with its shunt and its supply: from pressure to the volts at the meter."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

from simulators.instruments.sensors.transducer import Transducer

_UNITS = {
    "A": (1.0, "current"),
    "mA": (1e-3, "current"),
    "V": (1.0, "voltage"),
    "mV": (1e-3, "voltage"),
    "V/V": (1.0, "ratiometric"),
    "mV/V": (1e-3, "ratiometric"),
    **dict.fromkeys(("µV/V", "uV/V"), (1e-6, "ratiometric")),
}
_SATURATED = (3.8e-3, 20.5e-3)
"""A. A 4 to 20 mA loop goes no further."""


def _signal(text: str) -> tuple[float, str]:
    found = re.fullmatch(r"(.*?)\s*([mµu]?[AV](?:/V)?)", text.strip())
    if not found or found[2] not in _UNITS:
        raise ValueError(f"the output {text!r} cannot be simulated: write it in mA, V or mV/V")
    size, kind = _UNITS[found[2]]
    return float(re.sub(r"\s", "", found[1]).replace(",", ".").replace("−", "-")) * size, kind


class Transmitter(Transducer):
    DEFAULTS: ClassVar[Mapping[str, Any]] = {"hysteresis": 5e-5}

    def prepare(self) -> None:
        super().prepare()
        output = self.option("output")
        self._high, self._kind = _signal(output["high"])
        self._low = _signal(output["low"])[0] if output["low"] else 0.0
        self._start: float = self.option("range_start", 0.0)
        self._per_pascal = (self._high - self._low) / (self.option("full_scale") - self._start)
        shunt, supply = self._true(output["shunt"]), self._true(output["supply"])
        self._volts = {"current": shunt, "ratiometric": supply}.get(self._kind, 1.0)
        beside = supply - output["supply"]["value"] if output["supply"] else 0.0
        self._pushed = beside * output["supply_effect"] * abs(self._high - self._low)

    def _true(self, declared: Mapping[str, Any] | None) -> float:
        if not declared:
            return 0.0
        if width := declared["half_width"]:
            return float(declared["value"] + self.random.uniform(-width, width))
        u = declared["u"] or (declared["U"] or 0.0) / declared["k"]
        return float(self.random.gauss(declared["value"], u))

    def volts(self, time: float) -> float:
        signal = self._low + self._per_pascal * (self.look(time) - self._start) + self._pushed
        if self._kind == "current" and sorted((self._low, self._high)) == [4e-3, 20e-3]:
            signal = min(max(signal, _SATURATED[0]), _SATURATED[1])
        return float(signal * self._volts)

    def truth(self, time: float, nominal: float, direction: str | None) -> dict[str, float]:
        found = super().truth(time, nominal, direction)
        for ending in ("", " with zero"):
            found[f"{self._kind} error{ending}"] = found[f"deviation{ending}"] * self._per_pascal
        return found
