"""The run's main loop. However it ends, the bench is brought to its safe state."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import Literal

from daq.bench.modes import unit_warnings
from daq.protocol.fit import hand_cautions, tolerance_cautions
from daq.protocol.foresight import cautions
from daq.protocol.outlook import Reach, reach
from daq.protocol.steps.base import Step
from daq.rig.gate import Gate
from daq.rig.interruptions import LostAdjustment, Pause, Redo, Refused, Skip, Stop, Trouble
from daq.rig.safe_state import SafeState
from daq.rig.supervisor import Supervisor
from daq.rig.watch import Watch
from daq.rig.world import World
from daq.runfile.events import Event
from daq.runfile.payloads import (
    Alarm,
    Continued,
    Ending,
    Paused,
    ReachNamed,
    RunEnded,
    StepBegun,
    StepDone,
    StepRepeated,
    Warned,
)
from daq.sequencer.hand import Hand
from daq.sequencer.worker import Worker
from daq.unused import unused_keys
from drivers.errors import DriverError
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind, as_finding
from evaluation.standards.planning import overdue

SCRIPTED_RETRIES = 2
LAST_TRIES = 5
"""At the safe state, for a program in which one exception follows the other."""

_log = logging.getLogger(__name__)

SETTINGS_ACCEPTED = FindingKind(
    "settings-accepted",
    "Settings have changed since the run stopped. {gauge}: {change}. The operator accepted that.",
)
ADJUSTMENT_FORGONE = FindingKind("adjustment-forgone", "{trouble} The run went on.")


class Engine:
    def __init__(
        self,
        supervisor: Supervisor,
        world: World | None,
        history: Sequence[Event] = (),
        unsafe: str = "",
    ) -> None:
        """``history`` holds the events before a gap, without the readings.

        ``unsafe`` says how they left the bench, if that was not in its safe state.
        """
        self._supervisor, self._rack, self._state = (
            supervisor,
            supervisor.rack,
            supervisor.rack.state,
        )
        self._header, self._resumed, self._unsafe = self._state.header, bool(history), unsafe
        self._gate = Gate(supervisor, history)
        self._watch, self._safe = Watch(supervisor, self._gate), SafeState(supervisor, self._gate)
        self._worker = Worker(supervisor, self._gate, world, self._resumed)
        supervisor.on_repeat = self._announce_if_held
        self._hand = Hand(supervisor, self._worker, self._safe, self._watch, self._attempt)
        self._troubles: Counter[str] = Counter()
        # A resumed run that the operator does not let go on moves nothing, not even to safety.
        self._may_move = not self._resumed
        self._leaving: BaseException | None = None
        layout = self._rack.layout
        self._logged = [name for name in layout.units if name not in layout.valves]

    def run(self) -> None:
        """What would end the program, such as ``sys.exit()``, is raised again afterwards."""
        ending: tuple[Ending, str] | None = None
        for _ in range(LAST_TRIES):
            try:
                ending = ending or self._work_to_the_end()
                self._end(*ending)
                break
            except BaseException as error:
                ending = self._ending_for(error) if ending is None else ending
                self._leaving = self._leaving or error
                self._supervisor.leave()
        leaving = self._leaving or self._rack.recorder.leaving
        if leaving and not isinstance(leaving, Exception | KeyboardInterrupt):
            raise leaving

    def _work_to_the_end(self) -> tuple[Ending, str]:
        try:
            self._begin()
            while self._work():
                pass
            if self._header.by_hand and not self._resumed:
                self._hand.serve(lambda: self._supervisor.finished, from_safety=False)
        except (Exception, KeyboardInterrupt) as error:
            return self._ending_for(error)
        return "complete", ""

    def _ending_for(self, error: BaseException) -> tuple[Ending, str]:
        if isinstance(error, Stop):
            return error.outcome, str(error)
        if not isinstance(error, Exception):
            return "interrupted", "The run was interrupted."
        if isinstance(error, DriverError | InputError):
            return "failed", str(error)
        _log.error("The sequencer failed", exc_info=error)
        return "failed", f"Barobench failed unexpectedly ({error!r})."

    def _end(self, outcome: Ending, reason: str) -> None:
        if self._state.status in ("running", "paused"):
            if self._may_move:
                self._safe.take()
                reason = f"{reason} {self._safe.shortfall()}".strip()
            self._rack.stop_reading()
            with self._supervisor.heeding("nothing"):
                self._supervisor.checkpoint()
            self._rack.record(RunEnded(outcome=outcome, reason=reason))
        self._rack.recorder.flush()

    def _begin(self) -> None:
        supervisor, rack = self._supervisor, self._rack
        supervisor.log(self._logged, self._header.protocol.sampling.log_interval)
        for text in overdue(rack.bench, datetime.fromtimestamp(rack.now(), UTC).date()):
            rack.record(Warned.of(as_finding(text)))
        if not (self._resumed or self._header.by_hand):
            self._warn_of_the_plan()
        elif not self._resumed:
            for finding in hand_cautions(self._header.protocol, rack.layout, self._header.job):
                rack.record(Warned.of(finding))
        ahead = self._announce(self._resumed)
        with supervisor.heeding("stop"):
            self._confirm_stated_facts()
            if self._resumed:
                self._ask_to_resume(ahead)
        self._may_move = True
        self._gate.survey()
        rack.start_watching(self._watch)

    def _warn_of_the_plan(self) -> None:
        protocol, bench, steps = self._header.protocol, self._header.bench, self._header.steps
        found: list[Finding | str] = [*unused_keys(protocol, bench, steps, self._header.job)]
        found += [*unit_warnings(protocol, bench), *cautions(protocol, self._rack.plumbing, steps)]
        found += tolerance_cautions(protocol, self._rack.layout, steps, self._header.job)
        for finding in found:
            self._rack.record(Warned.of(as_finding(finding)))

    def _announce(self, interrupted: bool = True) -> Reach:
        done = self._state.done if interrupted else None
        ahead = reach(self._rack.plumbing, self._header.steps, done, self._supervisor.repeats)
        ranges = {name: list(each) for name, each in ahead.ranges.items()}
        self._rack.record(replace(ReachNamed(**asdict(ahead)), ranges=ranges))
        self._rack.recorder.flush()
        return ahead

    def _announce_if_held(self) -> None:
        if self._state.status == "paused":
            self._announce()

    def _confirm_stated_facts(self) -> None:
        facts = [
            f"{name}: {', '.join(f'{key} {value}' for key, value in identity.stated.items())}"
            for name, identity in self._state.identities.items()
            if identity.stated and name not in self._state.dropped
        ]
        if facts:
            text = "These instruments cannot report how they are set. Check each against its panel."
            self._supervisor.choose("\n".join([text, *facts]), ("confirm", "abort"), "confirm")

    def _ask_to_resume(self, ahead: Reach) -> None:
        rack, since = self._rack, "Settings have changed since the run stopped."
        while rack.changed:
            changes = {name: f"{name}: {change}" for name, change in rack.changed.items()}
            text = f"{since} {'; '.join(changes.values())}."
            if (
                self._supervisor.choose(f"{text} Go on with them?", ("accept", "stop"), "accept")
                == "stop"
            ):
                raise Stop("interrupted", text)
            for name, change in rack.changed.items():
                rack.warn(SETTINGS_ACCEPTED(gauge=name, change=change), departure=True)
            rack.changed = {}
        step = self._state.next_step()
        title = step.text.partition("\n")[0].removesuffix(".") if step else ""
        where = f"at step {step.number}, {title}" if step else "to its end"
        text = f"The same instruments answer. Go on {where}? Valves will move. {ahead.words()}"
        choices = ("continue", "stop", *["make safe"] * bool(self._unsafe))
        choice = self._supervisor.choose(f"{self._unsafe} {text}".strip(), choices, "continue")
        if choice != "continue":
            self._may_move = choice == "make safe"
            raise Stop("interrupted", "The operator did not let the run go on.")

    def _work(self) -> bool:
        """One attempt at one step. False when none is left."""
        supervisor, worker = self._supervisor, self._worker
        try:
            if supervisor.repeats:
                for number in list(supervisor.repeats):
                    self._rack.record(
                        StepRepeated(step=number, reason=supervisor.repeats.pop(number))
                    )
                worker.disturbed = True
                self._announce()
            supervisor.checkpoint()
            step = self._state.next_step()
            if step is None:
                return False
            self._attempt(step)
        except Redo:
            worker.disturbed = True
        except Pause:
            with self._holding("The operator paused the run."):
                self._hand.serve(lambda: not supervisor.paused, from_safety=True)
        except Trouble as trouble:
            self._rack.record(Alarm(text=str(trouble)), trouble.instrument)
            self._rack.recorder.flush()
            with self._holding(str(trouble)), self._safe.kept():
                if isinstance(trouble, LostAdjustment):
                    self._readjust(trouble)
                else:
                    self._resolve(trouble)
        except Skip as skip:
            assert self._state.step
            self._finish(self._state.step, "skipped", str(skip))
        return True

    def _attempt(self, step: Step) -> None:
        rack = self._rack
        rack.record(StepBegun(step=step.number, text=step.text))
        rack.recorder.flush()
        self._supervisor.log(
            self._logged, step.interval or self._header.protocol.sampling.log_interval
        )
        self._supervisor.checkpoint()
        self._worker.execute(step)
        self._troubles.clear()
        self._finish(step, "done", "")

    def _finish(self, step: Step, outcome: Literal["done", "skipped"], reason: str) -> None:
        self._rack.record(StepDone(step=step.number, outcome=outcome, reason=reason))
        if step.number + 1 in self._state.done:
            self._worker.disturbed = True  # a repeated step does not leave the bench where it was

    @contextmanager
    def _holding(self, reason: str) -> Iterator[None]:
        self._safe.take()
        self._rack.record(Paused(reason=reason))
        self._announce()
        with self._supervisor.heeding("stop"):
            yield
        self._worker.disturbed = True
        self._watch.start_afresh()
        self._gate.picture.ceiling.clear()
        self._rack.record(Continued())

    def _readjust(self, lost: LostAdjustment) -> None:
        text = f"{lost} Repeat all from that step, or accept an offset in what follows?"
        if (
            self._supervisor.choose(text, ("repeat", "accept", "abort"), "repeat", alarm=True)
            == "repeat"
        ):
            since = (number for number in self._state.done if number >= lost.step)
            self._supervisor.repeats.update(dict.fromkeys(sorted(since), str(lost)))
        else:
            self._worker.forgone.add((lost.instrument, lost.step))
            forgone = ADJUSTMENT_FORGONE(gauge=lost.instrument, trouble=str(lost))
            self._rack.warn(forgone, departure=True)

    def _resolve(self, trouble: Trouble) -> None:
        rack, name, text = self._rack, trouble.instrument, str(trouble)
        others = [
            gauge for gauge in rack.present(rack.bench.roles.get("gauges", ())) if gauge != name
        ]
        droppable = bool(name and others) and not rack.layout.is_essential(name)
        step = self._state.next_step()
        skippable = isinstance(trouble, Refused) or bool(step and step.is_point and not name)
        choices = ["retry", *["drop"] * droppable, *["skip"] * skippable, "abort"]
        while True:
            self._troubles[name] += 1
            last_resort = "drop" if droppable else "abort"
            scripted = "retry" if self._troubles[name] <= SCRIPTED_RETRIES else last_resort
            choice = self._supervisor.choose(text, choices, scripted, alarm=True)
            if choice == "drop":
                rack.drop(name, text)
            elif choice == "skip" and step:
                self._supervisor.skips[step.number] = text
            elif name:
                if error := rack.connect([name]).get(name):
                    text = f"{name}: {error}"
                    continue
                self._gate.forget(name)
            return
