"""The columns that every table of readings has, and the bench that such a table stands for."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from evaluation.errors import InputError
from evaluation.methods.table_settings import Settings
from evaluation.observations import Direction, ReadingSet, Sample
from evaluation.setup.bench import Setup
from evaluation.tables import Table
from evaluation.units import convert_to_si

MOST_POINTS = 500
REFERENCE, U_REFERENCE = "reference", "U_reference"
STANDARD = "the reference"
"""The name of the standard and of its instrument: the table states its pressure and its U."""

_DIRECTIONS: dict[str, Direction] = {
    **dict.fromkeys(("up", "rising", "increasing", "ascending"), "up"),
    **dict.fromkeys(("down", "falling", "decreasing", "descending"), "down"),
}


def pressure_unit(table: Table, setting: str | None) -> str:
    """Of the columns and the settings that name none: the reference's, or the setting ``unit``."""
    named = table.unit(REFERENCE)
    if not setting:
        if named is None:
            remedy = "Add one such as --set unit=bar, or head the column like 'reference (bar)'"
            raise table.error(None, REFERENCE, "the pressures have no unit", remedy)
        table.numbers(REFERENCE, "pressure")  # refuses a unit of anything else
        return named
    try:
        size = convert_to_si(1.0, setting, "pressure")
    except InputError as error:
        raise error.at(place="--set unit") from None
    if (
        named
        and table.dimension(REFERENCE) == "pressure"
        and size != convert_to_si(1.0, named, "pressure")
    ):
        remedy = "Leave the setting out, and name any other unit in its column's heading"
        raise table.error(None, REFERENCE, f"this is in {named}, but --set says {setting}", remedy)
    return setting


class Columns:
    def __init__(self, table: Table, settings: Settings) -> None:
        self.table, self.settings, self.unit = table, settings, settings.unit
        self.references = table.numbers(REFERENCE, "pressure", self.unit)
        self.nominals = self.references
        if table.has("nominal"):
            self.nominals = table.numbers("nominal", "pressure", self.unit)
        self.limit(self.nominals, "nominal pressures")
        self._expanded = self._expanded_uncertainties()

    def limit(self, values: Iterable[Hashable], what: str) -> None:
        if len(set(values)) > MOST_POINTS:
            problem = f"there are more than the limit of {MOST_POINTS} different {what}"
            raise self.table.error(None, None, problem, "Give the repeats of a point the same one")

    def pressures(self, name: str) -> list[float | None]:
        return self.table.optional_numbers(name, "pressure", self.unit)

    def measured(self, name: str, dimension: str) -> list[float]:
        """A column, or the setting of the same name where it is the same in every row."""
        constant: float | None = getattr(self.settings, name, None)
        if self.table.has(name) and constant is not None:
            remedy = "Remove the column or the setting"
            raise self.table.error(None, name, f"--set {name} gives this too", remedy)
        if constant is not None:
            return [constant] * len(self.table)
        if not self.table.has(name) and hasattr(self.settings, name):
            remedy = f"Add the column, or --set {name}=... if it is the same in every row"
            raise self.table.error(None, None, f"there is no column {name!r}", remedy)
        values = self.table.numbers(name, dimension)
        for row, value in enumerate(values):
            if dimension == "humidity" and not 0 <= value <= 1:
                remedy = f"Give it from 0 to 100 under the heading '{name} (%)'"
                raise self.table.error(row, name, "this is no relative humidity", remedy)
            if dimension != "humidity" and value <= 0:
                raise self.table.error(row, name, f"this {dimension} is too low", "Correct it")
        return values

    def directions(self) -> list[Direction | None]:
        words = self.table.optional_texts("direction")
        for row, word in enumerate(words):
            if word and word.casefold() not in _DIRECTIONS:
                problem = f"{word!r} is no direction"
                raise self.table.error(row, "direction", problem, "Write up or down")
        return [_DIRECTIONS[word.casefold()] if word else None for word in words]

    def gauges(self) -> list[str]:
        if not self.table.has("gauge"):
            return [self.settings.name] * len(self.table)
        return self.table.texts("gauge")

    def point(self, row: int, readings: Mapping[str, float | Sample], **keys: Any) -> ReadingSet:
        """A row as a set. Its step is the row's number, by which flags name it."""
        keys = {"nominal": self.nominals[row], "typed_U": self._expanded[row], **keys}
        return reading_set(row, "point", {**readings, STANDARD: self.references[row]}, **keys)

    def setup(
        self,
        gauges: Sequence[str],
        instruments: Mapping[str, Any],
        roles: Mapping[str, str],
        **keys: Any,
    ) -> Setup:
        for name in gauges:
            if name in (STANDARD, *roles.values()):
                problem = f"a gauge cannot be called {name!r}"
                raise self.table.error(None, None, problem, "Give it another name")
        bench = {
            "roles": {"gauges": gauges, "standard": [STANDARD]}
            | {role: [name] for role, name in roles.items()},
            "instruments": {name: {} for name in (STANDARD, *roles.values())} | dict(instruments),
            "standards": {STANDARD: {"kind": "typed", "instrument": STANDARD}},
        }
        return Setup.model_validate(bench | keys)

    def _expanded_uncertainties(self) -> list[float]:
        """At k = 2, whatever the table's own."""
        table, heading = self.table, self.table.heading(U_REFERENCE)
        factors = [heading.k or self.settings.k or 2.0] * len(table)
        if heading.k is None and table.has("k"):
            factors = table.numbers("k")
        elif heading.name.startswith("u") and not (heading.k or self.settings.k):
            raise table.error(
                None,
                U_REFERENCE,
                f"{heading.text!r} is ambiguous: it may be a standard or an expanded uncertainty",
                "Head it 'U_reference' for k = 2, or add --set k=1 for a standard one",
            )
        if table.dimension(U_REFERENCE) == "fraction":
            shares = table.numbers(U_REFERENCE, "fraction")
            stated = [share * abs(p) for share, p in zip(shares, self.references, strict=True)]
        else:
            stated = table.numbers(U_REFERENCE, "pressure", self.unit)
        for row, (U, k) in enumerate(zip(stated, factors, strict=True)):
            if U < 0:
                raise table.error(row, U_REFERENCE, "it cannot be negative", "Correct it")
            if k <= 0:
                raise table.error(row, "k", "the coverage factor must be positive", "Correct it")
        return [2 * U / k for U, k in zip(stated, factors, strict=True)]


def reading_set(
    row: int, purpose: str, readings: Mapping[str, float | Sample], later: float = 0.0, **keys: Any
) -> ReadingSet:
    """Rows stand in the order of time, one unit apart; ``later`` orders the sets of one row."""
    samples = {
        name: (x if isinstance(x, Sample) else Sample(row + 1, row + later, x),)
        for name, x in readings.items()
    }
    return ReadingSet(row + 1, purpose, row + later, samples, standard=STANDARD, **keys)
