"""Series of points. Each is set, settled and read as one step."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from daq.protocol.sections import Count, Level, OfRange, Text, Wait
from daq.protocol.steps.base import Pace, ReadingStep, Rehearsal, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling
from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.schema import Pressure, Schema, SignedPressure
from evaluation.base.units import format_pressure
from evaluation.base.unused import Rule
from evaluation.setup.declared import PressureSpread


class Scope(Schema):
    """The pressures at which a role's gauges are read, where that is not everywhere."""

    role: str
    """The role whose gauges are meant."""
    lowest: SignedPressure | None = None
    """The lowest point at which they are read."""
    highest: SignedPressure | None = None
    """The highest point at which they are read."""


class PointsTable(StepTable):
    """One series, or two for ``up-down``. Each point is set, settled and read as one step."""

    TITLE = "Points"
    UNUSED = (
        Rule(
            "needs-another-key",
            "hold_at_top",
            lambda table: table.direction not in ("down", "up-down"),
            "that wait comes before a falling series, and there is none",
            'Write direction = "up-down", or add a wait step',
        ),
        Rule(
            "needs-another-key",
            "zero_wait",
            lambda table: not table.zero,
            "these points take no zero of their own",
            'Add zero = "base" or "bypass", or remove it',
        ),
        Rule(
            "needs-another-key",
            "most_sets",
            lambda table: not table.target_U,
            "these points have no target_U",
            "Add one, or write sets",
        ),
    )

    do: Literal["points"]
    pressures: tuple[Level, ...] = ()
    """The points."""
    count: int | None = Field(None, ge=2, le=1000)
    """In place of ``pressures``: so many, evenly spaced over the gauges' range, ends included."""
    optional: tuple[Level, ...] = ()
    """Further points. They are left out where the bench cannot reach them; otherwise the operator
    chooses."""
    direction: Literal["up", "down", "up-down"] | None = None
    """Sorts the points, and makes a point that was interrupted be approached from its side. Without
    it, the order is as written."""
    times: Count = 1
    """How often each pressure is generated before the next."""
    sets: Count = 1
    """How many sets of readings are taken each time."""
    target_U: PressureSpread | None = None
    """Further sets are taken until each gauge's U is within this, or more cannot help."""
    most_sets: Count = 30
    """The most sets that are taken for ``target_U``."""
    samples: Count | None = None
    """The readings in one set, in place of those under ``[sampling]``."""
    wait: Wait = 0.0
    """A wait after the pressure is reached, before the stability criterion."""
    hold_at_top: Wait = 0.0
    """Added to the wait of the first point on the way down."""
    zero: Literal["base", "bypass"] | None = None
    """The point's own zero: everything at base pressure first, or the zero indicator bypassed."""
    zero_wait: Wait = 0.0
    """A wait before that zero is read."""
    null: Pressure | None = Field(None, gt=0)
    """Trim the standard until the zero indicator is within this. Otherwise it is just read."""
    scope: tuple[Scope, ...] = ()
    """The pressures at which a role's gauges are read, where that is not everywhere."""
    instruction: Text = ""
    """Words such as ``"Spin it {rotation}."`` They are added to the prompt that loads a balance, or
    else to those that set the pressure or read a gauge."""

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if bool(self.pressures) == (self.count is not None):
            raise InputError("the points are not clear", remedy="Give either pressures or count")
        if self.target_U and not self.target_U.at(1.0):
            raise InputError("target_U is zero", remedy="Give it a relative or an absolute part")
        if self.target_U and self.most_sets < self.sets:
            raise InputError("sets is above most_sets", remedy="Raise most_sets")
        return self

    @property
    def named_roles(self) -> tuple[str, ...]:
        return tuple(each.role for each in self.scope)

    def count_steps(self, depth: int) -> int:
        listed = (self.count or len(self.pressures)) + len(self.optional)
        return listed * self.times * (2 if self.direction == "up-down" else 1)

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        target = self.target_U if unrolling.averages_sets else None
        if target and unrolling.samples(self.samples) < 2:
            raise InputError(
                "target_U goes by the scatter within a set, and a set has one reading",
                remedy="Write samples = 2 or more",
            )
        levels = self.pressures or tuple(
            OfRange(of_range=n / ((self.count or 2) - 1)) for n in range(self.count or 0)
        )
        points = [(unrolling.pressure(level), False) for level in levels]
        points += [(unrolling.pressure(level), True) for level in self.optional]
        directions: Sequence[Direction | None] = (
            ("up", "down") if self.direction == "up-down" else (self.direction,)
        )
        for direction in directions:
            series = next(unrolling.series)
            if direction:
                points.sort(reverse=direction == "down")
            start = next(pressure for pressure, optional in points if not optional)
            for n, (pressure, optional) in enumerate(points):
                approach = {"up": min(unrolling.bottom, points[0][0]), "down": start, None: None}[
                    direction
                ]
                step = PointStep(
                    text=f"{format_pressure(pressure)} {direction or ''}".strip(),
                    labels={"series": series},
                    pressure=pressure,
                    direction=direction,
                    approach=None if approach == pressure else approach,
                    ranges=unrolling.range_at(pressure),
                    scope=self._scope_at(pressure),
                    wait=self.wait + (direction == "down" and not n) * self.hold_at_top,
                    samples=unrolling.samples(self.samples),
                    instruction=unrolling.filled(self.instruction),
                    optional=optional,
                    target_U=target.at(pressure) if target and pressure else 0.0,
                    most_sets=self.most_sets if target and pressure else 0,
                    **self.model_dump(include={"sets", "zero", "zero_wait", "null"}),
                )
                yield from [step] * self.times

    def _scope_at(self, pressure: float) -> dict[str, bool]:
        scope: dict[str, bool] = {}
        for each in self.scope:
            lowest = -math.inf if each.lowest is None else each.lowest
            inside = lowest <= pressure <= (math.inf if each.highest is None else each.highest)
            scope[each.role] = scope.get(each.role, False) or inside
        return scope


class PointStep(ReadingStep):
    kind: Literal["point"] = "point"
    approach: float | None = None
    ranges: tuple[float, ...] = ()
    """Its range factor, where the protocol has ranges."""
    scope: Mapping[str, bool] = {}
    """Whether a role's gauges are read at this point."""
    zero: Literal["base", "bypass"] | None = None
    zero_wait: float = 0.0
    null: float | None = None
    instruction: str = ""
    optional: bool = False
    target_U: float = 0.0
    most_sets: int = 0
    sets_pressure = is_point = settles = measures = True

    @property
    def start_of_series(self) -> float | None:
        return self.approach

    @property
    def takes_zero(self) -> bool:
        return self.zero == "base"

    @property
    def target_at_point(self) -> float:
        return self.target_U

    @property
    def set_limit(self) -> int:
        return self.most_sets or self.sets

    @property
    def null_band(self) -> float | None:
        return self.null

    @property
    def range_factors(self) -> tuple[float, ...]:
        return self.ranges

    def bind(self, binding: Binding) -> Self | None:
        if self.null or self.zero == "bypass":
            binding.instruments(["zero_indicator"], place="steps")
        try:
            standard = binding.standard_for(self.pressure or 0.0, generated=True)
            gauges = binding.gauges_at(self.pressure or 0.0, self.text, self.scope)
            own = tuple(name for name in gauges if name in self.instruments)
            zero = binding.zero_for(standard, self.zero, self.samples)
            return self.changed(standard=standard, instruments=own or gauges, zero=zero)
        except InputError:
            if self.optional:
                return None
            raise

    def expected_seconds(self, pace: Pace) -> float:
        reading = self.reading_seconds(pace)
        zero = self.zero_wait + reading + (pace.emptying + pace.settling) * self.takes_zero
        before = pace.setting + (zero if self.zero else 0.0) + self.wait + pace.nulling
        return before + pace.settling + pace.asking + self.sets * reading

    def rehearse(self, rehearsal: Rehearsal) -> None:
        if self.zero == "base":
            rehearsal.zero(self, self.ranges, 1, (self.seconds - self.zero_wait + self.wait) / 2)
        rehearsal.point(self, self.ranges, bypassed=self.zero == "bypass")

    def begin(self, work: Work) -> None:
        work.instruct(self.instruction)
        text = f"The point {self.text} is optional. Measure it?"
        if self.optional and not work.is_agreed(text, "measure", once_for=self.pressure):
            work.skip("The operator left out this optional point.")

    def perform(self, work: Work) -> None:
        with work.measuring(self):
            if self.instruments and not work.present(self.instruments):
                work.skip("The gauges for this point were dropped.")
            work.check_conditions()
            if self.zero == "base":
                self._take_zero(work)
            work.set_range(self.instruments, *self.ranges)
            typed = work.null(self, self.go_and_wait(work))
            work.take_point(self, work.settle_in_band(self), typed)

    def go_and_wait(self, work: Work) -> float:
        """Gives the zero indicator's zero."""
        work.go_to_point(self)
        offset = 0.0
        if self.zero == "bypass":
            work.wait(self.zero_wait)
            offset = work.read_bypassed(self)
        work.cross_float()
        work.wait(self.wait)
        return offset

    def _take_zero(self, work: Work) -> None:
        layout, standard = work.layout, self.standard or ""
        work.go(0.0, standard)
        work.set_range(self.instruments, *self.ranges)
        work.wait(self.zero_wait)
        own = filter(None, (layout.reference_of(standard), layout.fill_gauge(standard)))
        work.take(self, "zero", [*self.instruments, *own], work.settle(self))
