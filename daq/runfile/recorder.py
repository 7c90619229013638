"""Store first, show second: a listener hears of an event only once it is on the disk."""

import logging
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from daq.runfile.events import Event, Kind, Listener, Traffic
from daq.runfile.layout import to_json
from daq.runfile.payloads import Payload, ReadingTaken, Warned
from daq.runfile.state import RunState
from daq.runfile.writer import StorageError
from drivers.reading import Reading
from evaluation.base.findings import FindingKind

LARGEST_GROUP = 500
"""Events in one commit. A run that waits for its instruments commits long before that."""

_log = logging.getLogger(__name__)

LISTENER_FAILED = FindingKind("listener-failed", "A display of the run failed: {error}")


class Store(Protocol):
    def append(self, events: Sequence[Event]) -> None:
        """Those that it holds already are passed over."""


class Recorder:
    """Numbers the events, and keeps ``state`` up with them. Nothing is stored before ``begin``."""

    def __init__(self, now: Callable[[], float], state: RunState | None = None) -> None:
        self.state = state or RunState()
        self.failure: StorageError | None = None
        """Kept and not raised, so that the bench can still be brought to its safe state."""
        self.leaving: BaseException | None = None
        """What a listener raised to end the program, kept for the same reason."""
        self._now = now
        self._stored = self.state.last_seq
        self._pending: list[Event] = []
        self._store: Store | None = None
        self._listeners: list[Listener] = []
        self._begun = False

    def begin(self, store: Store | None, listeners: Iterable[Listener]) -> None:
        self._store, self._listeners, self._begun = store, list(listeners), True
        self.flush()

    def record(self, payload: Payload, source: str = "", wire: Traffic = ()) -> Event:
        """Raises for data that cannot be stored, before it has a number."""
        payload.check()
        time, data = _microseconds(self._now()), payload.as_data()
        to_json(data)
        return self._add(Event(self._next_seq(), time, payload.kind, source, data=data, wire=wire))

    def reading(
        self, name: str, reading: Reading, wire: Traffic = (), typed: bool = False, of: str = ""
    ) -> Event:
        return self._add(reading_event(self._next_seq(), name, reading, wire, typed, of))

    def flush(self) -> None:
        """An exception at any moment loses nothing: events wait here until they are stored."""
        if not (self._begun and self._pending):
            return
        events = self._pending[:]
        if self._store and not self.failure:
            try:
                self._store.append(events)
            except StorageError as failure:
                self.failure = failure
        self._stored = events[-1].seq
        del self._pending[: len(events)]
        if not self.failure:
            for listener in self._listeners[:]:
                self._tell(listener, events)

    def _next_seq(self) -> int:
        return (self._pending[-1].seq if self._pending else self._stored) + 1

    def _add(self, event: Event) -> Event:
        self._pending.append(event)
        self.state.apply(event)
        if len(self._pending) >= LARGEST_GROUP:
            self.flush()
        return event

    def _tell(self, listener: Listener, events: Sequence[Event]) -> None:
        for event in events:
            try:
                listener(event)
            except Exception as error:  # a display's fault must not cost the run
                _log.exception("A listener failed, and hears no more of the run")
                self._listeners.remove(listener)
                self.record(Warned.of(LISTENER_FAILED(error=repr(error))))
                return
            except BaseException as leaving:
                self.leaving = self.leaving or leaving


def reading_event(
    seq: int, name: str, reading: Reading, wire: Traffic = (), typed: bool = False, of: str = ""
) -> Event:
    extra = {key: float(number) for key, number in reading.extra.items() if math.isfinite(number)}
    data = ReadingTaken(typed, of, reading.mode, extra, reading.detail).as_data()
    return Event(
        seq,
        _microseconds(reading.time),
        Kind.READING,
        name,
        # SQLite would store -0.0 as 0, and the hash would no longer fit.
        None if reading.value is None else reading.value + 0.0,
        reading.unit,
        reading.status.value,
        data,
        bytes(reading.raw),
        wire,
    )


def _microseconds(time: float) -> float:
    """As it will be read back, so that a live and a stored event are equal."""
    return round(time * 1e6) / 1e6
