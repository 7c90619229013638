"""The instruments as the sequencer uses them. Whatever passes here is recorded."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from daq.acquisition.port import Ports, Turn, Work
from daq.bench.layout import Layout
from daq.control import RunControl
from daq.events import Event, Kind
from daq.recorder import Recorder
from drivers.driver import Driver, Identity
from drivers.errors import DriverError, IdentityError
from drivers.reading import Reading, Status


@dataclass(frozen=True, slots=True)
class _Job:
    work: Work
    record: Callable[[Turn], Event]

    def __call__(self, driver: Driver) -> Any:
        return self.work(driver)


class Station:
    def __init__(
        self, layout: Layout, ports: Ports, recorder: Recorder, control: RunControl
    ) -> None:
        self.layout, self.bench = layout, layout.bench
        self.recorder, self.state, self.record = recorder, recorder.state, recorder.record
        self.now = ports.now
        self.watchers: list[Callable[[Event], None]] = []
        """Each sees every reading."""
        self.changed: dict[str, str] = {}
        """Instruments whose settings changed without a command, and how."""
        self.waiting_for_person = False
        self._ports, self._control = ports, control

    def present(self, names: Iterable[str]) -> list[str]:
        return [name for name in dict.fromkeys(names) if name not in self.state.dropped]

    def wired(self, names: Iterable[str]) -> list[str]:
        return [name for name in self.present(names) if name in self.layout.wired]

    def poll(self, names: Iterable[str], interval: float, delay: float = 0.0) -> None:
        for name in self.wired(names):
            self._ports.schedule(name, interval, self.now() + delay)

    def drop(self, name: str, reason: str) -> None:
        self.poll([name], math.inf, math.inf)
        self.record(Kind.DROPPED, name, reason=reason)

    def tick(self, until: float, since: float = 0.0) -> Event | None:
        """Record the next turn that ends. A reading begun before ``since`` is not handed on."""
        turn = self._collect(until)
        event = self._record(turn) if turn else None
        return event if turn and turn.began >= since and turn.work is None else None

    def read(self, names: Iterable[str]) -> dict[str, Event]:
        done = self._run(self.wired(names), lambda driver: driver.read(), self._record_reading)
        return {name: event for name, (_, event) in done.items()}

    def connect(self, names: Iterable[str]) -> dict[str, DriverError]:
        """Check who answers. After the first time it must be the same instrument."""

        def record(turn: Turn) -> Event:
            if not turn.error:
                turn.error = self._stranger(turn.name, turn.result)
            if turn.error:
                return self._record_failure(turn, "connect")
            self._note_settings(turn)
            identity: Identity = turn.result
            return self.record(
                Kind.CONNECTED,
                turn.name,
                turn.wire,
                identity=identity.text,
                serial=identity.serial,
                stated=dict(identity.stated),
                settings=turn.settings or self.state.settings.get(turn.name, {}),
            )

        return self._errors(self._run(self.present(names), lambda driver: driver.connect(), record))

    def refresh(self, names: Iterable[str]) -> dict[str, DriverError]:
        """Ask again for the settings that a reply does not carry."""

        def record(turn: Turn) -> Event:
            if turn.error:
                return self._record_failure(turn, "refresh")
            return self._record_settings(turn, self._note_settings(turn))

        return self._errors(self._run(self.wired(names), lambda driver: driver.refresh(), record))

    def perform(self, name: str, action: str, value: Any, verified: bool) -> DriverError | None:
        def record(turn: Turn) -> Event:
            if turn.settings is not None:
                self.record(Kind.SETTINGS, name, settings=turn.settings, changed="")
            error = str(turn.error) if turn.error else None
            return self.record(
                Kind.COMMAND,
                name,
                turn.wire,
                action=action,
                value=value,
                verified=verified,
                error=error,
            )

        done = self._run([name], lambda driver: driver.perform(action, value), record)
        return self._errors(done).get(name)

    def _run(
        self, names: list[str], work: Work, record: Callable[[Turn], Event]
    ) -> dict[str, tuple[Turn, Event]]:
        """Do a job on several instruments at once. It is never broken off in mid-exchange."""
        job = _Job(work, record)
        done: dict[str, tuple[Turn, Event]] = {}
        for name in names:
            self._ports.submit(name, job)
        while len(done) < len(names):
            if turn := self._collect(math.inf):
                event = self._record(turn)
                if turn.work is job:
                    done[turn.name] = turn, event
        return {name: done[name] for name in names}

    def _collect(self, until: float) -> Turn | None:
        speed = 1.0 if self.waiting_for_person else self._control.speed
        return self._ports.collect(until, speed, self.recorder.flush)

    def _record(self, turn: Turn) -> Event:
        return turn.work.record(turn) if isinstance(turn.work, _Job) else self._record_reading(turn)

    def _record_reading(self, turn: Turn) -> Event:
        if turn.settings is not None:
            change = self._note_settings(turn)
            self.record(Kind.SETTINGS, turn.name, settings=turn.settings, changed=change)
        reading = turn.reading or Reading(
            None,
            self.layout.units[turn.name],
            Status.FAULT,
            self.now(),
            detail=f"its driver failed: {turn.error!r}",
        )
        event = self.recorder.reading(turn.name, reading, turn.wire)
        for watcher in self.watchers:
            watcher(event)
        return event

    def _record_settings(self, turn: Turn, change: str) -> Event:
        settings = self.state.settings[turn.name] if turn.settings is None else turn.settings
        return self.record(Kind.SETTINGS, turn.name, turn.wire, settings=settings, changed=change)

    def _record_failure(self, turn: Turn, action: str) -> Event:
        if turn.settings is not None:
            self.record(
                Kind.SETTINGS, turn.name, settings=turn.settings, changed=self._note_settings(turn)
            )
        return self.record(
            Kind.COMMAND,
            turn.name,
            turn.wire,
            action=action,
            value=None,
            verified=False,
            error=str(turn.error),
        )

    def _note_settings(self, turn: Turn) -> str:
        before, now = self.state.settings.get(turn.name), turn.settings
        if before is None or now is None:
            return ""
        change = ", ".join(
            f"{key} from {before[key]} to {now[key]}"
            for key in before
            if now.get(key, before[key]) != before[key]
        )
        if change:
            self.changed[turn.name] = change
        return change

    def _stranger(self, name: str, found: Identity) -> IdentityError | None:
        wanted, known = self.bench.instruments[name].identity, self.state.identities.get(name)
        shown = " ".join(dict.fromkeys(filter(None, (found.text, found.serial))))
        if wanted and wanted not in shown:
            expected = f"the bench file expects {wanted!r}"
        elif known and (known["identity"], known["serial"]) != (found.text, found.serial):
            expected = f"the run began with {known['identity']!r} {known['serial'] or ''}".strip()
        else:
            return None
        return IdentityError(
            f"{shown!r} answers, and {expected}. "
            "Check the cables: ports can swap their names after a restart."
        )

    @staticmethod
    def _errors(done: dict[str, tuple[Turn, Event]]) -> dict[str, DriverError]:
        errors = {}
        for name, (turn, _) in done.items():
            if isinstance(turn.error, DriverError):
                errors[name] = turn.error
            elif turn.error:
                raise turn.error
        return errors
