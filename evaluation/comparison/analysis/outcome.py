"""What a comparison gives. Numbers are in SI, and every U is for k = 2."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import combinations

from evaluation.base.direction import Direction
from evaluation.base.findings import Finding, sentences
from evaluation.comparison.consensus.catalog import CONSENSUS
from evaluation.comparison.consensus.estimators import Array, Consistency
from evaluation.comparison.consensus.method import Consensus
from evaluation.comparison.inputs.model import Comparison, NominalPoint

K = 2.0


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


@dataclass(frozen=True, slots=True)
class Drift:
    """A straight line through the checks. The slope is per second."""

    slope: float
    u: float
    p_value: float
    middle: datetime
    significant: bool
    corrected: bool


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
        comparison = self.comparison
        return "pressure" if comparison.settings.predict_reading else comparison.dimension
