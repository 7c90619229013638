"""What a certificate needs of a run's course: its conditions, departures and exclusions.

Attempts that were given up do not count.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping

from daq.protocol.steps.base import Step
from daq.results.departures import ForCustomer
from daq.results.observe import Observer
from daq.results.waits import cut_waits
from daq.runfile.events import Event, Kind
from daq.runfile.payloads import (
    Answered,
    Dropped,
    Note,
    ReadingTaken,
    RunResumed,
    StepBegun,
    StepDone,
    StepRepeated,
    Warned,
)
from evaluation.base.findings import Finding, FindingKind

HOUSEKEEPING = FindingKind(
    "housekeeping",
    "Not on the certificate, but in the run: {counts:commas}. Add a remark if they matter.",
)
_COUNTED: Mapping[str, FindingKind] = {
    Kind.PAUSED: FindingKind("pauses", "pauses: {count}"),
    Kind.RESUMED: FindingKind("resumptions", "resumptions: {count}"),
    Kind.REPEAT: FindingKind("repeats", "repeated steps: {count}"),
    Kind.CORRECTION: FindingKind("corrections", "corrected entries: {count}"),
}


class Course(Observer):
    def __init__(self) -> None:
        super().__init__()
        self.last_point = 0.0
        self.last_counted = 0
        """The last record but for notes, which change nothing on a certificate."""
        self._logged: dict[int, dict[str, tuple[float, float]]] = {}
        """By step, the extremes of each instrument that logs by itself."""
        self._typed: dict[int, dict[str, float]] = {}
        self._departed: dict[int | None, list[Event]] = defaultdict(list)
        self._dropped: dict[str, Step | None] = {}
        self._housekeeping: Counter[str] = Counter()

    def __call__(self, event: Event) -> None:
        step = self.state.step
        super().__call__(event)
        match event.payload:
            # Release 1.0.0 counted its notes, and the numbers that it gave stay as they are.
            case Note(software=software) if software:
                return
            case Warned(code="journal"):
                return
            case ReadingTaken() as reading if step:
                self._read(step, event, reading)
            case StepBegun(step=number) | StepRepeated(step=number):
                self._forget(number)
                self._departed.pop(number, None)
            case Answered(answer="retry") if step:
                self._forget(step.number)
            case Warned(departure=True):
                self._departed[step.number if step else None].append(event)
            case StepDone(step=number, outcome="skipped"):
                self._departed[number] = [event]
            case Dropped():
                self._dropped[event.source] = self.state.next_step()
        self.last_counted = event.seq
        if event.kind in _COUNTED and not _is_only_safe(event):
            self._housekeeping[event.kind] += 1

    def _read(self, step: Step, event: Event, reading: ReadingTaken) -> None:
        if step.is_point or (step.reads and not step.sets_pressure):
            self.last_point = event.time
        if not step.is_point or event.value is None or reading.of:
            return
        if reading.typed:
            self._typed.setdefault(step.number, {})[event.source] = event.value
        elif event.unit != "Pa" or event.source == self.state.header.bench.role("room_pressure"):
            extremes = self._logged.setdefault(step.number, {})
            low, high = extremes.get(event.source, (event.value, event.value))
            extremes[event.source] = min(low, event.value), max(high, event.value)

    def _forget(self, step: int) -> None:
        self._logged.pop(step, None)
        self._typed.pop(step, None)

    def extremes(self, steps: Collection[int]) -> Mapping[str, tuple[float, float]]:
        """Of each thermometer and the like, in these steps, without what was rejected."""
        values: dict[str, list[float]] = defaultdict(list)
        twice = self.state.header.bench.typed_room == "start-and-end"
        for each in self.sets():
            counts = each.step in steps or (twice and each.purpose == "check")
            for name, samples in each.samples.items() if counts else ():
                values[name] += (sample.value for sample in samples)
        in_sets = set(values)
        # An excluded reading may be the very extreme that was logged.
        doubted = {out.gauge for out in self.excluded() if out.reading is not None}
        for step in steps:
            for name, ends in self._logged.get(step, {}).items():
                values[name] += () if name in doubted else ends
            for name, value in self._typed.get(step, {}).items():
                values[name] += () if name in in_sets | doubted else (value,)
        return {name: (min(found), max(found)) for name, found in values.items() if found}

    def departures_of(self, gauge: str, used: Collection[str]) -> Iterator[Finding]:
        """``used`` are the other instruments on which its results rest."""
        header = self.state.header
        customer = ForCustomer(header, gauge)
        gone = {n for out in self.excluded() if out.gauge not in customer.others for n in out.steps}
        yield from cut_waits(header.protocol, header.steps)
        yield from customer.departures({n: e for n, e in self._departed.items() if n not in gone})
        for name, step in self._dropped.items():
            if step and (name == gauge or name in used):
                yield customer.silent(name, step)

    def exclusions_of(self, gauge: str) -> Iterator[Finding]:
        customer = ForCustomer(self.state.header, gauge)
        for out in self.excluded():
            steps = out.steps if out.reading is None else [self.step_of(out.reading)]
            if out.gauge not in customer.others and (
                found := customer.exclusion(out, [n for n in steps if n])
            ):
                yield found

    def housekeeping(self) -> tuple[Finding, ...]:
        """For the person who signs."""
        counts = [_COUNTED[kind](count=count) for kind, count in self._housekeeping.items()]
        return (HOUSEKEEPING(counts=counts),) if counts else ()


def _is_only_safe(event: Event) -> bool:
    return isinstance(resumed := event.payload, RunResumed) and resumed.only_safe
