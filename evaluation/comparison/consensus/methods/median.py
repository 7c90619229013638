"""Procedure B of M. G. Cox, Metrologia 39 (2002) 589: the mean of the medians of many draws."""

import numpy as np

from evaluation.comparison.consensus.estimators import (
    Array,
    is_correlated,
)
from evaluation.comparison.consensus.method import Consensus, Estimate, Sample


def _estimate(sample: Sample) -> Estimate:
    ranked, trials = sample.ranked, sample.options.trials
    x, covariance = sample.x[ranked], sample.covariance[np.ix_(ranked, ranked)]
    generator = np.random.default_rng(sample.options.seed)
    u, centre = np.sqrt(covariance.diagonal()), float(np.median(x))
    draws = generator.standard_normal((len(x), trials))
    if is_correlated(covariance):
        roots, axes = np.linalg.eigh(covariance / np.outer(u, u))
        draws = (axes * np.sqrt(np.where(roots > 1e-12, roots, 0))) @ axes.T @ draws
    draws *= u[:, None]
    draws += (x - centre)[:, None]
    medians = np.median(draws[np.isin(ranked, sample.inside)], axis=0, overwrite_input=True)
    draws -= medians
    back = np.argsort(ranked)
    differences = _covariance(draws)[np.ix_(back, back)]
    if sample.instability:
        draws += sample.instability * generator.standard_normal(trials)
    value, spread = centre + float(medians.mean()), float(medians.std(ddof=1))
    intervals = [_shortest_interval(draws[n]) for n in back]
    return Estimate(sample, value, spread, differences, intervals=intervals)


def _covariance(draws: Array) -> Array:
    """Not np.cov: on a busy machine the threads of BLAS take ten times as long for this shape."""
    centred = draws - draws.mean(axis=1, keepdims=True)
    return np.asarray(np.einsum("ik,jk->ij", centred, centred) / (draws.shape[1] - 1))


def _shortest_interval(draws: Array) -> tuple[float, float]:
    ordered, inside = np.sort(draws), round(0.95 * len(draws))
    start = int(np.argmin(ordered[inside:] - ordered[:-inside]))
    return float(ordered[start]), float(ordered[start + inside])


METHOD = Consensus(
    40,
    "Median",
    "By Monte Carlo, which takes some seconds.",
    _estimate,
    ("trials", "seed"),
    "The median is drawn {0.trials} times at each point, with the seed {0.seed}.",
)
