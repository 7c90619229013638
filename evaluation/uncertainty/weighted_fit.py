"""Generalised least squares through points that scatter, and that also share errors.

The covariance is ``V = s²·D + Σ c·cᵀ``: D gives the shape of the scatter, each c is what one
standard uncertainty of a shared error does to the points, and s is found from the data.
"""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]


class WeightedFit:
    """``repeats`` are the values at each point, whose scatter is proportional to ``shape``."""

    def __init__(
        self,
        columns: Sequence[Sequence[float]],
        repeats: Sequence[Sequence[float]],
        shape: Sequence[float],
        shared: Matrix,
    ) -> None:
        counts, sizes = np.array([len(each) for each in repeats]), np.array(shape, dtype=float)
        self._means = np.array([fmean(each) for each in repeats])
        self._scale = np.sqrt(counts) / sizes
        self._shared = shared * self._scale[:, None]
        self._columns = np.array(columns, dtype=float).T * self._scale[:, None]
        within = sum(
            sum((value - mean) ** 2 for value in each) / size**2
            for each, mean, size in zip(repeats, self._means, sizes, strict=True)
        )
        self.dof = int(counts.sum()) - len(columns)
        _, directions, variances = self._split(self._columns)
        squares = (directions.T @ (self._means * self._scale)) ** 2
        self._variance = _scatter(float(within), squares, variances, self.dof)
        # The restricted likelihood, which is the same whatever the shape is multiplied by.
        normal = self._columns / np.linalg.norm(np.array(columns, dtype=float), axis=1)
        self.misfit = float(
            2 * counts @ np.log(sizes)
            + np.linalg.slogdet(normal.T @ normal)[1]
            + self.dof * math.log((within + squares.sum()) or 1e-300)
        )
        """Of two shapes, the one with the smaller misfit is the likelier."""

    def solution(self, columns: int | None = None) -> tuple[Matrix, Matrix]:
        """With so many of the first columns: each coefficient's weights for the points' means,
        and the coefficients' covariance from the scatter alone."""
        plain, directions, variances = self._split(self._columns[:, :columns])
        total = variances + self._variance
        seen = total > 1e-12 * float((self._shared**2).sum())
        told = (directions[:, seen] / total[seen]) @ directions[:, seen].T
        weights = plain - plain @ self._shared @ (self._shared.T @ told)
        return weights * self._scale, self._variance * weights @ weights.T

    def _split(self, columns: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        """The ordinary solution; and the residuals' directions with the shared errors' variance."""
        lengths = np.linalg.norm(columns, axis=0)
        basis, _ = np.linalg.qr(columns / lengths, mode="complete")
        residual = basis[:, columns.shape[1] :]
        seen = residual.T @ self._shared
        variances, turned = np.linalg.eigh(seen @ seen.T)
        plain = np.linalg.pinv(columns / lengths) / lengths[:, None]
        return plain, residual @ turned, np.maximum(variances, 0.0)


def _scatter(within: float, squares: Matrix, variances: Matrix, dof: int) -> float:
    """The s² for which chi-squared equals its degrees of freedom (Paule and Mandel's rule)."""
    low, high = 0.0, (within + float(squares.sum())) / dof
    for _ in range(50 if high else 0):
        middle = (low + high) / 2
        too_small = within / middle + (squares / (middle + variances)).sum() > dof
        low, high = (middle, high) if too_small else (low, middle)
    return high
