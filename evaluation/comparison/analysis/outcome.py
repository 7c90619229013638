"""What a comparison gives. Numbers are in SI, and U is for k = 2.

Only in a proficiency test does a laboratory's own k count.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import combinations
from typing import Literal

from evaluation.base.direction import Direction
from evaluation.base.findings import Finding, sentences
from evaluation.comparison.consensus.catalog import CONSENSUS
from evaluation.comparison.consensus.estimators import Array, Consistency
from evaluation.comparison.consensus.method import Consensus, Options
from evaluation.comparison.inputs.model import Comparison, NominalPoint

K = 2.0
Signal = Literal["acceptable", "warning", "action"]


def signal(score: float) -> Signal:
    """Of z, z′ or ζ as it is printed, so that a 2.00 is never a warning."""
    size = round(abs(score), 2)
    return "acceptable" if size <= 2 else "warning" if size < 3 else "action"


@dataclass(frozen=True, slots=True)
class AtPoint:
    nominal: float | None
    direction: Direction | None

    @property
    def point(self) -> NominalPoint:
        return NominalPoint(self.nominal, self.direction)


@dataclass(frozen=True, slots=True)
class Difference(AtPoint):
    lab: str
    d: float
    U: float

    @property
    def En(self) -> float | None:
        """Signed. None where d has no uncertainty, as for the only laboratory in a reference."""
        return self.d / self.U if self.U else None

    @property
    def equivalent(self) -> bool:
        return abs(self.d) <= self.U


@dataclass(frozen=True, slots=True)
class Equivalence(Difference):
    """A laboratory's result, and its difference from the reference value."""

    value: float
    u: float
    in_reference: bool
    interval: tuple[float, float] | None = None
    """For the median: the shortest 95 % interval of d."""
    z: float | None = None
    z_prime: float | None = None
    zeta: float | None = None
    k: float = K
    """The coverage factor of ``u`` within U."""
    stated: bool = True
    """False for a participant that gave no uncertainty. Then ``u`` and ``U`` are 0."""

    @property
    def equivalent(self) -> bool:
        return not self.stated or abs(self.d) <= self.U


@dataclass(frozen=True, slots=True)
class Pair(Difference):
    """``lab`` minus ``other``."""

    other: str


@dataclass(frozen=True, slots=True)
class Reference(AtPoint):
    value: float
    u: float
    u_with_instability: float
    """Larger than u only where the instability applies to the differences."""
    consistency: Consistency | None
    tau: float | None
    scale: float
    """The factor by which everything at this point was scaled to the nominal pressure."""
    excluded: Mapping[str, str]
    """The laboratories that have a result but no part in the value, with the reason."""
    ties: tuple[tuple[str, ...], ...] = ()
    """Other consistent subsets of the same size, by the laboratories that they leave out."""
    with_instability: Consistency | None = None
    """The test with the instability added to each result, where it is not part of them."""
    sigma_pt: float | None = None
    spread: float | None = None
    """The robust standard deviation s*."""

    @property
    def decisive(self) -> Consistency | None:
        """The test that counts all that U counts."""
        return self.with_instability or self.consistency

    @property
    def needs_z_prime(self) -> bool:
        return bool(self.sigma_pt and self.u_with_instability > 0.3 * self.sigma_pt)

    @property
    def score_unit(self) -> float | None:
        """The d at which the score that counts is 1."""
        return self.sigma_pt and math.hypot(
            self.sigma_pt, self.u_with_instability * self.needs_z_prime
        )

    def score(self, entry: "Equivalence") -> float | None:
        """The one of z and z′ that counts here."""
        return entry.z_prime if self.needs_z_prime else entry.z


@dataclass(frozen=True, slots=True)
class Measured(AtPoint):
    """One laboratory's value for one gauge: in one cycle, or the mean of its cycles."""

    lab: str
    gauge: str
    cycle: str | None
    value: float
    u: float
    budget: Mapping[str, float]
    auxiliary: bool
    """Whether the gauge only serves to normalise another."""


@dataclass(frozen=True, slots=True)
class Repeat:
    lab: str
    cycle: str
    date: datetime | None
    value: float
    u: float | None = None
    """What it is weighted by: the part that the other repeats do not share, if that is known."""


@dataclass(frozen=True, slots=True)
class Drift:
    """A straight line through the checks. The slope is per second."""

    slope: float
    u: float
    p_value: float
    middle: datetime
    significant: bool
    corrected: bool
    level: float
    """The line's value at ``middle``, which is the mean of the values."""
    u_level: float
    dof: int
    chi2: float | None
    """Of a weighted fit."""


@dataclass(frozen=True, slots=True)
class Stability(AtPoint):
    gauge: str
    repeats: tuple[Repeat, ...]
    drift: Drift | None
    u: float | None
    relative: bool


@dataclass(frozen=True, slots=True)
class Shift(AtPoint):
    """What is added to d to refer it to the other comparison's reference value."""

    labs: tuple[str, ...]
    own: float
    other: float
    u: float

    @property
    def shift(self) -> float:
        return self.other - self.own


@dataclass(frozen=True, slots=True)
class NotCompared(AtPoint):
    labs: tuple[str, ...]
    reason: str


@dataclass(frozen=True, slots=True)
class PairMatrix(AtPoint):
    """``d[i, j]`` is laboratory i minus laboratory j."""

    labs: tuple[str, ...]
    values: Array
    U: Array

    @property
    def d(self) -> Array:
        return self.values[:, None] - self.values

    def pairs(self) -> Iterator[Pair]:
        d, expanded = self.d.tolist(), self.U.tolist()
        for (i, lab), (j, other) in combinations(enumerate(self.labs), 2):
            yield Pair(self.nominal, self.direction, lab, d[i][j], expanded[i][j], other)


@dataclass(frozen=True)
class Outcome:
    comparison: Comparison = field(repr=False)
    method: str
    reference_lab: str | None
    reference: tuple[Reference, ...]
    equivalence: tuple[Equivalence, ...]
    matrices: tuple[PairMatrix, ...] = field(repr=False, compare=False)
    linked: tuple[Equivalence, ...]
    shifts: tuple[Shift, ...]
    not_compared: tuple[NotCompared, ...]
    stability: tuple[Stability, ...]
    cycles: tuple[Measured, ...]
    gauges: tuple[Measured, ...]
    remarks: tuple[str | Finding, ...]
    """How it was evaluated, and what to beware of."""
    options: Options
    scored: bool
    """Whether it is a proficiency test."""

    @property
    def notes(self) -> tuple[str, ...]:
        return sentences(self.remarks)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of the notes that warn."""
        return tuple(each for each in self.remarks if isinstance(each, Finding))

    @property
    def consensus(self) -> Consensus:
        return CONSENSUS[self.method]

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """Each pair of laboratories once at each point."""
        return tuple(pair for matrix in self.matrices for pair in matrix.pairs())

    @property
    def dimension(self) -> str | None:
        """Of the reference values and differences, as named in ``units.SI_UNITS``."""
        return self.comparison.compared_dimension
