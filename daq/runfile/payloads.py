"""What each kind of event carries. docs/reference/run-format.md says the same in words."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from enum import StrEnum
from typing import Any, ClassVar, Literal, Self, dataclass_transform

from pydantic import ConfigDict, TypeAdapter, ValidationError

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding

Settings = Mapping[str, Any]
Ending = Literal["complete", "aborted", "interrupted", "failed"]


class Kind(StrEnum):
    STARTED = "started"
    RESUMED = "resumed"
    ENDED = "ended"
    CONNECTED = "connected"
    SETTINGS = "settings"
    READING = "reading"
    COMMAND = "command"
    REFUSED = "refused"
    REACH = "reach"
    ORDER = "order"
    STEP_ADDED = "step-added"
    STEP = "step"
    STEP_DONE = "step-done"
    REPEAT = "repeat"
    TARGET = "target"
    STABILITY = "stability"
    SET = "set"
    LEAK = "leak"
    ADJUSTMENT = "adjustment"
    TRUTH = "truth"
    PROMPT = "prompt"
    ANSWER = "answer"
    WARNING = "warning"
    ALARM = "alarm"
    DROPPED = "dropped"
    PAUSED = "paused"
    CONTINUED = "continued"
    SAFE = "safe"
    NOTE = "note"
    EXCLUSION = "exclusion"
    CORRECTION = "correction"


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
@dataclass(frozen=True)
class Payload:
    """A field at its default is not stored, unless it is named in ``ALWAYS``."""

    kind: ClassVar[Kind]
    ALWAYS: ClassVar[tuple[str, ...]] = ()
    _DEFAULTS: ClassVar[dict[str, Any]]
    _CHECKER: ClassVar[TypeAdapter[Any]]
    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(allow_inf_nan=False, defer_build=True)

    def __init_subclass__(cls, kind: Kind) -> None:
        cls.kind, _CLASSES[kind] = kind, dataclass(frozen=True)(cls)
        cls._CHECKER = TypeAdapter(cls)
        cls._DEFAULTS = {
            each.name: each.default if each.default_factory is MISSING else each.default_factory()
            for each in fields(cls)
        }

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        """Keys from a later release are passed over."""
        try:
            return cls(**data)
        except TypeError:
            return cls(**{key: data[key] for key in cls._DEFAULTS if key in data})

    def as_data(self) -> dict[str, Any]:
        defaults = self._DEFAULTS
        return {k: v for k, v in vars(self).items() if k in self.ALWAYS or v != defaults[k]}

    def check(self) -> None:
        """Raises InputError for what a reader could not rely on."""
        checker = self._CHECKER
        try:
            checker.validate_json(checker.dump_json(self, warnings="error"), strict=True)
        except (ValidationError, ValueError) as error:
            problem = f"this is not the data of a {self.kind} event ({str(error)[:200]})"
            raise InputError(problem, remedy="See the run format") from None


_CLASSES: dict[str, type[Payload]] = {}


def payload_of(kind: str, data: Mapping[str, Any]) -> Payload | None:
    """None for a kind that a later release has added."""
    return _CLASSES[kind].from_data(data) if kind in _CLASSES else None


class RunStarted(Payload, kind=Kind.STARTED):
    """``RunState.header`` has the same as objects."""

    protocol: dict[str, Any]
    bench: dict[str, Any]
    job: dict[str, Any]
    steps: list[dict[str, Any]]
    protocol_text: str
    bench_text: str
    simulated: bool
    seed: int | None
    monitor: bool
    software: str
    by_hand: bool = False


class RunResumed(Payload, kind=Kind.RESUMED):
    gap: float
    after: str
    addresses: dict[str, str]
    software: str
    only_safe: bool = False


class RunEnded(Payload, kind=Kind.ENDED):
    outcome: Ending
    reason: str


class Connected(Payload, kind=Kind.CONNECTED):
    identity: str
    serial: str
    stated: Mapping[str, str]
    settings: Settings


class SettingsRead(Payload, kind=Kind.SETTINGS):
    settings: Settings
    changed: str
    """How they changed with no command, in words."""


class ReadingTaken(Payload, kind=Kind.READING):
    """The value, its unit and its status are the event's own."""

    typed: bool = False
    of: str = ""
    """``trim`` or ``U``, for a typed number that is no instrument's reading."""
    mode: str | None = None
    extra: Mapping[str, float] = field(default_factory=dict)
    detail: str = ""


class CommandSent(Payload, kind=Kind.COMMAND):
    action: str
    value: bool | float | str | None
    verified: bool
    error: str | None


class MoveRefused(Payload, kind=Kind.REFUSED):
    action: str
    value: bool | float | str | None
    reason: str


class ReachNamed(Payload, kind=Kind.REACH):
    highest: float | None
    lowest: float
    fill: float
    first: float | None
    side: str
    ranges: Mapping[str, Sequence[float | None]]
    units: Mapping[str, str] = field(default_factory=dict)


class OrderDone(Payload, kind=Kind.ORDER):
    """What the operator ordered by hand. It follows the steps that carried it out."""

    order: str
    refusal: str
    """Why it was not carried out, or nothing."""


class StepAdded(Payload, kind=Kind.STEP_ADDED):
    step: dict[str, Any]
    """It joins the end of the plan."""


class StepBegun(Payload, kind=Kind.STEP):
    step: int
    text: str


class StepDone(Payload, kind=Kind.STEP_DONE):
    step: int
    outcome: Literal["done", "skipped"]
    reason: str


class StepRepeated(Payload, kind=Kind.REPEAT):
    step: int
    reason: str


class TargetSet(Payload, kind=Kind.TARGET):
    pressure: float
    band: float
    approach: bool = False
    instruction: str = ""


class StabilityJudged(Payload, kind=Kind.STABILITY):
    scatter: float
    slope: float
    stable: bool
    allowed: float | None = None
    """Where settling is foreseen: the Pa that may be left."""
    to_come: float | None = None
    """With ``allowed``: the bound on what is left. None while the readings do not come to rest."""
    waits_for: str = ""
    """In a wait for conditions: what holds it up."""


class SetTaken(Payload, kind=Kind.SET):
    ALWAYS = ("settled", "typed")

    step: int
    purpose: str
    samples: dict[str, list[int]]
    ranges: dict[str, float]
    loads: dict[str, dict[str, Any]]
    stages: int
    settled: bool = True
    typed: dict[str, int] = field(default_factory=dict)
    on_target: bool = True
    to_come: dict[str, float] = field(default_factory=dict)
    """By gauge, in Pa: the bound on what was left of a foreseen approach."""


class Adjusted(Payload, kind=Kind.ADJUSTMENT):
    """What an ``adjust`` step did to a gauge, as a finding with the old and the new values."""

    text: str
    code: str
    gauges: Sequence[str]
    step: int | None
    figures: Mapping[str, Any]


class LeakFound(Payload, kind=Kind.LEAK):
    """In Pa/s. The ``verdict`` is ``pass``, ``undecided`` or ``fail``, or none without a limit."""

    step: int
    rate: float
    U: float
    corrected: bool
    limit: float | None
    verdict: str


class Truth(Payload, kind=Kind.TRUTH):
    step: int
    gauges: dict[str, dict[str, float]]


class Prompted(Payload, kind=Kind.PROMPT):
    """``Prompt.from_event`` gives the same, ready to check an answer."""

    text: str
    choices: list[str]
    dimension: str | None
    unit: str | None
    lowest: float | None
    highest: float | None
    suggested: float | None
    alarm: bool
    task: Mapping[str, Any]


class Answered(Payload, kind=Kind.ANSWER):
    prompt: int
    answer: str | float | None
    by: str | None


class Warned(Payload, kind=Kind.WARNING):
    text: str
    departure: bool = False
    code: str = ""
    gauges: Sequence[str] = ()
    step: int | None = None
    figures: Mapping[str, Any] = field(default_factory=dict)
    file: str = ""
    place: str = ""

    @classmethod
    def of(cls, finding: Finding, departure: bool = False) -> Self:
        return cls(**finding.as_data(), departure=departure)

    @property
    def finding(self) -> Finding:
        return Finding.from_data(self.as_data())


class Alarm(Payload, kind=Kind.ALARM):
    text: str


class Dropped(Payload, kind=Kind.DROPPED):
    reason: str


class Paused(Payload, kind=Kind.PAUSED):
    reason: str


class Continued(Payload, kind=Kind.CONTINUED):
    pass


class SafeStateTaken(Payload, kind=Kind.SAFE):
    outcomes: dict[str, str]


class Note(Payload, kind=Kind.NOTE):
    text: str
    who: str
    software: str = ""


class Exclusion(Payload, kind=Kind.EXCLUSION):
    """Of a ``reading`` or of ``steps``; or it ``withdraws`` an earlier one."""

    ALWAYS = ("gauge",)

    who: str
    reason: str
    gauge: str | None = None
    reading: int | None = None
    steps: list[int] = field(default_factory=list)
    withdraws: int | None = None


class Correction(Payload, kind=Kind.CORRECTION):
    reading: int
    value: float
    was: float | None
    unit: str
    who: str
    reason: str
