"""How a run differed from its protocol, and what was left out: for the laboratory and a customer.

The laboratory is told everything, by step number. A customer is told what bears on their own
gauge, by the point's name. Pauses, repeats and other gauges are none of their business.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from daq.protocol.steps.base import Step
from daq.results import old_runs
from daq.results.discretion import withheld
from daq.runfile.events import Event
from daq.runfile.payloads import Dropped, Exclusion, Paused, RunResumed, StepDone, Warned
from daq.runfile.state import Header, RunState
from evaluation.base.findings import Finding, FindingKind

STEP = FindingKind("step", "step {step} ({text})")
SKIPPED = FindingKind("skipped", "Skipped {where:list}. {reason}")
AT_STEPS = FindingKind("at-steps", "At {where:list}: {what}")
DROPPED = FindingKind("dropped", "Dropped {gauge}. {reason}")
HELD = FindingKind("held", "Held at {where}. {reason}")
HELD_SAFE = FindingKind("held-safe", "Held in the safe state at {where}. {reason}")
HELD_AT_END = FindingKind("held-at-end", "Held. {reason}")
HELD_SAFE_AT_END = FindingKind("held-safe-at-end", "Held in the safe state. {reason}")
RESUMED = FindingKind("resumed", "Resumed after a gap of {gap:duration}.")
REPEATED = FindingKind("repeated", "Repeated {where}. {reason}")
REPEATED_ROW = FindingKind("repeated-row", "Repeated {where} to {last}. {reason}")
EXCLUDED = FindingKind(
    "excluded-steps", "Excluded {where:commas}. {reason} ({who}; record {record})"
)
EXCLUDED_FOR = FindingKind(
    "excluded-for-gauge", "Excluded {where:commas} for {gauge}. {reason} ({who}; record {record})"
)
EXCLUDED_READING = FindingKind(
    "excluded-reading", "Excluded reading {reading} of {gauge}. {reason} ({who}; record {record})"
)

POINT = FindingKind("point", "{text} (series {series})")
TITLED_STEP = FindingKind("titled-step", "“{text}”")
ITEM_SILENT = FindingKind("item-silent", "The item gave no readings from {where} on.")
SILENT = FindingKind("instrument-silent", "{gauge} gave no readings from {where} on.")
POINTS_OUT = FindingKind("points-excluded", "Excluded {where:list}. {reason}")
ITEMS_READING_OUT = FindingKind(
    "item-reading-excluded", "Excluded a reading of the item at {where:list}. {reason}"
)
READING_OUT = FindingKind(
    "instrument-reading-excluded", "Excluded a reading of {gauge} at {where:list}. {reason}"
)


def departure(state: RunState, event: Event) -> Finding | None:
    """``state`` has taken the event in."""
    match event.payload:
        case StepDone(step=number, outcome="skipped", reason=reason):
            return SKIPPED(step=number, where=[_numbered(state.header, number)], reason=reason)
        case Dropped(reason=reason):
            return DROPPED(gauge=event.source, reason=reason)
        case Paused(reason=reason):
            if not (following := state.next_step()):
                return (HELD_SAFE_AT_END if state.held_safe else HELD_AT_END)(reason=reason)
            where = _numbered(state.header, following.number)
            kind = HELD_SAFE if state.held_safe else HELD
            return kind(step=following.number, where=where, reason=reason)
        case RunResumed(gap=gap, only_safe=False):
            return RESUMED(gap=max(0.0, gap))
        case Warned(departure=True):
            what = _warning(event)
            if not state.step:
                return what
            where = _numbered(state.header, state.step.number)
            return AT_STEPS(gauges=what.gauges, step=where.step, where=[where], what=what)
    return None


def repetition(header: Header, first: int, last: int, reason: str) -> Finding:
    where = _numbered(header, first)
    if first == last:
        return REPEATED(step=first, where=where, reason=reason)
    return REPEATED_ROW(step=first, where=where, last=_numbered(header, last), reason=reason)


def exclusion(header: Header, event: Event) -> Finding:
    out = event.read_as(Exclusion)
    of_steps = EXCLUDED_FOR if out.gauge else EXCLUDED
    return (of_steps if out.reading is None else EXCLUDED_READING)(
        gauge=out.gauge,
        step=next(iter(out.steps), None),
        where=[_numbered(header, number) for number in out.steps],
        reading=out.reading,
        reason=out.reason,
        who=out.who,
        record=event.seq,
    )


@dataclass(frozen=True, slots=True)
class ForCustomer:
    header: Header
    gauge: str

    @property
    def others(self) -> list[str]:
        return [name for name in self.header.bench.roles["gauges"] if name != self.gauge]

    def departures(self, departed: Mapping[int | None, Sequence[Event]]) -> Iterator[Finding]:
        """From skips and warnings by step. What happened alike at several steps is told once."""
        # Alike is what reads alike: figures may differ past the digits that are shown.
        told: dict[tuple[bool, str], tuple[Finding | str, list[Step]]] = {}
        for number, events in departed.items():
            step = self.header.steps[number - 1] if number else None
            for event in events if step is None or self._concerns(step) else ():
                if (what := self._told(event, step)) is not None:
                    key = step is not None and isinstance(what, Finding), str(what)
                    told.setdefault(key, (what, []))[1].extend([step] if step else [])
        for what, steps in told.values():
            first, where = steps[0].number if steps else None, self._named(steps)
            if isinstance(what, str):
                yield SKIPPED(step=first, where=where, reason=what)
            elif steps:
                yield AT_STEPS(gauges=what.gauges, step=first, where=where, what=what)
            else:
                yield what

    def silent(self, name: str, step: Step) -> Finding:
        kind = ITEM_SILENT if name == self.gauge else SILENT
        return kind(gauge=name, step=step.number, where=self._named([step])[0])

    def exclusion(self, out: Exclusion, numbers: Collection[int]) -> Finding | None:
        steps = [step for n in numbers if self._concerns(step := self.header.steps[n - 1])]
        if not steps:
            return None
        of_reading = ITEMS_READING_OUT if out.gauge == self.gauge else READING_OUT
        kind = POINTS_OUT if out.reading is None else of_reading
        reason = self._reason(out.reason)
        return kind(gauge=out.gauge, step=steps[0].number, where=self._named(steps), reason=reason)

    def _concerns(self, step: Step) -> bool:
        """Not if it works on other gauges alone."""
        return not step.instruments or not set(step.instruments) <= set(self.others)

    def _told(self, event: Event, step: Step | None) -> Finding | str | None:
        """A warning, or the reason for a skip."""
        if isinstance(skip := event.payload, StepDone):
            return self._reason(skip.reason)
        found = _warning(event)
        if set(found.gauges) & set(self.others):
            return None
        return old_runs.for_customer(found, step, self.others, self.header.bench.instruments)

    def _reason(self, text: str) -> str:
        return withheld(text, self.gauge, self.others, self.header.job).strip()

    def _own_text(self, step: Step) -> str:
        """In this gauge's unit alone, where a step that it shares has others' too."""
        bench = self.header.bench
        if step.pressure is None or self.gauge not in bench.own_units:
            return step.text
        return f"{bench.shown(step.pressure, [self.gauge])} {step.direction or ''}".strip()

    def _named(self, steps: Sequence[Step]) -> list[Finding]:
        names = (
            POINT(text=self._own_text(step), series=step.labels.get("series", 1))
            if step.is_point
            else TITLED_STEP(text=self._reason(self._own_text(step)) or step.kind)
            for step in steps
        )
        return list(dict.fromkeys(names))


def _numbered(header: Header, number: int) -> Finding:
    return STEP(step=number, text=header.steps[number - 1].text)


def _warning(event: Event) -> Finding:
    found = event.read_as(Warned).finding
    return found if found.gauges or not event.source else replace(found, gauges=(event.source,))
