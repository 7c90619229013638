"""A flowmeter that is sealed while it is read. Its gas leaves through a leak, mole by mole."""

import math

from simulators.gases import R
from simulators.plant.hidden import Hidden, Table
from simulators.plant.manifold import Manifold, Source
from simulators.plant.volume import Curve, Drive, Volume, steady


class Flowmeter:
    """With a piston it keeps its pressure. Without one, the pressure runs down."""

    def __init__(self, table: Table, manifold: Manifold, supply: Volume, hidden: Hidden) -> None:
        self.valves = table["seal"], table["inlet"]
        self.volume = manifold.behind(table["seal"], supply)
        self._manifold, self._size = manifold, hidden.true_value(table, "meter_volume")
        self._leak = hidden.true_value(table, "meter_conductance")
        self._background = hidden.true_value(table, "background")
        self._piston = hidden.true_value(table, "piston_area")
        self._travel: Curve = steady(0.0)

    def travel(self, time: float) -> float:
        """Metres that the piston has gone in since the meter was sealed."""
        return self._travel(time)

    def follow_valves(self, start: float) -> None:
        sealed, flowing = (not self._manifold.is_open(self.valves[0]), self.valves[1])
        drive, self._travel = None, steady(0.0)
        if sealed and self._manifold.is_open(flowing):
            pressure = self.volume.pressure(start)
            drive = Drive((self._held if self._piston else self._falling)(pressure, start))
        self._manifold.drive(Source.LEAK, self.volume, drive)

    def _moles(self, pressure: float, time: float) -> float:
        return self._manifold.medium.molar_density(pressure, self.volume.temperature(time))

    def _lost(self, pressure: float, start: float, time: float) -> float:
        """Moles, at a steady pressure: what the leak took, less what the walls gave."""
        warmth = self.volume.temperature((start + time) / 2)
        gained = self._size * (self._moles(pressure + self._background, start))
        gained -= self._size * self._moles(pressure, start)
        return (self._leak * pressure / (R * warmth) - gained) * (time - start)

    def _held(self, pressure: float, start: float) -> Curve:
        amount = self._size * self._moles(pressure, start)

        def travel(time: float) -> float:
            left = (amount - self._lost(pressure, start, time)) / self._moles(pressure, time)
            return (self._size - left) / self._piston

        self._travel = travel if pressure > 0 else steady(0.0)
        return steady(pressure)

    def _falling(self, pressure: float, start: float) -> Curve:
        amount = self._size * self._moles(pressure, start)

        def falling(time: float) -> float:
            share = self._lost(pressure, start, time) / amount if amount > 0 else 0.0
            density = amount * math.exp(-max(share, -1.0)) / self._size
            return self._manifold.medium.pressure_of(density, self.volume.temperature(time))

        return falling
