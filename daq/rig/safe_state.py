"""Taking the bench to its safe state, whatever fails, and trying again while the run holds."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from daq.rig.gate import TRIES, Gate, task_of
from daq.rig.interruptions import Refused, Tripped, Unanswered, Withdrawn
from daq.rig.supervisor import Supervisor
from daq.runfile.payloads import Alarm, SafeStateTaken
from daq.safety.moves import Move
from daq.safety.safe_state import safe_moves
from drivers.errors import DriverError
from drivers.reading import Status
from evaluation.base.findings import FindingKind

LISTENING = 2.0
"""Seconds between the tries at a link that is lost."""
AFTER_FAILURE = 30.0
"""Seconds before an instrument that answers, but does not obey, is told again."""

VERIFIED, UNVERIFIED, NOT_DONE, HELD_BACK = "verified", "unverified", "not done", "held back"

SHUT_IN = FindingKind(
    "shut-in", "{gauge} is shut off, perhaps under pressure. Open {valve} before it comes off."
)
DRIVER_FAILED = FindingKind("driver-failed", "The driver of {gauge} failed: {error}")


class SafeState:
    def __init__(self, supervisor: Supervisor, gate: Gate) -> None:
        self._supervisor, self._rack, self._gate = supervisor, supervisor.rack, gate
        self._moves: list[Move] = []
        self._outcomes: dict[str, str] = {}
        self._refusals: dict[str, str] = {}
        self._tripped = False
        self._asked: Move | None = None
        self._tried_to, self._next_try = 0, -math.inf

    def take(self) -> None:
        self._supervisor.to_safety = False
        self._plan()
        with self._supervisor.heeding("nothing"):
            # What a wire can do comes first: it waits neither for a person nor for a lost link.
            for attempt in range(TRIES):
                self._by_wire(reconnect=attempt > 0)
            with self.kept():
                for move in self._moves:
                    if self._outcomes.get(move.name) == HELD_BACK and self._is_wired(move):
                        self._try(move, reconnect=False)
                    if self._outcomes.get(move.name) != VERIFIED:
                        self._by_hand(move)
            self._record()
            self._rack.read(self._rack.layout.line)  # the last readings are then true

    @contextmanager
    def kept(self) -> Iterator[None]:
        """Meanwhile, what was not read back is tried again as soon as its link returns."""
        silent = [move.name for move in self._unconfirmed()]
        before, self._supervisor.meanwhile = self._supervisor.meanwhile, self._meanwhile
        try:
            with self._supervisor.reading(silent, LISTENING):
                yield
        finally:
            self._supervisor.meanwhile = before

    def shortfall(self) -> str:
        """What is left to do, in words. Nothing if the bench is safe."""
        left = [str(move) for move in self._moves if self._outcomes.get(move.name) == NOT_DONE]
        todo = [f"Do this by hand: {'; '.join(left)}."] if left else []
        held = [self._refusals[name] for name, how in self._outcomes.items() if how == HELD_BACK]
        return " ".join(["The bench is not safe yet.", *todo, *held]) if todo or held else ""

    def _plan(self) -> None:
        self._tripped = isinstance(self._supervisor.trouble, Tripped)
        self._moves = safe_moves(self._gate.plumbing, self._tripped)
        self._outcomes, self._next_try = {}, -math.inf

    def _is_wired(self, move: Move) -> bool:
        offered = self._rack.layout.actions[move.name].get(move.action)
        return bool(offered and not offered.by_hand) and self._rack.has_port(move.name)

    def _unconfirmed(self) -> list[Move]:
        return [
            move
            for move in self._moves
            if self._is_wired(move) and self._outcomes.get(move.name) != VERIFIED
        ]

    def _by_wire(self, reconnect: bool) -> None:
        for move in self._unconfirmed():
            failed = self._outcomes.get(move.name) in (NOT_DONE, UNVERIFIED)
            settled = failed or self._gate.picture.holds(move)
            if not (settled and move.name in self._rack.state.dropped):
                self._try(move, reconnect and failed)
        self._tried_to = self._rack.state.last_seq

    def _try(self, move: Move, reconnect: bool) -> None:
        rack, name = self._rack, move.name
        before = self._outcomes.get(name)
        self._outcomes[name] = UNVERIFIED if before == UNVERIFIED else NOT_DONE
        try:
            if before == HELD_BACK and self._gate.objection(move):
                self._outcomes[name] = HELD_BACK
            elif not ((reconnect and rack.connect([name])) or self._gate.try_wire(move)):
                self._outcomes[name] = VERIFIED
        except Refused as refusal:
            self._hold_back(move, refusal)
        except Exception as error:  # a driver's bug must not keep the others from safety
            rack.warn(DRIVER_FAILED(gauge=name, error=repr(error)))

    def _hold_back(self, move: Move, refusal: Refused) -> None:
        """A head's valve is shut instead of opened, and a controller stopped instead of vented."""
        if move.name in self._gate.plumbing.isolators:
            tables = self._rack.bench.instruments
            for name in (n for n, t in tables.items() if t.from_job and t.isolation == move.name):
                self._rack.warn(SHUT_IN(gauge=name, valve=move.name))
            shut = self._moves[self._moves.index(move)] = Move(move.name, "close")
            if self._is_wired(shut):
                self._try(shut, reconnect=False)
            else:
                self._by_hand(shut)
            return
        self._outcomes[move.name], self._refusals[move.name] = HELD_BACK, str(refusal)
        if move.action == "vent" and self._is_wired(stop := Move(move.name, "hold")):
            self._gate.try_wire(stop)

    def _by_hand(self, move: Move) -> None:
        name, rack, picture = move.name, self._rack, self._gate.picture
        dropped = name in rack.state.dropped
        wire_failed = self._is_wired(move) and not dropped
        by_hand = name not in rack.layout.wired or (rack.has_port(name) and not wire_failed)
        if dropped and move.action != "filament":
            self._outcomes.pop(name, None)
            return
        if self._outcomes.get(name) == HELD_BACK and wire_failed:
            return
        self._outcomes[name] = UNVERIFIED if picture.holds(move) else NOT_DONE
        if picture.holds(move):
            return
        why = "is worked by hand" if by_hand and not dropped else "did not confirm its safe state"
        text = f"{name} {why}. Make it safe now: {move.words}."
        self._asked = move
        try:
            with suppress(Withdrawn, Unanswered, DriverError):
                self._supervisor.confirm(text, task_of(move) | {"safe": True}, alarm=name)
                self._outcomes[name] = UNVERIFIED
                if by_hand or dropped:  # where a wire could have told, a word is not built on
                    picture.begin(move)
                    picture.confirm(move)
        except Refused as refusal:
            self._hold_back(move, refusal)
        finally:
            self._asked = None

    def _meanwhile(self) -> None:
        rack, before = self._rack, dict(self._outcomes)
        if isinstance(trouble := self._supervisor.trouble, Tripped) and not self._tripped:
            rack.record(Alarm(text=str(trouble)))
            self._plan()
            self._outcomes = {name: how for name, how in before.items() if how != VERIFIED}
            self._by_wire(reconnect=False)
        elif rack.now() >= self._next_try and any(map(self._is_back, self._unconfirmed())):
            self._by_wire(reconnect=True)
            self._next_try = rack.now() + AFTER_FAILURE * (self._outcomes == before)
        if self._asked and self._outcomes.get(self._asked.name) == VERIFIED:
            raise Withdrawn
        if self._outcomes != before and not self._asked:
            self._record()

    def _is_back(self, move: Move) -> bool:
        last = self._rack.state.latest.get(move.name)
        heard = last is not None and last.seq > self._tried_to and last.status != Status.NO_REPLY
        return heard and self._outcomes.get(move.name) != HELD_BACK

    def _record(self) -> None:
        self._rack.record(SafeStateTaken(outcomes=dict(self._outcomes)))
        self._rack.recorder.flush()
