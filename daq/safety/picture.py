"""What is known of the valves, filaments and pressures, and what a move would do to them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from daq.safety.moves import OPERATOR, Move
from daq.safety.plumbing import ACROSS, FILL, LINE, Head, Joint, Plumbing, Pressures
from daq.safety.sides import Sides


@dataclass(frozen=True, slots=True)
class Rise:
    """The pressures that a move brings about."""

    pressures: Pressures
    passing: bool = False
    """The gas only passes on its way to an open pump."""


class Picture:
    """During a run, what is unknown is taken at its worst.

    Before one, ``hopeful`` takes it at its best, so that only a certain harm refuses a protocol.
    """

    def __init__(self, plumbing: Plumbing, hopeful: bool = False) -> None:
        self.plumbing, self.hopeful = plumbing, hopeful
        self.settings: dict[tuple[str, str], Move] = {}
        """The last move on each control that is known to have been carried out."""
        self.ceiling: dict[str, float] = {}
        """What a volume's pressure is known not to exceed, from how it was set."""
        self.parted_at = 0.0
        """The line's pressure when the zero indicator's bypass was closed."""
        self._drives: dict[str, Pressures] = {}
        self._gas: dict[str, float] = {}
        self._sides = Sides(plumbing, hopeful) if plumbing.pairs else None

    def setting(self, name: str, action: str) -> Move | None:
        return self.settings.get(Move(name, action).control)

    def holds(self, move: Move) -> bool:
        return self.settings.get(move.control) == move

    def forget(self, name: str) -> None:
        self.settings = {key: move for key, move in self.settings.items() if key[0] != name}

    def is_open(self, valve: str) -> bool:
        move = self.setting(valve, "open")
        return move is not None and (move.action == "open" or bool(move.value))

    def is_shut(self, valve: str | None) -> bool:
        if valve is None:
            return False
        move = self.setting(valve, "close")
        return self.hopeful if move is None else move.action == "close" or move.value == 0

    def is_connected(self, head: Head) -> bool:
        return head.valve is None or self.is_open(head.valve)

    def may_burn(self, head: Head) -> bool:
        move = self.setting(head.name, "filament")
        lit = not self.hopeful if move is None else bool(move.value)
        return lit and head.filament_limit < math.inf

    def range_factor(self, name: str) -> float:
        """The finest that it has, where nobody knows which is set."""
        move, action = self.setting(name, "range"), self.plumbing.layout.actions[name].get("range")
        return float(move.value if move else min(action.choices, default=0.0) if action else 1.0)

    def is_driving(self, name: str) -> bool:
        return any(self._drives.get(name, {}).values())

    @property
    def pumping(self) -> bool:
        """A vacuum system with no pump valve is taken to be pumped all the time."""
        plumbing = self.plumbing
        if plumbing.pumps:
            return any(map(self.is_open, plumbing.pumps))
        return bool(plumbing.dosers or plumbing.inlets or plumbing.joints)

    def heading(self) -> Pressures:
        """Where the sources drive the volumes. Before a run, also what was left in them."""
        driven = [self._spread(pressures) for pressures in self._drives.values()]
        heading = _largest([*driven, self._gas if self.hopeful else {}])
        return {**heading, ACROSS: self._sides.across(self.bypassed)} if self._sides else heading

    @property
    def bypassed(self) -> bool:
        return any(map(self.is_open, self.plumbing.bypasses))

    def rise(self, move: Move) -> Rise:
        rise = self._on_the_line(move)
        if self._sides is None:
            return rise
        parted = all(map(self.is_shut, self.plumbing.bypasses))
        others = self._sides.rise(move, rise.pressures, self.bypassed, parted)
        return Rise(_largest([rise.pressures, others]), rise.passing)

    def _on_the_line(self, move: Move) -> Rise:
        plumbing = self.plumbing
        if (source := self._source(move)) is not None:
            return Rise(self._spread(source))
        if move.action == "open" and move.name in plumbing.joints:
            return self._joining(move.name, plumbing.joints[move.name])
        if move.action == "open" and move.name in plumbing.inlets:
            return Rise({LINE: self._level([FILL]) * plumbing.inlets[move.name]})
        if move.action == "close" and move.name in plumbing.pumps and self._gas_flows_in():
            return Rise({LINE: math.inf})
        return Rise({})

    def begin(self, move: Move) -> None:
        """It is about to be sent. Until it is confirmed, both the old and the new may hold."""
        rise = self.rise(move)
        if self._sides:
            self._sides.begin(move, self._source(move) or {})
        self.settings.pop(move.control, None)
        for volume, pressure in rise.pressures.items():
            if volume in self.ceiling:
                self.ceiling[volume] = max(self.ceiling[volume], abs(pressure))
            if not rise.passing:
                self._gas[volume] = max(self._left_in(volume), pressure, key=abs)
        if source := self._source(move):
            self._drives[move.name] = _largest([self._drives.get(move.name, {}), source])

    def confirm(self, move: Move) -> None:
        """It was read back, or the operator says that it is done."""
        self.settings[move.control] = move
        if self._sides:
            self._sides.confirm(move, self._source(move) or {}, self.bypassed)
        if source := self._source(move):
            self._drives[move.name] = source
        elif move.shifts_gas and not (move.action == "hold" and move.name in self.plumbing.dosers):
            self._drives.pop(move.name, None)
        if move.action == "close" and move.name in self.plumbing.bypasses:
            self.parted_at = self.heading().get(LINE, 0.0)
        emptied = self._group(LINE, certain=True)
        fed = FILL in emptied or any(pressures.get(LINE) for pressures in self._drives.values())
        if self.pumping and not fed:
            self._gas.update(dict.fromkeys(emptied, 0.0))

    def set_out(self) -> None:
        """A new pressure or a new task is coming, so what a hand last set may not stand."""
        self._drives.pop(OPERATOR, None)

    def arrive(self, pressures: Pressures) -> None:
        """These pressures were seen to be reached."""
        for name in self._drives.keys() & self.plumbing.dosers:  # one may not have had to move
            self._drives[name] = {v: pressures.get(v, p) for v, p in self._drives[name].items()}
        for volume, pressure in pressures.items():
            self.ceiling[volume] = abs(pressure)
            self._gas.update(dict.fromkeys(self._group(volume, certain=True), pressure))

    def _source(self, move: Move) -> Pressures | None:
        """Where a move drives which volume, for as long as it stands."""
        plumbing = self.plumbing
        if move.name in plumbing.dosers and move.action in ("open", "position"):
            shut = move.action == "position" and not move.value
            return None if shut else move.aim or {plumbing.supply: math.inf}
        if move.aim is not None:
            return move.aim
        if move.action in ("pressure", "vent"):
            return {plumbing.supply: plumbing.ambient if move.action == "vent" else move.value}
        if move.action == "open" and move.name in plumbing.vents:
            return {LINE: plumbing.ambient}
        return None

    def _gas_flows_in(self) -> bool:
        plumbing = self.plumbing
        dosed = LINE in self._group(plumbing.supply)
        return not all(map(self.is_shut, (*plumbing.inlets, *(plumbing.dosers if dosed else ()))))

    def _spread(self, pressures: Pressures) -> Pressures:
        reached = _largest(dict.fromkeys(self._group(v), p) for v, p in pressures.items())
        flows = (
            {LINE: reached[FILL] * ratio}
            for inlet, ratio in self.plumbing.inlets.items()
            if FILL in reached and not self.is_shut(inlet)
        )
        return _largest([reached, *flows])

    def _joining(self, valve: str, joint: Joint) -> Rise:
        if self.is_open(valve):
            return Rise({})
        upper, lower = (self._group(end, without=valve) for end in (joint.upper, joint.lower))
        pressure = self._level(upper)
        passing = FILL not in upper and LINE in lower and self.pumping
        if joint.ratio and upper == {joint.upper}:
            before = 0.0 if passing else self._level(lower)
            # Of what the vessel held, a share goes back into the start volume.
            pressure = max(before, pressure * joint.ratio + before * (1 - joint.ratio))
        return Rise(dict.fromkeys(lower, pressure), passing)

    def _level(self, volumes: Iterable[str]) -> float:
        return max(abs(self._left_in(volume)) for volume in volumes)

    def _left_in(self, volume: str) -> float:
        return self._gas.get(volume, 0.0 if self.hopeful else math.inf)

    def _group(self, volume: str, without: str = "", certain: bool = False) -> set[str]:
        """The volumes that may be joined to this one, or that certainly are."""
        joints = [
            {joint.upper, joint.lower}
            for valve, joint in self.plumbing.joints.items()
            if valve != without and (self.is_open(valve) if certain else not self.is_shut(valve))
        ]
        group = {volume}
        while more := [ends for ends in joints if len(ends & group) == 1]:
            group = group.union(*more)
        return group


def _largest(several: Iterable[Pressures]) -> Pressures:
    merged: dict[str, float] = {}
    for pressures in several:
        for volume, pressure in pressures.items():
            merged[volume] = max(merged.get(volume, 0.0), pressure, key=abs)
    return merged
