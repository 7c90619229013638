"""Reading the instruments for a purpose: to steer by, until they are stable, or for the record."""

import math
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from statistics import fmean

from daq.bench.quantities import dimension_for
from daq.protocol.model import Protocol
from daq.rig.interruptions import Skip, Stop, Trouble
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import ReadingTaken, StabilityJudged
from daq.runfile.prompts import Prompt
from daq.sequencer.actuators import Actuators
from daq.sequencer.stability import Window
from drivers.reading import Reading, Status
from evaluation.base.findings import FindingKind
from evaluation.base.units import format_duration

Samples = Mapping[str, Sequence[Event]]

OUT_OF_RANGE = (Status.OVER_RANGE, Status.UNDER_RANGE)
TYPED_OVERSHOOT = 1.5
"""A typed pressure beyond so many full scales is a slip of the finger."""

LEFT_OUT = FindingKind("left-out-of-set", "{gauge} is {status}, and is left out here.")
UNSETTLED = FindingKind(
    "did-not-settle", "{gauge} did not settle within {patience:duration}. It was read as it was."
)


class Measuring:
    def __init__(self, supervisor: Supervisor, actuators: Actuators, protocol: Protocol) -> None:
        self._supervisor, self._actuators, self._protocol = supervisor, actuators, protocol
        self._rack, self._layout = supervisor.rack, supervisor.rack.layout
        self.instruction = ""
        """The point's, which goes before each gauge that is read by eye."""

    def follow(
        self, names: Iterable[str], seconds: float, interval: float | None = None
    ) -> Generator[Event]:
        """Their readings that have a value or are out of range. Long silence is trouble."""
        rack, sampling = self._rack, self._protocol.sampling
        wired = rack.wired(names)
        heard = dict.fromkeys(wired, rack.now())
        patience = max(sampling.patience, 3 * (interval or 0.0))
        with self._supervisor.reading(wired, interval or sampling.interval):
            for event in self._supervisor.watch(seconds):
                name = event.source
                if name not in heard:
                    continue
                if event.value is not None or event.status in OUT_OF_RANGE:
                    heard[name] = event.time
                    yield event
                elif event.time - heard[name] > patience:
                    raise _no_value(event)

    def sample(
        self, counts: dict[str, int], optional: Iterable[str] = ()
    ) -> dict[str, list[Event]]:
        """So many good readings of each. An ``optional`` one that is out of range gives none."""
        rack, optional = self._rack, set(optional)
        # A person may take minutes, so the wires are read straight after the last answer.
        by_eye = [name for name in rack.present(counts) if name not in self._layout.wired]
        typed = {name: [self.read_by_eye(name)] for name in by_eye}
        wanted = {name: counts[name] for name in rack.wired(counts)}
        taken: dict[str, list[Event]] = {name: [] for name in wanted}
        misses = dict.fromkeys(wanted, 0)
        with self._supervisor.showing("read"), closing(self.follow(wanted, math.inf)) as readings:
            while wanted:
                event = next(readings)
                name = event.source
                if name not in wanted:
                    continue
                if event.value is None:
                    misses[name] += 1
                else:
                    taken[name].append(event)
                if misses[name] > wanted[name] + 2:
                    if name not in optional:
                        raise _no_value(event)
                    rack.warn(LEFT_OUT(gauge=name, status=event.status))
                    del wanted[name], taken[name]
                elif len(taken[name]) == wanted[name]:
                    del wanted[name]
                    rack.poll([name], math.inf, math.inf)
        return taken | typed

    def glance(self, name: str) -> float | None:
        """One value to act on. None if it is out of range."""
        if name not in self._layout.wired:
            return self.read_by_eye(name).value
        with closing(self.follow([name], math.inf)) as readings:
            return next(readings).value

    def typed(self, source: str, prompt: Prompt, unit: str, of: str = "") -> Event:
        """A number from the operator, stored as a reading so that it can be corrected later."""
        value = float(self._supervisor.ask(prompt))
        reading = Reading(value, unit, Status.OK, self._rack.now())
        return self._rack.recorder.reading(source, reading, typed=True, of=of)

    def settle(self, names: Iterable[str], scale: float) -> bool:
        """Wait for the stability criterion. False if the point was accepted without it."""
        criterion, wired = self._protocol.stability, self._rack.wired(names)
        if criterion is None or not wired:
            return True
        while True:
            with self._supervisor.showing("settle", max(criterion.timeout, 1.5 * criterion.window)):
                if self._becomes_stable(wired, scale):
                    return True
            patience = format_duration(criterion.timeout)
            text = f"{', '.join(wired)} did not settle within {patience}."
            choice: str = criterion.fallback
            if choice == "ask":
                choice = self._supervisor.choose(
                    text, ("wait", "accept", "skip", "abort"), "accept"
                )
            if choice == "abort":
                raise Stop("aborted", text)
            if choice == "skip":
                raise Skip(text)
            if choice == "accept":
                for name in wired:
                    self._rack.warn(
                        UNSETTLED(gauge=name, patience=criterion.timeout), departure=True
                    )
                return False

    def _becomes_stable(self, names: list[str], scale: float) -> bool:
        criterion = self._protocol.stability
        assert criterion
        windows = {name: Window(criterion, scale, self._resolution(name)) for name in names}
        beyond: set[str] = set()
        judge_at = self._rack.now() + criterion.window
        for event in self.follow(names, max(criterion.timeout, 1.5 * criterion.window)):
            if event.value is None:
                beyond.add(event.source)
            else:
                beyond.discard(event.source)
                windows[event.source].add(event.time, event.value)
            if event.time < judge_at:
                continue
            found = {name: windows[name].steadiness() for name in names if name not in beyond}
            judged = {name: each for name, each in found.items() if each}
            if len(judged) < len(found):
                continue
            judge_at = event.time + criterion.window / 10
            stable = all(each.stable for each in judged.values())
            if judged:
                name = max(judged, key=lambda n: max(judged[n].scatter, judged[n].slope))
                worst = judged[name]
                self._rack.record(
                    StabilityJudged(scatter=worst.scatter, slope=worst.slope, stable=stable), name
                )
            if stable:
                return True
        return False

    def digit(self, name: str, reading: float) -> float:
        return self._layout.bench.instruments[name].digit(reading, self._range_factor(name))

    def _resolution(self, name: str) -> float:
        return self._layout.bench.instruments[name].resolution * self._range_factor(name)

    def _range_factor(self, name: str) -> float:
        return float(self._actuators.value(name, "range", 1.0))

    def read_by_eye(self, name: str) -> Event:
        table, unit = self._layout.bench.instruments[name], self._layout.units[name]
        highest = TYPED_OVERSHOOT * table.reach if table.reach else None
        lowest, highest = {"Pa": (highest and -highest, highest), "K": (0, None), "1": (0, 1)}.get(
            unit, (None, None)
        )
        stated = (table.model_extra or {}).get("unit")
        step, what = self._rack.state.step, name
        if table.from_job and step and step.is_point:
            at = self._layout.bench.shown(step.pressure or 0.0, [name])
            place = f" ({table.from_job.place})" if table.from_job.place else ""
            what = f"{name}{place} at {at} {step.direction or ''}".strip()
        if name == self._layout.bench.role("room_temperature") == "room":  # as a job adds it
            what = "the room's temperature"
        prompt = Prompt(
            f"{self.instruction} Read {what}, and type its value.".strip()
            if name in self._layout.gauges
            else f"Read {what}, and type its value.",
            dimension=dimension_for(unit),
            unit=stated if isinstance(stated, str) else None,
            lowest=lowest,
            highest=highest,
            task={"task": "read", "instrument": name},
        )
        return self.typed(name, prompt, unit)


def mean_of(events: Iterable[Event]) -> float:
    return fmean(event.value for event in events if event.value is not None)


def _no_value(event: Event) -> Trouble:
    text = f"{event.source} gives no value: {event.status}. {event.read_as(ReadingTaken).detail}"
    return Trouble(text.strip(), event.source)
