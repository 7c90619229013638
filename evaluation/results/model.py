"""What an evaluation gives: per gauge and point, a value with its uncertainty budget. All SI."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from evaluation.base.direction import Direction
from evaluation.base.findings import Finding, as_finding, behind, sentences
from evaluation.results.workings import Figure, Workings


@dataclass(frozen=True, slots=True)
class BudgetLine:
    name: str
    value: float
    unit: str
    u: float
    distribution: str
    sensitivity: float
    contribution: float
    """``|sensitivity| · u``, in the unit of the result."""
    dof: float | None
    """None is infinite."""
    kind: str = ""
    """``standard``: an error of a standard's calibration, the same until it is calibrated again.
    ``own``: the laboratory's own line. ``instability``, ``resolution``, ``reading``, ``meter``,
    ``drag drift`` and ``assumed`` (for a missing reading) are an instrument's, and ``trim`` is a
    balance's. Any other line has none."""
    of: str = ""
    """The standard, instrument or meter that a line of one of those kinds belongs to."""


@dataclass(frozen=True, slots=True)
class MonteCarloCheck:
    """The same model propagated by drawing, after JCGM 101."""

    value: float
    u: float
    low: float
    high: float
    agrees: bool


@dataclass(frozen=True, slots=True)
class Point:
    nominal: float
    direction: Direction | None
    value: float
    u: float
    k: float
    U: float
    """Before any floor."""
    dof: float | None
    budget: tuple[BudgetLine, ...]
    reference: float | None = None
    """The standard's mean pressure at the gauge."""
    indication: float | None = None
    """The gauge's mean reading, less its zero."""
    details: Mapping[str, float] = field(default_factory=dict)
    """``hysteresis``, ``repeatability``, ``reproducibility``, ``zero_deviation``, ``error_span``,
    ``rotation_difference``, ``fit_residual``, and ``U_floor`` and ``error_span_floor`` where the
    guide states a least U and a least error span. All are in the result's unit. A transmitter's
    ``nominal_slope`` is in that unit for each pascal."""
    steps: tuple[int, ...] = ()
    """The protocol steps that were averaged."""
    flags: tuple[str, ...] = ()
    """Sentences for the metrologist, such as a suspected outlier."""
    monte_carlo: MonteCarloCheck | None = None
    truth: float | None = None
    """A simulated run's hidden value, attached after evaluation."""
    findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    """The ``flags`` as data, one for one."""

    def __post_init__(self) -> None:
        if self.flags or self.findings:
            object.__setattr__(self, "findings", behind(self.flags, self.findings))

    def with_findings(self, findings: Iterable[Finding | str]) -> "Point":
        """With these in the place of its ``flags``."""
        found = tuple(map(as_finding, findings))
        return replace(self, flags=sentences(found), findings=found)


@dataclass(frozen=True, slots=True)
class Parameter:
    """A result for the gauge as a whole, such as a fitted ``A0``."""

    name: str
    unit: str
    value: float
    u: float
    U: float
    correlations: Mapping[str, float] = field(default_factory=dict)
    """With the other parameters of its fit, by their names."""


@dataclass(frozen=True, slots=True)
class GaugeResult:
    name: str
    quantity: str
    """``ratio``, ``deviation``, ``relative error``, ``effective area``,
    ``accommodation coefficient``, or another of docs/metrologist/methods.md."""
    unit: str
    """In SI, such as ``1``, ``Pa``, ``m²``, ``A`` or ``V/V``."""
    points: tuple[Point, ...]
    parameters: tuple[Parameter, ...] = ()
    full_scale: float | None = None
    range_start: float = 0.0
    span: float | None = None
    """Of its range, if it has a full scale: what floors and tolerances are shares of."""
    remarks: tuple[str, ...] = ()
    """The warnings that belong on this gauge's certificate. None names another gauge."""
    workings: Workings | None = None
    findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    """The ``remarks`` as data, one for one."""
    own_unit: str | None = None
    """In which people are shown its pressures, where its job gave it one."""

    def __post_init__(self) -> None:
        if self.remarks or self.findings:
            object.__setattr__(self, "findings", behind(self.remarks, self.findings))

    def with_workings(
        self, equations: Iterable[str], constants: Iterable[Figure], columns: Iterable[Figure]
    ) -> "GaugeResult":
        """With these after its own."""
        more = (self.workings or Workings()).extended(equations, constants, columns)
        return replace(self, workings=more)

    def with_findings(self, findings: Iterable[Finding | str]) -> "GaugeResult":
        """With these in the place of its ``remarks``."""
        found = tuple(map(as_finding, findings))
        return replace(self, remarks=sentences(found), findings=found)


@dataclass(frozen=True, slots=True)
class Evaluation:
    method: str
    gauges: tuple[GaugeResult, ...]
    warnings: tuple[str, ...] = ()
    exclusions: tuple[str, ...] = ()
    """What was left out, by whom and why."""
    partial: bool = False
    simulated: bool = False
    departures: tuple[str, ...] = ()
    """How the run differed from its protocol: a skipped step, a dropped gauge."""
    revised: tuple[str, ...] = ()
    """Those of the warnings that say where an older run's results differ from its release's."""
    findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    """The ``warnings`` as data, one for one."""
    exclusion_findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    departure_findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    as_found: tuple[GaugeResult, ...] = ()
    """Before the adjustment, in a run that has one. ``gauges`` are then as left."""

    def __post_init__(self) -> None:
        for name, said in (
            ("findings", self.warnings),
            ("exclusion_findings", self.exclusions),
            ("departure_findings", self.departures),
        ):
            object.__setattr__(self, name, behind(said, getattr(self, name)))

    def with_findings(self, findings: Iterable[Finding | str]) -> "Evaluation":
        """With these in the place of its ``warnings``."""
        found = tuple(map(as_finding, findings))
        return replace(self, warnings=sentences(found), findings=found)
