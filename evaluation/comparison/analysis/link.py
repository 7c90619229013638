"""Referring degrees of equivalence to another comparison's reference value."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evaluation.comparison.analysis.outcome import Equivalence, K, Shift
from evaluation.comparison.consensus.estimators import Array, inverse_variance_weights
from evaluation.comparison.inputs.model import Linking


def link(
    results: Sequence[Equivalence], covariance: Array, rows: Sequence[Linking], exact: bool
) -> tuple[Shift, list[Equivalence]] | None:
    """Shift every d by the difference between the linking laboratories' weighted means.

    ``covariance`` is that of the d. The two comparisons are taken as independent of each other.
    A linking laboratory keeps its result from the other comparison.
    """
    place = {result.lab: n for n, result in enumerate(results)}
    stated = {result.lab for result in results if result.stated}
    rows = sorted((row for row in rows if row.lab in stated), key=lambda row: place[row.lab])
    if not rows:
        return None
    at = [place[row.lab] for row in rows]
    level = abs(results[0].value - results[0].d) if rows[0].relative else 1.0
    here = [
        (row.own_d.value * level, row.own_U.value * level)
        if row.own_d and row.own_U
        else (own.d, own.U)
        for row in rows
        for own in [results[place[row.lab]]]
    ]
    own_d, own_U = np.array(here).T
    other_d, other_U = np.array([(row.d.value, row.U.value) for row in rows]).T * level
    weights = np.zeros(len(results))
    # A laboratory that is the reference has d = 0 exactly, and so all the weight.
    weights[at] = inverse_variance_weights(own_U**2) if own_U.all() else _only(own_U == 0)
    other_weights = inverse_variance_weights(other_U**2)
    with_link = covariance @ weights
    variance = float(weights @ with_link + other_weights**2 @ (other_U / K) ** 2)
    shift = Shift(
        *results[0].point,
        tuple(row.lab for row in rows),
        float(weights[at] @ own_d),
        float(other_weights @ other_d),
        math.sqrt(variance),
    )
    expanded = K * np.sqrt(np.maximum(covariance.diagonal() - 2 * with_link + variance, 0))
    linked = [
        replace(
            r,
            d=r.d + shift.shift,
            U=float(expanded[n]) if exact and r.stated else r.U,
            interval=None,
            z=None,
            z_prime=None,
            zeta=None,
        )
        for n, r in enumerate(results)
    ]
    for n, row in zip(at, rows, strict=True):
        linked[n] = replace(linked[n], d=row.d.value * level, U=row.U.value * level)
    return shift, linked


def _only(chosen: Array) -> Array:
    return np.asarray(chosen / chosen.sum())
