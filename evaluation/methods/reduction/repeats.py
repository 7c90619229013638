"""What repeated readings of a point tell: its repeatability, and suspected outliers."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from evaluation.base.findings import WORDED_IN, Finding, FindingKind
from evaluation.methods.reduction.calibration import Calibration, Place, Row
from evaluation.results.model import Point
from evaluation.standards.snapshot import FEW_REPEATS
from evaluation.uncertainty.inputs import Input
from evaluation.uncertainty.scatter import outlier, standard_error

Values = Sequence[tuple[Row, float]]

OUTLIER = FindingKind("outlier", "Suspected outlier, kept: {value:figure} in step {step}.")
SPIKE = FindingKind(
    "outlying-reading",
    "Suspected outlier, kept: reading {seq} of {instrument} ({value:pressure_or_pascals 7}) "
    "in step {step}.",
)


def by_step(values: Values) -> list[tuple[Row, float]]:
    """One value for each time that the pressure was generated."""
    steps: dict[int, list[tuple[Row, float]]] = defaultdict(list)
    for row, value in values:
        steps[row.set.step].append((row, value))
    return [(sets[0][0], fmean([value for _, value in sets])) for sets in steps.values()]


def independent(values: Values) -> Values:
    """Sets of one step share its errors, so they count singly only if there is no other step."""
    steps = by_step(values)
    return steps if len(steps) > 1 else values


def repeatability(
    gauge: str,
    place: Place,
    repeats: Values,
    unit: str,
    noise: tuple[float, int],
    widen: bool = False,
) -> Input:
    """``s/√n``, times ``sqrt((n − 1)/(n − 3))`` if it is to be widened and n allows.

    Up to three repeats may agree by chance, so they claim no less than the ``noise`` in the sets.
    """
    n = len(repeats)
    u, dof = standard_error([value for _, value in repeats]), n - 1
    if n <= FEW_REPEATS and noise[0] > u:
        u, dof = noise
    widened = widen and n > 3
    if widened:
        u *= math.sqrt(dof / (dof - 2))
    return Input(f"repeatability of {gauge}", 0.0, u, unit, "t", dof, place.scope, widened)


def noise(values: Values, signs: Mapping[str | None, int], scale: float) -> tuple[float, int]:
    """The mean's standard error from the scatter within sets, and its degrees of freedom.

    Readings are added with their signs, one by one, so that a pressure that moves cancels.
    """
    variance, dof = 0.0, 0
    for row, _ in values:
        columns = [
            [sign * sample.value for sample in samples]
            for name, sign in signs.items()
            if name and len(samples := row.set.samples.get(name, ())) > 1
        ]
        if len({len(column) for column in columns}) == 1:
            columns = [[sum(together) for together in zip(*columns, strict=True)]]
        variance += sum(standard_error(column) ** 2 for column in columns)
        dof += min(map(len, columns), default=1) - 1
    return math.sqrt(variance) / len(values) * abs(scale), dof


def suspects(
    calibration: Calibration,
    gauge: str,
    instrument: str | None,
    values: Values,
    repeats: Values,
    scale: float,
) -> tuple[Finding, ...]:
    """The suspected outliers. ``scale`` turns ``instrument``'s pascals into the result's unit."""
    significance, flags = calibration.options.outlier_significance, []
    digit = max(_digit(row, instrument) for row, _ in values) if instrument else 0.0
    n = outlier([value for _, value in repeats], significance, digit * abs(scale))
    if n is not None:
        row, value = repeats[n]
        flags.append(OUTLIER(gauge=gauge, step=row.set.step, value=value))
    for row, _ in values:
        samples = row.set.samples.get(instrument or "", ())
        n = outlier([sample.value for sample in samples], significance / len(values), digit)
        if n is not None:
            step, seq, value = row.set.step, samples[n].seq, samples[n].value
            flags.append(SPIKE(gauge=gauge, step=step, instrument=instrument, seq=seq, value=value))
    return tuple(flags)


def _digit(row: Row, instrument: str) -> float:
    largest = max((abs(s.value) for s in row.set.samples.get(instrument, ())), default=0.0)
    return row.scene.digit(instrument, largest)


def flagged_in(unit: str, point: Point) -> Point:
    """Of a point whose result is a pressure: its outliers are worded in that unit."""
    return point.with_findings(
        replace(each, figures={**each.figures, WORDED_IN: unit})
        if each.code == OUTLIER.code
        else each
        for each in point.findings
    )
