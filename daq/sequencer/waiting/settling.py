"""Reading a point as soon as little of its approach can be left."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cached_property
from typing import NamedTuple

from daq.protocol.forecast.budgets import StepBudget, step_budgets
from daq.protocol.sections import Settling
from daq.protocol.steps.base import Step
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import StabilityJudged
from daq.sequencer.measuring import Measuring
from daq.sequencer.setters import Setter
from daq.sequencer.waiting.remainder import approach_of
from evaluation.base.findings import FindingKind

REMEMBERED = 3
"""Points, whose slowest decay is expected at the next one too."""
SHOWN_TWICE = 2.0
"""A gauge that only keeps company counts with so many times what its readings show."""
IMMATERIAL = 0.05
"""Misfits below this share of what is allowed are treated as rounding."""
LOOKS = 1.07
"""The wait grows by this factor from one look to the next."""

_HELD = "The budget of this point holds {to_come:pressure} for that."
NOT_SURE = FindingKind(
    "not-sure-settled", "After {longest:duration}, {gauge} may not have settled. " + _HELD
)
DRIFTED = FindingKind(
    "drifted", "After {longest:duration}, {gauge} still drifts or swings, as with a leak. " + _HELD
)
NO_FORECAST = FindingKind(
    "settling-not-foreseen",
    "Settling cannot be foreseen at some points, for no U is foreseen there, or no wired "
    "instrument reads their pressure. They wait as they would without it.",
)


class Look(NamedTuple):
    """What one instrument's approach shows so far, in Pa."""

    name: str
    bound: float
    """On what is to come. A drift has no end, so there it is the latest movement."""
    limit: float
    drifts: bool
    slowest: float

    @property
    def rests(self) -> bool:
        return self.bound <= self.limit and not self.drifts

    @property
    def judged(self) -> StabilityJudged:
        to_come = None if self.drifts else self.bound
        return StabilityJudged(0.0, 0.0, self.rests, allowed=self.limit, to_come=to_come)


class Foreseeing:
    def __init__(self, supervisor: Supervisor, measuring: Measuring, setter: Setter) -> None:
        self._supervisor, self._rack = supervisor, supervisor.rack
        self._measuring, self._setter = measuring, setter
        self._protocol = supervisor.rack.state.header.protocol
        self._readings: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self._slowest: deque[float] = deque(maxlen=REMEMBERED)
        self._trusted = self._warned = False
        if self._protocol.settling:
            self._rack.overhear = self._keep

    @cached_property
    def budgets(self) -> Mapping[int, Mapping[str, StepBudget]]:
        header = self._rack.state.header
        return step_budgets(
            self._protocol, self._rack.layout, header.steps, header.job, header.started
        )

    def forget(self) -> None:
        """After a pause the bench may be another."""
        self._trusted = False

    @contextmanager
    def watching(self, step: Step) -> Iterator[None]:
        """A dosing valve's last move is known only afterwards, so all is kept from the start."""
        self._readings.clear()
        # Asked here first, since the forecast takes a moment in which nothing is watched.
        foreseen = self._protocol.settling and step.number in self.budgets
        dosed = foreseen and self._setter.steers_by(step.standard)
        along = self._rack.wired(step.instruments if dosed else ())
        with self._supervisor.reading(along, self._protocol.sampling.interval):
            yield

    def settle(
        self, step: Step, counting: Sequence[str], otherwise: Callable[[], bool]
    ) -> tuple[bool, dict[str, float]]:
        """Whether it has settled, and the Pa that may be to come, by gauge under test."""
        rules, rack, units = self._protocol.settling, self._rack, self._rack.layout.units
        if rules is None:
            return otherwise(), {}
        budgets = self.budgets.get(step.number, {})
        allowed = {name: rules.share * each.U_pascal for name, each in budgets.items()}
        counting = [name for name in counting if units[name] == "Pa"]
        if not (counting and allowed and min(allowed.values()) > 0):
            if step.pressure and not self._warned:
                self._warned = True
                rack.warn(NO_FORECAST())
            return otherwise(), {}
        names = [n for n in rack.wired((*counting, *allowed)) if units[n] == "Pa"]
        limits = {name: allowed.get(name, min(allowed.values())) for name in names}
        looks = self._wait(step, rules, limits, counting)
        gauges = tuple(dict.fromkeys((*step.instruments, *budgets)))  # piston gauges too
        shared = max((look.bound for look in looks.values() if look.name not in gauges), default=0)
        to_come = {n: max(shared, looks[n].bound if n in looks else 0.0) for n in gauges}
        if (worst := _worst(looks)) is None or worst.rests:
            return True, to_come
        figures = {"longest": rules.longest, "to_come": float(f"{worst.bound:.2g}")}
        kind = DRIFTED if worst.drifts else NOT_SURE
        rack.warn(kind(gauge=worst.name, gauges=gauges, step=step.number, **figures))
        return otherwise() and bool(self._protocol.stability or not worst.drifts), to_come

    def _keep(self, event: Event) -> None:
        if event.value is not None and (step := self._rack.state.step) and step.is_point:
            self._readings[event.source].append((event.time, event.value))

    def _wait(
        self, step: Step, rules: Settling, limits: Mapping[str, float], counting: Sequence[str]
    ) -> dict[str, Look]:
        """The last look: when all are at rest, or after the longest wait."""
        rack, moved = self._rack, self._rack.stirred_at
        if not self._setter.steers_by(step.standard):
            moved = max(moved, rack.now() - step.wait)
        trusted = self._trusted or not step.pressure
        look_at = moved + max(rules.least, 0.0 if trusted else min(rules.first, rules.longest))
        ends = max(moved + rules.longest, rack.now() + rules.least)
        events = self._measuring.follow(limits, math.inf)
        with self._supervisor.showing("settle", ends - rack.now()), closing(events):
            while True:
                event = next(events)
                late = event.time >= ends
                if event.source not in counting or not (late or event.time >= look_at):
                    continue
                if (looks := self._look(limits, counting, moved, late)) is None:
                    continue
                if worst := _worst(looks):
                    rack.record(worst.judged, worst.name)
                if late or not worst or worst.rests:
                    break
                look_at = moved + (event.time - moved) * LOOKS
        if step.pressure:  # a vented line shows no leak
            slowest = max((looks[n].slowest for n in counting if n in looks), default=0.0)
            self._slowest.append(min(slowest, rules.longest))
            self._trusted = not worst or worst.rests
        return looks

    def _look(
        self, limits: Mapping[str, float], counting: Sequence[str], moved: float, late: bool
    ) -> dict[str, Look] | None:
        """None while one that is in its range has too few readings."""
        looks, known = {}, max(self._slowest, default=0.0)
        for name, limit in limits.items():
            latest = self._rack.state.latest.get(name)
            if latest and latest.value is None:
                continue
            since = [(time - moved, value) for time, value in self._readings[name] if time > moved]
            digit = self._measuring.digit(name, since[-1][1]) if since else 0.0
            if approach := approach_of(since, max(digit, IMMATERIAL * limit)):
                left = approach.bound(known) if name in counting else SHOWN_TWICE * approach.shown()
                drifts = left > limit and not approach.comes_to_rest
                bound = approach.lately if drifts else left
                looks[name] = Look(name, bound, limit, drifts, approach.slowest)
            elif name in counting or not late:
                return None
        return looks


def _worst(looks: Mapping[str, Look]) -> Look | None:
    return max(
        looks.values(), key=lambda look: (look.drifts, look.bound / look.limit), default=None
    )
