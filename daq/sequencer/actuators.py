"""Keeping valves and switches as the protocol wants them, also after a pause or a fault."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Any

from daq.protocol.steps.base import Step
from daq.rig.gate import Gate
from daq.rig.supervisor import Supervisor
from daq.safety.moves import Move
from daq.safety.plumbing import Pressures
from drivers.errors import DriverError

POSITION_TOLERANCE = 0.02

_LASTING = ("open", "close", "heater", "emission", "spin-up", "stop", "filament", "rate", "range")


class Actuators:
    def __init__(self, supervisor: Supervisor, gate: Gate) -> None:
        self._rack, self._gate, self._picture = supervisor.rack, gate, gate.picture

    def value(self, name: str, action: str, otherwise: Any = None) -> Any:
        """What this action last set, if no other has replaced it."""
        move = self._picture.setting(name, action)
        return move.value if move and move.action == action else otherwise

    def weakest_in(self, volumes: Iterable[str]) -> float:
        """The least limit of the heads that are open to these, and of their burning filaments."""
        picture = self._picture
        heads = [head for volume in volumes for head in self._gate.plumbing.within(volume)]
        limits = (
            min(head.limit, head.filament_limit if picture.may_burn(head) else math.inf)
            for head in filter(picture.is_connected, heads)
        )
        return min(limits, default=math.inf)

    def ensure(self, names: Iterable[str], action: str, value: Any = None) -> None:
        for name in self._rack.present(names):
            if not self._picture.holds(move := Move(name, action, value)):
                self._gate.send(move)

    def perform(
        self, name: str, action: str, value: Any = None, aim: Pressures | None = None
    ) -> None:
        self._gate.send(Move(name, action, value, aim))

    def wanted(self) -> list[Move]:
        """What the protocol's commands have set so far, and should stay so."""
        state, worked = self._rack.state, self._gate.plumbing.worked
        moves: dict[tuple[str, str], Move] = {}
        by_order = bool(state.step and state.step.by_order)
        # What a hand did in a pause ends with that pause.
        for step in (s for s in state.header.steps if by_order or not s.by_order):
            if step.sets_pressure and step.number in state.done:
                moves = {key: move for key, move in moves.items() if move.name not in worked}
            for move in self._made_by(step):
                if move.action in _LASTING:
                    moves.pop(move.control, None)  # they are made again in their order
                    moves[move.control] = move
        return list(moves.values())

    def restore(self, valves: bool = True) -> None:
        """All but filaments and isolation valves, which wait for a low pressure.

        The ``valves`` that setting a pressure works are left out where one is about to be set.
        """
        plumbing = self._gate.plumbing
        passed = plumbing.isolators if valves else plumbing.isolators | plumbing.worked
        for move in self.wanted():
            if move.action != "filament" and move.name not in passed:
                self.ensure([move.name], move.action, move.value)

    def repeat_since(self, standing: Step, step: Step) -> None:
        """A line that was sealed after its pressure was set, as for a leak test, is sealed anew."""
        for each in self._rack.state.header.steps[standing.number : step.number - 1]:
            for move in self._made_by(each):
                if move.shifts_gas:
                    self._gate.send(move)

    def look_for_changes(self, names: Iterable[str]) -> dict[str, str]:
        """Ask for settings and valve positions. What has changed by itself is forgotten."""
        rack = self._rack
        for name in rack.refresh(names):
            self._gate.insist(name, partial(self._refresh, name))
        places: dict[str, float] = {
            name: float(move.action == "open") if move.value is None else move.value
            for name in rack.wired(sorted(rack.layout.valves))
            if (move := self._picture.setting(name, "open")) and move.action != "hold"
        }
        for name, event in rack.read(places).items():
            if event.value is None or abs(event.value - places[name]) > POSITION_TOLERANCE:
                found = event.status if event.value is None else f"{event.value:g}"
                rack.note_change(name, f"position from {places[name]:g} to {found}")
        changed, rack.changed = rack.changed, {}
        for name in changed:
            self._gate.forget(name)
        return changed

    def _made_by(self, step: Step) -> list[Move]:
        state = self._rack.state
        moves = step.moves if state.done.get(step.number) == "done" else ()
        return [move for move in moves if move.name not in state.dropped]

    def _refresh(self, name: str) -> DriverError | None:
        return self._rack.refresh([name]).get(name)
