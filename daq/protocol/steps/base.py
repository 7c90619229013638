"""What every kind of step states about itself, and what it may ask of the plan and of the run."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, ClassVar, NamedTuple, NoReturn, Protocol, Self

from pydantic import ConfigDict

from daq.bench.layout import Layout
from daq.protocol.sections import Condition
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling
from daq.safety.moves import Move
from daq.safety.plumbing import Plumbing
from evaluation.base.direction import Direction
from evaluation.base.findings import Finding
from evaluation.base.schema import Schema
from evaluation.base.unused import Rule
from evaluation.physics.leak import Decay

PROMPT_SECONDS = 10.0
"""What a prompt is expected to take."""


class Pace(NamedTuple):
    """Seconds that things are expected to take. Setting and settling vary widely."""

    setting: float
    settling: float
    sample: float
    emptying: float = 0.0
    """To base pressure or to the vent, for a step that takes a zero."""
    nulling: float = 0.0
    typing: float = 0.0
    """Of the readings by eye in each set."""
    asking: float = 0.0
    """Of those that are typed once in a step."""
    is_new: bool = False
    """No earlier step has its pressure."""


class Watched(NamedTuple):
    """An instrument, and the limits in SI that a wait holds it to."""

    name: str
    low: float
    high: float
    change: float


class Patience(NamedTuple):
    window: float
    longest: float
    fallback: str


class Step(Schema):
    """One step of a plan, in SI. A run stores its whole plan, so it resumes as it was begun."""

    model_config = ConfigDict(extra="ignore")

    KINDS: ClassVar[dict[str, type["Step"]]] = {}
    sets_pressure: ClassVar[bool] = False
    is_point: ClassVar[bool] = False
    """It gives a result."""
    gives: ClassVar[str] = "point"
    """Which kind of result. A method reduces one kind."""
    may_leave_range: ClassVar[bool] = False
    """That its reference runs out of range is an outcome, and no trouble."""
    settles: ClassVar[bool] = False
    """It waits for stability at its own pressure, and then reads."""
    measures: ClassVar[bool] = False
    """It takes sets that can enter a result, and so is worth repeating."""
    reads: ClassVar[bool] = False
    only_waits: ClassVar[bool] = False
    divides_the_run: ClassVar[bool] = False
    """The points before it are as found, and those after it as left."""
    may_let_gas_out: ClassVar[bool] = False
    """In a way that the gate cannot know."""
    keeps_to_band: ClassVar[bool] = True
    """Its sets must be read at its own pressure."""

    number: int = 0
    """From 1."""
    kind: str
    text: str
    place: str = ""
    """Of its table in the protocol file."""
    seconds: float = 0.0
    """How long it is expected to take."""
    labels: Mapping[str, str | int] = {}
    instruments: tuple[str, ...] = ()
    """Those that it commands or reads; at a pressure, the gauges."""
    pressure: float | None = None
    direction: Direction | None = None
    standard: str | None = None
    wait: float = 0.0
    interval: float | None = None
    """In place of the protocol's ``log_interval``."""
    by_order: bool = False
    """The operator ordered it by hand. It is done at once or never."""
    stops: tuple[float, ...] = ()
    """The tops of lower gauges. After an interruption each is taken there, and then shut off."""

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        if isinstance(kind := cls.model_fields["kind"].default, str):
            cls.KINDS[kind] = cls

    @property
    def moves(self) -> tuple[Move, ...]:
        """The commands that it sends in so many words."""
        return ()

    @property
    def adjusts(self) -> bool:
        """What it changes in an instrument's settings must last."""
        return False

    @property
    def start_of_series(self) -> float | None:
        """After an interruption the pressure goes there first."""
        return None

    @property
    def passes(self) -> tuple[float, ...]:
        """The pressures that it goes to besides its own, in their order."""
        return ()

    @property
    def takes_zero(self) -> bool:
        return False

    @property
    def null_band(self) -> float | None:
        return None

    @property
    def range_factors(self) -> tuple[float, ...]:
        """Those that need a zero of their own for its sake."""
        return ()

    @property
    def most_seconds(self) -> float:
        """More than ``seconds`` if it waits for conditions, and may do so until it gives up."""
        return self.seconds

    @property
    def sample_count(self) -> int:
        return 1

    @property
    def set_count(self) -> int:
        return 1

    @property
    def target_at_point(self) -> float:
        """The U in Pa for which it takes further sets. 0 for none."""
        return 0.0

    @property
    def set_limit(self) -> int:
        return self.set_count

    def changed(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def as_data(self) -> dict[str, Any]:
        return {"kind": self.kind} | self.model_dump(mode="json", exclude_defaults=True)

    def bind(self, binding: Binding) -> Self | None:
        """On a bench, checked. None for an optional step that has nothing to work on."""
        return self

    @classmethod
    def cautions(cls, plan: Sequence["Step"], plumbing: Plumbing) -> Iterable[Finding]:
        """What the steps of its kind ask for in this plan, and will not get."""
        return ()

    def expected_seconds(self, pace: Pace) -> float:
        return PROMPT_SECONDS

    def rehearse(self, rehearsal: "Rehearsal") -> None:
        """Say which sets it takes that enter a result, so that their U can be foreseen."""

    def begin(self, work: "Work") -> None:
        """Before the bench is brought back from a pause, for what may spare that."""

    def perform(self, work: "Work") -> None:
        """From its beginning, however often it was interrupted."""
        raise AssertionError(f"a {self.kind} step does nothing")


class ReadingStep(Step):
    reads = True

    sets: int = 1
    samples: int = 1

    @property
    def sample_count(self) -> int:
        return self.samples

    @property
    def set_count(self) -> int:
        return self.sets

    def reading_seconds(self, pace: Pace) -> float:
        """Of one set."""
        return (self.samples - 1) * pace.sample + pace.typing + 1.0


class StepTable(Schema):
    """A table under ``steps`` in a protocol file. Its key ``do`` names the kind."""

    TITLE: ClassVar[str]
    TYPED_LATER: ClassVar[tuple[str, ...]] = ()
    """Keys that stay text until a bench gives them their dimension."""
    UNUSED: ClassVar[tuple[Rule[Any], ...]] = ()
    """When a key has no effect, on whatever bench."""

    @property
    def needed_roles(self) -> tuple[str, ...] | None:
        """The roles without whose instruments it would vanish, though it is not optional."""
        return None

    @property
    def named_roles(self) -> tuple[str, ...]:
        role = getattr(self, "role", ())
        return (role,) if isinstance(role, str) else role

    @property
    def inner(self) -> Sequence["StepTable"]:
        return ()

    def count_steps(self, depth: int) -> int:
        """Without unrolling, so that a billion steps are refused at once."""
        return 1

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        raise AssertionError(f"{self.TITLE} gives no steps")


class Rehearsal(Protocol):
    """What a step can say that it will read. It is taken as read at the step's end."""

    def zero(self, step: Step, ranges: Sequence[float], sets: int, early: float = 0.0) -> None:
        """On each of these ranges, ``early`` seconds before that end."""

    def point(self, step: Step, ranges: Sequence[float], bypassed: bool) -> None: ...

    def sealed(self, step: Step, duration: float) -> None: ...

    def ramp(self, step: Step, rate: float, poll: float) -> None: ...


class Work(Protocol):
    """What a step can have the sequencer do. Each call may leave the step, as for a pause."""

    layout: Layout
    plumbing: Plumbing
    plan: Sequence[Step]
    lowest_point: Step | None
    spent_before: float
    """Seconds for which this step had run before it was interrupted."""

    def present(self, names: Iterable[str]) -> list[str]:
        """Without those that were dropped."""

    def wait(self, seconds: float) -> None: ...

    def wait_until(self, step: Step, watched: Sequence[Watched], patience: Patience) -> None:
        """For at least the step's wait, and then until all are within their limits together."""

    def ask_to(self, text: str) -> None: ...

    def instruct(self, text: str) -> None:
        """Words for the operator, to go with this step's prompts."""

    def is_agreed(self, question: str, verb: str, once_for: Hashable = None) -> bool:
        """The other choice is to skip. It is asked only once for each ``once_for``."""

    def skip(self, reason: str) -> NoReturn: ...

    def repeat(self, numbers: Iterable[int], reason: str) -> NoReturn:
        """Go back, and do these steps again."""

    def send(self, move: Move, words: str) -> None:
        """Through the gate. ``words`` ask the operator, where the driver has no such action."""

    def go(self, pressure: float, standard: str | None) -> None: ...

    def set_range(self, gauges: Iterable[str], factor: float | None = None) -> None: ...

    def measuring(self, step: Step) -> AbstractContextManager[None]:
        """Settings and valves are read before and after. If one has changed, it is done anew."""

    def settle(self, at: Step) -> bool:
        """Wait until what counts at that step is stable. False if it was accepted as it was."""

    def take(
        self, step: Step, purpose: str, names: Iterable[str], settled: bool = True
    ) -> Collection[str]:
        """One set, with the thermometers and the like. Gives those that had a value."""

    def adjust(self, step: Step) -> None:
        """Lead the operator through the adjustment of its gauges, by the points so far."""

    def check_conditions(self) -> None: ...

    def hold_to(self, limits: Condition, step: Step, earlier: Mapping[str, list[float]]) -> None:
        """Read the step's instruments, and hold them to limits and to their ``earlier`` values."""

    def checked(self, name: str, steps: Iterable[int], with_points: bool) -> list[float]:
        """An instrument's readings in these checks, and perhaps its extremes at the points."""

    def has_moved_since(self, check: int, name: str) -> bool: ...

    def go_to_point(self, step: Step) -> None:
        """With the step's instruction. A fill pressure is read on the way."""

    def onto_mark(self, step: Step) -> None:
        """Until the pointer of its dial is on the point's mark, with the step's wait."""

    def read_bypassed(self, step: Step) -> float:
        """The zero indicator's zero."""

    def cross_float(self) -> None: ...

    def null(self, step: Step, offset: float) -> dict[str, int]:
        """Bring the standard to a piston gauge's pressure. Gives the numbers of typed trims."""

    def settle_in_band(self, step: Step) -> bool:
        """As ``settle``. A dosed pressure that strays meanwhile is set again."""

    def seal(self, moves: Iterable[Move], by_hand: bool) -> None:
        """Through the gate. With ``by_hand`` the operator is asked to shut off the rest."""

    def log_sealed(self, step: Step, duration: float) -> Decay | None:
        """The step's sets, spread over a time. None if its gauge left its range."""

    def judge_leak(
        self, step: Step, decay: Decay | None, u_kelvin: float, limit: float | None, fallback: str
    ) -> bool:
        """Record the rate, and hold it to the limit. False if the test is to be made anew."""

    def ramp(self, step: Step, rate: float, fast: float, poll: float) -> None:
        """From the first pressure that it passes towards the second, until its contacts change."""

    def take_point(self, step: Step, settled: bool, typed: dict[str, int]) -> None:
        """Its sets, of the gauges and the standard."""
