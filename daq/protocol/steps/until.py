"""A wait that ends on conditions: a base pressure, zeros that have stopped drifting, a room."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from daq.bench.layout import Layout
from daq.protocol.sections import Interval, Limits, Text, Wait
from daq.protocol.steps.base import Pace, Patience, Step, StepTable, Watched, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling
from daq.safety.plumbing import Plumbing
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import parse_quantity
from evaluation.base.unused import Rule

FEWEST_IN_WINDOW = 12

READ_BY_EYE = FindingKind(
    "not-watched", "{place} cannot watch {gauge}, which is read by hand, and does not wait for it."
)


class Awaited(Limits):
    """Limits that all instruments of a role must keep."""

    max_change: str | None = None
    """The most that a reading may move within the window. For a pressure, per cent are shares of
    the lowest point at which that instrument is read."""
    optional: bool = False
    """Pass over a role that the bench lacks."""

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if (self.min, self.max, self.max_change) == (None, None, None):
            raise InputError("this sets no limit", remedy="Add min, max or max_change")
        return self

    def of(self, name: str, unit: str, lowest_point: float) -> Watched:
        if unit != "Pa" or not (self.max_change or "").strip().endswith(("%", "ppm")):
            low, high, change = self.bounds(unit)
        else:
            low, high, _ = self.model_copy(update={"max_change": None}).bounds(unit)
            change = parse_quantity(self.max_change or "", "fraction") * lowest_point
        if change < 0:
            raise InputError("max_change is negative", remedy="Give its size")
        return Watched(name, low, high, change)


class UntilTable(StepTable):
    """Log the readings until all conditions hold together, as for pump-down and warm-up."""

    TITLE = "Wait for conditions"
    UNUSED = (
        Rule(
            "needs-another-key",
            "window",
            lambda table: not any(each.max_change for each in table.conditions),
            "no condition has a max_change",
            "Add one, or remove it",
        ),
    )

    do: Literal["wait-until"]
    conditions: tuple[Awaited, ...] = Field(min_length=1, max_length=50)
    """What is waited for. All of them are watched at the same time."""
    least: Wait = 0.0
    """It waits for so long in any case. Put a wait here that a procedure prescribes."""
    longest: Interval
    """After so long it gives up, and does as ``fallback`` says."""
    window: Interval = 600.0
    """The time over which ``max_change`` is judged."""
    fallback: Literal["ask", "warn", "abort"] = "ask"
    """What happens after the longest time. To go on is a departure from the protocol."""
    text: Text = ""
    """What the step is called in the plan and in the window."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.least > self.longest:
            raise InputError("least is above longest", remedy="Swap them")
        if self.window > self.longest and any(each.max_change for each in self.conditions):
            raise InputError("the window is longer than the longest wait", remedy="Shorten window")
        return self

    @property
    def named_roles(self) -> tuple[str, ...]:
        return tuple(each.role for each in self.conditions)

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        drifts = any(each.max_change for each in self.conditions)
        window = self.window if drifts else 0.0
        often = min(window or math.inf, self.longest) / FEWEST_IN_WINDOW
        yield UntilStep(
            text=unrolling.filled(self.text) or "Wait until the bench is ready",
            wait=max(self.least, window),
            interval=min(unrolling.protocol.sampling.log_interval, often),
            conditions=self.conditions,
            window=window,
            longest=self.longest,
            fallback=self.fallback,
        )


class UntilStep(Step):
    kind: Literal["wait-until"] = "wait-until"
    conditions: tuple[Awaited, ...] = ()
    window: float = 0.0
    longest: float = 0.0
    fallback: Literal["ask", "warn", "abort"] = "ask"
    only_waits = True

    def bind(self, binding: Binding) -> Self:
        layout, watched = binding.layout, []
        for each in self.conditions:
            names = binding.instruments([each.role], each.optional)
            wired = [name for name in names if name in layout.wired]
            if not (wired or each.optional):
                raise InputError(
                    f"the role {each.role!r} has no instrument that is read by wire",
                    remedy="Add optional = true to its condition, and give the step a least time",
                )
            watched += [each.of(name, layout.units[name], 1.0).name for name in wired]
        return self.changed(instruments=tuple(dict.fromkeys(watched)))

    @classmethod
    def cautions(cls, plan: Sequence[Step], plumbing: Plumbing) -> Iterator[Finding]:
        places = {
            name: step.place
            for step in reversed(plan)
            if isinstance(step, cls)
            for each in step.conditions
            for name in plumbing.layout.of_role(each.role)
            if name not in plumbing.layout.wired
        }
        return (READ_BY_EYE(gauge=name, place=place) for name, place in places.items())

    @property
    def most_seconds(self) -> float:
        return max(self.seconds, self.longest)

    def expected_seconds(self, pace: Pace) -> float:
        return self.wait

    def perform(self, work: Work) -> None:
        layout = work.layout
        watched = [
            each.of(name, layout.units[name], _lowest_point(name, work.plan, layout))
            for each in self.conditions
            for name in work.present(layout.of_role(each.role))
            if name in self.instruments
        ]
        work.wait_until(self, watched, Patience(self.window, self.longest, self.fallback))


def _lowest_point(name: str, plan: Sequence[Step], layout: Layout) -> float:
    """Of one that no point reads, its full scale: its drift harms nothing."""
    sizes = [
        abs(step.pressure)
        for step in plan
        if step.is_point
        and step.pressure
        and name in (*step.instruments, layout.reference_of(step.standard))
    ]
    highest = max((abs(step.pressure or 0.0) for step in plan), default=0.0)
    return min(sizes, default=layout.bench.instruments[name].reach or highest)
