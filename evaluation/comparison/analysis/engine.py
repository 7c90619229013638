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
from evaluation.comparison.analysis.link import link
from evaluation.comparison.analysis.notes import notes
from evaluation.comparison.analysis.outcome import (
    Equivalence,
    K,
    NotCompared,
    Outcome,
    PairMatrix,
    Reference,
)
from evaluation.comparison.analysis.unused import unused_in_comparison
from evaluation.comparison.consensus.catalog import CONSENSUS, METHODS, methods_with
from evaluation.comparison.consensus.estimators import Array
from evaluation.comparison.consensus.method import NoReference, Options, Sample
from evaluation.comparison.inputs.collection import collection_paused
from evaluation.comparison.inputs.model import (
    Comparison,
    Laboratory,
    NominalPoint,
    Roll,
    blame_key,
    nominal_key,
    point_name,
)

if TYPE_CHECKING:
    from evaluation.comparison.analysis.reduction import Reduction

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

    >>> import evaluation
    >>> outcome = evaluation.compare(evaluation.load_comparison("coomet-m-p-k14"), "weighted-mean")
    >>> last = outcome.reference[-1]
    >>> last.nominal, last.consistency.passed
    (5000.0, True)
    >>> all(result.equivalent for result in outcome.equivalence)
    True
    """
    from evaluation.comparison.analysis.reduction import Reduction

    settings = as_kind(comparison, Comparison, "comparison").settings
    for name, text in (("method", method), ("reference_lab", reference_lab)):
        as_text("" if text is None else text, name)
    seed = None if seed is None else as_whole(seed, "seed")
    if progress is not None:
        check_callable(progress, "progress")
    method = _method(comparison, method, reference_lab)
    options = _options(comparison, method, reference_lab, seed)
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
            compared.append(_at(comparison, reduction, method, options, point, gauges, taking_part))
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
    shown = [e for c in compared for e in c.equivalence if e.lab != options.laboratory]
    outcome = Outcome(
        comparison,
        method,
        options.laboratory,
        tuple(c.reference for c in compared),
        tuple(shown),
        tuple(c.matrix for c in compared),
        tuple(result for _, results in filter(None, links) for result in results),
        tuple(shift for shift, _ in filter(None, links)),
        tuple(not_compared),
        tuple(s for s in reduction.stability.values() if s.repeats or s.u is not None),
        tuple(cycles),
        tuple(means),
        (
            *notes(comparison, CONSENSUS[method], options, list(reduction.stability.values())),
            *reduction.findings,
        ),
    )
    return replace(outcome, remarks=(*outcome.remarks, *unused_in_comparison(outcome)))


def _method(comparison: Comparison, method: str | None, reference_lab: str | None) -> str:
    own = methods_with("laboratory")[0] if reference_lab else comparison.settings.reference.method
    chosen = method or own
    if chosen not in METHODS:
        raise InputError(f"there is no method {chosen!r}", remedy=suggestion(chosen, METHODS))
    if reference_lab and not CONSENSUS[chosen].takes_laboratory:
        raise InputError(f"{chosen} takes no reference laboratory", remedy="Give only one of them")
    return chosen


def _options(
    comparison: Comparison, method: str, reference_lab: str | None, seed: int | None
) -> Options:
    settings, rule, read = (
        comparison.settings,
        comparison.settings.reference,
        CONSENSUS[method].options,
    )
    present = {result.lab for result in comparison.results}
    names = [lab.name for lab in comparison.laboratories if lab.name in present]
    laboratory, trials = None, 0
    if "laboratory" in read:
        wanted = reference_lab or rule.laboratory or (*settings.pilot, *names)[0]
        laboratory = Roll(names).find(wanted, blame_key(comparison.file, "reference.laboratory"))
    if "trials" in read:
        # A million trials for a small comparison, and fewer for each point of a large one.
        values = len({(result.lab, result.point) for result in comparison.results})
        trials = rule.trials or min(max(round(20_000_000 // values, -4), 100_000), 1_000_000)
    if trials * len(names) > MOST_DRAWS:
        raise blame_key(comparison.file, "reference.trials")(
            f"trials times laboratories is beyond the limit of {MOST_DRAWS}", "Take fewer trials"
        )
    return Options(
        rule.significance,
        laboratory,
        rule.birge and "birge" in read,
        trials,
        rule.seed if seed is None else seed,
        [name for name in settings.simplifications if name in read],
    )


def _at(
    comparison: Comparison,
    reduction: "Reduction",
    method: str,
    options: Options,
    point: NominalPoint,
    gauges: Sequence[str],
    labs: Sequence[Laboratory],
) -> _Compared:
    settings, rule = comparison.settings, comparison.settings.reference
    names = tuple(lab.name for lab in labs)
    if not point.nominal and (settings.predict_reading or rule.scale_to_nominal):
        raise NoReference("nothing can be scaled to a pressure of zero")
    x, covariance = reduction.at(point, gauges, names)
    if "independent-laboratories" in settings.simplifications:
        covariance = np.diag(covariance.diagonal())
    instability = reduction.common_instability(point, gauges, float(np.median(x)))
    left_out = {lab.name: lab.left_out for lab in labs if lab.left_out}
    sample = Sample(
        names, [lab.group for lab in labs], x, covariance, left_out, options, instability
    )
    try:
        found = CONSENSUS[method].estimate(sample)
    except np.linalg.LinAlgError:
        raise blame_key(comparison.file, point_name(point, comparison.pressures))(
            f"{method} cannot weigh results that are fully correlated",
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
        found.sample.test,
        None if found.tau is None else found.tau * scale,
        scale,
        found.sample.excluded,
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
            name not in found.sample.excluded,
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
