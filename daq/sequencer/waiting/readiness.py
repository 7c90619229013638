"""Waiting until instruments keep their limits together."""

import math
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from statistics import fmean

from daq.bench.quantities import format_reading
from daq.protocol.steps.base import Patience, Step, Watched
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import StabilityJudged
from daq.sequencer.measuring import Measuring
from drivers.reading import Status
from evaluation.base.findings import Finding, FindingKind
from evaluation.uncertainty.scatter import standard_deviation

LATEST = 3
"""Readings whose mean is held to ``min`` and ``max``."""
PARTS = 4
"""Of the window. Their means show a swing as well as a drift, and little of the noise."""

TOO_EARLY = FindingKind("wait-too-early", "{gauge} has not been watched for long enough.")
OUT_OF_RANGE = FindingKind("wait-out-of-range", "{gauge} is {status}.")
BEYOND = FindingKind("wait-beyond", "{gauge} reads {reading}, and must come to {limit}.")
DRIFTS = FindingKind(
    "wait-drifts", "{gauge} moves by {change} in {window:duration}, and may move by {limit}."
)
GAVE_UP = FindingKind("wait-gave-up", "After {longest:duration}: {complaint} The run went on.")


class Readiness:
    def __init__(self, supervisor: Supervisor, measuring: Measuring) -> None:
        self._supervisor, self._rack, self._measuring = supervisor, supervisor.rack, measuring

    def wait_until(self, step: Step, watched: Sequence[Watched], patience: Patience) -> None:
        rack = self._rack
        began = rack.now() - rack.state.spent_in(step)
        if not watched:
            self._supervisor.wait(began + step.wait - rack.now())
            return
        seen: dict[str, deque[Event]] = {each.name: deque() for each in watched}
        # After a pause the window is filled anew, even if the time is up.
        enough = rack.now() + patience.window + (LATEST + 2) * (step.interval or 0.0)
        until = max(began + patience.longest, enough)
        while complaints := self._watch(step, watched, seen, patience, began + step.wait, until):
            text = f"{step.text}: {' '.join(map(str, complaints))}"
            if self._supervisor.goes_on(patience.fallback, text, again="wait"):
                for each in complaints:
                    found = GAVE_UP(gauges=each.gauges, complaint=each, longest=patience.longest)
                    rack.warn(found, departure=True)
                return
            until = rack.now() + patience.longest

    def _watch(
        self,
        step: Step,
        watched: Sequence[Watched],
        seen: dict[str, deque[Event]],
        patience: Patience,
        earliest: float,
        until: float,
    ) -> list[Finding]:
        """What is still amiss when the time is up. Nothing, as soon as all is well."""
        rack, window = self._rack, patience.window
        judge_at = told_at = rack.now()
        events = self._measuring.follow(seen, until - rack.now(), step.interval)
        with self._supervisor.showing("settle", until - rack.now()), closing(events):
            for event in events:
                kept = seen[event.source]
                kept.append(event)
                while len(kept) > 2 * PARTS and event.time - kept[1].time >= window:
                    kept.popleft()
                if event.time < judge_at:
                    continue
                judge_at = event.time + max(window / 30, (step.interval or 0.0) / 2)
                complaints = self._complaints(watched, seen, window)
                if not complaints and event.time >= earliest:
                    rack.record(StabilityJudged(0.0, 0.0, stable=True))
                    return []
                if event.time >= told_at:
                    told_at = event.time + window / 10
                    self._tell(complaints)
        return self._complaints(watched, seen, window)

    def _tell(self, complaints: Sequence[Finding]) -> None:
        first = min(complaints, key=lambda each: each.code == TOO_EARLY.code, default=None)
        waits_for = str(first or "The least time is not over.")
        source = first.gauges[0] if first else ""
        self._rack.record(StabilityJudged(0.0, 0.0, stable=False, waits_for=waits_for), source)

    def _complaints(
        self, watched: Sequence[Watched], seen: dict[str, deque[Event]], window: float
    ) -> list[Finding]:
        found = (self._complaint(each, list(seen[each.name]), window) for each in watched)
        return list(filter(None, found))

    def _complaint(self, limits: Watched, events: list[Event], window: float) -> Finding | None:
        name, unit = limits.name, self._rack.layout.units[limits.name]
        if len(events) < LATEST:
            return TOO_EARLY(gauge=name)
        for event in events[-LATEST:]:
            # Below its range a gauge shows no drift, and it is as low as it can tell.
            if event.value is None and (event.status != Status.UNDER_RANGE or limits.low > 0):
                return OUT_OF_RANGE(gauge=name, status=event.status)
        if not (latest := [e.value for e in events[-LATEST:] if e.value is not None]):
            return None
        if not limits.low <= (value := fmean(latest)) <= limits.high:
            limit = format_reading(limits.low if value < limits.low else limits.high, unit)
            return BEYOND(gauge=name, reading=format_reading(value, unit), limit=limit)
        if math.isinf(limits.change):
            return None
        if len(events) < 2 * PARTS or events[-1].time - events[0].time < window:
            return TOO_EARLY(gauge=name)
        change, noise = movement([e.value for e in events if e.value is not None])
        digit = self._measuring.digit(name, value) if unit == "Pa" else 0.0
        if change <= (most := max(limits.change, digit, noise)):
            return None
        return DRIFTS(
            gauge=name, change=_size(change, unit), window=window, limit=_size(most, unit)
        )


def movement(values: Sequence[float]) -> tuple[float, float]:
    """How far evenly spaced readings move, and how far their noise alone would seem to."""
    count = len(values) // PARTS
    if count < 2:
        return 0.0, 0.0
    values = values[-count * PARTS :]
    means = [fmean(values[n : n + count]) for n in range(0, len(values), count)]
    # Second differences hold the noise, and next to nothing of a slow movement.
    bends = [a - 2 * b + c for a, b, c in zip(values, values[1:], values[2:], strict=False)]
    # The outer means lie a part less than the window apart.
    stretch = PARTS / (PARTS - 1)
    noise = 3 * standard_deviation(bends) / math.sqrt(6 * count)
    return (max(means) - min(means)) * stretch, noise * stretch


def _size(change: float, unit: str) -> str:
    return f"{change:.2g} K" if unit == "K" else format_reading(float(f"{change:.2g}"), unit)
