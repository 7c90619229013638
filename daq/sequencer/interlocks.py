"""Bringing heads and filaments back once the pressure allows it."""

import math

from daq.rig.gate import Gate
from daq.rig.supervisor import Supervisor
from daq.safety.moves import Move
from daq.safety.plumbing import Head, Pressures
from daq.sequencer.actuators import Actuators


class Interlocks:
    def __init__(self, supervisor: Supervisor, gate: Gate, actuators: Actuators) -> None:
        self._supervisor, self._gate, self._actuators = supervisor, gate, actuators
        self._heads, self._picture = gate.plumbing.heads, gate.picture
        self._shut_above = supervisor.rack.layout.shut_above

    def is_shut_off(self, name: str) -> bool:
        return name in self._heads and not self._picture.is_connected(self._heads[name])

    def waiting(self, exposure: Pressures) -> list[Head]:
        """The heads that are shut off, and may see these pressures. The strongest is first."""
        heads = [
            head
            for head in map(self._heads.__getitem__, self._supervisor.rack.present(self._heads))
            if self.is_shut_off(head.name)
            and exposure.keys() & head.volumes
            and not self._gate.plumbing.must_shut(head, exposure)
        ]
        return sorted(heads, key=lambda head: self._shut_above[head.name], reverse=True)

    def admit(self, exposure: Pressures, patient: bool) -> None:
        """A strong head goes first, and then bears witness for the weaker ones."""
        for head in self.waiting(exposure):
            self.open(head.name, patient)

    def open(self, name: str, patient: bool = True) -> None:
        if self.is_shut_off(name):
            move, below = Move(self._heads[name].valve or "", "open"), self._shut_above[name]
            if patient:
                self._gate.send(move, below=below)
            else:
                self._gate.offer(move, below)

    def light(self, move: Move, words: str = "", patient: bool = True) -> None:
        self.open(move.name, patient)
        self._gate.send(move, words, patient=patient)

    def relight(self, exposure: Pressures) -> None:
        """Switch on again the filaments that a pause or a high pressure has put out."""
        dark = [
            move
            for move in self._actuators.wanted()
            if move.action == "filament"
            and move.value
            and not self._picture.holds(move)
            and self._may_burn_in(move.name, exposure)
        ]
        for move in dark:
            self.light(move)
        if dark:
            self._supervisor.wait(self._supervisor.rack.state.header.protocol.after_pause)

    def _may_burn_in(self, name: str, exposure: Pressures) -> bool:
        head = self._heads.get(name)
        shut_above = self._shut_above.get(name, math.inf)
        return head is None or head.sees(exposure) <= min(head.filament_limit, shut_above)
