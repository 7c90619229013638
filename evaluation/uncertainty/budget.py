"""From an uncertain number to its budget, its coverage factor and U."""

import math
from functools import cache

from evaluation.physics import Number
from evaluation.results.model import BudgetLine
from evaluation.uncertainty.inputs import UncertainInputs

COVERAGE = math.erf(math.sqrt(2))
"""95.45 %: the probability for which k is 2 in a normal distribution."""
ROUND_OFF = 1e-9
"""A contribution below this share of u is what arithmetic leaves of an input that cancels."""


@cache
def student(whole_dof: int, probability: float) -> float:
    """The half-width of the t-distribution's central interval with this probability."""
    from scipy.special import stdtrit

    return float(stdtrit(whole_dof, (1 + probability) / 2))


def coverage_factor(effective_dof: float | None, probability: float = COVERAGE) -> float:
    """k, with the degrees of freedom cut down to a whole number (JCGM 100, G.4.1)."""
    if effective_dof is None or effective_dof > 1e6:
        return round(student(10**15, probability), 9)
    return student(max(1, math.floor(effective_dof + 1e-9)), probability)


def combined(result: Number) -> tuple[float, float | None]:
    """u and the Welch-Satterthwaite degrees of freedom, None where they are infinite."""
    from GTC import dof, uncertainty

    u = float(uncertainty(result))
    effective = float(dof(result)) if u else math.inf
    return u, effective if effective <= 1e6 else None


def budget(result: Number, inputs: UncertainInputs) -> tuple[BudgetLine, ...]:
    """Every input that the result depends on, the largest contribution first."""
    if isinstance(result, float | int):
        return ()
    from GTC import reporting, uncertainty

    lines, least = [], ROUND_OFF * float(uncertainty(result))
    for influence in reporting.budget(result, trim=0):
        quantity = inputs.used[influence.label]
        component = reporting.u_component(result, inputs.errors.standardised[influence.label])
        component = component if abs(component) > least else 0.0
        finite = math.isfinite(quantity.dof) and not quantity.widened
        lines.append(
            BudgetLine(
                name=quantity.name,
                value=quantity.value,
                unit=quantity.unit,
                u=quantity.u,
                distribution=quantity.distribution,
                sensitivity=component / quantity.u,
                contribution=abs(component),
                dof=quantity.dof if finite else None,
                kind=quantity.kind,
                of=quantity.of,
            )
        )
    return tuple(lines)
