"""A reading that is held to limits, or to an earlier check."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, Self

from daq.protocol.sections import Condition, Text
from daq.protocol.steps.base import Pace, ReadingStep, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling, spoken
from daq.safety.plumbing import Plumbing
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.unused import Rule

NOTHING_TO_COMPARE = FindingKind(
    "no-earlier-check",
    "{place}.max_change has no effect: no earlier check reads {gauge} at the same pressure. "
    "Add one, or remove the key.",
)


class CheckTable(Condition, StepTable):
    """Read a role once, record it, and hold it to its limits."""

    TITLE = "Check a reading"
    TYPED_LATER = Condition.TYPED_LATER
    UNUSED = (
        Rule(
            "needs-another-key",
            "fallback",
            lambda table: (table.min, table.max, table.max_change) == (None, None, None),
            "there is no limit to break",
            "Add min, max or max_change",
        ),
    )

    do: Literal["check"]
    text: Text = ""
    """The step's title."""
    optional: bool = False
    """Pass over a role that the bench lacks."""

    @property
    def needed_roles(self) -> tuple[str, ...] | None:
        return None if self.optional else (self.role,)

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        yield CheckStep(
            text=unrolling.filled(self.text) or f"Check {spoken([self.role])}",
            roles=(self.role,),
            **self.model_dump(exclude={"do", "role", "text"}),
        )


class Earlier(NamedTuple):
    """What a check's ``max_change`` compares an instrument's reading with."""

    checks: tuple[int, ...]
    with_points: bool = False
    """Its readings at the points count too."""
    unbroken: int = 0
    """The first of them since the pressure was set, if it must not have been set anew since."""


class CheckStep(ReadingStep):
    kind: Literal["check"] = "check"
    roles: tuple[str, ...] = ()
    optional: bool = False
    min: str | None = None
    max: str | None = None
    max_change: str | None = None
    fallback: Literal["ask", "warn", "abort"] = "ask"

    @property
    def condition(self) -> Condition:
        return Condition(role="", **self.model_dump(include={*Condition.TYPED_LATER, "fallback"}))

    def bind(self, binding: Binding) -> Self | None:
        names = binding.instruments(self.roles, self.optional)
        for name in names:
            self.condition.bounds(binding.layout.units[name])
        return self.changed(instruments=names) if names else None

    @classmethod
    def cautions(cls, plan: Sequence[Step], plumbing: Plumbing) -> Iterator[Finding]:
        checks = [step for step in plan if isinstance(step, cls) and step.max_change]
        first_point = min((step.number for step in plan if step.is_point), default=math.inf)

        def compares(step: CheckStep, name: str) -> bool:
            earlier = step.earlier(plan, name, plumbing)
            return bool(earlier.checks) or (earlier.with_points and first_point < step.number)

        places = {name: step.place for step in reversed(checks) for name in step.instruments}
        for name, place in places.items():
            if not any(compares(step, name) for step in checks if name in step.instruments):
                yield NOTHING_TO_COMPARE(gauge=name, place=place)

    def expected_seconds(self, pace: Pace) -> float:
        return self.reading_seconds(pace)

    def perform(self, work: Work) -> None:
        compared = {}
        for name in self.instruments if self.max_change else ():
            earlier = self.earlier(work.plan, name, work.plumbing)
            compared[name] = work.checked(name, earlier.checks, earlier.with_points)
            # A pressure that was set anew since the first check could hide a leak, or feign one.
            if earlier.unbroken and work.has_moved_since(earlier.unbroken, name):
                reason = "The pressure was set anew in the middle of this test."
                work.repeat(range(earlier.unbroken, self.number), reason)
        work.hold_to(self.condition, self, compared)

    def earlier(self, plan: Sequence[Step], name: str, plumbing: Plumbing) -> Earlier:
        """A bench's pressure is compared only with itself since it was set, or zero with zero."""
        on_the_bench = name in plumbing.heads and plumbing.heads[name].volumes
        level: float | None = None
        since: list[int] = []
        at_zero: list[int] = []
        for step in plan[: self.number - 1]:
            if step.sets_pressure and on_the_bench:
                level, since = step.pressure, []
            elif isinstance(step, CheckStep) and name in step.instruments:
                since.append(step.number)
                at_zero += [step.number] * (level == 0)
        if not on_the_bench:
            return Earlier(tuple(since), with_points=True)
        return Earlier(tuple(at_zero if level == 0 else since), unbroken=min(since, default=0))
