"""What a plan will read, and when, as its steps declare it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from daq.bench.layout import Layout
from daq.protocol.steps.base import Step


@dataclass(frozen=True, slots=True, eq=False)
class Take:
    """Some sets of readings, with the bench in one state."""

    step: Step
    purpose: str
    time: float
    """Seconds from the start of the run."""
    names: tuple[str, ...]
    """The instruments that are sampled. Thermometers and the like come with every set."""
    sets: int = 1
    factor: float | None = None
    """The range of those gauges that have ranges."""
    lasts: float = 0.0
    """Seconds from the first set to the last, in a sealed line."""
    ramp: tuple[float, float] | None = None
    """The rate at which a contact is passed, with its sign, and the seconds between its polls."""


class Takes:
    """The ``Rehearsal`` to which steps say what they read."""

    def __init__(self, layout: Layout, steps: Iterable[Step], start: float = 0.0) -> None:
        self._layout, self._end = layout, start
        self._indicator = layout.of_role("zero_indicator")
        self.all: list[Take] = []
        for step in steps:
            self._end += step.seconds
            step.rehearse(self)

    def zero(self, step: Step, ranges: Sequence[float], sets: int, early: float = 0.0) -> None:
        layout, standard = self._layout, self._layout.bench.standards.get(step.standard or "")
        own = standard.indicators if standard and standard.needs_zero else ()
        others = (*layout.references, *layout.fill_gauges, *self._indicator, *own)
        names, time = (*step.instruments, *others), self._end - early
        self.all += [Take(step, "zero", time, names, sets, each) for each in ranges or (None,)]

    def point(self, step: Step, ranges: Sequence[float], bypassed: bool) -> None:
        layout, name, time = self._layout, step.standard or "", self._end
        if (standard := layout.bench.standards.get(name)) is None:
            return
        paired, nominal = bool(standard.pair), step.pressure or 0.0
        if bypassed:
            gauges = step.instruments if paired else ()
            self.all.append(Take(step, "bypass", time - step.wait, (*self._indicator, *gauges)))
        if paired and nominal:
            self.all.append(Take(step, "null", time - step.wait, self._indicator))
        if standard.expansion_stages and nominal and (gauge := layout.fill_gauge(name)):
            count = standard.expansions(layout.bench, nominal)
            self.all.append(Take(step, "fill", time - step.wait, (gauge,), count))
        indicator = () if paired else self._indicator
        names = (*step.instruments, *indicator, *standard.sampled(layout.bench))
        self.all.append(Take(step, "point", time, names, step.set_count, next(iter(ranges), None)))

    def sealed(self, step: Step, duration: float) -> None:
        start = self._end - duration
        self.all.append(
            Take(step, "point", start, step.instruments, step.set_count, None, duration)
        )

    def ramp(self, step: Step, rate: float, poll: float) -> None:
        reference = self._layout.reference_of(step.standard) or ""
        ramp = (-rate if step.direction == "down" else rate, poll)
        self.all += [
            Take(step, "point", self._end, (name, reference), ramp=ramp)
            for name in step.instruments
        ]
