"""A leak test: the line is sealed, and its pressure and temperature are logged."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from daq.protocol.sections import Count, Interval, Level, Wait
from daq.protocol.steps.base import Pace, ReadingStep, Rehearsal, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.set_pressure import SetStep
from daq.protocol.steps.unrolling import Unrolling
from daq.safety.moves import Move
from evaluation.base.errors import InputError
from evaluation.base.schema import Measured, TemperatureDifference
from evaluation.base.units import format_pressure
from evaluation.base.unused import Rule
from evaluation.physics.leak import U_TEMPERATURE_CHANGE, Decay
from evaluation.standards.standard import Way

BLOCKS = 10
_PISTONS = (Way.LOAD, Way.PAIR)
Fallback = Literal["ask", "warn", "abort"]


class LeakTable(StepTable):
    """Set a pressure, seal the line, and hold the rate at which it changes to a limit."""

    TITLE = "Leak test"
    UNUSED = (
        Rule(
            "needs-another-key",
            "fallback u_temperature_change",
            lambda table: table.limit is None,
            "there is no limit to judge the rate by",
            "Add limit, or remove it",
        ),
    )

    do: Literal["leak"]
    pressure: Level
    """The pressure of the test. ``"base"`` makes it a test of the rate of rise."""
    wait: Wait = 0.0
    """A wait after sealing, for the heat of compression to go."""
    duration: Interval
    """How long the sealed line is logged."""
    sets: int = Field(BLOCKS, ge=3, le=1000, strict=True)
    """The number of sets of readings, which are spread evenly over the duration."""
    samples: Count | None = None
    """The readings in one set, in place of those under ``[sampling]``."""
    limit: Annotated[float, Measured("pressure rate")] | None = Field(None, gt=0)
    """The largest rate that passes, such as ``"1 mbar/min"``."""
    u_temperature_change: TemperatureDifference = Field(U_TEMPERATURE_CHANGE, ge=0)
    """How well the thermometer follows the gas from the first set to the last."""
    fallback: Fallback = "ask"
    """What happens if the test is not passed."""

    def count_steps(self, depth: int) -> int:
        return 2

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        pressure = unrolling.within_range(self.pressure)
        kind = LeakPointStep if unrolling.reduced == LeakPointStep.gives else LeakStep
        yield kind(
            text=f"Leak test at {format_pressure(pressure) if pressure else 'base pressure'}",
            pressure=pressure,
            samples=unrolling.samples(self.samples),
            **self.model_dump(exclude={"do", "pressure", "samples"}),
        )
        # The steps that follow find the line as they would have without the test.
        yield SetStep(text="End the leak test", pressure=0.0)


class SealedStep(ReadingStep):
    """A leak test of the line as it stands."""

    kind: Literal["sealed", "leak", "leak-point"] = "sealed"
    duration: float
    limit: float | None = None
    u_temperature_change: float = U_TEMPERATURE_CHANGE
    fallback: Fallback = "warn"
    seals: tuple[tuple[str, str], ...] = ()
    """Each instrument with its action, in their order."""
    by_hand: bool = False
    """Something feeds or drains the line that no command shuts off."""
    measures = may_leave_range = True
    keeps_to_band = False

    @property
    def moves(self) -> tuple[Move, ...]:
        return tuple(Move(name, action) for name, action in self.seals)

    def bind(self, binding: Binding) -> Self:
        layout, plumbing = binding.layout, binding.plumbing
        if layout.bench.piston_gauges:
            raise InputError(
                "a floating piston keeps its pressure however the line leaks",
                remedy="Leave the step out, and judge the line by the piston's rate of fall",
            )
        standard = self._standard(binding)
        controllers = [name for name, can in layout.actions.items() if "pressure" in can]
        shut = (*plumbing.dosers, *plumbing.inlets, *plumbing.vents, *plumbing.pumps)
        seals = [*((name, "hold") for name in controllers), *((name, "close") for name in shut)]
        unvalved_pump = (plumbing.dosers or plumbing.inlets) and not plumbing.pumps
        sealed = layout.way_of(standard) not in (*_PISTONS, None) and bool(
            controllers or plumbing.dosers or (plumbing.pumps and self.pressure == 0)
        )
        return self.changed(
            standard=standard,
            instruments=(self._sensor(binding, standard),),
            seals=tuple(seals),
            by_hand=bool(unvalved_pump) or not sealed,
        )

    def _standard(self, binding: Binding) -> str | None:
        """A piston would make up for the leak, so there the operator sets the pressure."""
        if self.pressure is None:
            return self.standard or next(iter(binding.layout.standards), None)
        if self.pressure == 0 and binding.layout.bench.mode == "gauge":
            raise InputError(
                "a vented line shows no leak", remedy="Test it at its highest pressure"
            )
        standard = binding.standard_for(self.pressure, bool(binding.layout.standards))
        if binding.layout.way_of(standard) in _PISTONS:
            return binding.standard_for(self.pressure, generated=False)
        return standard

    def _sensor(self, binding: Binding, standard: str | None) -> str:
        """The reference gauge; else the finest wired gauge that reads this pressure."""
        layout, tables = binding.layout, binding.layout.bench.instruments
        if reference := layout.reference_of(standard):
            return reference
        size = abs(self.pressure or 0.0)
        tops = {n: layout.shut_above.get(n) or tables[n].full_scale or size for n in layout.line}
        if not (able := [name for name, top in tops.items() if size <= top]):
            raise InputError(
                "no gauge reads the line at this pressure", remedy="Test at a lower pressure"
            )
        return min(able, key=lambda name: (name not in layout.wired, tables[name].digit(size)))

    def expected_seconds(self, pace: Pace) -> float:
        return pace.setting * self.sets_pressure + self.wait + self.duration

    def perform(self, work: Work) -> None:
        while True:
            with work.measuring(self):
                decay = self._log(work)
            if work.judge_leak(self, decay, self.u_temperature_change, self.limit, self.fallback):
                return

    def _log(self, work: Work) -> Decay | None:
        if self.is_point:
            work.check_conditions()
        if self.sets_pressure:
            work.go(self.pressure or 0.0, self.standard)
        work.seal(self.moves, self.by_hand)
        work.wait(self.wait)
        return work.log_sealed(self, self.duration)


class LeakStep(SealedStep):
    kind: Literal["leak", "leak-point"] = "leak"
    sets_pressure = True


class LeakPointStep(LeakStep):
    """Its rate is a result of the run."""

    kind: Literal["leak-point"] = "leak-point"
    is_point, gives = True, "leak"

    def bind(self, binding: Binding) -> Self:
        bound, layout = super().bind(binding), binding.layout
        if not layout.reference_of(bound.standard):
            raise InputError(
                "a leak rate is certified only from a standard that reads the sealed line",
                remedy="Give the bench a reference gauge for this pressure",
            )
        if beyond := [n for n in layout.gauges if not binding.reads(n, self.pressure or 0.0)]:
            raise InputError(
                f"this pressure is beyond the range of {beyond[0]}",
                remedy="Test at a lower one, or test it in a run of its own",
            )
        return bound

    def rehearse(self, rehearsal: Rehearsal) -> None:
        rehearsal.sealed(self, self.duration)
