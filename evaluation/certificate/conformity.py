"""Whether a gauge is within its tolerance: the decision rules of ILAC-G8:09/2019."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

from evaluation.base.errors import InputError
from evaluation.certificate.laboratory import DecisionRule
from evaluation.setup.tolerance import Tolerance

Outcome = Literal["pass", "conditional pass", "conditional fail", "fail"]
OUTCOMES: tuple[Outcome, ...] = ("pass", "conditional pass", "conditional fail", "fail")
"""From best to worst."""

# An error that equals its limit on paper must not fail by the last bit of a subtraction.
_SLACK = 1 + 1e-12


@dataclass(frozen=True, slots=True)
class Decision:
    """The limits hold on either side of no error, in the unit of the result."""

    tolerance_limit: float
    acceptance_limit: float
    outcome: Outcome
    probability: float
    """That the true error is within the tolerance."""


def tolerance_limit(tolerance: Tolerance, reading: float, span: float | None) -> float:
    """In Pa. "Full scale" is the span, as data sheets mean it."""
    if tolerance.of_full_scale and not span:
        raise InputError(
            "the tolerance is a share of full scale, and the bench gave this gauge no full_scale",
            remedy="State that part as absolute in the job",
        )
    return (
        tolerance.absolute
        + tolerance.of_reading * abs(reading)
        + tolerance.of_full_scale * (span or 0.0)
    )


def decide(
    error: float,
    limit: float,
    U: float,
    rule: DecisionRule = "simple",
    guard_band: float = 1.0,
    *,
    k: float = 2.0,
    dof: float | None = None,
) -> Decision:
    """The guard band is ``guard_band`` times U. Simple acceptance has none."""
    band = 0.0 if rule == "simple" else guard_band * U
    size = abs(error)
    outcome: Outcome = "fail"
    if size + band <= limit * _SLACK:
        outcome = "pass"
    elif rule == "four-outcomes" and size <= (limit + band) * _SLACK:
        outcome = "conditional pass" if size <= limit * _SLACK else "conditional fail"
    probability = probability_of_conformity(error, limit, U / k, dof)
    return Decision(limit, max(0.0, limit - band), outcome, probability)


def probability_of_conformity(
    error: float, limit: float, u: float, dof: float | None = None
) -> float:
    """The share of the result's distribution, normal or Student's, between -limit and +limit."""
    if not u:
        return float(abs(error) <= limit)
    upper, lower = (limit - abs(error)) / u, (-limit - abs(error)) / u
    if dof is None:
        return NormalDist().cdf(upper) - NormalDist().cdf(lower)
    from scipy.special import stdtr

    return float(stdtr(dof, upper) - stdtr(dof, lower))
