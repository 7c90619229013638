"""What the dialects of vacuum transmitters share: which sensors there are, and their state."""

import math

from simulators.instruments.dialects.device import Device
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.combination import Combination
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.transducer import Pirani


class Transmitter(Device):
    """Each of its sensors that the bench reads is an instrument."""

    FACTORY_ADDRESS = 1

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return int(instrument.option("bus_address", cls.FACTORY_ADDRESS))

    def prepare(self) -> None:
        self.address = f"{self.bus_address(self.first):03}"
        self.sensors = {each.option("sensor", "combined"): each for each in self.instruments}
        self.main = self.sensors.get("combined", self.first)
        self.ion = next((each for each in self.instruments if isinstance(each, IonGauge)), None)
        self.has_pirani = isinstance(self.main, Pirani | IonGauge)

    def burning(self) -> bool:
        return self.ion is not None and not math.isnan(self.signal("ion"))

    def allowed(self) -> bool:
        if isinstance(self.ion, Combination):
            return self.ion.enabled
        return self.ion is not None and self.ion.is_on(self.now)

    def switch(self, action: str, on: bool) -> None:
        for each in self.instruments:
            each.by_hand(action, on, self.now)

    def signal(self, sensor: str) -> float:
        """Pa, or NaN from an ion sensor that is off."""
        if sensor in self.sensors:
            return self.sensors[sensor].look(self.now)
        if sensor in ("ion", "hot-cathode", "cold-cathode"):
            dark = isinstance(self.ion, Combination) and not self.ion.is_emitting(self.now)
            return math.nan if dark or self.ion is None else self.ion.look(self.now)
        if sensor == "pirani" and isinstance(self.main, Combination):
            return self.main.pirani(self.now)
        pressure = self.main.look(self.now)
        if math.isnan(pressure) or (sensor == "pirani" and isinstance(self.main, IonGauge)):
            return self.main.place.pressure(self.now)
        return pressure


def exponential(hectopascals: float) -> str:
    """Four digits of mantissa, and the exponent plus 20."""
    mantissa, exponent = f"{max(hectopascals, 1e-20):.3e}".split("e")
    return f"{mantissa.replace('.', '')}{int(exponent) + 20:02}"
