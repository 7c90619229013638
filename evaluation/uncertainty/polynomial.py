"""A polynomial through points of equal weight, whose scatter is all that is known of them."""

from collections.abc import Sequence

import numpy as np


class Polynomial:
    """In ``z = x / scale``, by QR. It takes more different x than it has coefficients."""

    def __init__(self, x: Sequence[float], y: Sequence[float], degree: int, scale: float) -> None:
        self.scale, self.dof = scale, len(x) - degree - 1
        q, self._r = np.linalg.qr(np.vander(np.array(x) / scale, degree + 1, increasing=True))
        self.coefficients: list[float] = np.linalg.solve(self._r, q.T @ np.array(y)).tolist()
        self.residuals = [value - self(at) for at, value in zip(x, y, strict=True)]
        self.s: float = (sum(r**2 for r in self.residuals) / self.dof) ** 0.5 if self.dof else 0.0

    def __call__(self, x: float) -> float:
        return sum(a * (x / self.scale) ** n for n, a in enumerate(self.coefficients))

    def u(self, x: float) -> float:
        """Of the curve at x, with the covariances of its coefficients."""
        row = (x / self.scale) ** np.arange(len(self.coefficients))
        return self.s * float(np.linalg.norm(np.linalg.solve(self._r.T, row)))

    @property
    def u_of_last(self) -> float:
        """Of the coefficient of the highest power."""
        return self.s / abs(float(self._r[-1, -1]))
