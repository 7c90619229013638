"""Least squares and the χ² test of consistency (M. G. Cox, Metrologia 39 (2002) 589)."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Consistency:
    """The χ² test of the results in the reference, about their weighted mean."""

    chi2: float
    dof: int
    limit: float
    p_value: float

    @property
    def passed(self) -> bool:
        return self.chi2 <= self.limit

    @property
    def birge(self) -> float:
        return float((self.chi2 / self.dof) ** 0.5)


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


def chi_squared(x: Array, variances: Array) -> float:
    return float(np.sum((x - inverse_variance_weights(variances) @ x) ** 2 / variances))


def chi2_limit(dof: int, significance: float) -> float:
    from scipy.special import chdtri

    return float(chdtri(dof, significance))


def consistency(x: Array, covariance: Array, significance: float) -> Consistency | None:
    """With the whole covariance, unless results are so fully correlated that it has no inverse."""
    from scipy.special import chdtrc

    dof = len(x) - 1
    if not dof or not covariance.diagonal().all():
        return None
    chi2 = chi_squared(x, covariance.diagonal())
    if is_correlated(covariance):
        with suppress(np.linalg.LinAlgError):
            chi2 = gls_mean(x, covariance).chi2
    return Consistency(chi2, dof, chi2_limit(dof, significance), float(chdtrc(dof, chi2)))


def is_correlated(covariance: Array) -> bool:
    return bool(np.count_nonzero(covariance) > np.count_nonzero(covariance.diagonal()))
