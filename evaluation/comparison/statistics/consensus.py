"""Estimators of a reference value, and the test of consistency.

The weighted mean, its test and the median follow M. G. Cox, Metrologia 39 (2002) 589. The
random-effects estimators are those of DerSimonian and Laird (1986) and Paule and Mandel (1982).
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from evaluation.comparison.outcome import Array, Consistency


@dataclass(frozen=True, slots=True)
class LeastSquares:
    estimates: Array
    covariance: Array
    chi2: float
    gain: Array
    """``estimates = gain @ x``."""


def generalised_least_squares(design: Array, x: Array, covariance: Array) -> LeastSquares:
    """Fit ``x = design @ estimates``. Raises LinAlgError if the covariance has no inverse."""
    u = np.sqrt(covariance.diagonal())
    lower = np.linalg.cholesky(covariance / np.outer(u, u))
    if lower.diagonal().min() < 1e-6:
        raise np.linalg.LinAlgError("fully correlated results")
    whiten = np.linalg.inv(lower) / u
    white = whiten @ design
    spread = np.linalg.inv(white.T @ white)
    gain = spread @ white.T @ whiten
    residuals = whiten @ (x - design @ (gain @ x))
    return LeastSquares(gain @ x, np.asarray(spread), float(residuals @ residuals), gain)


def gls_mean(x: Array, covariance: Array) -> LeastSquares:
    return generalised_least_squares(np.ones((len(x), 1)), x, covariance)


def inverse_variance_weights(variances: Array) -> Array:
    return np.asarray(1 / variances / np.sum(1 / variances))


def group_weights(groups: Sequence[str]) -> Array:
    """Every source of traceability counts once, and its laboratories share that weight."""
    sizes = Counter(groups)
    return np.array([1 / (len(sizes) * sizes[group]) for group in groups])


def chi_squared(x: Array, variances: Array) -> float:
    return float(np.sum((x - inverse_variance_weights(variances) @ x) ** 2 / variances))


def chi2_limit(dof: int, significance: float) -> float:
    from scipy.special import chdtri

    return float(chdtri(dof, significance))


def consistency(x: Array, covariance: Array, significance: float) -> Consistency | None:
    """With the whole covariance, unless results are so fully correlated that it has no inverse."""
    from scipy.special import chdtrc

    dof = len(x) - 1
    if not dof:
        return None
    chi2 = chi_squared(x, covariance.diagonal())
    if is_correlated(covariance):
        with suppress(np.linalg.LinAlgError):
            chi2 = gls_mean(x, covariance).chi2
    return Consistency(chi2, dof, chi2_limit(dof, significance), float(chdtrc(dof, chi2)))


def is_correlated(covariance: Array) -> bool:
    return bool(np.count_nonzero(covariance) > len(covariance))


def dersimonian_laird(x: Array, variances: Array) -> float:
    """τ², the variance between laboratories that their uncertainties do not explain."""
    excess = chi_squared(x, variances) - (len(x) - 1)
    if excess <= 0 or len(x) < 2:
        return 0.0
    weights = 1 / variances
    # Σw − Σw²/Σw, without the cancellation that one dominant weight would cause.
    return float(excess * weights.sum() / (2 * weights[1:] @ np.cumsum(weights)[:-1]))


def mandel_paule(x: Array, variances: Array) -> float:
    """The τ² that brings χ² down to its degrees of freedom."""
    from scipy.optimize import brentq

    if len(x) < 2 or chi_squared(x, variances) <= len(x) - 1:
        return 0.0
    most = 2 * float(np.var(x, ddof=1))

    def excess(share: float) -> float:
        return chi_squared(x, variances + share * most) - (len(x) - 1)

    return most * float(brentq(excess, 0, 1, xtol=1e-30, rtol=1e-13, maxiter=1000))


@dataclass(frozen=True, slots=True)
class Median:
    value: float
    u: float
    differences: Array
    """The covariance of every result's difference from the median."""
    intervals: list[tuple[float, float]]


def median(
    x: Array, covariance: Array, inside: Array, instability: float, trials: int, seed: int
) -> Median:
    """Cox's procedure B: the mean of the medians of ``trials`` draws of the results ``inside``."""
    generator = np.random.default_rng(seed)
    u, centre = np.sqrt(covariance.diagonal()), float(np.median(x))
    draws = generator.standard_normal((len(x), trials))
    if is_correlated(covariance):
        roots, axes = np.linalg.eigh(covariance / np.outer(u, u))
        draws = (axes * np.sqrt(np.where(roots > 1e-12, roots, 0))) @ axes.T @ draws
    draws *= u[:, None]
    draws += (x - centre)[:, None]
    medians = np.median(draws[inside.astype(bool)], axis=0, overwrite_input=True)
    draws -= medians
    differences = _covariance(draws)
    if instability:
        draws += instability * generator.standard_normal(trials)
    intervals = [_shortest_interval(row) for row in draws]
    return Median(
        centre + float(medians.mean()), float(medians.std(ddof=1)), differences, intervals
    )


def _covariance(draws: Array) -> Array:
    """Not np.cov: on a busy machine the threads of BLAS take ten times as long for this shape."""
    centred = draws - draws.mean(axis=1, keepdims=True)
    return np.asarray(np.einsum("ik,jk->ij", centred, centred) / (draws.shape[1] - 1))


def _shortest_interval(draws: Array) -> tuple[float, float]:
    ordered, inside = np.sort(draws), round(0.95 * len(draws))
    start = int(np.argmin(ordered[inside:] - ordered[:-inside]))
    return float(ordered[start]), float(ordered[start + inside])
