"""Giving each reading of a spinning rotor the residual drag that belongs to it."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from statistics import fmean

from evaluation.base.findings import FindingKind
from evaluation.methods.reduction.calibration import Calibration, Row
from evaluation.methods.reduction.drag import DECELERATION, SPEED, BaseReading, DragFit
from evaluation.methods.reduction.zeros import Zeros
from evaluation.setup.readings import ReadingSet
from evaluation.standards.snapshot import Zero

BORROWED = FindingKind(
    "residual-drag-borrowed", "{gauge} has a run without residual drag: that of the others is used."
)
ONE_ZERO = FindingKind(
    "one-residual-drag", "{gauge} has its residual drag from one zero only: its drift is not known."
)


class ResidualDrag:
    """A fit in speed and time through each day's base readings; without speeds, a zero."""

    def __init__(self, calibration: Calibration, gauge: str) -> None:
        self._calibration, self._gauge = calibration, gauge
        base = [s for s in calibration.sets if s.is_zero or s.purpose == "residual-drag"]
        self._zeros = Zeros(base, lambda sample: sample.extra.get(DECELERATION))
        days: dict[Hashable, list[BaseReading]] = defaultdict(list)
        for each in base:
            for sample in each.samples.get(gauge, ()):
                if DECELERATION in sample.extra and SPEED in sample.extra:
                    read = sample.extra[SPEED], sample.extra[DECELERATION]
                    for day in self._days(each):
                        days[day].append(BaseReading(each.step, sample.time, *read))
        self._lines = {day: DragFit(readings) for day, readings in days.items()}

    def attach(self, row: Row, channel: str) -> Row:
        """The row, with the rotor's deceleration as a reading and the drag as its zero."""
        extras = [s.extra for s in row.set.samples[self._gauge] if DECELERATION in s.extra]
        if not extras:
            return row
        day = next((day for day in self._days(row.set) if day in self._lines), None)
        speeds, line = [e[SPEED] for e in extras if SPEED in e], self._lines.get(day)
        drag = self._zeros.of(self._gauge, row.set)
        if line and speeds:
            value, u, dof, drift, trend = line.at(fmean(speeds), row.set.time)
            drag = Zero(value, drift, u, dof, day, line.alone, trend=trend)
            if day != self._days(row.set)[0]:
                self._calibration.warn(BORROWED(gauge=self._gauge))
        declared = self._calibration.setup.instruments[self._gauge].drag_drift
        if drag and drag.alone and not (drag.own or declared):
            self._calibration.warn(ONE_ZERO(gauge=self._gauge))
        snapshot = replace(
            row.scene.snapshot,
            readings={
                **row.scene.snapshot.readings,
                channel: fmean(e[DECELERATION] for e in extras),
            },
            zeros={**row.scene.snapshot.zeros, **({channel: drag} if drag else {})},
        )
        return self._calibration.row(row.set, snapshot)

    def _days(self, each: ReadingSet) -> tuple[Hashable, Hashable]:
        """Its own day, and any day. A rotor that is suspended anew has another drag."""
        suspension = each.adjusted(self._gauge)
        return (day_of(each), suspension), ("any", suspension)


def day_of(each: ReadingSet) -> Hashable:
    """A run is made in one day."""
    return "run", each.labels.get("run")
