"""Ramps through a pressure switch's two switching points. Each ramp is one step."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from daq.protocol.sections import Count, Interval, Level
from daq.protocol.steps.base import Pace, Rehearsal, Step, StepTable, Work
from daq.protocol.steps.binding import Binding
from daq.protocol.steps.unrolling import Unrolling
from evaluation.base.direction import Direction
from evaluation.base.errors import InputError
from evaluation.base.schema import Measured
from evaluation.base.units import format_pressure
from evaluation.standards.standard import Way

Rate = Annotated[float, Measured("pressure rate")]
SEARCH_TIME = 30.0
"""Seconds for a search from end to end, unless its rate is stated."""
MOST_POLLS = 200_000
"""In one slow ramp from end to end, as a switch that is stuck may need."""


class SwitchTable(StepTable):
    """Ramp up and down between two ends, and note where each switch's contact changes."""

    TITLE = "Switching points"

    do: Literal["switch"]
    rising: Level
    """Where the contact should change on the way up. A tolerance is counted from there."""
    falling: Level
    """Where it should change on the way down."""
    low: Level
    """The lower end, which no ramp passes."""
    high: Level
    """The upper end, which no ramp passes."""
    rate: Rate = Field(gt=0)
    """The rate of the ramps that count."""
    search_rate: Rate | None = Field(None, gt=0)
    """The rate of the ramp that first finds the points, and of the way to them. Unless stated, it
    goes from end to end in 30 s."""
    poll: Interval = 0.1
    """The time between two looks at the contact and the reference."""
    cycles: Count = 3
    """The number of cycles, each of one ramp up and one down."""

    def count_steps(self, depth: int) -> int:
        return 2 * self.cycles

    def unroll(self, unrolling: Unrolling) -> Iterator[Step]:
        levels = (self.low, self.falling, self.rising, self.high)
        low, falling, rising, high = map(unrolling.within_range, levels)
        if not low < falling <= rising < high:
            raise InputError(
                "the switching points are not in order between the ends",
                remedy="Give low < falling ≤ rising < high",
            )
        fast = self._fast(unrolling, high - low)
        ramps: dict[Direction, tuple[float, float, float]] = {
            "up": (rising, low, high),
            "down": (falling, high, low),
        }
        for cycle in range(1, self.cycles + 1):
            for direction, (nominal, start, end) in ramps.items():
                yield RampStep(
                    text=f"Ramp {direction} through {format_pressure(nominal)}, cycle {cycle}",
                    labels={"series": next(unrolling.series)},
                    pressure=nominal,
                    direction=direction,
                    ends=(start, end),
                    rate=self.rate,
                    search_rate=fast,
                    poll=self.poll,
                )

    def _fast(self, unrolling: Unrolling, width: float) -> float:
        most = unrolling.protocol.setting.rate
        if most and max(self.rate, self.search_rate or 0.0) > most:
            raise InputError("a ramp is faster than setting.rate allows", remedy="Slow it down")
        if self.search_rate and self.search_rate < self.rate:
            raise InputError("search_rate is below rate", remedy="Swap them")
        if width / self.rate / self.poll > MOST_POLLS:
            raise InputError(
                f"a ramp from end to end would take more than {MOST_POLLS:,} readings",
                remedy="Bring low and high closer, or raise rate or poll",
            )
        usual = width / SEARCH_TIME
        return self.search_rate or max(self.rate, min(usual, most or usual))


class RampStep(Step):
    """It begins at its own end, so the switch is in a known state however the last one ended."""

    kind: Literal["ramp"] = "ramp"
    ends: tuple[float, float]
    rate: float
    search_rate: float
    poll: float
    sets_pressure = is_point = measures = True
    gives, keeps_to_band = "switch", False

    @property
    def passes(self) -> tuple[float, ...]:
        return self.ends

    def bind(self, binding: Binding) -> Self:
        layout, far = binding.layout, max(self.ends, key=abs)
        binding.instruments(["gauges"])
        standards = {binding.standard_for(end, True) for end in (*self.ends, far) if end}
        standard = binding.standard_for(far, generated=True)
        setter = layout.bench.role("setter") or ""
        if not {"pressure", "rate", "hold"} <= layout.actions.get(setter, {}).keys():
            raise InputError(
                "a ramp needs a controller that takes a rate",
                remedy="Give the role setter to one, or ramp by hand and evaluate a table",
            )
        reads = layout.reference_of(standard) in layout.wired
        if len(standards) > 1 or layout.way_of(standard) is not Way.SETTER or not reads:
            raise InputError(
                "a ramp needs one wired reference gauge that reads from end to end",
                remedy="Bring low and high within its range",
            )
        for name in layout.gauges:
            if name not in layout.wired & layout.contacts:
                raise InputError(
                    f"{name} is no contact on a wire",
                    remedy='Connect it to a modbus-input with quantity = "switch"',
                )
            if abs(far) > layout.shut_above.get(name, abs(far)):
                raise InputError(
                    f"{name} would be shut off before {format_pressure(far)}",
                    remedy="Bring the ends within its range",
                )
        return self.changed(standard=standard, instruments=layout.gauges)

    def expected_seconds(self, pace: Pace) -> float:
        there_and_back = 2 * pace.setting + abs(self.ends[1] - self.ends[0]) / self.search_rate
        return there_and_back * (1 + pace.is_new) + self.search_rate / self.rate

    def rehearse(self, rehearsal: Rehearsal) -> None:
        rehearsal.ramp(self, self.rate, self.poll)

    def perform(self, work: Work) -> None:
        with work.measuring(self):
            work.check_conditions()
            work.ramp(self, self.rate, self.search_rate, self.poll)
