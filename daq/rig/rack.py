"""The instruments as the sequencer uses them. Whatever passes here is recorded."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from daq.bench.layout import Layout
from daq.rig.control import RunControl
from daq.rig.port import Ports, Turn, Work
from daq.rig.readouts import Readouts
from daq.runfile.events import Event, Traffic
from daq.runfile.payloads import (
    Answered,
    CommandSent,
    Connected,
    Dropped,
    Payload,
    Prompted,
    SettingsRead,
    Warned,
)
from daq.runfile.recorder import Recorder, reading_event
from daq.safety.plumbing import Plumbing
from drivers.driver import UNKNOWN, Driver, Identity
from drivers.errors import DriverError, IdentityError
from drivers.reading import Reading, Status
from evaluation.base.findings import Finding, FindingKind

CHANGED_BY_ITSELF = FindingKind("changed-by-itself", "{gauge} has changed by itself: {change}.")
UNTOLD = FindingKind(
    "untold", "{gauge} did not tell its {settings:list}. That is recorded as unknown."
)
GAP = FindingKind(
    "gap",
    "A gap of {seconds:duration}: the PC slept or stalled, or its clock was set. "
    "No limit was watched meanwhile.",
)


@dataclass(frozen=True, slots=True)
class _Job:
    work: Work
    record: Callable[[Turn], Event | None]

    def __call__(self, driver: Driver) -> Any:
        return self.work(driver)


class Rack:
    def __init__(
        self, layout: Layout, ports: Ports, recorder: Recorder, control: RunControl
    ) -> None:
        self.layout, self.bench = layout, layout.bench
        self.plumbing = Plumbing(layout)
        self.recorder, self.state = recorder, recorder.state
        self.now = ports.now
        self._watch: Callable[[Event], bool] | None = None
        self.changed: dict[str, str] = {}
        """Instruments whose settings changed without a command, and how."""
        self.waiting_for_person = False
        self.overhear: Callable[[Event], None] = lambda _: None
        """Told of every wired reading that is stored, whoever asked for it."""
        self._ports, self._control = ports, control
        self._readouts = Readouts(layout, ports, self.state.header.highest)
        self._stalled = False
        self._redone_for_stall: set[int] = set()
        self._told: set[str] = set()

    @property
    def stirred_at(self) -> float:
        """The time of the last command, prompt or answer."""
        return self._readouts.stirred_at

    def record(self, payload: Payload, source: str = "", wire: Traffic = ()) -> Event:
        if isinstance(payload, CommandSent | Prompted | Answered):
            self._readouts.stirred_at = self.now()
        return self.recorder.record(payload, source, wire)

    def warn(self, finding: Finding, departure: bool = False) -> None:
        """A ``departure`` is listed on the certificate."""
        self.record(Warned.of(finding, departure), next(iter(finding.gauges), ""))

    def start_watching(self, watch: Callable[[Event], bool]) -> None:
        """It sees every reading from now on, and says whether that one must be stored."""
        self._watch = watch
        self._ports.take_gap()

    def has_port(self, name: str) -> bool:
        return self._ports.has(name)

    def note_change(self, name: str, change: str) -> None:
        self.changed[name] = change
        if self._watch:  # before the run goes on, the operator is asked about it instead
            self.warn(CHANGED_BY_ITSELF(gauge=name, change=change))

    def take_stall(self) -> bool:
        """Whether the step's readings straddle a gap. It is done anew for that only once."""
        stalled, self._stalled, step = self._stalled, False, self.state.step
        if not (stalled and step and step.settles) or self.state.prompt:
            return False
        first = step.number not in self._redone_for_stall
        self._redone_for_stall.add(step.number)
        return first

    def present(self, names: Iterable[str]) -> list[str]:
        return [name for name in dict.fromkeys(names) if name not in self.state.dropped]

    def wired(self, names: Iterable[str]) -> list[str]:
        return [
            name
            for name in self.present(names)
            if name in self.layout.wired and self.has_port(name)
        ]

    def poll(self, names: Iterable[str], interval: float, delay: float = 0.0) -> None:
        for name in self.wired(names):
            self._readouts.poll(name, interval, delay)

    def drop(self, name: str, reason: str) -> None:
        for wired in self.wired([name]):
            self._readouts.stop(wired)
        self.record(Dropped(reason=reason), name)

    def stop_reading(self) -> None:
        """The readings that are under way are still recorded."""
        names = self.wired(self.bench.instruments)
        for name in names:
            self._readouts.stop(name)
        self._run(names, lambda _: None, lambda _: None)

    def tick(self, until: float, since: float = 0.0) -> Event | None:
        """Record the next turn that ends. A reading begun before ``since`` is not handed on."""
        turn = self._collect(until)
        event = self._record(turn) if turn else None
        return event if turn and turn.began >= since and turn.work is None else None

    def read(self, names: Iterable[str]) -> dict[str, Event]:
        done = self._run(self.wired(names), lambda driver: driver.read(), self._record_reading)
        return {name: event for name, (_, event) in done.items() if event}

    def connect(self, names: Iterable[str]) -> dict[str, DriverError]:
        """Check who answers. After the first time it must be the same instrument."""

        def record(turn: Turn) -> Event:
            if not turn.error:
                turn.error = self._wrong_instrument(turn.name, turn.result)
            if turn.error:
                return self._record_failure(turn, "connect")
            self._note_settings(turn)
            identity: Identity = turn.result
            if identity.unknown and turn.name not in self._told:
                self._told.add(turn.name)
                self.warn(UNTOLD(gauge=turn.name, settings=identity.unknown))
            return self.record(
                Connected(
                    identity=identity.text,
                    serial=identity.serial,
                    stated=dict(identity.stated),
                    settings=turn.settings or self.state.settings.get(turn.name, {}),
                ),
                turn.name,
                turn.wire,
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
                self.record(SettingsRead(settings=turn.settings, changed=""), name)
            error = str(turn.error) if turn.error else None
            return self.record(
                CommandSent(action=action, value=value, verified=verified, error=error),
                name,
                turn.wire,
            )

        done = self._run([name], lambda driver: driver.perform(action, value), record)
        return self._errors(done).get(name)

    def _run(
        self, names: list[str], work: Work, record: Callable[[Turn], Event | None]
    ) -> dict[str, tuple[Turn, Event | None]]:
        """Do a job on several instruments at once. It is never broken off in mid-exchange."""
        job = _Job(work, record)
        done: dict[str, tuple[Turn, Event | None]] = {}
        for name in names:
            self._ports.submit(name, job)
        while len(done) < len(names):
            if turn := self._collect(math.inf):
                event = self._record(turn)
                if turn.work is job:
                    done[turn.name] = turn, event
        return {name: done[name] for name in names}

    def _collect(self, until: float) -> Turn | None:
        control, ports = self._control, self._ports
        speed = 1.0 if self.waiting_for_person else control.speed
        # On virtual time a look would change the seeded noise, so it needs somebody who looks.
        self._readouts.set_speed(ports.speed or (speed if control.watched else math.inf))
        control.readout_period = self._readouts.period
        turn = ports.collect(until, speed, self.recorder.flush)
        if gap := ports.take_gap():
            self._record_gap(gap)
        return turn

    def _record_gap(self, gap: float) -> None:
        if not (self._watch and self.layout.wired):
            return
        long = gap > self.state.header.protocol.sampling.patience
        self._stalled |= long
        self.warn(GAP(seconds=gap), departure=long)

    def _record(self, turn: Turn) -> Event | None:
        """None for a reading that was taken only for the eye."""
        if isinstance(turn.work, _Job):
            return turn.work.record(turn)
        if self._readouts.is_due(turn.name, turn.began) or turn.settings is not None:
            return self._record_reading(turn)
        reading = self._reading(turn)
        glance = self._control.readouts[turn.name] = reading_event(0, turn.name, reading)
        alarming = self._watch and self._watch(glance)
        if alarming or self._readouts.is_notable(glance, self.state.latest.get(turn.name)):
            self.recorder.reading(turn.name, reading, turn.wire)
        return None

    def _record_reading(self, turn: Turn) -> Event:
        if turn.settings is not None:
            change = self._note_settings(turn)
            self.record(SettingsRead(settings=turn.settings, changed=change), turn.name)
        event = self.recorder.reading(turn.name, self._reading(turn), turn.wire)
        if self._watch:
            self._watch(event)
        self.overhear(event)
        return event

    def _reading(self, turn: Turn) -> Reading:
        return turn.reading or Reading(
            None,
            self.layout.units[turn.name],
            Status.FAULT,
            self.now(),
            detail=f"its driver failed: {turn.error!r}",
        )

    def _record_settings(self, turn: Turn, change: str) -> Event:
        settings = self.state.settings[turn.name] if turn.settings is None else turn.settings
        return self.record(SettingsRead(settings=settings, changed=change), turn.name, turn.wire)

    def _record_failure(self, turn: Turn, action: str) -> Event:
        if turn.settings is not None:
            self.record(
                SettingsRead(settings=turn.settings, changed=self._note_settings(turn)), turn.name
            )
        return self.record(
            CommandSent(action=action, value=None, verified=False, error=str(turn.error)),
            turn.name,
            turn.wire,
        )

    def _note_settings(self, turn: Turn) -> str:
        before, now = self.state.settings.get(turn.name), turn.settings
        if before is None or now is None:
            return ""
        change = ", ".join(
            f"{key} from {before[key]} to {now[key]}"
            for key in before
            if now.get(key, before[key]) != before[key] and UNKNOWN not in (before[key], now[key])
        )
        if change:
            self.note_change(turn.name, change)
        return change

    def _wrong_instrument(self, name: str, found: Identity) -> IdentityError | None:
        wanted, known = self.bench.instruments[name].identity, self.state.identities.get(name)
        shown = " ".join(dict.fromkeys(filter(None, (found.text, found.serial))))
        if wanted and wanted not in shown:
            expected = f"the bench file expects {wanted!r}"
        elif known and (known.identity, known.serial) != (found.text, found.serial):
            expected = f"the run began with {known.identity!r} {known.serial}".strip()
        else:
            return None
        return IdentityError(
            f"{shown!r} answers, and {expected}. "
            "Check the cables: ports can swap their names after a restart."
        )

    @staticmethod
    def _errors(done: dict[str, tuple[Turn, Event | None]]) -> dict[str, DriverError]:
        errors = {}
        for name, (turn, _) in done.items():
            if isinstance(turn.error, DriverError):
                errors[name] = turn.error
            elif turn.error:
                raise turn.error
        return errors
