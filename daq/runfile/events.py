"""A run is a stream of events. The window, replay and evaluation all read the same ones."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, TypeVar

from daq.runfile.payloads import Kind as Kind, Payload, payload_of
from evaluation.base.arguments import as_list, check_callable

Wanted = TypeVar("Wanted", bound=Payload)
Traffic = tuple[tuple[bool, bytes], ...]
"""Bytes on the wire, in order, each with whether they were sent or received."""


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

    @property
    def payload(self) -> Payload | None:
        """Its ``data`` with their types, to ``match`` on."""
        return payload_of(self.kind, self.data)

    def read_as(self, wanted: type[Wanted]) -> Wanted:
        """Its payload, where its kind is known."""
        assert self.kind == wanted.kind, f"record {self.seq} is no {wanted.kind}"
        return wanted.from_data(self.data)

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
