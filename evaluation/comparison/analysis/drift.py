"""A straight line through repeated values of the transfer standard."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from statistics import fmean

from evaluation.base.findings import Finding, FindingKind
from evaluation.comparison.analysis.outcome import Drift, Repeat
from evaluation.comparison.inputs.settings import Transfer

_WHOLE_WEIGHTS = FindingKind(
    "drift-weighted-by-whole-u",
    "The drift is weighted by the pilot's whole u. What its sets share then counts as scatter, "
    "and can hide a drift. Give the repeatability as a component of its own.",
)


def weighing_u(
    series: Iterable[Sequence[tuple[int, Mapping[Hashable, float]]]], transfer: Transfer
) -> tuple[dict[int, float], list[Finding]]:
    """By row, from the budgets of each point's sets: what they do not share, or else all."""
    found: dict[int, float] = {}
    whole = False
    for sets in series:
        users = Counter(uid for _, budget in sets for uid in budget)
        own = {n: math.hypot(*(u for uid, u in b.items() if users[uid] == 1)) for n, b in sets}
        if not all(own.values()):
            own = {n: math.hypot(*budget.values()) for n, budget in sets}
            whole |= all(own.values()) and (transfer.drift_fit == "weighted" or len(sets) == 2)
        found |= own
    return found, [_WHOLE_WEIGHTS()] * whole


def fit_drift(repeats: Sequence[Repeat], transfer: Transfer, significance: float) -> Drift | None:
    """Unweighted, the slope's u comes from the scatter, and it is put to Student's test.

    Weighted, the u of the values are taken as known. An opening and a closing value have no
    scatter, so a correction from them is always weighted.
    """
    from scipy.special import ndtr, stdtr

    times = [repeat.date.timestamp() for repeat in repeats if repeat.date]
    weighted = transfer.drift_fit == "weighted" or (len(times) == 2 and transfer.drift != "test")
    if len(times) < max(2 if weighted else 3, len(repeats)) or len(set(times)) < 2:
        return None
    if weighted and not all(repeat.u for repeat in repeats):
        return None
    weights = [repeat.u**-2 if weighted and repeat.u else 1.0 for repeat in repeats]
    middle, level = fmean(times, weights), fmean([r.value for r in repeats], weights)
    rows = [
        (w, t - middle, r.value - level) for w, t, r in zip(weights, times, repeats, strict=True)
    ]
    spread, dof = sum(w * t**2 for w, t, _ in rows), len(rows) - 2
    slope = sum(w * t * y for w, t, y in rows) / spread
    squares = sum(w * (y - slope * t) ** 2 for w, t, y in rows)
    if weighted:
        u = spread**-0.5
        p_value = 2 * float(ndtr(-abs(slope) / u))
    else:
        u = math.sqrt(squares / dof / spread)
        p_value = 2 * float(stdtr(dof, -abs(slope) / u)) if u else float(not slope)
    significant = p_value < significance
    return Drift(
        slope,
        u,
        p_value,
        datetime.fromtimestamp(middle, UTC),
        significant,
        transfer.drift == "correct" or (transfer.drift == "correct-if-significant" and significant),
        level,
        sum(weights) ** -0.5 if weighted else math.sqrt(squares / dof / len(rows)),
        dof,
        squares if weighted else None,
    )
