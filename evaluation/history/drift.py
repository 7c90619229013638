"""Sorting calibrations by gauge, and finding each gauge's drift between its visits."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from evaluation.base.direction import Direction
from evaluation.base.findings import Finding, FindingKind
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.rounding import exact, round_uncertainty
from evaluation.history.control import Control, control_findings, control_of
from evaluation.history.intervals import ONE_VISIT, rate_of, stretches, u_of_rate
from evaluation.methods.quantities.quantity import pressure_of
from evaluation.results.model import Point
from evaluation.setup.declared import PressureSpread

NO_DRIFT = FindingKind(
    "no-drift-yet", "A drift needs the same points in two runs, {days} days or more apart."
)


@dataclass(frozen=True, slots=True)
class Track:
    """One point through all calibrations. Rates are per year, in the unit of the result."""

    nominal: float
    direction: Direction | None
    points: tuple[Point | None, ...]
    """One for each of the history's records."""
    rate: float | None
    """The sum of the changes over the sum of the intervals. None with only one visit."""
    U_rate: float | None
    """At k = 2. What two runs share of a standard's calibration cancels."""
    largest_rate: float | None
    """The size of the fastest change in any one interval, or in a year of regular checks."""


@dataclass(frozen=True, slots=True)
class History:
    serial: str
    records: tuple[CalibratedItem, ...]
    """The oldest first."""
    tracks: tuple[Track, ...]
    drift_per_year: PressureSpread | None
    """A half-width that covers the largest rate at every point, for the gauge as a standard."""
    controls: tuple[Control, ...] = ()
    """Of intermediate checks, in place of the rates: one for each track."""

    @property
    def latest(self) -> CalibratedItem:
        return self.records[-1]

    @property
    def quantity(self) -> str:
        return self.latest.result.quantity

    @property
    def simulated(self) -> bool:
        return self.latest.simulated

    @property
    def findings(self) -> tuple[Finding, ...]:
        if self.controls:
            return tuple(control_findings(self.latest, self.controls))
        lacking = NO_DRIFT(gauge=self.latest.result.name, days=ONE_VISIT.days)
        return () if self.drift_per_year else (lacking,)


def histories(records: Iterable[CalibratedItem]) -> list[History]:
    """One for each gauge, and for each quantity, mode and medium in which it was calibrated."""
    groups: dict[tuple[object, ...], list[CalibratedItem]] = defaultdict(list)
    for record in sorted(records, key=lambda record: (record.began, record.source)):
        serial = serial_of(record).casefold()
        kind = record.result.quantity, record.mode, record.medium
        # One check gauge may serve several standards.
        checked = record.standards if record.quantity.charted else ()
        groups[serial, record.simulated, *kind, *checked].append(record)
    found = [_history(gauge) for group in groups.values() for gauge in _told_apart(group)]
    return sorted(found, key=lambda history: (history.simulated, history.serial.casefold()))


def serial_of(record: CalibratedItem) -> str:
    """Each seed makes up other serial numbers, so a simulated gauge goes by its place."""
    if record.simulated and not record.item.serial.strip():
        return f"{getattr(record.setup, 'name', '') or 'bench'}/{record.result.name}"
    return record.serial


def _told_apart(group: list[CalibratedItem]) -> Iterable[list[CalibratedItem]]:
    """Two makers may use one number, and two heads may have been given their controller's."""
    models = {record.item.model.strip().casefold() for record in group} - {""}
    shared = len({record.origin or record.fingerprint for record in group}) < len(group)
    gauges: dict[tuple[str, str], list[CalibratedItem]] = defaultdict(list)
    for record in group:
        model = record.item.model.strip().casefold() if len(models) > 1 else ""
        gauges[model, record.result.name if shared else ""].append(record)
    return gauges.values()


def _history(records: Sequence[CalibratedItem]) -> History:
    by_place: dict[tuple[float, Direction | None], list[Point | None]] = {}
    for n, record in enumerate(records):
        for point in record.result.points:
            place = float(exact(point.nominal, 6)), point.direction
            by_place.setdefault(place, [None] * len(records))[n] = point
    tracks, bounds, quantity = [], [], records[-1].quantity
    for place in sorted(by_place, key=lambda place: (place[1] == "down", place[0])):
        found = [] if quantity.charted else stretches(records, by_place[place])
        if not found:
            tracks.append(Track(*place, tuple(by_place[place]), None, None, None))
            continue
        intervals = [each for stretch in found for each in stretch]
        largest = max(abs(rate_of(stretch)) for stretch in found)
        rates = rate_of(intervals), 2 * u_of_rate(intervals), largest
        tracks.append(Track(*place, tuple(by_place[place]), *rates))
        last = intervals[-1].after.point
        scale = quantity.per_pascal(last)
        bounds.append(_Bound(abs(pressure_of(last)), largest / scale, last.U / scale))
    drift = _envelope(bounds, quantity.drifts_as_a_whole) if bounds else None
    controls = tuple(control_of(t.nominal, records, t.points) for t in tracks if quantity.charted)
    return History(serial_of(records[-1]), tuple(records), tuple(tracks), drift, controls)


class _Bound(NamedTuple):
    """All in Pa."""

    pressure: float
    rate: float
    U: float


def _envelope(bounds: Sequence[_Bound], relative_only: bool) -> PressureSpread:
    """Of the lines that lie above every rate, the lowest when measured in each point's U."""
    at_zero = max((each.rate for each in bounds if not each.pressure), default=0.0)
    starts = {0.0} if relative_only else {max(at_zero, x) for x in (0, *(b.rate for b in bounds))}

    def line(absolute: float) -> tuple[float, float]:
        slopes = [(each.rate - absolute) / each.pressure for each in bounds if each.pressure]
        return absolute, max([0.0, *slopes])

    def height(line: tuple[float, float]) -> float:
        return sum((line[0] + line[1] * b.pressure) / (b.U or b.rate or 1.0) for b in bounds)

    lowest = min(map(line, sorted(starts)), key=height)
    absolute, relative = (
        float(round_uncertainty(part if part > 1e-15 else 0.0, up=True)) for part in lowest
    )
    return PressureSpread(absolute=absolute, relative=relative)
