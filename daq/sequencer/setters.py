"""Bringing a volume to a pressure: with a dosing valve, with a controller, or by hand."""

import math
from collections.abc import Iterable
from statistics import fmean

from daq.rig.interruptions import Trouble
from daq.rig.supervisor import Supervisor
from daq.runfile.events import Event
from daq.runfile.payloads import ReadingTaken
from daq.safety.plumbing import FILL, LINE, ZERO_DOUBT, Pressures
from daq.sequencer.actuators import Actuators
from daq.sequencer.measuring import Measuring
from drivers.reading import Status
from evaluation.base.units import format_duration, format_pressure

FIRST_SLOPE = 20.0
"""Change of ln p over the valve's whole stroke, assumed steep until it has been seen."""
SLOPES = (2.0, 60.0)
LARGEST_MOVE = 0.15
SMALLEST_SAFE_MOVE = 0.02
DAMPING = 0.85
"""Far from the target a move aims short, so that the pressure does not overshoot."""
FORESIGHT = math.log(4)
"""The largest step in ln p that is made in one move, without a look at the gauge first."""
LONGEST_WATCH = 40
"""Dwells after one move, in a chamber that is slow beside them."""
NEAR_ZERO = 1e-3
"""The share of its range within which a controller has reached zero."""


class Setter:
    """Steers by a reference gauge, less its latest zero."""

    def __init__(self, supervisor: Supervisor, actuators: Actuators, measuring: Measuring) -> None:
        self._supervisor, self._actuators, self._measuring = supervisor, actuators, measuring
        self._rack, self._layout = supervisor.rack, supervisor.rack.layout
        self._setting = supervisor.rack.state.header.protocol.setting
        self._bench = self._layout.bench
        self._name = self._bench.role("setter") or ""
        actions = self._layout.actions.get(self._name, {})
        self.is_controller = "pressure" in actions
        self.is_valve = "position" in actions
        self._positions: dict[float, float] = {}
        self._reached: list[tuple[float, float]] = []
        self._slope = FIRST_SLOPE
        self._lag = 0
        """Dwells for which the chamber has been seen to creep on after a move."""
        self._aim: Pressures = {}

    def band(self, pressure: float) -> float:
        return max(self._setting.tolerance * abs(pressure), self._setting.floor)

    def steers_by(self, standard: str | None) -> str | None:
        """The gauge that a dosing valve needs in its loop."""
        gauge = self._layout.reference_of(standard)
        return gauge if self.is_valve and gauge in self._layout.wired else None

    def set(self, pressure: float, standard: str | None, fill: bool = False) -> bool:
        """Whether the pressure is known to be there. A closed valve only lets it fall.

        A ``fill`` is the pressure ahead of an expansion or a flowmeter.
        """
        volumes = (FILL,) if fill else (LINE, self._rack.plumbing.supply)
        self._aim, gauge = dict.fromkeys(volumes, pressure), self.steers_by(standard)
        self._supervisor.steering = (self._name, gauge or "")
        try:
            if self.is_controller:
                self._control(pressure, standard)
            elif self.is_valve and pressure == 0:
                self._actuators.ensure([self._name], "close")
                self._supervisor.wait(self._setting.dwell)
                return False
            elif standard and gauge:
                self._dose(pressure, standard, gauge)
            else:
                self.by_hand(pressure, fill)
        finally:
            self._supervisor.steering = ()
        return True

    def by_hand(self, pressure: float, fill: bool = False) -> None:
        zero = "Pump down to base pressure." if self._bench.mode == "absolute" else "Vent the line."
        step = self._rack.state.step
        shown = self._bench.shown(pressure, step.instruments if step else ())
        words = [f"Set the pressure to {shown}." if pressure else zero]
        if self._setting.rate:
            words.append(f"Go no faster than {format_pressure(self._setting.rate)}/s.")
        task = {"task": "set-pressure", "pressure": pressure} | ({"fill": True} if fill else {})
        self._supervisor.confirm(" ".join([*words, self._measuring.instruction]).strip(), task)

    def give_way(self) -> None:
        """Stop, so as not to work against a hand or a piston."""
        self._actuators.ensure([self._name], "hold" if self.is_controller else "close")

    def has_strayed(self, pressure: float, standard: str | None) -> bool:
        """Whether a dosed pressure has left its band while it settled."""
        gauge = self.steers_by(standard)
        if not (pressure and standard and gauge):
            return False
        found = self.pressure([self._rack.state.latest[gauge]], standard)
        return abs(found - pressure) > self.band(pressure)

    def _control(self, pressure: float, standard: str | None) -> None:
        name, actions = self._name, self._layout.actions[self._name]
        venting = pressure == 0 and self._bench.mode == "gauge" and "vent" in actions
        rate = self._setting.rate if "rate" in actions else None
        if rate:  # every time, since a controller forgets it with its power
            self._actuators.perform(name, "rate", rate)
        if rate or not venting:  # a vent has no rate, so it waits for the end of the ramp
            self._actuators.perform(name, "pressure", pressure, self._aim)
            self._await(pressure, standard, rate)
        if venting:
            self._actuators.perform(name, "vent")
            self._await(pressure, standard, None)

    def _await(self, pressure: float, standard: str | None, rate: float | None) -> None:
        name, setting, state = self._name, self._setting, self._rack.state
        span = self._bench.instruments[name].full_scale or state.header.highest
        band = self.band(pressure) if pressure else max(setting.floor, NEAR_ZERO * span)
        ramp, ramped_to_vent = 0.0, rate and self._bench.mode == "gauge"
        if rate:
            ramp = abs(pressure - (self._measuring.glance(name) or 0.0)) / rate
        # The reference is read along, so that the record shows the move as it was.
        along = self._rack.wired(filter(None, [self._layout.reference_of(standard)]))
        along = [each for each in along if each != name]
        with self._supervisor.reading(along, state.header.protocol.sampling.interval):
            for event in self._measuring.follow([name], setting.timeout + ramp):
                extra = event.read_as(ReadingTaken).extra
                ready = not (pressure or ramped_to_vent) or extra.get("ready", 1)
                if ready and event.value is not None and abs(event.value - pressure) <= band:
                    return
        raise self._not_reached(pressure)

    def _dose(self, target: float, standard: str, gauge: str) -> None:
        """The flow is roughly exponential in the position, so this is a secant search in ln p."""
        deadline, aim = self._rack.now() + self._setting.timeout, self.band(target) / 3
        position = self._actuators.value(self._name, "position")
        if position is None or target in self._positions:
            below = [x for p, x in self._positions.items() if p <= target]
            position = self._move(max(below, default=0.0))
        elif (foreseen := self._foresee(target, position)) is not None:
            position = self._move(foreseen)
        before: tuple[float, float] | None = None
        while self._rack.now() < deadline:
            found = self._steady_pressure(target, standard, gauge)
            stuck = before is not None and before[0] == position
            if abs(found - target) <= (self.band(target) if stuck else aim):
                self._positions[target] = position
                self._reached = [*self._reached[-1:], (position, found)]
                return
            if stuck and position in (0.0, 1.0):
                break
            error = math.log(target / min(max(found, target / 30), target * 30))
            if before and abs(before[0] - position) > 2e-3 and max(abs(error), abs(before[1])) < 3:
                seen = (before[1] - error) / (position - before[0])
                self._slope = min(max(seen, SLOPES[0], self._slope / 2), SLOPES[1])
            move = error / self._slope * (DAMPING if abs(error) > 0.1 else 1.0)
            before = position, error
            move = min(max(move, -LARGEST_MOVE), self._safe_move(gauge, found))
            position = self._move(position + move)
        self._positions.clear()
        self._reached.clear()
        raise self._not_reached(target)

    def _safe_move(self, gauge: str, found: float) -> float:
        """A gauge with no zero may hide a pressure that a full move would take past a limit."""
        hidden = 3 * ZERO_DOUBT * (self._bench.instruments[gauge].full_scale or 0.0)
        if gauge in self._rack.state.zeros or found >= 10 * hidden or not hidden:
            return LARGEST_MOVE
        room = self._actuators.weakest_in(self._aim) / (max(found, 0.0) + hidden)
        move = math.log(room) / max(self._slope, FIRST_SLOPE)
        return min(max(move, SMALLEST_SAFE_MOVE), LARGEST_MOVE)

    def _foresee(self, target: float, position: float) -> float | None:
        """The position for a pressure near the last, on the line through the last two reached."""
        if len(self._reached) < 2:
            return None
        (x0, p0), (x1, p1) = self._reached
        if x1 != position or x1 == x0 or min(p0, p1) <= 0:
            return None
        span, step = math.log(p1 / p0), math.log(target / p1)
        slope = span / (x1 - x0)
        near = abs(step) <= min(FORESIGHT, 2 * abs(span))
        return x1 + step / slope if near and SLOPES[0] <= slope <= SLOPES[1] else None

    def _move(self, position: float) -> float:
        position = round(min(max(position, 0.0), 1.0), 5)
        if position != self._actuators.value(self._name, "position"):
            self._actuators.perform(self._name, "position", position, self._aim)
        return position

    def _steady_pressure(self, target: float, standard: str, gauge: str) -> float:
        """Watch one dwell after another, until the pressure has nearly stopped moving."""
        band, means, crept = self.band(target), list[float](), 0
        for watched in range(1, LONGEST_WATCH + 1):
            events = list(self._measuring.follow([gauge], self._setting.dwell))
            events = events or self._measuring.sample({gauge: 1})[gauge]
            third = max(1, len(events) // 3)
            ends = range(len(events) % third + third, len(events) + 1, third)
            means += [self.pressure(events[end - third : end], standard) for end in ends]
            found, last = means[-1], means[-2] if len(means) > 1 else math.nan
            far = abs(found - target)
            if _slow_rest(means, band) > max(band / 2, min(far, abs(found)) / 4):
                crept += 1
                continue
            steady = found == last or abs(found - last) <= max(band, far / 2) / 3
            if (steady or watched >= 10) and watched >= self._lag:
                break
        if crept > 2:  # a small move creeps as long, although that does not show
            self._lag = max(self._lag, min(crept, LONGEST_WATCH // 4))
        return found

    def pressure(self, events: Iterable[Event], standard: str) -> float:
        """In the vessel, from a reference gauge's readings."""
        warm = self._rack.state.latest.get(self._bench.role("thermometer") or "")
        return fmean(
            (0.0 if event.status == Status.UNDER_RANGE else math.inf)
            if event.value is None
            else self._bench.standards[standard].vessel_pressure(
                self._bench,
                event.value - self._rack.state.zeros.get(event.source, 0.0),
                warm.value if warm else None,
                self._rack.state.zeros.get(event.source),
            )
            for event in events
        )

    def _not_reached(self, pressure: float) -> Trouble:
        return Trouble(
            f"{self._name} did not reach {self._bench.shown(pressure)}, in at most "
            f"{format_duration(self._setting.timeout)}. Check gas, pump and seals."
        )


def _slow_rest(means: list[float], band: float) -> float:
    """What a slow chamber has yet to do, by Aitken's rule. To steer by less makes it overshoot."""
    if len(means) < 2 or not all(map(math.isfinite, means[-3:])):
        return 0.0
    if len(means) == 2:  # too few to tell, so one that still moves much is watched again
        return math.inf if abs(means[1] - means[0]) > band / 3 else 0.0
    earlier, later = means[-2] - means[-3], means[-1] - means[-2]
    if abs(later) < band / 20 or earlier * later <= 0 or later / earlier < 0.6:
        return 0.0
    ratio = min(later / earlier, 0.95)
    return abs(later) * ratio / (1 - ratio)
