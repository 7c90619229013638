"""The bench at one moment, in plain numbers: mean readings, their zeros and the loads."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from evaluation.setup.readings import Load

FEW_REPEATS = 3
"""So many repeats may agree by chance."""


class Unusable(Exception):
    """A set of readings gives no result. Its argument is a finding that says why, as a clause."""


@dataclass(frozen=True, slots=True)
class Zero:
    value: float
    drift: float = 0.0
    """Half-width of what it may have moved by the time of the reading."""
    u: float = 0.0
    """From the scatter of its own readings."""
    dof: int = 0
    source: Hashable = None
    """Zeros from one source share their scatter."""
    alone: bool = False
    """There is no second zero to show a drift."""
    own: bool = False
    """It was taken in the step of the reading."""
    trend: float = 0.0
    """The part of ``value`` that follows a fitted drift."""


@dataclass(frozen=True, slots=True)
class Rate:
    """Per second: the slope of a line through the readings of one set."""

    value: float
    u: float
    dof: int


@dataclass(frozen=True, slots=True)
class Snapshot:
    nominal: float
    standard: str
    readings: Mapping[str, float]
    zeros: Mapping[str, Zero] = field(default_factory=dict)
    ranges: Mapping[str, float] = field(default_factory=dict)
    loads: Mapping[str, Load] = field(default_factory=dict)
    stages: int = 0
    typed_U: float | None = None
    fill: "Snapshot | None" = None
    """The fill side of an expansion or a flowmeter; or the null of two balances."""
    base_is_read: bool = False
    """At nominal 0 a reference gauge measures the base pressure, and is not zeroed on it."""
    assumed: Mapping[str, float] = field(default_factory=dict)
    """The half-width of each of ``readings`` that only stands in for a missing one."""
    rates: Mapping[str, Rate] = field(default_factory=dict)
    lags: tuple[float, float] = (0.0, 0.0)
    """Seconds after a flowmeter at which the first and the last gauge were read, on average."""

    @property
    def arrangement(self) -> Hashable:
        """Snapshots with one arrangement have one model, and can be pooled."""
        loads = {(name, load.piston, frozenset(load.weights)) for name, load in self.loads.items()}
        return self.standard, self.stages, frozenset(self.ranges.items()), frozenset(loads)


def pooled(snapshots: Sequence[Snapshot]) -> Snapshot:
    """The mean of snapshots with one arrangement: the place at which a budget is worked out."""
    first = snapshots[0]
    if len(snapshots) == 1:
        return first
    readings, zeros = defaultdict(list), defaultdict(list)
    for snapshot in snapshots:
        for name, reading in snapshot.readings.items():
            readings[name].append(reading)
        for name, zero in snapshot.zeros.items():
            zeros[name].append(zero)
    typed = [s.typed_U for s in snapshots if s.typed_U is not None]
    fills = [s.fill for s in snapshots if s.fill]
    return replace(
        first,
        readings={name: fmean(values) for name, values in readings.items()},
        zeros={name: _pooled_zero(each) for name, each in zeros.items()},
        loads={
            name: replace(load, trim=fmean([s.loads[name].trim for s in snapshots]))
            for name, load in first.loads.items()
        },
        assumed={
            name: fmean([s.assumed.get(name, 0.0) for s in snapshots])
            for name in {name for s in snapshots for name in s.assumed}
        },
        typed_U=fmean(typed) if typed else None,
        fill=pooled(fills) if fills else None,
        lags=(fmean([s.lags[0] for s in snapshots]), fmean([s.lags[1] for s in snapshots])),
        rates={
            name: _pooled_rate([s.rates[name] for s in snapshots if name in s.rates])
            for name in first.rates
        },
    )


def _pooled_rate(rates: Sequence[Rate]) -> Rate:
    """The repeatability of more than a few sets holds their scatter already."""
    u = math.hypot(*(rate.u for rate in rates)) / len(rates) if len(rates) <= FEW_REPEATS else 0.0
    return Rate(fmean([rate.value for rate in rates]), u, sum(rate.dof for rate in rates))


def _pooled_zero(zeros: Sequence[Zero]) -> Zero:
    """Scatter averages out between sources. Drift does not: it tends to go the same way."""
    shares: dict[Hashable, float] = defaultdict(float)
    for zero in zeros:
        shares[zero.source] += zero.u / len(zeros)
    # Where every set has its own zero, the repeatability holds their scatter already.
    counted = len(shares) == len(zeros) > FEW_REPEATS and all(zero.own for zero in zeros)
    return Zero(
        value=fmean([zero.value for zero in zeros]),
        drift=fmean([zero.drift for zero in zeros]),
        trend=fmean([zero.trend for zero in zeros]),
        u=0.0 if counted else math.hypot(*shares.values()),
        dof=sum({zero.source: zero.dof for zero in zeros}.values()),
    )
