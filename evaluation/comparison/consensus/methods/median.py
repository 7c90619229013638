"""Procedure B of M. G. Cox, Metrologia 39 (2002) 589: the mean of the medians of many draws."""

import numpy as np

from evaluation.comparison.consensus.estimators import Array, is_correlated
from evaluation.comparison.consensus.method import Consensus, Estimate, Sample

_BLOCK = 250_000
"""Draws that are copied at a time. All of them are held only once."""


def _estimate(sample: Sample) -> Estimate:
    ranked, trials = sample.ranked, sample.options.trials
    x, covariance = sample.x[ranked], sample.covariance[np.ix_(ranked, ranked)]
    generator = np.random.default_rng(sample.options.seed)
    u, centre = np.sqrt(covariance.diagonal()), float(np.median(x))
    inside, mixing = np.isin(ranked, sample.inside), _mixing(covariance)
    draws, medians = generator.standard_normal((len(x), trials)), np.empty(trials)
    width = _BLOCK // len(x)
    for start in range(0, trials, width):
        block = draws[:, start : start + width]
        if mixing is not None:
            block[:] = mixing @ block
        block *= u[:, None]
        block += (x - centre)[:, None]
        by_trial = np.ascontiguousarray(block[inside].T)
        by_trial.sort()
        count = by_trial.shape[1]
        medians[start : start + width] = by_trial[:, [(count - 1) // 2, count // 2]].mean(axis=1)
        sample.progress(0.2 + 0.4 * start / trials)
    moved = sample.instability * generator.standard_normal(trials) if sample.instability else 0.0
    variances, intervals = np.empty(len(x)), []
    for done, n in enumerate(np.argsort(ranked)):
        d = draws[n] - medians
        variances[done] = d.var(ddof=1)
        intervals.append(_shortest_interval(d + moved))
        sample.progress(0.6 + 0.4 * done / len(x))
    # d_i − d_j is x_i − x_j, whose variance is known, so no pair needs to be drawn.
    beyond = (variances - sample.covariance.diagonal()) / 2
    differences = sample.covariance + beyond + beyond[:, None]
    value, spread = centre + float(medians.mean()), float(medians.std(ddof=1))
    return Estimate(sample, value, spread, differences, intervals=intervals)


def _mixing(covariance: Array) -> Array | None:
    """What gives independent draws the results' correlation."""
    if not is_correlated(covariance):
        return None
    u = np.sqrt(covariance.diagonal())
    u = np.where(u > 0, u, 1.0)
    roots, axes = np.linalg.eigh(covariance / np.outer(u, u))
    return np.asarray((axes * np.sqrt(np.where(roots > 1e-12, roots, 0))) @ axes.T)


def _shortest_interval(draws: Array) -> tuple[float, float]:
    draws.sort()
    inside = round(0.95 * len(draws))
    start = int(np.argmin(draws[inside:] - draws[:-inside]))
    return float(draws[start]), float(draws[start + inside])


METHOD = Consensus(
    40,
    "Median",
    "By Monte Carlo, which takes some seconds.",
    _estimate,
    lambda _: (
        "In each trial the x_i are drawn from normal distributions, and m is their median",
        "x_ref = the mean of m,   u(x_ref) = the standard deviation of m",
        "u(d_i) = the standard deviation of the drawn x_i − m",
    ),
    ("trials", "seed"),
    "The median is drawn {0.trials} times at each point, with the seed {0.seed}.",
)
