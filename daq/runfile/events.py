"""A run is a stream of events. The window, replay and evaluation all read the same ones."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from evaluation.base.arguments import as_list, check_callable

Traffic = tuple[tuple[bool, bytes], ...]
"""Bytes on the wire, in order, each with whether they were sent or received."""


class Kind(StrEnum):
    """docs/run-format.md lists the data of each."""

    STARTED = "started"
    RESUMED = "resumed"
    ENDED = "ended"
    CONNECTED = "connected"
    SETTINGS = "settings"
    READING = "reading"
    COMMAND = "command"
    REFUSED = "refused"
    REACH = "reach"
    STEP = "step"
    STEP_DONE = "step-done"
    REPEAT = "repeat"
    TARGET = "target"
    STABILITY = "stability"
    SET = "set"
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


ANNOTATIONS = (Kind.NOTE, Kind.EXCLUSION, Kind.CORRECTION)
"""What may be added after a run. Their times are the PC's, also in a simulated run."""


@dataclass(frozen=True, slots=True)
class Event:
    seq: int
    time: float
    """UTC in seconds since 1970, to the microsecond."""
    kind: str
    source: str = ""
    """The instrument, where there is one."""
    value: float | None = None
    unit: str = ""
    status: str = ""
    data: Mapping[str, Any] = field(default_factory=dict)
    raw: bytes = b""
    """The reply from which a reading was parsed."""
    wire: Traffic = ()

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = {"seq": self.seq, "time": iso_time(self.time), "kind": self.kind}
        if self.source:
            record["source"] = self.source
        if self.kind == Kind.READING:
            record.update(value=self.value, unit=self.unit, status=self.status)
        record["data"] = self.data
        return record


Listener = Callable[[Event], object]


def as_listeners(given: Iterable[Listener]) -> list[Listener]:
    listeners = as_list(given, "listeners")
    for listener in listeners:
        check_callable(listener, "listeners")
    return listeners


def iso_time(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).isoformat(timespec="microseconds")
