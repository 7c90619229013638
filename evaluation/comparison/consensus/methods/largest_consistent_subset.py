"""The largest consistent subset (M. G. Cox, Metrologia 44 (2007) 187)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from evaluation.comparison.consensus.estimators import (
    Array,
    chi2_limit,
    chi_squared,
    inverse_variance_weights,
)
from evaluation.comparison.consensus.linear import (
    INVERSE_VARIANCE,
    WEIGHTED_SUM,
    weighted_sum,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, NoReference, Sample

MOST_ENUMERATED = 20_000
_BATCH = 2_000

Indices = NDArray[np.intp]


def _estimate(sample: Sample) -> Estimate:
    subsets = consistent_subsets(sample.values, sample.variances, sample.options.significance)
    if not subsets:
        raise NoReference("no two results are consistent")
    inside = sample.inside
    dropped = [
        tuple(sample.labs[n] for n in sorted(set(inside) - {inside[n] for n in subset}))
        for subset in subsets
    ]
    kept = sample.without(dropped[0], "not in the largest consistent subset")
    found = weighted_sum(kept, inverse_variance_weights(kept.variances))
    return replace(found, ties=tuple(dropped[1:]))


def consistent_subsets(x: Array, variances: Array, significance: float) -> list[tuple[int, ...]]:
    """The largest subsets that pass the χ² test, the one with the least χ² first.

    The first is always the best there is. The others are all there are unless that would take
    more than MOST_ENUMERATED trials.
    """
    n = len(x)
    limits = np.array([-1.0] + [chi2_limit(dof, significance) for dof in range(1, n)])
    if n == 1 or chi_squared(x, variances) <= limits[-1]:
        return [tuple(range(n))]
    x = x - np.median(x)
    passing = [
        (_running_chi2(x, variances, o) <= limits).any(axis=0) for o in _orders(x, variances)
    ]
    sizes = np.flatnonzero(np.any(passing, axis=0)) + 1
    if not len(sizes):
        return []
    size = int(sizes[-1])
    if math.comb(n, size) <= MOST_ENUMERATED:
        batches = iter([np.array(list(combinations(range(n), size)))])
    else:
        batches = (order[:, :size] for order in _orders(x, variances))
    found = {
        tuple(sorted(subset.tolist()))
        for batch in batches
        for subset in batch[_running_chi2(x, variances, batch)[:, -1] <= limits[size - 1]]
    }
    scores = {s: float(f"{chi_squared(x[list(s)], variances[list(s)]):.9g}") for s in found}
    return sorted(found, key=lambda subset: (scores[subset], subset))


def _orders(x: Array, variances: Array) -> Iterator[Indices]:
    """The results ranked by their distance from a trial value, for every ranking there is.

    The best subset of any size consists of the results nearest to its own mean. The ranking
    changes only where two results are equally far away, so one trial between such crossings is
    enough, and the search takes n² steps instead of 2ⁿ.
    """
    u = np.sqrt(variances)
    i, j = np.triu_indices(len(x), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = [(x[i] * u[j] + sign * x[j] * u[i]) / (u[j] + sign * u[i]) for sign in (1, -1)]
    edges = np.unique(np.concatenate([*crossings, x]))
    edges = edges[(edges >= x.min()) & (edges <= x.max())]
    trials = (edges[1:] + edges[:-1]) / 2
    for start in range(0, len(trials), _BATCH):
        yield np.argsort(np.abs(x - trials[start : start + _BATCH, None]) / u, axis=1)


def _running_chi2(x: Array, variances: Array, orders: Indices) -> Array:
    """χ² of the first 1, 2, … results of each order."""
    weights, values = 1 / variances[orders], x[orders] - x[orders[:, :1]]
    moments = [np.cumsum(weights * values**power, axis=1) for power in (0, 1, 2)]
    return np.asarray(moments[2] - moments[1] ** 2 / moments[0])


METHOD = Consensus(
    50,
    "Largest consistent subset",
    "The weighted mean of the most results that pass the χ² test.",
    _estimate,
    lambda _: (
        "The reference is the largest subset that passes the χ² test",
        INVERSE_VARIANCE,
        *WEIGHTED_SUM,
    ),
    remark="The uncertainty of the reference value does not allow for the choice of the subset.",
)
