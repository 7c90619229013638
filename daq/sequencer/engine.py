"""The run's main loop. However it ends, the bench is brought to its safe state."""

import logging
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

from daq.acquisition.world import World
from daq.events import Event, Kind
from daq.protocol.step import Step
from daq.sequencer.desk import Desk
from daq.sequencer.interruptions import LostAdjustment, Pause, Redo, Skip, Stop, Trouble
from daq.sequencer.steps import Steps
from drivers.errors import DriverError
from evaluation.errors import InputError
from evaluation.standards.planning import overdue

SCRIPTED_RETRIES = 2

_log = logging.getLogger(__name__)


class Engine:
    def __init__(self, desk: Desk, world: World | None, history: Sequence[Event] = ()) -> None:
        """``history`` holds the events before a gap, without the readings."""
        self._desk, self._station, self._state = desk, desk.station, desk.station.state
        self._header, self._resumed = self._state.header, bool(history)
        self._steps = Steps(desk, world, history)
        self._troubles: Counter[str] = Counter()
        self._may_move = False
        layout = self._station.layout
        self._logged = [name for name in layout.units if name not in layout.valves]

    def run(self) -> None:
        outcome, reason = "complete", ""
        try:
            self._begin()
            while self._work():
                pass
        except Stop as stop:
            outcome, reason = stop.outcome, str(stop)
        except KeyboardInterrupt:
            outcome, reason = "interrupted", "The run was interrupted."
        except (DriverError, InputError) as error:
            outcome, reason = "failed", str(error)
        except Exception as error:
            _log.exception("The sequencer failed")
            outcome, reason = "failed", f"Barobench failed unexpectedly ({error!r})."
        # A resumed run that the operator did not let go on has moved nothing, and leaves it so.
        if (self._may_move or not self._resumed) and (left := self._steps.actuators.make_safe()):
            reason = (
                f"{reason} The bench is not safe yet. Do this by hand: {'; '.join(left)}.".strip()
            )
        with self._desk.heeding("nothing"):
            self._desk.checkpoint()
        self._station.record(Kind.ENDED, outcome=outcome, reason=reason)

    def _begin(self) -> None:
        desk, station = self._desk, self._station
        desk.log(self._logged, self._header.protocol.sampling.log_interval)
        for text in overdue(station.bench, datetime.fromtimestamp(station.now(), UTC).date()):
            station.record(Kind.WARNING, text=text)
        with desk.heeding("stop"):
            self._confirm_stated_facts()
            if self._resumed:
                self._ask_to_resume()
        self._may_move = True
        station.watchers.append(self._steps.interlocks.watch)

    def _confirm_stated_facts(self) -> None:
        facts = [
            f"{name}: {', '.join(f'{key} {value}' for key, value in identity['stated'].items())}"
            for name, identity in self._state.identities.items()
            if identity["stated"] and name not in self._state.dropped
        ]
        if facts:
            text = "These instruments cannot report how they are set. Check each against its panel."
            self._desk.choose("\n".join([text, *facts]), ("confirm", "abort"), "confirm")

    def _ask_to_resume(self) -> None:
        station = self._station
        while station.changed:
            changes = "; ".join(f"{name}: {change}" for name, change in station.changed.items())
            text = f"Settings have changed since the run stopped. {changes}."
            if (
                self._desk.choose(f"{text} Go on with them?", ("accept", "stop"), "accept")
                == "stop"
            ):
                raise Stop("interrupted", text)
            station.record(Kind.WARNING, text=f"{text} The operator accepted that.", departure=True)
            station.changed = {}
        step = self._state.next_step()
        where = f"at step {step.number}, {step.text}" if step else "to its end"
        text = f"The same instruments answer. Go on {where}? Valves will move."
        if self._desk.choose(text, ("continue", "stop"), "continue") == "stop":
            raise Stop("interrupted", "The operator did not let the run go on.")

    def _work(self) -> bool:
        """One attempt at one step. False when none is left."""
        desk, steps = self._desk, self._steps
        try:
            for number in list(desk.repeats):
                self._station.record(Kind.REPEAT, step=number, reason=desk.repeats.pop(number))
                steps.disturbed = True
            desk.checkpoint()
            step = self._state.next_step()
            if step is None:
                return False
            self._attempt(step)
        except Redo:
            steps.disturbed = True
        except Pause:
            self._hold("The operator paused the run.")
            with desk.heeding("stop"):
                desk.wait_while_paused()
            self._go_on()
        except Trouble as trouble:
            self._station.record(Kind.ALARM, trouble.instrument, text=str(trouble))
            self._hold(str(trouble))
            with desk.heeding("stop"):
                if isinstance(trouble, LostAdjustment):
                    self._readjust(trouble)
                else:
                    self._resolve(trouble)
            self._go_on()
        except Skip as skip:
            assert self._state.step
            self._finish(self._state.step, "skipped", str(skip))
        return True

    def _attempt(self, step: Step) -> None:
        station = self._station
        station.record(Kind.STEP, step=step.number, text=step.text)
        station.recorder.flush()
        self._desk.log(self._logged, step.interval or self._header.protocol.sampling.log_interval)
        self._desk.checkpoint()
        self._steps.execute(step)
        self._troubles.clear()
        self._finish(step, "done", "")

    def _finish(self, step: Step, outcome: str, reason: str) -> None:
        self._station.record(Kind.STEP_DONE, step=step.number, outcome=outcome, reason=reason)
        if step.number + 1 in self._state.done:
            self._steps.disturbed = True  # a repeated step does not leave the bench where it was

    def _hold(self, reason: str) -> None:
        self._steps.actuators.make_safe()
        self._station.record(Kind.PAUSED, reason=reason)
        self._station.recorder.flush()

    def _go_on(self) -> None:
        self._steps.disturbed = True
        self._steps.interlocks.forgive()
        self._station.record(Kind.CONTINUED)

    def _readjust(self, lost: LostAdjustment) -> None:
        text = f"{lost} Repeat all from that step, or accept an offset in what follows?"
        if self._desk.choose(text, ("repeat", "accept", "abort"), "repeat", alarm=True) == "repeat":
            since = (number for number in self._state.done if number >= lost.step)
            self._desk.repeats.update(dict.fromkeys(sorted(since), str(lost)))
        else:
            self._steps.forgone.add((lost.instrument, lost.step))
            self._station.record(Kind.WARNING, text=f"{lost} The run went on.", departure=True)

    def _resolve(self, trouble: Trouble) -> None:
        station, name, text = self._station, trouble.instrument, str(trouble)
        others = [
            gauge
            for gauge in station.present(station.bench.roles.get("gauges", ()))
            if gauge != name
        ]
        droppable = bool(name and others) and not station.layout.is_essential(name)
        step = self._state.next_step()
        skippable = step is not None and step.kind == "point" and not name
        choices = ["retry", *["drop"] * droppable, *["skip"] * skippable, "abort"]
        while True:
            self._troubles[name] += 1
            last_resort = "drop" if droppable else "abort"
            scripted = "retry" if self._troubles[name] <= SCRIPTED_RETRIES else last_resort
            choice = self._desk.choose(text, choices, scripted, alarm=True)
            if choice == "drop":
                station.drop(name, text)
            elif choice == "skip" and step:
                self._desk.skips[step.number] = text
            elif name:
                self._steps.actuators.forget(name)
                if error := station.connect([name]).get(name):
                    text = f"{name}: {error}"
                    continue
            return
