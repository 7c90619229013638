"""Evaluating a comparison, point by point."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from evaluation.base.arguments import as_kind, as_text, as_whole, check_callable
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.comparison.collection import collection_paused
from evaluation.comparison.inputs.model import (
    Comparison,
    Laboratory,
    Point,
    Roll,
    blame_key,
    nominal_key,
)
from evaluation.comparison.inputs.settings import METHODS, ReferenceRule
from evaluation.comparison.outcome import (
    Array,
    Equivalence,
    K,
    NotCompared,
    Outcome,
    PairMatrix,
    Reference,
)
from evaluation.comparison.report.notes import notes
from evaluation.comparison.report.style import point_name
from evaluation.comparison.statistics.equivalence import NoReference, estimate
from evaluation.comparison.statistics.link import link
from evaluation.comparison.unused import unused_in_comparison

if TYPE_CHECKING:
    from evaluation.comparison.statistics.reduction import Reduction

MOST_DRAWS = 30_000_000
"""Trials times laboratories at one point of a median: 240 MB, held twice."""


@dataclass(frozen=True, slots=True)
class _Compared:
    reference: Reference
    equivalence: list[Equivalence]
    differences: Array
    matrix: PairMatrix


@collection_paused()
def compare(
    comparison: Comparison,
    method: str | None = None,
    *,
    reference_lab: str | None = None,
    seed: int | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Outcome:
    """Evaluate by the file's method, or by one of ``METHODS``.

    ``reference_lab`` alone gives the reference value, which is the method ``bilateral``.
    ``progress`` is called with the points done and their number.
    """
    from evaluation.comparison.statistics.reduction import Reduction

    settings = as_kind(comparison, Comparison, "comparison").settings
    for name, text in (("method", method), ("reference_lab", reference_lab)):
        as_text("" if text is None else text, name)
    seed = None if seed is None else as_whole(seed, "seed")
    if progress is not None:
        check_callable(progress, "progress")
    rule = _rule(comparison, method, reference_lab, seed)
    reduction = Reduction(comparison)
    labs = {lab.name: lab for lab in comparison.laboratories}
    skipped = set(map(nominal_key, settings.points.skip))
    points = [
        p for p in reduction.points if p.nominal not in skipped and settings.points.holds(p.nominal)
    ]
    if not points:
        raise blame_key(comparison.file, "points")("no point is left", "Widen the range")
    compared, not_compared = [], []
    for done, point in enumerate(points, 1):
        gauges, names = reduction.complete(point)
        try:
            if len(names) < 2:
                alone = len(reduction.points[point]) == 1
                raise NoReference("a single result" if alone else "no gauges in common")
            taking_part = [labs[name] for name in names]
            compared.append(_at(comparison, reduction, rule, point, gauges, taking_part))
        except NoReference as reason:
            not_compared.append(NotCompared(*point, tuple(reduction.points[point]), str(reason)))
        if progress:
            progress(done, len(points))
    linking = defaultdict(list)
    for row in comparison.linking:
        linking[row.point].append(row)
    exact = "link-without-uncertainty" not in settings.simplifications
    links = [
        link(c.equivalence, c.differences, linking[c.reference.point], exact) for c in compared
    ]
    if settings.link and not any(links):
        raise blame_key(comparison.file, "link")(
            "no laboratory has a result in both comparisons at any point",
            "Check the points and the directions in the link's table",
        )
    cycles, means = reduction.measured()
    shown = [e for c in compared for e in c.equivalence if e.lab != rule.laboratory]
    outcome = Outcome(
        comparison,
        rule.method,
        rule.laboratory,
        tuple(c.reference for c in compared),
        tuple(shown),
        tuple(c.matrix for c in compared),
        tuple(result for _, results in filter(None, links) for result in results),
        tuple(shift for shift, _ in filter(None, links)),
        tuple(not_compared),
        tuple(s for s in reduction.stability.values() if s.repeats or s.u is not None),
        tuple(cycles),
        tuple(means),
        (*notes(comparison, rule, list(reduction.stability.values())), *reduction.notes),
    )
    return replace(outcome, notes=(*outcome.notes, *map(str, unused_in_comparison(outcome))))


def _rule(
    comparison: Comparison, method: str | None, reference_lab: str | None, seed: int | None
) -> ReferenceRule:
    rule = comparison.settings.reference
    chosen = method or ("bilateral" if reference_lab else rule.method)
    if chosen not in METHODS:
        raise InputError(f"there is no method {chosen!r}", remedy=suggestion(chosen, METHODS))
    if reference_lab and chosen != "bilateral":
        raise InputError(f"{chosen} takes no reference laboratory", remedy="Give only one of them")
    present = {result.lab for result in comparison.results}
    names = [lab.name for lab in comparison.laboratories if lab.name in present]
    laboratory = None
    if chosen == "bilateral":
        wanted = reference_lab or rule.laboratory or (*comparison.settings.pilot, *names)[0]
        laboratory = Roll(names).find(wanted, blame_key(comparison.file, "reference.laboratory"))
    # A million trials for a small comparison, and fewer for each point of a large one.
    values = len({(result.lab, result.point) for result in comparison.results})
    trials = rule.trials or min(max(round(20_000_000 // values, -4), 100_000), 1_000_000)
    if chosen == "median" and trials * len(names) > MOST_DRAWS:
        raise blame_key(comparison.file, "reference.trials")(
            f"trials times laboratories is beyond the limit of {MOST_DRAWS}", "Take fewer trials"
        )
    changes = {"method": chosen, "laboratory": laboratory, "trials": trials}
    return rule.model_copy(update={**changes, "seed": rule.seed if seed is None else seed})


def _at(
    comparison: Comparison,
    reduction: "Reduction",
    rule: ReferenceRule,
    point: Point,
    gauges: Sequence[str],
    labs: Sequence[Laboratory],
) -> _Compared:
    settings = comparison.settings
    names = tuple(lab.name for lab in labs)
    if not point.nominal and (settings.predict_reading or rule.scale_to_nominal):
        raise NoReference("nothing can be scaled to a pressure of zero")
    x, covariance = reduction.at(point, gauges, names)
    if "independent-laboratories" in settings.simplifications:
        covariance = np.diag(covariance.diagonal())
    instability = reduction.common_instability(point, gauges, float(np.median(x)))
    try:
        found = estimate(labs, x, covariance, rule, settings.simplifications, instability)
    except np.linalg.LinAlgError:
        raise blame_key(comparison.file, point_name(point, comparison.pressures))(
            "gls cannot weigh results that are fully correlated",
            "Give each laboratory a component of its own, or choose another method",
        ) from None
    scale = 1.0
    if rule.scale_to_nominal and point.nominal:
        if not 0.5 < found.value / point.nominal < 2:
            raise blame_key(comparison.file, "reference.scale_to_nominal")(
                f"the reference value at {point_name(point, True)} is {found.value:g} Pa",
                "Scale only readings of the pressure, and check their unit",
            )
        scale = point.nominal / found.value
    total = math.hypot(found.u, instability) * scale
    reference = Reference(
        *point,
        point.nominal if rule.scale_to_nominal and point.nominal else found.value,
        total if settings.transfer.applies_to == "reference" else found.u * scale,
        total,
        found.consistency,
        None if found.tau is None else found.tau * scale,
        scale,
        found.excluded,
        found.ties,
    )
    own = covariance.diagonal()
    differences = (found.differences + instability**2) * scale**2
    expanded = _expanded(differences.diagonal(), own * scale**2)
    intervals: Iterator[tuple[float, float]] = ((a * scale, b * scale) for a, b in found.intervals)
    equivalence = [
        Equivalence(
            *point,
            name,
            float(x[n] - found.value) * scale,
            float(expanded[n]),
            float(x[n]) * scale,
            math.sqrt(own[n]) * scale,
            name not in found.excluded,
            next(intervals, None),
        )
        for n, name in enumerate(names)
    ]
    both = own + own[:, None]
    pairs = _expanded(both - 2 * covariance + instability**2, both) * scale
    return _Compared(
        reference, equivalence, differences, PairMatrix(*point, names, x * scale, pairs)
    )


def _expanded(variances: Array, terms: Array) -> Array:
    """What is left of ``terms`` only by rounding is no uncertainty."""
    return np.asarray(K * np.sqrt(np.where(variances > 1e-14 * terms, variances, 0.0)))
