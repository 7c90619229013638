"""Gathering, for each set of a point, what belongs to it: zeros, the fill and the room."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from evaluation.methods.reduction.stand_ins import StandIns
from evaluation.methods.reduction.zeros import Zeros
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup
from evaluation.standards.snapshot import Rate, Snapshot, Zero
from evaluation.uncertainty.scatter import fit_line


class Snapshots:
    def __init__(self, setup: Setup, sets: Sequence[ReadingSet], base_is_read: bool) -> None:
        """With ``base_is_read``, a point at nominal 0 is a point like any other, and no zero."""
        self._setup, self.base_is_read = setup, base_is_read
        self.zeros = Zeros(
            s for s in sets if s.is_zero and (s.purpose == "zero" or not base_is_read)
        )
        self.bypassed = Zeros(each for each in sets if each.purpose == "bypass")
        # At base pressure the fill side may still hold gas, unless the bench says that it does not.
        self._fill_zeros = Zeros(each for each in sets if each.purpose == "fill-zero")
        self._emptied = Zeros(each for each in sets if each.is_zero or each.purpose == "fill-zero")
        self._fills = {each.step: each for each in sets if each.purpose == "fill"}
        self._stand_ins = StandIns(setup, sets)

    def of(self, point: ReadingSet) -> Snapshot:
        setup, missing = self._setup, self._stand_ins.of(point)
        readings = _means(point) | {name: value for name, (value, _) in missing.items()}
        zeros = _zeros(self.zeros, point.samples, point)
        zeros |= _zeros(self.bypassed, setup.roles.get("zero_indicator", ()), point)
        name = point.standard or setup.roles["standard"][0]
        fill = self._fills.get(point.step)
        return Snapshot(
            nominal=point.nominal or 0.0,
            standard=name,
            readings=readings,
            zeros=zeros,
            ranges=point.ranges,
            loads=point.loads,
            stages=point.stages or (fill.stages if fill else 0),
            typed_U=point.typed_U,
            fill=self.fill(name, point, fill),
            base_is_read=self.base_is_read,
            assumed={name: width for name, (_, width) in missing.items() if width},
        )

    def fill(self, name: str, point: ReadingSet, before: ReadingSet | None) -> Snapshot | None:
        """A flowmeter is read with the gauges; an expansion's fill, before it is let go."""
        standard = self._setup.standards.get(name)
        read = standard.fill_set(point, before) if standard else None
        if standard is None or read is None:
            return None
        zeros = _zeros(
            self._emptied if standard.fill_is_emptied else self._fill_zeros, read.samples, read
        )
        fill = standard.fill_standard or ""
        side = Snapshot(point.nominal or 0.0, fill, _means(read), zeros, read.ranges)
        if standard.least_samples == 1:
            return side
        times = {name: fmean([s.time for s in each]) for name, each in read.samples.items() if each}
        own = times.get(self._setup.standards[fill].reference_instrument or "", read.time)
        lags = [times[name] - own for name in self._setup.roles["gauges"] if name in times] or [0.0]
        return replace(side, rates=_rates(read), lags=(min(lags), max(lags)))


def _rates(each: ReadingSet) -> dict[str, Rate]:
    lines = {
        name: fit_line([s.time - each.time for s in samples], [s.value for s in samples])
        for name, samples in each.samples.items()
        if len({s.time for s in samples}) > 2
    }
    return {name: Rate(line.slope, line.u_slope, line.dof) for name, line in lines.items()}


def _means(each: ReadingSet) -> dict[str, float]:
    return {
        name: fmean([sample.value for sample in samples])
        for name, samples in each.samples.items()
        if samples
    }


def _zeros(zeros: Zeros, names: Iterable[str], point: ReadingSet) -> dict[str, Zero]:
    return {name: zero for name in names if (zero := zeros.of(name, point))}
