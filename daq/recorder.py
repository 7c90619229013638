"""Store first, show second: a listener hears of an event only once it is on the disk."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from daq.events import Event, Kind, Listener, Traffic
from daq.runfile.writer import StorageError
from daq.state import RunState
from drivers.reading import Reading

LARGEST_GROUP = 500
"""Events in one commit. A run that waits for its instruments commits long before that."""

_log = logging.getLogger(__name__)


class Store(Protocol):
    def append(self, events: Sequence[Event]) -> None: ...


class Recorder:
    """Numbers the events, and keeps ``state`` up with them. Nothing is stored before ``begin``."""

    def __init__(self, now: Callable[[], float], state: RunState | None = None) -> None:
        self.state = state or RunState()
        self.failure: StorageError | None = None
        """Kept and not raised, so that the bench can still be brought to its safe state."""
        self._now = now
        self._pending: list[Event] = []
        self._store: Store | None = None
        self._listeners: list[Listener] = []
        self._begun = False

    def begin(self, store: Store | None, listeners: Iterable[Listener]) -> None:
        self._store, self._listeners, self._begun = store, list(listeners), True
        self.flush()

    def record(self, kind: Kind, source: str = "", wire: Traffic = (), /, **data: Any) -> Event:
        seq, time = self.state.last_seq + 1, _microseconds(self._now())
        return self._add(Event(seq, time, kind, source, data=data, wire=wire))

    def reading(self, name: str, reading: Reading, wire: Traffic = (), **data: Any) -> Event:
        if reading.mode:
            data["mode"] = reading.mode
        if reading.extra:
            data["extra"] = dict(reading.extra)
        if reading.detail:
            data["detail"] = reading.detail
        return self._add(
            Event(
                self.state.last_seq + 1,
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
        )

    def flush(self) -> None:
        if not (self._begun and self._pending):
            return
        events, self._pending = self._pending, []
        if self._store and not self.failure:
            try:
                self._store.append(events)
            except StorageError as failure:
                self.failure = failure
        if not self.failure:
            for listener in self._listeners[:]:
                self._tell(listener, events)

    def _add(self, event: Event) -> Event:
        self._pending.append(event)
        self.state.apply(event)
        if len(self._pending) >= LARGEST_GROUP:
            self.flush()
        return event

    def _tell(self, listener: Listener, events: Sequence[Event]) -> None:
        try:
            for event in events:
                listener(event)
        except Exception as error:  # a display's fault must not cost the run
            _log.exception("A listener failed, and hears no more of the run")
            self._listeners.remove(listener)
            self.record(Kind.WARNING, text=f"A display of the run failed: {error!r}")


def _microseconds(time: float) -> float:
    """As it will be read back, so that a live and a stored event are equal."""
    return round(time * 1e6) / 1e6
