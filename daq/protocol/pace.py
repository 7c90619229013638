"""How long each step is expected to take, by what its bench has to do for it.

Waits and dwells are the protocol's. The other times are assumed, and a real bench will differ.
"""

from collections.abc import Iterable, Sequence

from daq.bench.layout import Layout
from daq.protocol.model import Protocol
from daq.protocol.steps.base import PROMPT_SECONDS, Pace, Step
from evaluation.base.units import format_duration
from evaluation.standards.standard import PUMPING_DWELLS, Standard, Way

CONTROLLER = 12.0
"""Seconds until a controller is ready, beside its ramp. It vents in half of that."""
BY_HAND = 40.0
LOAD, FLOAT, TRIM = 60.0, 30.0, 60.0
SEARCH_DWELLS = 3
"""Of a dosing valve, for a pressure that it has not made before."""
WALLS, HIGH_VACUUM = 180.0, 0.1
"""Seconds that readings take to settle below so many pascals, where the walls give up gas."""
DEEP_FALL = 1e8
"""A zero takes its whole time limit after a pressure so far above its criterion's floor."""


def duration_words(steps: Sequence[Step]) -> str:
    """To the minute, unless it is a matter of a few. A wait for conditions makes it a range."""
    ends = sum(step.seconds for step in steps), sum(step.most_seconds for step in steps)
    words = (format_duration(60 * round(each / 60) if each > 300 else each) for each in ends)
    return " to ".join(dict.fromkeys(words))


class Pacer:
    """It is asked for the steps in their order. Without a bench, a controller sets everything."""

    def __init__(self, protocol: Protocol, layout: Layout | None) -> None:
        self._protocol, self._layout = protocol, layout
        self._dwell, self._sample = protocol.setting.dwell, protocol.sampling.interval
        self._last, self._has_read = 0.0, False
        self._made: set[float] = set()

    def pace(self, step: Step) -> Pace:
        layout, pressure = self._layout, step.pressure or 0.0
        is_new = step.sets_pressure and pressure not in self._made
        pace = Pace(0.0, self._settling(step), self._sample, is_new=is_new)
        if step.takes_zero:
            pace = pace._replace(emptying=self._setting(step, 0.0))
        if step.sets_pressure or step.divides_the_run:
            pace = pace._replace(setting=self._setting(step, pressure))
        if layout is None:
            return pace
        standard = layout.bench.standards.get(step.standard or "")
        own = standard.sampled(layout.bench) if standard and step.is_point else ()
        sampled = {*step.instruments, *own}
        helpers = set(layout.helpers(step.standard) if step.sets_pressure else ()) - sampled
        asks_U = bool(step.is_point and standard and standard.typed_coverage)
        return pace._replace(
            sample=self._sample if sampled & layout.wired or not sampled else 0.0,
            typing=self._by_hand(sampled),
            asking=self._by_hand(helpers) + asks_U * PROMPT_SECONDS,
            nulling=self._nulling(layout, step) if step.is_point and pressure else 0.0,
        )

    def _by_hand(self, names: Iterable[str | None]) -> float:
        layout = self._layout
        unwired = layout.units.keys() - layout.wired if layout else set()
        return PROMPT_SECONDS * sum(name in unwired for name in names)

    def _settling(self, step: Step) -> float:
        stability, layout = self._protocol.stability, self._layout
        slow = layout and layout.bench.mode == "absolute" and (step.pressure or 0.0) < HIGH_VACUUM
        walls = WALLS - step.wait if slow else 0.0
        if (foreseen := self._protocol.settling) and step.is_point and step.pressure:
            least = foreseen.least if self._has_read else max(foreseen.least, foreseen.first)
            self._has_read = True
            return min(max(least - step.wait, walls, 0.0), foreseen.longest)
        if stability is None:
            return 0.0
        if slow and not step.pressure and 0 < DEEP_FALL * stability.floor < self._last:
            walls = stability.timeout
        return max(1.1 * stability.window, min(walls, stability.timeout))

    def _setting(self, step: Step, pressure: float) -> float:
        seconds = self._generating(step, pressure)
        self._last = pressure
        self._made.add(pressure)
        return seconds

    def _generating(self, step: Step, pressure: float) -> float:
        if (layout := self._layout) is None:
            return self._controlling(pressure)
        bench, way = layout.bench, layout.way_of(step.standard)
        standard = bench.standards.get(step.standard or "")
        loads = layout.loads_for(step.standard, pressure)
        seconds = len(loads) * (LOAD + FLOAT * bool(pressure))
        seconds += 2 * self._by_hand(layout.of_role("bypass")) * bool(pressure)
        if way in (Way.LOAD, Way.PAIR) or (loads and not bench.role("zero_indicator")):
            return seconds
        if standard and way is Way.EXPANSION:
            return seconds + self._expanding(layout, standard, step, pressure)
        if standard and way is Way.FLOW:
            sealed = bool(pressure and standard.seal_valve)
            valves = self._by_hand([standard.feed_valve, *[standard.seal_valve] * 2 * sealed])
            return seconds + self._by_setter(layout, pressure) + (1 + sealed) * self._dwell + valves
        return seconds + (self._by_setter(layout, pressure) if way else BY_HAND)

    def _by_setter(self, layout: Layout, pressure: float, scale: float = 1.0) -> float:
        """``scale`` is the setter's pressure over that of the line."""
        actions = layout.actions.get(layout.bench.role("setter") or "", {})
        if "pressure" in actions:
            return self._controlling(pressure, scale if "rate" in actions else 0.0)
        if "position" in actions:
            return self._dwell * (SEARCH_DWELLS if pressure and pressure not in self._made else 1)
        return BY_HAND

    def _controlling(self, pressure: float, scale: float = 1.0) -> float:
        rate = self._protocol.setting.rate
        ramp = scale * abs(pressure - self._last) / rate if rate else 0.0
        return ramp + (CONTROLLER if pressure and pressure != self._last else CONTROLLER / 2)

    def _expanding(self, layout: Layout, standard: Standard, step: Step, pressure: float) -> float:
        bench, (fill, count) = layout.bench, standard.plan_fill(layout.bench, pressure)
        valves = [
            name for stage in standard.expansion_stages for name in (stage.inlet, stage.valve)
        ]
        emptied = PUMPING_DWELLS * self._dwell + self._by_hand(valves) / 2
        if not pressure:
            return emptied + self._by_setter(layout, 0.0)
        each = (1 + count) * self._dwell + 2 * self._by_hand(valves[-2 * count :])
        if step.is_point:  # the fill settles, and is read
            stability = self._protocol.stability
            each += (step.sample_count - 1) * self._sample + 1.0
            each += stability.window if stability else 0.0
        filled = self._by_setter(layout, pressure, fill / pressure)
        return emptied + filled + standard.expansions(bench, pressure) * each

    def _nulling(self, layout: Layout, step: Step) -> float:
        bench, indicator = layout.bench, layout.of_role("zero_indicator")
        if layout.pair_of(step.standard):
            # The last null's trim serves again. One side is then loaded, and waits once more.
            return self._dwell + (step.sample_count - 1) * self._sample + LOAD + FLOAT + step.wait
        tested = [t for n, t in bench.piston_gauges.items() if n in bench.roles.get("gauges", ())]
        by_trim = step.standard in bench.balances
        if not (tested and (step.null_band if indicator else by_trim)):
            return 0.0
        trims = 1 + by_trim * sum(bool(each.trim) for each in tested)
        return trims * TRIM + self._dwell * bool(indicator)
