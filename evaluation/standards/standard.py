"""What every kind of standard states about itself. The rest of the program asks only this."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import ValidationInfo, model_validator

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.schema import Fraction, Pressure, Schema
from evaluation.base.units import format_pressure
from evaluation.physics import T23, Number
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import PRESSURE, Assembly, Labels, Valve
from evaluation.setup.declared import SHARE, Declared
from evaluation.setup.needs import check_assembly, check_gauge, need_name
from evaluation.setup.readings import Load, ReadingSet
from evaluation.setup.traceability import Traceability
from evaluation.standards.certified import Certified, Shift
from evaluation.standards.from_dcc import completed, ratio_from
from evaluation.standards.loads import plan_load
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable

DRIFT_PER_YEAR = ("Drift per year", "Added for each year since it was calibrated.")

PUMPING_DWELLS = 3
"""How long an expansion system is pumped between two points."""

NO_STANDARD = FindingKind("unknown-standard", "the bench has no standard {standard!r}")


class Way(StrEnum):
    """How a standard's pressure comes about. The sequencer has a module for each."""

    SETTER = "setter"
    """A controller, a dosing valve or the operator sets it, and the standard measures it."""
    LOAD = "load"
    EXPANSION = "expansion"
    FLOW = "flow"
    PAIR = "pair"
    """Two balances are nulled at a line pressure, and one is then loaded further."""


class Pair(NamedTuple):
    """The balances on the two sides of a difference of pressure."""

    high: str
    low: str
    line_pressure: float


class Stage(Schema):
    """One stage of an expansion."""

    ratio: Annotated[Declared[Fraction, Fraction], SHARE]
    """Start volume over start volume plus all that it expands into."""
    inlet: Valve
    """The valve through which the start volume is filled."""
    valve: Valve
    """The valve from the start volume to the vessel."""
    dcc: str | None = None
    """A DCC of the protocol ``expansion-ratio``. It gives ``ratio`` and ``certificate``."""
    certificate: str = ""
    """The number of the ratio's certificate."""

    @model_validator(mode="before")
    @classmethod
    def _from_dcc(cls, table: Any, info: ValidationInfo) -> Any:
        return completed(table, info, ratio_from)


class PassedOver(NamedTuple):
    """Keys of a bench that release 1.0.0 took as having these values."""

    cause: str
    table: str
    name: str
    keys: Mapping[str, object]


class Standard(Traceability, Assembly):
    """A kind gives its ``kind``, ``title``, keys and ``pressure``, and overrides what differs."""

    title: ClassVar[str]
    way: ClassVar[Way] = Way.SETTER
    boundless: ClassVar[bool] = True
    """Only ``up_to`` keeps a point from it. One that overrides ``check_reach`` is not."""
    takes_zero: ClassVar[bool] = False
    """Its reference instrument's zero is subtracted, so a point without one is remarked on."""
    needs_zero: ClassVar[bool] = False
    """It gives no pressure until its own indicators have been read at zero."""
    least_samples: ClassVar[int] = 1
    """Of its instruments in a set. A rate takes several, by wire."""
    only_method: ClassVar[str] = ""
    """The one method that can evaluate its points, if the others cannot."""
    labels: ClassVar[Labels] = {
        "description": ("Description", "As the certificate of a calibration names it."),
        "correct_drift": ("Correct for drift", "From its certificates in the laboratory's record."),
        "up_to": ("Used up to", "A point goes to the first of the standards that reaches it."),
    }

    if TYPE_CHECKING:
        kind: str
    up_to: Pressure | None = None
    """The highest pressure for which it is used."""
    correct_drift: bool = False
    """Its figures are carried on to the day of the run, from its registered certificates."""

    @model_validator(mode="after")
    def _has_a_history(self) -> Self:
        if self.correct_drift and not self.registered:
            raise InputError(
                "correct_drift needs the certificates that the laboratory's record holds",
                remedy="Add registered, with the standard's name there",
            )
        return self

    # Its model.

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        """From the scene's inputs: the pressure, and the height at which it holds."""
        raise NotImplementedError

    def aged(self, years: float) -> Self:
        """As it is so long after its calibration."""
        return self

    def cautions(
        self, setup: Apparatus, name: str, scenes: Sequence[Scene], sets: Sequence[ReadingSet]
    ) -> Iterator[Finding]:
        """``scenes`` are those of the points that it measured, and ``sets`` all of the run."""
        yield from ()

    def on_certificate(self, name: str) -> str:
        """What a certificate calls it."""
        return self.description or name

    def words(self) -> Iterator[str]:
        """Whole sentences with which a certificate says how its pressure p came about."""
        yield from ()

    # From one certificate to the next.

    def certified(self, like: Self | None = None) -> Mapping[str, Certified]:
        """Its figures that may drift. Those that it has at the places of ``like``, if given."""
        return {}

    def with_certified(self, figures: Mapping[str, Certified]) -> Self:
        return self

    def shifted(self, shifts: Sequence[Shift]) -> Self | None:
        """After its own calibration was evaluated again. None if this kind cannot follow that."""
        return None

    # What it needs of the bench.

    @property
    def indicators(self) -> tuple[str, ...]:
        """The instruments that give its own indication, in whatever unit."""
        own = [reads for reads in self.instrument_keys().values() if reads.indicates]
        return tuple(self.named_instruments(*own).values()) if own else ()

    @property
    def reference_instrument(self) -> str | None:
        """The instrument whose readings are its pressure, if there is one."""
        return next(iter(self.named_instruments(PRESSURE).values()), None)

    def check(self, setup: Apparatus, name: str) -> None:
        """Raise an InputError, with its place in the bench file, for what its model would miss."""
        check_assembly(setup, self, f"standards.{name}")
        if instrument := self.reference_instrument:
            check_gauge(setup, instrument)
        for key, other in self.named_standards().items():
            kind = self.naming_keys()[key].kind
            fit = {n: s for n in setup.standards if (s := standard_of(setup, n)).kind == kind}
            need_name(other, fit, f"a standard of the kind {kind}", f"standards.{name}.{key}")
            fit[other].check(setup, other)

    def check_transpiration(self, setup: Apparatus, name: str) -> None:
        """Refuse a bench that would correct thermal transpiration twice."""

    def check_mode(self, setup: Apparatus, name: str) -> None:
        """Refuse a certificate that is for another mode of pressure."""

    def check_reach(self, setup: Apparatus, name: str, nominal: float) -> None:
        """Raise an InputError whose problem says why it cannot take this point."""
        if self.up_to is not None and nominal > self.up_to:
            raise InputError(f"it is used up to {format_pressure(self.up_to)}")

    # What a run asks. Plain floats, and quick.

    def vessel_pressure(
        self, setup: Apparatus, less_zero: float, temperature: float | None, zero: float | None
    ) -> float:
        """Its reference instrument's reading as a pressure to steer by. It is not a result."""
        instrument = self.reference_instrument
        head = setup.heated_head(instrument) if instrument else None
        return float(head.vessel_pressure(less_zero, temperature or T23)) if head else less_zero

    def sampled(self, setup: Apparatus) -> tuple[str, ...]:
        """The instruments that are read at a point as often as the gauges."""
        return self.indicators

    def ideal_rates(self, setup: Apparatus, nominal: float) -> Mapping[str, float]:
        """For a forecast: by instrument, how fast a reading changes where its model needs that."""
        return {}

    @property
    def typed_coverage(self) -> float | None:
        """The k of its uncertainty, where the operator types that at each point."""
        return None

    def loads_for(self, name: str, nominal: float) -> Mapping[str, float]:
        """By load: each balance that is loaded for a point, with its own pressure."""
        return {name: nominal} if self.way is Way.LOAD else {}

    def planned_load(self, setup: Apparatus, balance: str, pressure: float) -> Load:
        """For one of the pressures of ``loads_for``."""
        return plan_load(setup, balance, pressure)

    @property
    def pair(self) -> Pair | None:
        return None

    @property
    def seal_valve(self) -> str | None:
        """By flow: the valve that shuts its flowmeter off while that is read."""
        return None

    def expansions(self, setup: Apparatus, nominal: float) -> int:
        """By expansion: how often it is filled and let into the vessel for a point."""
        return 1

    @property
    def fill_standard(self) -> str | None:
        """By expansion or flow: the reference gauge that reads the pressure ahead of it."""
        return None

    @property
    def feed_valve(self) -> str | None:
        """By expansion or flow: the valve that lets the gas in."""
        return None

    @property
    def expansion_stages(self) -> tuple[Stage, ...]:
        return ()

    def flow_ratio(self, setup: Apparatus) -> float:
        """By flow: about the line's pressure over the fill's."""
        return 0.0

    def plan_fill(self, setup: Apparatus, nominal: float) -> tuple[float, int]:
        """The fill pressure for a point, and how many expansion stages it takes."""
        return 0.0, 0

    def fill_set(self, point: ReadingSet, before: ReadingSet | None) -> ReadingSet | None:
        """The set that holds a point's fill. ``before`` is the one read for it ahead of time."""
        return None

    @property
    def fill_is_emptied(self) -> bool:
        """Whether what the fill gauge reads at base pressure is its zero."""
        return False

    # Where its results differ from those of release 1.0.0.

    def shifts(self, scene: Scene, pressure: float) -> Iterator[tuple[str, float]]:
        """Each cause, with the share by which it has moved ``pressure``."""
        yield from ()

    def passed_over(self, name: str) -> Iterator[PassedOver]:
        yield from ()


def standard_of(setup: Apparatus, name: str) -> Standard:
    """For a model, which knows the bench without knowing all kinds of standard."""
    standard = setup.standards.get(name)
    if not isinstance(standard, Standard):
        raise Unusable(NO_STANDARD(standard=name))
    return standard


def need_calibration_day(standard: Standard, drift_per_year: object) -> None:
    if drift_per_year and standard.calibrated is None:
        raise InputError(
            "drift_per_year needs the day of the last calibration",
            remedy="Add it, such as calibrated = 2025-03-14",
        )
