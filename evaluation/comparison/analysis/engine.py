"""Evaluating a comparison, point by point."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from evaluation.base.arguments import as_kind, as_text, as_whole, check_callable
from evaluation.base.collection import collection_paused
from evaluation.comparison.analysis.link import link
from evaluation.comparison.analysis.notes import notes
from evaluation.comparison.analysis.options import chosen_method, options_of
from evaluation.comparison.analysis.outcome import (
    NotCompared,
    Outcome,
)
from evaluation.comparison.analysis.point import Comparer
from evaluation.comparison.analysis.unused import unused_in_comparison
from evaluation.comparison.consensus.catalog import CONSENSUS
from evaluation.comparison.consensus.method import NoReference
from evaluation.comparison.inputs.model import (
    Comparison,
    blame_key,
    nominal_key,
)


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
    ``progress`` is called with the points done, in fractions for a slow method, and their number.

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
    method = chosen_method(comparison, method, reference_lab)
    options = options_of(comparison, method, reference_lab, seed)
    given = comparison
    if options.laboratory and not settings.pilot:  # its repeats then tell the stability
        pilot = settings.model_copy(update={"pilot": (options.laboratory,)})
        comparison = replace(comparison, settings=pilot)
    reduction = Reduction(comparison)
    comparer = Comparer(comparison, reduction, method, options)
    skipped = set(map(nominal_key, settings.points.skip))
    points = [
        p for p in reduction.points if p.nominal not in skipped and settings.points.holds(p.nominal)
    ]
    if not points:
        raise blame_key(comparison.file, "points")("no point is left", "Widen the range")

    def report(done: int, share: float) -> None:
        if progress:
            progress(done + share, len(points))

    compared, not_compared = [], []
    for done, point in enumerate(points):
        gauges, names = reduction.complete(point)
        try:
            if len(names) < 2:
                alone = len(reduction.points[point]) == 1
                raise NoReference("a single result" if alone else "no gauges in common")
            compared.append(comparer.at(point, gauges, names, partial(report, done)))
        except NoReference as reason:
            not_compared.append(NotCompared(*point, tuple(reduction.points[point]), str(reason)))
        report(done, 1)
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
        given,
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
            *comparer.findings(),
        ),
        options,
        comparer.scored,
    )
    return replace(outcome, remarks=(*outcome.remarks, *unused_in_comparison(outcome)))
