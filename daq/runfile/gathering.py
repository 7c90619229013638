"""From a run's events to the sets of readings that evaluation reduces."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Self

from daq.runfile.events import Event, Kind
from daq.runfile.payloads import (
    CommandSent,
    Correction,
    Exclusion,
    Note,
    Paused,
    ReadingTaken,
    RunStarted,
    SetTaken,
    StepBegun,
    StepDone,
    StepRepeated,
    Truth,
)
from daq.runfile.state import RunState
from evaluation.setup.readings import MOVE_SCALE, MOVE_ZERO, Load, ReadingSet, Sample


@dataclass(frozen=True, slots=True)
class _Set:
    taken: SetTaken
    time: float
    readings: Mapping[int, Event]
    adjustments: Mapping[str, tuple[str, ...]]


class Gathering:
    """A listener, for a live run or a stored one. Only a step's last whole attempt counts."""

    def __init__(self) -> None:
        self.state = RunState()
        self.truths: dict[int, list[Mapping[str, Mapping[str, float]]]] = {}
        """A simulated run's hidden values, by step. Evaluation never sees them."""
        self.exclusions: dict[int, Event] = {}
        self.corrections: dict[int, Event] = {}
        """By the number of the reading that they correct."""
        self.notes: list[Event] = []
        self.bench_text = ""
        self._sets: dict[int, list[_Set]] = {}
        self._attempt: list[_Set] = []
        self._attempt_truths: list[Mapping[str, Mapping[str, float]]] = []
        self._recent: dict[int, Event] = {}
        self._adjustments: Mapping[str, tuple[str, ...]] = {}

    def __call__(self, event: Event) -> None:
        state = self.state
        state.apply(event)
        if event.kind == Kind.READING:  # most events are, and none needs its payload here
            if event.value is not None and state.step and not state.step.only_waits:
                self._recent[event.seq] = event
            return
        match event.payload:
            case RunStarted(bench_text=text):
                self.bench_text = text
            case StepBegun() | Paused():
                self._recent, self._attempt, self._attempt_truths = {}, [], []
            case SetTaken() as taken:
                if taken.purpose == "check" and state.header.bench.typed_room == "start-and-end":
                    self._attempt = []  # one that was typed again must not stand in for the room
                used = [*taken.typed.values(), *(n for s in taken.samples.values() for n in s)]
                readings = {seq: self._recent[seq] for seq in used}
                self._attempt.append(_Set(taken, event.time, readings, self._adjustments))
            case CommandSent(action=action) if action in (*MOVE_ZERO, *MOVE_SCALE):
                # Also one that was not confirmed: it may have been carried out.
                earlier = self._adjustments.get(event.source, ())
                self._adjustments = {**self._adjustments, event.source: (*earlier, action)}
            case Truth(gauges=gauges):
                self._attempt_truths.append(gauges)
            case StepDone(step=step, outcome="done"):
                self._sets[step], self.truths[step] = self._attempt, self._attempt_truths
            case StepRepeated(step=step):
                self._sets.pop(step, None)
                self._release(step)
            case Exclusion(withdraws=int(seq)):
                self.exclusions.pop(seq, None)
            case Exclusion():
                self.exclusions[event.seq] = event
            case Correction(reading=seq):
                self.corrections[seq] = event
            case Note():
                self.notes.append(event)

    def _release(self, step: int) -> None:
        """An exclusion was of the readings that a repeat replaces, and not of the new ones."""
        for seq, event in list(self.exclusions.items()):
            out = event.read_as(Exclusion)
            if step not in out.steps:
                continue
            if others := [number for number in out.steps if number != step]:
                self.exclusions[seq] = replace(event, data=replace(out, steps=others).as_data())
            else:
                del self.exclusions[seq]

    def excluded(self) -> list[Exclusion]:
        """The exclusions in force."""
        return [event.read_as(Exclusion) for event in self.exclusions.values()]

    def without(self, steps: Collection[int]) -> Self:
        """A view in which these steps were never read."""
        view = copy(self)
        view._sets = {number: sets for number, sets in self._sets.items() if number not in steps}
        return view

    def step_of(self, reading: int) -> int | None:
        """None for a reading in no set that counts."""
        return next(
            (n for n, sets in self._sets.items() if any(reading in each.readings for each in sets)),
            None,
        )

    def counted_readings(self) -> dict[int, Event]:
        """Those in the sets that count, whether excluded or not."""
        return {
            n: e for sets in self._sets.values() for each in sets for n, e in each.readings.items()
        }

    def sets(self) -> list[ReadingSet]:
        """Corrected, and without what was excluded."""
        excluded = self.excluded()
        readings = {each.reading for each in excluded if each.reading is not None}
        steps = {(n, each.gauge) for each in excluded for n in each.steps}
        # A step that is done anew is entered anew, so this is the order of time.
        return [
            self._reading_set(each, readings, steps)
            for number, sets in self._sets.items()
            if (number, None) not in steps
            for each in sets
        ]

    def _reading_set(
        self, whole: _Set, readings: set[int], steps: set[tuple[int, str | None]]
    ) -> ReadingSet:
        taken = whole.taken
        step = self.state.header.steps[taken.step - 1]

        def value(seq: int) -> float:
            if fixed := self.corrections.get(seq):
                return float(fixed.read_as(Correction).value)
            return float(whole.readings[seq].value or 0.0)

        def sample(seq: int) -> Sample:
            event = whole.readings[seq]
            return Sample(seq, event.time, value(seq), event.read_as(ReadingTaken).extra)

        samples = {
            name: kept
            for name, seqs in taken.samples.items()
            if (step.number, name) not in steps
            and (kept := [sample(seq) for seq in seqs if seq not in readings])
        }
        typed = {what: value(seq) for what, seq in taken.typed.items()}
        loads = {
            name: Load(
                load["piston"],
                tuple(load["weights"]),
                typed.get("trim" if name == step.standard else f"trim of {name}", load["trim"]),
            )
            for name, load in taken.loads.items()
            if (step.number, name) not in steps
        }
        return ReadingSet(
            step.number,
            taken.purpose,
            fmean([event.time for event in whole.readings.values()] or [whole.time]),
            samples,
            step.pressure if step.is_point else None,
            step.direction,
            step.labels,
            step.standard,
            taken.ranges,
            loads,
            taken.stages,
            typed.get("U"),
            taken.settled,
            whole.adjustments,
            taken.to_come,
        )
