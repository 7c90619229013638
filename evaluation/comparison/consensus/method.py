"""What a way of forming a reference value is given, what it gives, and what it says of itself."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from evaluation.base.findings import FindingKind
from evaluation.comparison.consensus.estimators import Array, Consistency, consistency


class NoReference(Exception):
    """The point has no reference value, for the reason given."""


@dataclass(frozen=True, slots=True)
class Options:
    """Those that the method does not name are left as they are here."""

    significance: float
    laboratory: str | None = None
    birge: bool = False
    trials: int = 0
    seed: int = 0
    simplifications: Sequence[str] = ()


@dataclass(frozen=True)
class Sample:
    """The laboratories' results at one point."""

    labs: Sequence[str]
    groups: Sequence[str]
    x: Array
    covariance: Array
    excluded: Mapping[str, str]
    """Who has no part in the reference value, and why."""
    options: Options
    instability: float
    """Only for intervals of d. The caller adds it to the rest."""
    progress: Callable[[float], None] = lambda _: None
    """For a slow method to call with the share of this point that is done."""

    @cached_property
    def ranked(self) -> list[int]:
        """By value, so that neither names nor the order of rows can decide a tie or a draw."""
        return [int(n) for n in np.lexsort((self.covariance.diagonal(), self.x))]

    @cached_property
    def inside(self) -> list[int]:
        if found := [n for n in self.ranked if self.labs[n] not in self.excluded]:
            return found
        raise NoReference("no laboratory in the reference has a result")

    @property
    def values(self) -> Array:
        """Of those inside, as are ``block`` and ``variances``."""
        return self.x[self.inside]

    @property
    def block(self) -> Array:
        return self.covariance[np.ix_(self.inside, self.inside)]

    @property
    def variances(self) -> Array:
        return self.covariance.diagonal()[self.inside]

    @cached_property
    def test(self) -> Consistency | None:
        return consistency(self.values, self.block, self.options.significance)

    def without(self, labs: Iterable[str], reason: str) -> Self:
        return replace(self, excluded={**self.excluded, **dict.fromkeys(labs, reason)})


@dataclass(frozen=True, slots=True)
class Estimate:
    sample: Sample
    """With those left out that the method itself drops."""
    value: float
    u: float
    differences: Array
    """The covariance of the laboratories' d."""
    tau: float | None = None
    ties: tuple[tuple[str, ...], ...] = ()
    intervals: list[tuple[float, float]] = field(default_factory=list)
    spread: float | None = None
    """A robust standard deviation of the results."""
    cautions: tuple[FindingKind, ...] = ()
    """Each is told once, with the ``points`` where it holds."""


@dataclass(frozen=True, slots=True)
class Consensus:
    """A way of forming a reference value. The rest asks this, and never tests its name."""

    rank: int
    """Its place in a list of methods."""
    title: str
    about: str
    estimate: Callable[[Sample], Estimate]
    formulas: Callable[[Options], Sequence[str]]
    """Of x_ref, its u, and u(d_i), for the report."""
    options: tuple[str, ...] = ()
    """The keys of ``[reference]`` and the simplifications that only some methods follow."""
    remark: str = ""
    """For the report. It may name the options, as in ``{0.seed}``."""
    robust: bool = False
    """It needs no uncertainties, takes each result as independent of the value, and gives a
    ``spread``. Its outcome is a proficiency test."""

    @property
    def takes_laboratory(self) -> bool:
        """Whether one laboratory alone gives the value."""
        return "laboratory" in self.options
