"""From the sets of one point to its result.

The value comes from each set's own readings. The budget is the same model on uncertain numbers,
at the mean readings, so its cost does not grow with the number of sets.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from evaluation.base.findings import FindingKind
from evaluation.methods.reduction.budgets import Response, Term, common_terms, settling_terms
from evaluation.methods.reduction.calibration import Calibration, Model, Place, Row
from evaluation.physics import Number
from evaluation.results.model import Point
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import pooled
from evaluation.uncertainty.budget import budget, combined, coverage_factor
from evaluation.uncertainty.inputs import Inputs, UncertainInputs
from evaluation.uncertainty.monte_carlo import check

UNSETTLED = FindingKind(
    "point-not-settled",
    "The readings had not settled in steps {steps:list}.",
    one="The readings had not settled in step {step}.",
)


def propagate(
    calibration: Calibration,
    gauge: str,
    place: Place,
    rows: Sequence[Row],
    model: Model,
    value: float,
    response: Response,
    terms: Sequence[Term],
) -> tuple[Point, Number]:
    """The point, and its uncertain number without the method's terms, for a fit across points."""
    common = common_terms(calibration.setup, gauge, place.nominal, response)
    common += settling_terms(gauge, place.scope, [row.set for row in rows], response)
    pools = [
        (share, model(plain), uncertain)
        for share, plain, uncertain in _pools(calibration, place, rows)
    ]

    def modelled(inputs: Inputs | None) -> Number:
        result = value
        for share, centre, scene in pools:
            if inputs is not None:
                scene = calibration.scene(scene.snapshot, inputs, scene.scope)
            result = result + (model(scene) - centre) * share
        return result

    def with_terms(result: Number, inputs: Inputs, added: Sequence[Term]) -> Number:
        for quantity, sensitivity in added:
            result = result + (inputs(quantity) - quantity.value) * sensitivity
        return result

    systematic, inputs = modelled(None), UncertainInputs(calibration.errors)
    for _, _, scene in pools:
        assert isinstance(scene.inputs, UncertainInputs)
        inputs.used |= scene.inputs.used
    systematic = with_terms(systematic, inputs, common)
    result = with_terms(systematic, inputs, terms)
    u, dof = combined(result)
    k = coverage_factor(dof)
    drawn = None
    if calibration.monte_carlo:
        trials, added = calibration.options.trials, [*common, *terms]
        drawn = check(
            lambda draws: with_terms(modelled(draws), draws, added), value, u, k * u, trials
        )
    point = Point(
        place.nominal,
        place.direction,
        value,
        u,
        k,
        k * u,
        dof,
        budget(result, inputs),
        steps=tuple(sorted({row.set.step for row in rows})),
        monte_carlo=drawn,
    )
    if steps := sorted({row.set.step for row in rows if not row.set.settled}):
        point = point.with_findings(
            [UNSETTLED(gauge=gauge, step=steps[0], steps=steps, count=len(steps))]
        )
    return point, systematic


def _pools(
    calibration: Calibration, place: Place, rows: Sequence[Row]
) -> list[tuple[float, Scene, Scene]]:
    """For each arrangement of the bench: its share of the sets, and its two scenes."""
    alike: dict[Hashable, list[Row]] = defaultdict(list)
    for row in rows:
        alike[row.scene.snapshot.arrangement].append(row)
    pools = []
    for group in alike.values():
        key = place, tuple(group)
        if key not in calibration.pooled_scenes:
            snapshot = pooled([row.scene.snapshot for row in group])
            calibration.pooled_scenes[key] = (
                group[0].scene if len(group) == 1 else calibration.scene(snapshot, Inputs()),
                calibration.scene(snapshot, UncertainInputs(calibration.errors), place.scope),
            )
        pools.append((len(group) / len(rows), *calibration.pooled_scenes[key]))
    return pools
