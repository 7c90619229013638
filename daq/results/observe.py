"""From a run's events to the observations that evaluation reduces."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from daq.runfile.events import Event, Kind
from daq.runfile.state import RunState
from evaluation.base.units import format_duration
from evaluation.setup.observations import MOVE_SCALE, MOVE_ZERO, Load, ReadingSet, Sample


@dataclass(frozen=True, slots=True)
class _Set:
    event: Event
    readings: Mapping[int, Event]
    adjustments: Mapping[str, tuple[str, ...]]


class Observer:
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
        self.departures: list[str] = []
        """How the run differed from its protocol, in sentences."""
        self._sets: dict[int, list[_Set]] = {}
        self._attempt: list[_Set] = []
        self._attempt_truths: list[Mapping[str, Mapping[str, float]]] = []
        self._recent: dict[int, Event] = {}
        self._adjustments: Mapping[str, tuple[str, ...]] = {}
        self._first_in_row = ""
        self._next_in_row: tuple[int, int, str] | None = None

    def __call__(self, event: Event) -> None:
        state, data = self.state, event.data
        state.apply(event)
        match event.kind:
            case Kind.READING:
                if event.value is not None and state.step and state.step.kind != "wait":
                    self._recent[event.seq] = event
            case Kind.STARTED:
                self.bench_text = data.get("bench_text", "")
            case Kind.STEP | Kind.PAUSED:
                self._recent, self._attempt, self._attempt_truths = {}, [], []
            case Kind.SET:
                used = [
                    *data.get("typed", {}).values(),
                    *(n for s in data["samples"].values() for n in s),
                ]
                readings = {seq: self._recent[seq] for seq in used}
                self._attempt.append(_Set(event, readings, self._adjustments))
            case Kind.COMMAND if data["action"] in (*MOVE_ZERO, *MOVE_SCALE):
                # Also one that was not confirmed: it may have been carried out.
                earlier = self._adjustments.get(event.source, ())
                self._adjustments = {**self._adjustments, event.source: (*earlier, data["action"])}
            case Kind.TRUTH:
                self._attempt_truths.append(data["gauges"])
            case Kind.STEP_DONE if data["outcome"] == "done":
                self._sets[data["step"]], self.truths[data["step"]] = (
                    self._attempt,
                    self._attempt_truths,
                )
            case Kind.REPEAT:
                self._sets.pop(data["step"], None)
                self._release(data["step"])
                self._note_repeat(event)
            case Kind.EXCLUSION if "withdraws" in data:
                self.exclusions.pop(data["withdraws"], None)
            case Kind.EXCLUSION:
                self.exclusions[event.seq] = event
            case Kind.CORRECTION:
                self.corrections[data["reading"]] = event
            case Kind.NOTE:
                self.notes.append(event)
        if event.kind != Kind.READING and (departure := self._departure(event)):
            self.departures.append(departure)

    def _release(self, step: int) -> None:
        """An exclusion was of the readings that a repeat replaces, and not of the new ones."""
        for seq, event in list(self.exclusions.items()):
            if step not in event.data.get("steps", ()):
                continue
            if others := [number for number in event.data["steps"] if number != step]:
                self.exclusions[seq] = replace(event, data={**event.data, "steps": others})
            else:
                del self.exclusions[seq]

    def counted_readings(self) -> dict[int, Event]:
        """Those in the sets that count, whether excluded or not."""
        return {
            n: e for sets in self._sets.values() for each in sets for n, e in each.readings.items()
        }

    def sets(self) -> list[ReadingSet]:
        """Corrected, and without what was excluded."""
        excluded = [event.data for event in self.exclusions.values()]
        readings = {each["reading"] for each in excluded if "reading" in each}
        steps = {(n, each["gauge"]) for each in excluded for n in each.get("steps", ())}
        # A step that is done anew is entered anew, so this is the order of time.
        return [
            self._reading_set(each, readings, steps)
            for number, sets in self._sets.items()
            if (number, None) not in steps
            for each in sets
        ]

    def _reading_set(
        self, taken: _Set, readings: set[int], steps: set[tuple[int, Any]]
    ) -> ReadingSet:
        data = taken.event.data
        step = self.state.header.steps[data["step"] - 1]

        def value(seq: int) -> float:
            fixed = self.corrections.get(seq)
            return float(fixed.data["value"] if fixed else taken.readings[seq].value or 0.0)

        samples = {
            name: kept
            for name, seqs in data["samples"].items()
            if (step.number, name) not in steps
            and (
                kept := [
                    Sample(
                        n, taken.readings[n].time, value(n), taken.readings[n].data.get("extra", {})
                    )
                    for n in seqs
                    if n not in readings
                ]
            )
        }
        typed = {what: value(seq) for what, seq in data.get("typed", {}).items()}
        loads = {
            name: Load(
                load["piston"],
                tuple(load["weights"]),
                typed.get("trim" if name == step.standard else f"trim of {name}", load["trim"]),
            )
            for name, load in data["loads"].items()
            if (step.number, name) not in steps
        }
        return ReadingSet(
            step.number,
            data["purpose"],
            fmean([event.time for event in taken.readings.values()] or [taken.event.time]),
            samples,
            step.pressure if step.kind == "point" else None,
            step.direction,
            step.labels,
            step.standard,
            data["ranges"],
            loads,
            data["stages"],
            typed.get("U"),
            data.get("settled", True),
            taken.adjustments,
        )

    def describe_step(self, number: int) -> str:
        return f"step {number} ({self.state.header.steps[number - 1].text})"

    def _note_repeat(self, event: Event) -> None:
        """A row of steps that are repeated together, for one reason, is one departure."""
        step, reason = event.data["step"], event.data["reason"]
        described = self.describe_step(step)
        if (event.seq, step, reason) == self._next_in_row:
            self.departures[-1] = f"Repeated {self._first_in_row} to {described}. {reason}"
        else:
            self._first_in_row = described
            self.departures.append(f"Repeated {described}. {reason}")
        self._next_in_row = (event.seq + 1, step + 1, reason)

    def _departure(self, event: Event) -> str:
        data, step = event.data, self.state.step
        match event.kind:
            case Kind.STEP_DONE if data["outcome"] == "skipped":
                return f"Skipped {self.describe_step(data['step'])}. {data['reason']}"
            case Kind.DROPPED:
                return f"Dropped {event.source}. {data['reason']}"
            case Kind.PAUSED:
                following = self.state.next_step()
                where = f" at {self.describe_step(following.number)}" if following else ""
                held = "Held in the safe state" if self.state.held_safe else "Held"
                return f"{held}{where}. {data['reason']}"
            case Kind.RESUMED if not data.get("only_safe"):
                return f"Resumed after a gap of {format_duration(max(0.0, data['gap']))}."
            case Kind.WARNING if data.get("departure"):
                return (
                    f"At {self.describe_step(step.number)}: {data['text']}"
                    if step
                    else str(data["text"])
                )
        return ""
