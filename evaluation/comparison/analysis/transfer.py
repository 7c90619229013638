"""The transfer standard: its instability and its drift, from repeated measurements."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from evaluation.comparison.analysis.drift import fit_drift
from evaluation.comparison.analysis.outcome import Drift, Repeat, Stability
from evaluation.comparison.inputs.model import Comparison, NominalPoint, Result, name_key


def half_range(values: Sequence[float]) -> float:
    return (max(values) - min(values)) / 2


def standard_deviation(series: Sequence[Sequence[float]], fitted: int = 0) -> tuple[float, int]:
    """Pooled over series, each about its own mean, and its degrees of freedom."""
    means = [fmean(values) for values in series]
    squares = sum((v - m) ** 2 for values, m in zip(series, means, strict=True) for v in values)
    dof = sum(len(values) - 1 for values in series) - fitted
    return (math.sqrt(squares / dof) if dof > 0 else math.nan), dof


def stability(
    comparison: Comparison, rows: Sequence[tuple[Result, float, float | None]]
) -> dict[tuple[str, NominalPoint], Stability]:
    """For each gauge and point of ``rows``, which give a result, its normalised value, and the
    u that would weight it in a fit."""
    settings = comparison.settings
    dates = {lab.name: lab.date for lab in comparison.laboratories}
    measured: dict[tuple[str, NominalPoint], list[Repeat]] = defaultdict(list)
    for row, value, u in rows:
        repeat = Repeat(row.lab, row.cycle, row.date or dates[row.lab], value, u)
        measured[row.gauge, row.point].append(repeat)
    checks = defaultdict(list)
    for check in comparison.checks:
        checks[name_key(check.gauge), check.point].append(check)
    normalised = {row.gauge for row, *_ in rows if settings.results[row.series].normalise}
    found = {}
    for (gauge, point), repeats in measured.items():
        own = checks.get((name_key(gauge), point)) or checks.get(("", point), [])
        relative = settings.transfer.relative or gauge in normalised
        found[gauge, point] = _at_point(comparison, gauge, point, repeats, own, relative)
    if settings.transfer.highest_points:
        _use_highest(found, settings.transfer.highest_points)
    return dict(sorted(found.items(), key=lambda item: (item[0][0], item[0][1].order)))


def _at_point(
    comparison: Comparison,
    gauge: str,
    point: NominalPoint,
    repeats: list[Repeat],
    checks: Sequence[Result],
    relative: bool,
) -> Stability:
    settings, transfer = comparison.settings, comparison.settings.transfer
    repeats = sorted(repeats, key=_in_time)
    if transfer.file and transfer.instability != "given":
        pilot = sorted((_check(c) for c in checks), key=_in_time)
        series = [pilot]
    else:
        pilot = [repeat for repeat in repeats if repeat.lab in settings.pilot]
        by_lab = defaultdict(list)
        for repeat in repeats:
            by_lab[repeat.lab].append(repeat)
        series = list(by_lab.values()) if transfer.instability == "pooled" else [pilot]
    series = [one for one in series if len(one) > 1]
    drift = fit_drift(pilot, transfer, settings.reference.significance)
    if transfer.instability == "given":
        u, relative = next(
            ((p.u.value, p.relative) for c in checks for p in c.parts), (None, False)
        )
    else:
        u = _spread(series, drift, transfer.instability, relative)
        relative = relative or "spread-as-relative" in settings.simplifications
    shown = tuple(repeat for one in series for repeat in one)
    return Stability(*point, gauge, shown, drift, u, relative)


def _check(check: Result) -> Repeat:
    value = check.value.value
    u = next((p.u.value * (abs(value) if p.relative else 1.0) for p in check.parts), None)
    return Repeat("", check.cycle, check.date, value, u)


def _in_time(repeat: Repeat) -> tuple[float, str, str]:
    cycle = re.sub(r"\d+", lambda digits: digits[0].zfill(9), repeat.cycle)
    return repeat.date.timestamp() if repeat.date else 0.0, cycle, repeat.lab


def _spread(
    series: Sequence[Sequence[Repeat]], drift: Drift | None, method: str, relative: bool
) -> float | None:
    """What a corrected drift explains is no longer instability."""
    line = drift if drift and drift.corrected else None

    def residual(repeat: Repeat) -> float:
        if line and repeat.date:
            return repeat.value - line.slope * (repeat.date - line.middle).total_seconds()
        return repeat.value

    values = [[residual(repeat) for repeat in one] for one in series]
    if method == "none" or not values or (relative and not all(map(fmean, values))):
        return None
    if relative:
        values = [[v / mean for v in one] for one in values for mean in [fmean(one)]]
    if method == "half-range":
        return half_range(values[0])
    if method == "rectangular":
        return half_range(values[0]) / math.sqrt(3)
    s, dof = standard_deviation(values, fitted=line is not None)
    if method == "pooled":
        return s * math.sqrt(dof / (dof - 2)) if dof > 2 else None
    return s if dof > 0 else None


def _use_highest(found: dict[tuple[str, NominalPoint], Stability], count: int) -> None:
    """At low pressure the spread is mostly noise, so the top of the range may speak for all."""
    for gauge in {gauge for gauge, _ in found}:
        own = [s for s in found.values() if s.gauge == gauge]
        known = [(s.nominal or 0.0, s.u, s.relative) for s in own if s.u is not None]
        highest = sorted({nominal for nominal, _, _ in known})[-count:]
        if known:
            u = fmean(u for nominal, u, _ in known if nominal in highest)
            found.update({(gauge, s.point): replace(s, u=u, relative=known[0][2]) for s in own})
