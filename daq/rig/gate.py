"""The one gate. Whatever moves anything, by wire or by hand, is judged here and recorded."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from daq.rig.interruptions import Refused, Trouble
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import CommandSent, MoveRefused
from daq.safety.moves import OPERATOR, Move
from daq.safety.picture import Picture
from daq.safety.plumbing import FILL, LINE, MARGIN, Head, Pressures
from daq.safety.rules import Need, hazards, is_in_the_dark, load_fault, needs
from drivers.errors import CommandError, DriverError
from drivers.reading import Status
from evaluation.base.units import format_pressure
from evaluation.setup.readings import Load

TRIES = 3
RETRY_AFTER = 2.0
"""Seconds."""
OPENING_TIME = 2.0
"""Seconds in which a head may still show the gas that was shut in with it."""


class Gate:
    """It first shuts off or puts out what a move would harm. If that cannot help, it refuses."""

    def __init__(self, supervisor: Supervisor, history: Iterable[Event] = ()) -> None:
        self._supervisor, self._rack = supervisor, supervisor.rack
        self._protocol = supervisor.rack.state.header.protocol
        self.plumbing = supervisor.rack.plumbing
        self.picture = Picture(self.plumbing)
        self._opened: dict[str, float] = {}
        self._restated: Move | None = None
        """The move that is under way, if it only repeats what is known to hold."""
        # After a gap nothing is taken as known but a rotor: another spin-up would change its drag.
        for event in history:
            if isinstance(sent := event.payload, CommandSent) and not sent.error:
                move = Move(event.source, sent.action)
                if move.control[1] == "rotor":
                    self.picture.confirm(move)
        supervisor.judge = self._judge_task

    def survey(self) -> None:
        """Learn how the valves and filaments stand, as far as their wires tell."""
        plumbing = self.plumbing
        hot = [name for name, head in plumbing.heads.items() if head.filament_limit < math.inf]
        for name, event in self._rack.read([*sorted(plumbing.layout.valves), *hot]).items():
            if name in hot:
                if event.status == Status.OFF:
                    self.picture.confirm(Move(name, "filament", False))
            elif event.value == 0 or (event.value == 1 and name not in plumbing.dosers):
                self.picture.confirm(Move(name, "open" if event.value else "close"))

    def forget(self, name: str) -> None:
        """All that was set on it, but for what protects a head and is seen to do so still."""
        head = self.plumbing.heads.get(name)
        hot, isolates = head and head.filament_limit < math.inf, name in self.plumbing.isolators
        found = self._rack.read([name]).get(name) if hot or isolates else None
        self.picture.forget(name)
        if found and hot and found.status == Status.OFF:
            self.picture.confirm(Move(name, "filament", False))
        elif found and isolates and found.value == 0:
            self.picture.confirm(Move(name, "close"))

    def send(
        self, move: Move, words: str = "", *, patient: bool = True, below: float = math.inf
    ) -> None:
        """Raises Refused. ``words`` ask the operator, where the driver has no such action.

        If ``patient``, it waits for the pressure to fall. An isolation valve opens only ``below``
        this pressure, besides its heads' limits.
        """
        self._supervisor.checkpoint()
        self._clear(move, patient, below)
        self._carry_out(move, words)

    def offer(self, move: Move, below: float) -> None:
        """Make the move if it is safe just now. Otherwise nothing happens."""
        if not self.objection(move, below=below):
            self._carry_out(move, "")

    def try_wire(self, move: Move) -> DriverError | None:
        """One attempt and no waiting, on the way to the safe state. Raises Refused."""
        self._pass_or_refuse(move, self.objection(move))
        with self._under_way(move):
            error = self._rack.perform(move.name, move.action, move.value, True)
        if not error:
            self._confirm(move)
        return error

    def shield(self, exposure: Pressures) -> None:
        """Ahead of a point: shut off what it is beyond, and put out what may not burn in it."""
        for head in self.plumbing.heads.values():
            if head.sees(exposure) > head.filament_limit:
                self._guard(Move(head.name, "filament", False))
            if head.valve and self.plumbing.must_shut(head, exposure):
                self._guard(Move(head.valve, "close"))

    def objection(self, move: Move, patient: bool = False, below: float = math.inf) -> str:
        """Why a move may not be made as the bench stands, or nothing."""
        for hazard in hazards(self.picture, move):
            return str(hazard)
        if move.action == "open" and move.name in self.plumbing.layout.bench.idle_valves:
            return "no gauge is behind it"
        if is_in_the_dark(self.picture, move):
            return f"{move.name} is shut off, so no gauge shows its pressure"
        for need in needs(self.picture, move):
            bound = min(need.bound, below)
            if not self._is_low(replace(need, bound=bound), patient):
                shown, name = format_pressure(bound, unit=need.head.unit), need.head.name
                return f"the pressure is not seen to be below {shown}, as it must be for {name}"
        return ""

    def may_burn(self, head: Head) -> bool:
        """For the watch: a filament that is off does not light while it is told so again."""
        return self.picture.may_burn(head) and self._restated != Move(head.name, "filament", False)

    def is_shut_off(self, head: Head) -> bool:
        return self.picture.is_shut(head.valve) or self._restated == Move(head.valve or "", "close")

    def reads_its_volume(self, head: Head, time: float) -> bool:
        since = self._opened.get(head.valve or "", -math.inf)
        return self.picture.is_connected(head) and time >= since + OPENING_TIME

    def insist(self, name: str, attempt: Callable[[], DriverError | None]) -> None:
        """Try again, and connect again, until the instrument has had its time."""
        rack, tries = self._rack, 1
        deadline = rack.now() + self._protocol.sampling.patience
        error = attempt()
        while error:
            if tries >= TRIES and (isinstance(error, CommandError) or rack.now() >= deadline):
                raise Trouble(f"{name}: {error}", name)
            self._supervisor.wait(RETRY_AFTER)
            tries += 1
            error = rack.connect([name]).get(name) or attempt()

    def _clear(self, move: Move, patient: bool = True, below: float = math.inf) -> None:
        found = hazards(self.picture, move)
        if all(hazard.guard for hazard in found):
            for guard in dict.fromkeys(hazard.guard for hazard in found if hazard.guard):
                self._guard(guard)
        self._pass_or_refuse(move, self.objection(move, patient, below))

    def _pass_or_refuse(self, move: Move, objection: str) -> None:
        if objection:
            self._rack.record(
                MoveRefused(action=move.action, value=move.value, reason=objection), move.name
            )
            raise Refused(f"{str(move)!r} is refused, since {objection}.")

    def _guard(self, move: Move) -> None:
        """What a wire can confirm is not taken from memory: it may have changed at the panel."""
        if self.picture.holds(move):
            found = self._rack.read([move.name]).get(move.name)
            if found is None or found.status == Status.OFF:
                return
            if move.action != "filament" and found.value == (move.action == "open"):
                return
            if not self._is_wired(move):
                return
            self.picture.begin(move)  # it does not hold after all
        self._carry_out(move, "")

    def _is_wired(self, move: Move) -> bool:
        offered = self.plumbing.layout.actions[move.name].get(move.action)
        return bool(offered and not offered.by_hand) and move.name not in self._rack.state.dropped

    def _carry_out(self, move: Move, words: str) -> None:
        self._supervisor.checkpoint()
        with self._under_way(move):
            self._command(move, words)
        self._confirm(move)

    @contextmanager
    def _under_way(self, move: Move) -> Iterator[None]:
        self._restated = move if self.picture.holds(move) else None
        self.picture.begin(move)
        try:
            yield
        finally:
            self._restated = None

    def _command(self, move: Move, words: str) -> None:
        rack, name = self._rack, move.name
        offered = None if name in rack.state.dropped else rack.layout.actions[name].get(move.action)
        wired = self._is_wired(move)
        if not wired:
            words = offered.by_hand.replace("{value}", move.value_text) if offered else words
            named = re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", words)
            text = words if named else f"{name}: {words or move.words}"
            self._supervisor.confirm(text, task_of(move))
        if offered is None:
            rack.record(
                CommandSent(action=move.action, value=move.value, verified=False, error=None), name
            )
        else:
            self.insist(name, lambda: rack.perform(name, move.action, move.value, wired))

    def _confirm(self, move: Move) -> None:
        self.picture.confirm(move)
        if move.action == "open" and move.name in self.plumbing.isolators:
            self._opened[move.name] = self._rack.now()

    @contextmanager
    def _judge_task(self, task: Mapping[str, Any]) -> Iterator[None]:
        """Every prompt comes by here, so that no hand is asked for what a wire may not do."""
        match task.get("task"):
            case "load":
                load = Load(task["piston"], tuple(task["weights"]), task["trim"])
                pressure = self.plumbing.load_pressure(task["balance"], load)
                side = self.plumbing.side_of(task["balance"])
                move = Move(OPERATOR, "load", pressure, {side: pressure})
                point = target.pressure if (target := self._rack.state.target) else pressure
                standard = step.standard if (step := self._rack.state.step) else None
                point = self.plumbing.layout.loads_for(standard, point).get(task["balance"], point)
                self._pass_or_refuse(move, load_fault(self.plumbing, task["balance"], load, point))
            case "set-pressure":
                volume = FILL if task.get("fill") else LINE
                move = Move(OPERATOR, "pressure", task["pressure"], {volume: task["pressure"]})
            case "action":
                move = Move(task["instrument"], task["action"], task["value"])
                # Those that were sent here are under way, and were judged before that.
                if task.get("safe"):
                    self._pass_or_refuse(move, self.objection(move))
                yield
                return
            case _:
                yield
                return
        self._clear(move)
        self.picture.begin(move)
        yield
        self.picture.confirm(move)

    def _is_low(self, need: Need, patient: bool) -> bool:
        """If ``patient``, wait for it, and where no gauge can tell, ask."""
        rack, picture, head, bound = self._rack, self.picture, need.head, need.bound
        volume = head.volumes[0] if head.volumes else ""
        deadline = rack.now() + self._protocol.setting.timeout
        while True:
            if self._opened:
                self._supervisor.wait(max(self._opened.values()) + OPENING_TIME - rack.now(), "")
            witnesses = {
                w.name: w for w in self.plumbing.witnesses(volume) if picture.is_connected(w)
            }
            readings = rack.read(witnesses)
            verdicts = {
                witnesses[name].reads_above(
                    event, bound, head.offset, picture.range_factor(name), need.upward
                )
                for name, event in readings.items()
            }
            known = (
                head.sees({volume: picture.ceiling.get(volume, math.inf)}) if volume else math.inf
            )
            if True not in verdicts and (False in verdicts or known <= bound * (1 + MARGIN)):
                return True
            if not patient or rack.now() >= deadline:
                return False
            if not (
                True in verdicts or any(e.status == Status.OVER_RANGE for e in readings.values())
            ):
                self._supervisor.confirm(
                    f"No gauge shows the pressure. Make sure that it is below "
                    f"{format_pressure(bound, unit=head.unit)}, for the sake of {head.name}."
                )
                if volume and not (head.offset or need.upward):
                    picture.ceiling[volume] = bound
                return True
            self._supervisor.wait(self._protocol.setting.dwell, "fall")


def task_of(move: Move) -> dict[str, Any]:
    return {"task": "action", "instrument": move.name, "action": move.action, "value": move.value}
