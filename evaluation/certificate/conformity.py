"""Whether a gauge is within its tolerance: the decision rules of ILAC-G8:09/2019."""

import math
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import Literal

from evaluation.certificate.laboratory import DecisionRule
from evaluation.setup.tolerance import Limits

Outcome = Literal["pass", "conditional pass", "conditional fail", "fail"]
OUTCOMES: tuple[Outcome, ...] = ("pass", "conditional pass", "conditional fail", "fail")
"""From best to worst."""

# An error that equals its limit on paper must not fail by the last bit of a subtraction.
_SLACK = 1 + 1e-12
_NORMAL = NormalDist()


@dataclass(frozen=True, slots=True)
class Decision:
    """The limits are distances from no error, in the unit of the result."""

    tolerance_limit: float
    acceptance_limit: float | None
    """None where no error at all would pass."""
    outcome: Outcome
    probability: float
    """That the true error is within the tolerance."""
    sides: tuple[int, ...]
    """Those that have a limit: -1 is below, and 1 above."""
    ratio: float
    """The test uncertainty ratio: the tolerance limit over U."""


def decide(
    error: float,
    limit: Limits | float,
    U: float,
    rule: DecisionRule = "simple",
    guard_band: float = 1.0,
    *,
    k: float = 2.0,
    dof: float | None = None,
    risk: float | None = None,
    in_tolerance: float | None = None,
) -> Decision:
    """The guard band is ``guard_band`` times U, or follows from a false-accept ``risk``.

    Simple acceptance has none. A plain ``limit`` holds on both sides.
    """
    limits = limit if isinstance(limit, Limits) else Limits(-limit, limit)
    sides = tuple(side for side, end in zip((-1, 1), limits, strict=True) if math.isfinite(end))
    size, both, u = limits.size, len(sides) == 2, U / k
    band = 0.0 if rule == "simple" or not u else guard_band * U
    if band and risk:
        band = u * _band_for(risk, size / u, both, dof, in_tolerance)
    reach = max(side * error for side in sides)
    outcome: Outcome = "fail"
    if reach + band <= size * _SLACK:
        outcome = "pass"
    elif rule == "four-outcomes" and reach <= (size + band) * _SLACK:
        outcome = "conditional pass" if reach <= size * _SLACK else "conditional fail"
    accepted = None if both and band > size * _SLACK else size - band
    probability = _within(reach / u, size / u, both, dof) if u else float(reach <= size * _SLACK)
    return Decision(size, accepted, outcome, probability, sides, size / U if U else math.inf)


def _below(x: float, dof: float | None) -> float:
    """The normal distribution, or Student's where the degrees of freedom are finite."""
    if dof is None:
        return _NORMAL.cdf(x)
    from scipy.special import stdtr

    return float(stdtr(dof, x))


def _within(centre: float, limit: float, both: bool, dof: float | None) -> float:
    """In units of u: the share of the distribution about ``centre`` that keeps the limit."""
    return _below(limit - centre, dof) - (_below(-limit - centre, dof) if both else 0.0)


def global_risk(
    limit: float, accepted: float, in_tolerance: float, both: bool = True, dof: float | None = None
) -> float:
    """The share of all items that are out of tolerance and yet accepted. Limits are in units of u.

    Their true errors are normal about zero, with the share ``in_tolerance`` within the limit.
    """
    from scipy.integrate import quad

    items = NormalDist(0, limit / _NORMAL.inv_cdf((1 + in_tolerance) / 2 if both else in_tolerance))

    def density(error: float) -> float:
        return items.pdf(error) * _within(error, accepted, both, dof)

    # In pieces, for over a long stretch the narrow peak at the limit would be missed.
    near, far = limit + min(10.0, 10 * items.stdev), limit + 10 * items.stdev
    tail = quad(density, limit, near, epsabs=1e-13)[0] + quad(density, near, far, epsabs=1e-13)[0]
    return float(2 * tail if both else tail)


@lru_cache(maxsize=4096)
def _band_for(
    risk: float, limit: float, both: bool, dof: float | None, in_tolerance: float | None
) -> float:
    """In units of u: the narrowest guard band that keeps the risk. It is never negative."""
    from scipy.optimize import brentq

    def excess(band: float, both: bool = both) -> float:
        if in_tolerance and limit:
            return global_risk(limit, limit - band, in_tolerance, both, dof) - risk
        return 1 - _within(limit - band, limit, both, dof) - risk

    if excess(0.0) <= 0:
        return 0.0
    widest = limit if both else 1.0
    while not both and excess(widest) > 0:
        widest *= 2
    if excess(widest) <= 0:
        return float(brentq(excess, 0.0, widest, xtol=1e-12))
    # Even no error is too risky. The band is then the one that passes nothing, or one tail's.
    return max(limit * (1 + 1e-9), _band_for(risk, limit, False, dof, None))
