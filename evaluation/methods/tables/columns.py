"""The columns that every table of readings has, and the bench that such a table stands for."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.pressure_units import pressure_unit as pressure_unit_named
from evaluation.base.units import convert_to_si
from evaluation.methods.tables.settings import Settings
from evaluation.setup.gauge import Gauge
from evaluation.setup.own_lines import read_own_lines
from evaluation.setup.readings import ReadingSet, Sample
from evaluation.standards.setup import Setup
from evaluation.tables import Table
from evaluation.tables.plausible import impossible, possible_numbers
from evaluation.tables.table import COVERAGE

MOST_POINTS = 500
REFERENCE, U_REFERENCE = "reference", "U_reference"
STANDARD = "the reference"
"""The name of the standard and of its instrument: the table states its pressure and its U."""
THERMOMETER = "the thermometer"

FAR_OFF = FindingKind(
    "implausible-reading", "the reading is implausible, ten times off the reference: check its unit"
)
HUGE_U = FindingKind("implausible-uncertainty", "this is over half the range: check its unit")


def pressure_unit(table: Table, setting: str | None, column: str = REFERENCE) -> str:
    """Of the columns and the settings that name none: the reference's, or the setting ``unit``."""
    named = table.unit(column, "pressure")
    if not setting:
        if named is None:
            remedy = "Add one such as --set unit=bar, or head the column like 'reference (bar)'"
            raise table.error(None, column, "the pressures have no unit", remedy)
        table.numbers(column, "pressure")  # refuses a unit of anything else
        # The column's own mode is checked there, and its place named.
        found = pressure_unit_named(named)
        return found.name if found and found.mode else named
    try:
        size = convert_to_si(1.0, setting, "pressure")
    except InputError as error:
        raise error.at(place="--set unit") from None
    if (
        named
        and table.dimension(column) == "pressure"
        and size != convert_to_si(1.0, named, "pressure")
    ):
        remedy = "Leave the setting out, and name any other unit in its column's heading"
        raise table.error(None, column, f"this is in {named}, but --set says {setting}", remedy)
    return setting


class Columns:
    def __init__(
        self, table: Table, settings: Settings, unit_is_set: bool, column: str = REFERENCE
    ) -> None:
        """``column`` is ``nominal`` where the reference is worked out from raw readings."""
        self._unit_is_set, self._column = unit_is_set, column
        self.table, self.settings, self.unit = table, settings, settings.unit
        self.references = self.all_pressures(column)
        self.nominals = self.all_pressures("nominal") if table.has("nominal") else self.references
        self._span = max(map(abs, self.references))
        if column == REFERENCE:  # a difference between two balances may be negative
            self._refuse_below_vacuum()
        self.limit(self.nominals, "nominal pressures")
        stated = column == REFERENCE
        self.expanded = self._expanded_uncertainties() if stated else [0.0] * len(table)

    def limit(self, values: Iterable[Hashable], what: str) -> None:
        if len(set(values)) > MOST_POINTS:
            problem = f"there are more than the limit of {MOST_POINTS} different {what}"
            raise self.table.error(None, None, problem, "Give the repeats of a point the same one")

    def pressures(
        self, name: str, like: str | None = None, mode: str | None = None
    ) -> list[float | None]:
        """Without a unit they are in that of the column ``like``, or else in the table's."""
        unit = self._unit_beside(name, like)
        self.table.require_mode(name, mode or self.settings.mode, remedy=self._other_mode(mode))
        return self.table.optional_numbers(name, "pressure", unit)

    def all_pressures(
        self, name: str, like: str | None = None, mode: str | None = None
    ) -> list[float]:
        return self.table.filled(name, self.pressures(name, like, mode))

    def doubt_readings(self, name: str, readings: Sequence[float | None]) -> None:
        """A reading that is off by a decade is more often a marker or a slip than an error."""
        floor = self._span / 20
        for row, (reading, p) in enumerate(zip(readings, self.references, strict=True)):
            size = abs(p if reading is None else reading)
            if size > 9 * abs(p) + floor or 9 * size + floor < abs(p):
                self.table.warn(row, name, FAR_OFF())

    def _unit_beside(self, name: str, like: str | None = None) -> str:
        if like and (unit := self.table.unit_beside(name, like, "pressure")):
            return unit
        if not self._unit_is_set:  # refuses it if the references are in several units
            self.table.unit_beside(name, self._column, "pressure")
        return self.unit

    def _other_mode(self, fixed: str | None) -> str:
        can_be_set = fixed is None and self.settings.either_mode
        return "Correct its unit" + ", or say which it is with --set mode=..." * can_be_set

    def _refuse_below_vacuum(self) -> None:
        gauge = self.settings.mode == "gauge"
        lowest = -110e3 if gauge else -1e-3 * self._span
        for row, p in enumerate(self.references):
            if p < lowest:
                problem = f"this {self.settings.mode} pressure is below a perfect vacuum"
                raise self.table.error(row, REFERENCE, problem, "Check its sign and its unit")

    def measured(self, name: str, dimension: str) -> list[float]:
        """A column, or the setting of the same name where it is the same in every row."""
        constant: float | None = getattr(self.settings, name, None)
        if self.table.has(name) and constant is not None:
            remedy = "Remove the column or the setting"
            raise self.table.error(None, name, f"--set {name} gives this too", remedy)
        if constant is not None:
            if problem := impossible(constant, dimension):
                raise InputError(problem, place=name, remedy="Check the number and its unit")
            return [constant] * len(self.table)
        if not self.table.has(name) and hasattr(self.settings, name):
            remedy = f"Add the column, or --set {name}=... if it is the same in every row"
            raise self.table.error(None, None, f"there is no column {name!r}", remedy)
        self.table.require_mode(name, "absolute")
        return possible_numbers(self.table, name, dimension)

    def gauges(self) -> list[str]:
        if not self.table.has("gauge"):
            return [self.settings.name] * len(self.table)
        return self.table.texts("gauge")

    def gauge(self) -> dict[str, Any]:
        """The settings that describe the gauge under test."""
        keys = set(Gauge.model_fields) - {"u_temperature", "mode"}
        return {**self.settings.model_dump(include=keys), "display_unit": self.unit}

    def point(self, row: int, readings: Mapping[str, float | Sample], **keys: Any) -> ReadingSet:
        """A row as a set. Its step is the row's number, by which flags name it."""
        U = self.expanded[row] if self.expanded else None
        keys = {"nominal": self.nominals[row], "typed_U": U, **keys}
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
        lines = read_own_lines(self.settings.budget) if self.settings.budget else ()
        return Setup.model_validate({**bench, "mode": self.settings.mode, "budget": lines, **keys})

    def _expanded_uncertainties(self) -> list[float]:
        """At k = 2, whatever the table's own."""
        table, heading = self.table, self.table.heading(U_REFERENCE)
        stated = heading.k or table.has(COVERAGE)
        if heading.name.startswith("u") and not (stated or self.settings.k or heading.standard):
            raise table.error(
                None,
                U_REFERENCE,
                f"{heading.text!r} is ambiguous: it may be a standard or an expanded uncertainty",
                "Head it 'U_reference' for k = 2, or add --set k=1 for a standard one",
            )
        unit = self._unit_beside(U_REFERENCE)
        k = self.settings.k or (1.0 if heading.standard else 2.0)
        found = table.uncertainties(U_REFERENCE, "pressure", unit, k, self.references, True)
        table.overrule(U_REFERENCE, "--set k", k=self.settings.k)
        expanded = [2 * u for u in table.filled(U_REFERENCE, found)]
        for row, U in enumerate(expanded):
            if U > self._span / 2 > 0:
                table.warn(row, U_REFERENCE, HUGE_U())
        return expanded


class Layout(NamedTuple):
    """How a method's table stands."""

    read: Callable[[Columns], tuple[Setup, list[ReadingSet]]]
    settings: type[Settings]
    columns: tuple[str, ...]
    """Those that it needs besides the reference's two."""
    optional: str
    """The other columns that it reads, between spaces."""
    states_reference: bool = True
    """If not, it has ``nominal`` in place of those two."""

    @property
    def first_columns(self) -> tuple[str, ...]:
        return (REFERENCE, U_REFERENCE) if self.states_reference else ("nominal",)


def reading_set(
    row: int, purpose: str, readings: Mapping[str, float | Sample], later: float = 0.0, **keys: Any
) -> ReadingSet:
    """Rows stand in the order of time, one unit apart; ``later`` orders the sets of one row."""
    samples = {
        name: (x if isinstance(x, Sample) else Sample(row + 1, row + later, x),)
        for name, x in readings.items()
    }
    return ReadingSet(row + 1, purpose, row + later, samples, standard=STANDARD, **keys)
