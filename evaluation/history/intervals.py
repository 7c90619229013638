"""The intervals over which a gauge's change counts as drift, and how well that change is known."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import timedelta
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from evaluation.certificate.record import CalibratedItem
from evaluation.results.model import BudgetLine, Point
from evaluation.standards.drift import DAYS_PER_YEAR

ONE_VISIT = timedelta(days=30)
"""Runs that all lie within this are one visit. What changes there is an adjustment, no drift."""
ONE_DAY = timedelta(hours=12)
YEAR = timedelta(days=DAYS_PER_YEAR)

_NOT_OF_ITS_CALIBRATION = {
    *("description", "due", "up_to", "drift", "drift_per_year", "instability", "height"),
    *("instrument", "thermometer", "residual_gauge", "monitor", "loads"),
}


class Measured(NamedTuple):
    record: CalibratedItem
    point: Point


class Interval(NamedTuple):
    """From one run to the next."""

    before: Measured
    after: Measured

    @property
    def gap(self) -> timedelta:
        return self.after.record.began - self.before.record.ended

    @property
    def years(self) -> float:
        return (self.after.record.ended - self.before.record.ended) / YEAR


def stretches(
    records: Sequence[CalibratedItem], points: Sequence[Point | None]
) -> list[list[Interval]]:
    """Each is one interval between visits, or about a year of regular checks."""
    measured = [Measured(r, p) for r, p in zip(records, points, strict=True) if p]
    intervals = [Interval(*pair) for pair in pairwise(measured)]
    found: list[list[Interval]] = []
    for apart, group in groupby(intervals, lambda each: each.gap >= ONE_VISIT):
        row = list(group)
        found += ([each] for each in row) if apart else _by_year(_checks(row))
    return found


def _checks(row: Sequence[Interval]) -> list[Interval]:
    """Of close runs that go on for longer than a visit, the intervals that hold no adjustment.

    An adjustment shows as a run that comes much sooner than the checks usually do.
    """
    if row[-1].after.record.began - row[0].before.record.ended < ONE_VISIT:
        return []
    gaps = sorted(each.gap for each in row)
    sums = list(accumulate(gaps))
    usual = next(gap for gap, total in zip(gaps, sums, strict=True) if 2 * total >= sums[-1])
    return [
        each
        for each in row
        if each.gap >= max(usual / 4, ONE_DAY)
        and each.after.record.began.date() != each.before.record.day
    ]


def _by_year(checks: Sequence[Interval]) -> Iterator[list[Interval]]:
    """The scatter of two close runs would pass for a fast drift."""
    count = max(1, round(sum(each.years for each in checks)))
    for n in range(count):
        if part := checks[n * len(checks) // count : (n + 1) * len(checks) // count]:
            yield list(part)


def rate_of(intervals: Sequence[Interval]) -> float:
    change = sum(each.after.point.value - each.before.point.value for each in intervals)
    return change / sum(each.years for each in intervals)


def lasts(line: BudgetLine) -> bool:
    """Whether this error is the same in every run, until its standard is calibrated again."""
    return line.kind == "standard"


def u_of_rate(intervals: Sequence[Interval]) -> float:
    """A run that ends one interval and begins the next cancels, and so does a shared error."""
    errors: dict[Hashable, float] = defaultdict(float)
    for interval in intervals:
        for sign, (record, point) in zip((-1, 1), interval, strict=True):
            own = point.u**2
            for line in filter(lasts, point.budget):
                errors[calibration_of(record, line.of), line.name] += (
                    sign * line.sensitivity * line.u
                )
                own -= line.contribution**2
            errors[id(point)] += sign * math.sqrt(max(own, 0.0))
    return math.hypot(*errors.values()) / sum(each.years for each in intervals)


def calibration_of(record: CalibratedItem, standard: str) -> Hashable:
    """Equal for two runs while the standard has the same papers and the same figures."""
    table = record.setup.standards.get(standard)
    return table.model_dump_json(exclude=_NOT_OF_ITS_CALIBRATION) if table else id(record)
