"""How a gauge's results follow from its readings: enough to work them out again. All SI."""

from collections.abc import Iterable
from dataclasses import dataclass, replace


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
class Listed(Figure):
    """A further result at each point. Those of one ``group`` make a table of that title."""

    within: tuple[float | None, ...] = ()
    """The uncertainty of each value, to whose two digits it is rounded."""
    by_U: tuple[tuple[float, float], ...] = ()
    """Of an uncertainty: it is at least ``a·U + b``, where a floor has raised the point's U."""

    @staticmethod
    def of(
        group: str,
        symbol: str,
        name: str,
        unit: str,
        values: Iterable[float | None],
        within: Iterable[float | None],
    ) -> "Listed":
        return Listed(symbol, name, unit, tuple(values), False, group, tuple(within))

    def following_U(
        self, factors: Iterable[float], added: Iterable[float] | None = None
    ) -> "Listed":
        beside = [0.0] * len(self.values) if added is None else added
        return replace(self, by_U=tuple(zip(factors, beside, strict=True)))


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

    def extended(
        self, equations: Iterable[str], constants: Iterable[Figure], columns: Iterable[Figure]
    ) -> "Workings":
        return replace(
            self,
            equations=(*self.equations, *equations),
            constants=(*self.constants, *constants),
            columns=(*self.columns, *columns),
        )

    @property
    def tables(self) -> dict[str, list[Listed]]:
        """The further results, by their title."""
        listed = [each for each in self.columns if isinstance(each, Listed)]
        return {one.group: [each for each in listed if each.group == one.group] for one in listed}
