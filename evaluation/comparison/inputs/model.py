"""A comparison as it was read: laboratories and their results in SI, nothing computed yet."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import Finding, sentences
from evaluation.base.units import convert_from_si, format_pressure
from evaluation.comparison.inputs.settings import Scope, Settings

Blame = Callable[[str, str], InputError]
"""Makes the error for a problem and its remedy, at the cell that a number came from."""


class NominalPoint(NamedTuple):
    nominal: float | None
    direction: Direction | None

    @property
    def order(self) -> tuple[bool, float]:
        """Up, then down again, as the points are measured."""
        down = self.direction == "down"
        return down, (self.nominal or 0.0) * (-1 if down else 1)


def point_name(point: NominalPoint, pressures: bool, unit: str = "") -> str:
    """In Pa with a prefix, unless ``unit`` is of another family, such as bar or Torr."""
    nominal = point.nominal
    if nominal is not None and unit and "Pa" not in unit:
        return (
            f"{convert_from_si(nominal, unit, 'pressure'):.6g} {unit} {point.direction or ''}"
        ).strip()
    number = "" if nominal is None else format_pressure(nominal) if pressures else f"{nominal:g}"
    if nominal and abs(nominal) < 0.01:
        number = re.sub(r"\.?0*e-0?", "e-", f"{nominal:e}") + " Pa" * pressures
    return " ".join(filter(None, (number, point.direction))) or "the only point"


class Rounded(NamedTuple):
    """A number and the step of its last written digit."""

    value: float
    step: float = 0.0


@dataclass(frozen=True, slots=True)
class Laboratory:
    name: str
    group: str
    """The root of its traceability: its own name if it is independent."""
    left_out: str | None = None
    """Why it is no part of the reference value."""
    date: datetime | None = None
    particulars: tuple[tuple[str, str], ...] = ()
    """For the report, by their headings: its full name, country and standard."""
    code: str | None = None
    """The one that its table gives it."""


@dataclass(frozen=True, slots=True)
class Part:
    """One component of a result's standard uncertainty."""

    name: str
    u: Rounded
    relative: bool
    across: tuple[Scope, ...]


@dataclass(frozen=True, slots=True)
class Result:
    lab: str
    gauge: str
    cycle: str
    point: NominalPoint
    date: datetime | None
    value: Rounded
    parts: tuple[Part, ...]
    blame: Blame = field(compare=False, repr=False)
    problem: InputError | None = None
    """What is wrong with its uncertainty. That matters only if its point is compared."""
    series: int = 0
    """Which ``[[results]]`` it came from."""
    k: float | None = None
    """The coverage factor, where the laboratory stated one expanded uncertainty."""


@dataclass(frozen=True, slots=True)
class Linking:
    """A linking laboratory's d and U in the other comparison, and perhaps in this one."""

    lab: str
    point: NominalPoint
    d: Rounded
    U: Rounded
    own_d: Rounded | None
    own_U: Rounded | None
    relative: bool
    """Whether these are fractions of the reference value."""


@dataclass(frozen=True, slots=True)
class Comparison:
    title: str
    file: Path | None
    settings: Settings
    laboratories: tuple[Laboratory, ...]
    results: tuple[Result, ...]
    dimension: str | None
    """Of the values as they were read; None for plain numbers."""
    unit: str
    """The unit that the table had them in."""
    pressures: bool
    """Whether the nominal values are in Pa, rather than plain numbers."""
    checks: tuple[Result, ...] = ()
    """The transfer standard's own table: repeated values, or the instability as one part."""
    linking: tuple[Linking, ...] = ()
    findings: tuple[Finding, ...] = ()
    simulated: bool = False
    reading_findings: tuple[Finding, ...] = ()
    """Those of the findings that say what was left out of the tables, or assumed of them."""
    nominal_unit: str = ""
    """That in which the first table has its nominal pressures."""
    changed: Mapping[str, object] = field(default_factory=dict)
    """The keys that were set after it was read, as they were typed."""

    def name_of(self, point: NominalPoint) -> str:
        return point_name(point, self.pressures, self.nominal_unit)

    @property
    def named_after_files(self) -> bool:
        """Such a title may name the laboratories."""
        stems = (Path(source.file).stem for source in self.settings.results)
        return len(self.settings.results) > 1 and self.title == ", ".join(stems)

    @property
    def compared_dimension(self) -> str | None:
        return "pressure" if self.settings.predict_reading else self.dimension

    @property
    def notes(self) -> tuple[str, ...]:
        return sentences(self.findings)

    @property
    def reading_notes(self) -> tuple[str, ...]:
        return sentences(self.reading_findings)


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def nominal_key(nominal: float) -> float:
    """Equal for one point, whatever unit it was converted from."""
    return float(f"{nominal:.10g}") + 0.0


class Roll:
    """The laboratories' names, found in any letter case."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {name_key(name): name for name in names}

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.values())

    def find(self, name: str, blame: Blame) -> str:
        if found := self._names.get(name_key(name)):
            return found
        raise blame(f"the laboratory {name!r} is unknown", suggestion(name, self._names.values()))


def blame_key(file: Path | None, key: str | None) -> Blame:
    return lambda problem, remedy: InputError(problem, file=file, place=key, remedy=remedy)


def leave_out(comparison: Comparison, reasons: Mapping[str, str | None]) -> Comparison:
    """A copy with these laboratories out of the reference value. None puts one back in."""
    roll = Roll(lab.name for lab in comparison.laboratories)
    blame = blame_key(comparison.file, "reference.leave_out")
    changes = {roll.find(name, blame): reason for name, reason in reasons.items()}
    for name, reason in changes.items():
        if reason is not None and not reason.strip():
            raise blame(f"{name} is left out without a reason", "Give one")
    labs = (replace(x, left_out=changes.get(x.name, x.left_out)) for x in comparison.laboratories)
    return replace(comparison, laboratories=tuple(labs))
