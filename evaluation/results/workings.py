"""How a gauge's results follow from its readings: enough to work them out again. All SI."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Figure:
    """An input of the equations, or a correction that they give."""

    symbol: str
    name: str
    unit: str
    values: tuple[float | None, ...]
    """The mean at each point; or one value for all, among the constants."""
    declared: bool = False
    """It was given and not measured, so all its digits are stated."""
    group: str = ""
    """The heading of a list of like constants, such as the masses of a weight set."""


@dataclass(frozen=True, slots=True)
class Workings:
    """In the equations, p is a point's reference and x its indication."""

    equations: tuple[str, ...] = ()
    constants: tuple[Figure, ...] = ()
    columns: tuple[Figure, ...] = ()
    zeroed: bool = False
    """A zero was taken off the gauge's readings."""
    gas_temperature: float | None = None
    """To which the results are referred, if they are."""
