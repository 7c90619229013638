"""Where a simulated instrument is mounted: all that it senses and all that it can move.

Every time is UTC in seconds. Ports are simulated one after another although they work in
parallel, so times can arrive out of order by one reply time: state is a function of time
between actuations, and is never stepped by reading it.
"""

from typing import Protocol


class Place(Protocol):
    gas: str
    """Its formula: ``N2``, ``Ar``, ``He``."""

    def pressure(self, time: float) -> float:
        """Pa at the port, in the instrument's mode: across it, for a zero indicator."""

    def temperature(self, time: float) -> float:
        """K, of the gas there, or of whatever a thermometer touches."""

    def humidity(self, time: float) -> float:
        """Relative, from 0 to 1."""

    def voltage(self, time: float) -> float:
        """V, for a meter that is wired to no gauge: an ion gauge's bias, say."""

    def length(self, time: float) -> float:
        """m, between the two levels of the liquid column there."""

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
