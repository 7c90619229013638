"""Numbers that no calibration can have, which are mostly right numbers under a wrong unit."""

from typing import NamedTuple

from evaluation.base.findings import FindingKind
from evaluation.base.units import ZERO_CELSIUS
from evaluation.tables.columns import Name
from evaluation.tables.table import Table

UNUSUAL = FindingKind("unusual-value", "the {dimension} is {how}: check its unit")


class _Range(NamedTuple):
    lowest: float
    highest: float
    words: str


_POSSIBLE = {
    "temperature": _Range(ZERO_CELSIUS - 80, ZERO_CELSIUS + 180, "from −80 to 180 °C"),
    "pressure": _Range(30e3, 200e3, "from 300 to 2000 hPa in a room"),
    "humidity": _Range(0.0, 1.0, "from 0 to 100 under a heading in %"),
    "density": _Range(500.0, 23_000.0, "positive, from 500 to 23 000 kg/m³"),
    "mass": _Range(1e-12, 5000.0, "positive, and at most 5000 kg"),
}
_USUAL = {
    "temperature": _Range(ZERO_CELSIUS + 5, ZERO_CELSIUS + 45, "outside 5 to 45 °C"),
    "humidity": _Range(0.01, 1.0, "below 1 %"),
}


def impossible(value: float, dimension: str) -> str | None:
    """The problem with a temperature, a mass, a density, or the room's pressure or humidity."""
    lowest, highest, words = _POSSIBLE[dimension]
    name = "relative humidity" if dimension == "humidity" else dimension
    return None if lowest <= value <= highest else f"this is no {name} here: it must be {words}"


def possible_numbers(table: Table, name: Name, dimension: str) -> list[float]:
    values, usual = table.numbers(name, dimension), _USUAL.get(dimension)
    for row, value in enumerate(values):
        if problem := impossible(value, dimension):
            raise table.error(row, name, problem, "Check the number and its unit")
        if usual and not usual.lowest <= value <= usual.highest:
            table.warn(row, name, UNUSUAL(dimension=dimension, how=usual.words))
    return values
