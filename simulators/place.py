"""Where a simulated instrument is mounted: all that it senses and all that it can move.

Every time is UTC in seconds. Ports are simulated one after another although they work in
parallel, so times can arrive out of order by one reply time: state is a function of time
between actuations, and is never stepped by reading it.
"""

import math
from typing import Protocol


class Place(Protocol):
    gas: str
    """Its formula: ``N2``, ``Ar``, ``He``."""

    def pressure(self, time: float) -> float:
        """Pa at the port, in the instrument's mode: across it, for a zero indicator.

        The scale of a liquid column finds the difference of its levels here, in m.
        """

    def temperature(self, time: float) -> float:
        """K, of the gas there, or of whatever a thermometer touches."""

    def humidity(self, time: float) -> float:
        """Relative, from 0 to 1."""

    def voltage(self, time: float) -> float:
        """V, for a meter that is wired to no gauge: an ion gauge's bias, say."""

    def floating(self, time: float) -> bool:
        """Whether the piston of the balance there floats."""

    def set_leak(self, opening: float, time: float) -> None:
        """A dosing valve has moved: 0 is sealed, 1 fully open."""

    def set_valve(self, is_open: bool, time: float) -> None:
        """This switched valve has moved."""

    def control(self, target: float, rate: float, time: float) -> None:
        """A controller drives to ``target`` (Pa, in its mode) at ``rate`` (Pa/s)."""

    def hold(self, time: float) -> None:
        """A controller stops controlling and leaves the pressure where it is."""

    def vent(self, time: float) -> None:
        """A controller opens its port to the room."""


class SteadyPlace:
    """A place with no bench behind it. Only a controller moves its pressure."""

    def __init__(
        self, pressure: float, temperature: float = 296.15, gas: str = "N2", vented: float = 101325
    ) -> None:
        self.gas = gas
        self._temperature = temperature
        self._vented = vented
        self._origin = self._target = pressure
        self._since = self._rate = 0.0

    def pressure(self, time: float) -> float:
        way = self._target - self._origin
        gone = self._rate * max(time - self._since, 0.0)
        return self._target if gone >= abs(way) else self._origin + math.copysign(gone, way)

    def temperature(self, time: float) -> float:
        return self._temperature

    def humidity(self, time: float) -> float:
        return 0.45

    def voltage(self, time: float) -> float:
        return 4.01

    def floating(self, time: float) -> bool:
        return True

    def set_leak(self, opening: float, time: float) -> None:
        pass

    def set_valve(self, is_open: bool, time: float) -> None:
        pass

    def control(self, target: float, rate: float, time: float) -> None:
        self._origin = self.pressure(time)
        self._target, self._rate, self._since = target, rate, time

    def hold(self, time: float) -> None:
        self.control(self.pressure(time), 0.0, time)

    def vent(self, time: float) -> None:
        self.control(self._vented, abs(self.pressure(time) - self._vented) / 3, time)
