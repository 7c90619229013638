"""Commands, by wire or by hand, and what each valve and switch was last brought to."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from daq.events import Event, Kind
from daq.sequencer.desk import Desk
from daq.sequencer.interruptions import Trouble, Unanswered
from drivers.errors import CommandError, DriverError

TRIES = 3
RETRY_AFTER = 2.0
"""Seconds."""
POSITION_TOLERANCE = 0.02

_CONTROLS = {
    **dict.fromkeys(("open", "close", "position", "pressure", "hold", "vent"), "flow"),
    **dict.fromkeys(("spin-up", "stop"), "rotor"),
}
_LASTING = ("open", "close", "heater", "emission", "spin-up", "stop", "filament", "rate", "range")

Setting = tuple[str, Any]


class Actuators:
    def __init__(self, desk: Desk, patience: float, history: Iterable[Event]) -> None:
        self._desk, self._station, self._patience = desk, desk.station, patience
        # After a gap nothing is taken as known but a rotor: another spin-up would change its drag.
        self._known: dict[tuple[str, str], Setting] = {
            (event.source, "rotor"): (event.data["action"], None)
            for event in history
            if event.kind == Kind.COMMAND
            and _CONTROLS.get(event.data["action"]) == "rotor"
            and not event.data["error"]
        }

    def known(self, name: str, action: str) -> Setting | None:
        """The last action and value on the control that ``action`` works."""
        return self._known.get(_key(name, action))

    def is_at(self, name: str, action: str, value: Any = None) -> bool:
        return self.known(name, action) == (action, value)

    def forget(self, name: str) -> None:
        self._known = {key: setting for key, setting in self._known.items() if key[0] != name}

    def ensure(self, names: Iterable[str], action: str, value: Any = None) -> None:
        for name in self._station.present(names):
            if not self.is_at(name, action, value):
                self.perform(name, action, value)

    def perform(
        self, name: str, action: str, value: Any = None, words: str = "", alarm: bool = False
    ) -> None:
        """``words`` ask the operator to do it, where the driver has no such action."""
        station = self._station
        self._desk.checkpoint()
        self._known.pop(_key(name, action), None)
        offered = station.layout.actions[name].get(action)
        by_hand = offered is None or bool(offered.by_hand)
        if by_hand:
            words = offered.by_hand.replace("{value}", _shown(value)) if offered else words
            task = {"task": "action", "instrument": name, "action": action, "value": value}
            text = words if name in words else f"{name}: {words or _describe(action, value)}"
            self._desk.confirm(text, task, alarm)
        if offered is None:
            station.record(
                Kind.COMMAND, name, action=action, value=value, verified=False, error=None
            )
        else:
            self.insist(name, lambda: station.perform(name, action, value, not by_hand))
        self._known[_key(name, action)] = (action, value)

    def insist(self, name: str, attempt: Callable[[], DriverError | None]) -> None:
        """Try again, and connect again, until the instrument has had its time."""
        station, tries = self._station, 1
        deadline = station.now() + self._patience
        error = attempt()
        while error:
            if tries >= TRIES and (isinstance(error, CommandError) or station.now() >= deadline):
                raise Trouble(f"{name}: {error}", name)
            self._desk.wait(RETRY_AFTER)
            tries += 1
            error = station.connect([name]).get(name) or attempt()

    def wanted(self) -> dict[tuple[str, str], Setting]:
        """What the protocol's commands have set so far, and should stay so."""
        state = self._station.state
        return {
            _key(name, step.action): (step.action, step.value)
            for step in state.header.steps
            if step.action in _LASTING and state.done.get(step.number) == "done"
            for name in self._station.present(step.instruments)
        }

    def restore(self) -> None:
        """All but filaments and isolation valves, which wait for a low pressure."""
        guarded = {table.isolation for table in self._station.bench.instruments.values()}
        for (name, _), (action, value) in self.wanted().items():
            if action != "filament" and name not in guarded:
                self.ensure([name], action, value)

    def look_for_changes(self, names: Iterable[str]) -> dict[str, str]:
        """Ask for settings and valve positions. What has changed by itself is forgotten."""
        station = self._station
        for name in station.refresh(names):
            self.insist(name, partial(self._refresh, name))
        places: dict[str, float] = {
            name: float(setting[0] == "open") if setting[1] is None else setting[1]
            for name in station.wired(sorted(station.layout.valves))
            if (setting := self.known(name, "open")) and setting[0] != "hold"
        }
        for name, event in station.read(places).items():
            if event.value is None or abs(event.value - places[name]) > POSITION_TOLERANCE:
                found = event.status if event.value is None else f"{event.value:g}"
                station.changed[name] = f"position from {places[name]:g} to {found}"
        changed, station.changed = station.changed, {}
        for name, change in changed.items():
            station.record(Kind.WARNING, name, text=f"{name} has changed by itself: {change}.")
            self.forget(name)
        return changed

    def make_safe(self) -> list[str]:
        """Bring the bench to its safe state, whatever fails. Gives what is left to do by hand."""
        station = self._station
        states = [s for s in station.layout.safe_state() if s[0] not in station.state.dropped]
        outcomes: dict[str, str] = {}
        with self._desk.heeding("nothing"):
            # What a wire can do comes first: it must not wait for a person.
            for name, action, value in station.layout.safe_state():
                offered = station.layout.actions[name].get(action)
                if offered and not offered.by_hand and name in station.state.identities:
                    outcomes[name] = self._safe_by_wire(name, action, value)
            for name, action, value in states:
                if outcomes.get(name) != "verified":
                    outcomes[name] = self._safe_by_hand(name, action, value, name in outcomes)
        station.record(Kind.SAFE, outcomes=outcomes)
        station.recorder.flush()
        return [
            f"{name}: {_describe(action, value)}"
            for name, action, value in states
            if outcomes[name] == "not done"
        ]

    def _refresh(self, name: str) -> DriverError | None:
        return self._station.refresh([name]).get(name)

    def _safe_by_wire(self, name: str, action: str, value: Any) -> str:
        station = self._station
        self._known.pop(_key(name, action), None)
        for attempt in range(1 if name in station.state.dropped else TRIES):
            try:
                lost = attempt and station.connect([name])
                if not (lost or station.perform(name, action, value, True)):
                    self._known[_key(name, action)] = (action, value)
                    return "verified"
            except Exception as error:  # a driver's bug must not keep the others from safety
                station.record(Kind.WARNING, name, text=f"The driver of {name} failed: {error!r}")
        return "not done"

    def _safe_by_hand(self, name: str, action: str, value: Any, wire_failed: bool) -> str:
        if self.is_at(name, action, value):
            return "unverified"
        why = "did not confirm its safe state" if wire_failed else "is worked by hand"
        text = f"{name} {why}. Make it safe now: {_describe(action, value)}."
        self._station.record(Kind.ALARM, name, text=text)
        task = {"task": "action", "instrument": name, "action": action, "value": value}
        try:
            self._desk.confirm(text, task, alarm=True)
        except (Unanswered, DriverError):
            return "not done"
        if not wire_failed:
            self._known[_key(name, action)] = (action, value)
        return "unverified"


def _key(name: str, action: str) -> tuple[str, str]:
    return name, _CONTROLS.get(action, action)


def _shown(value: Any) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else f"{value or 0:g}"


def _describe(action: str, value: Any) -> str:
    return action if value is None else f"{action} {_shown(value)}"
