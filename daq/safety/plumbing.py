"""What a bench file says of its pipes: who is in which volume, and what each valve joins."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

from daq.bench.layout import Layout
from daq.bench.options import expected_mode
from daq.safety.moves import Move, Pressures as Pressures
from drivers.reading import Status
from evaluation.physics import STANDARD_ATMOSPHERE, STANDARD_GRAVITY
from evaluation.setup.readings import Load
from evaluation.standards.planning import plan_fill
from evaluation.standards.standard import Stage, Way

LINE = "line"
"""The volume of the gauges under test."""
FILL = "fill"
"""The volume ahead of an expansion or a flowmeter."""
LOW_SIDE = "low side"
"""Where two balances make a difference of pressure, the line is its high side."""
ACROSS = "across"
"""No volume: the line less the low side, which is what a differential gauge feels."""

MARGIN = 0.03
"""A pressure may pass a limit by this share, since a point at the limit is never exact."""
ZERO_DOUBT = 2e-4
"""The share of its full scale below which a gauge that was not zeroed is no witness."""


class Reading(Protocol):
    """As a run records it."""

    @property
    def value(self) -> float | None: ...
    @property
    def unit(self) -> str: ...
    @property
    def status(self) -> str: ...
    @property
    def data(self) -> Mapping[str, Any]: ...


@dataclass(frozen=True, slots=True)
class Head:
    """An instrument that reads a pressure, or that a pressure can harm."""

    name: str
    volumes: tuple[str, ...]
    """None for one that is elsewhere, as under a bell jar."""
    witness: bool
    """Its readings speak for its first volume."""
    valve: str | None
    full_scale: float
    """0 where it is not stated."""
    limit: float
    limit_stated: bool
    filament_limit: float
    offset: float
    """What it sees more than the bench's pressure: an atmosphere, where the modes differ."""
    signed: bool
    """Its pressure can be negative, and harms by its size."""
    unit: str | None = None
    """In which its job has it spoken of."""
    line_limit: float = math.inf
    """On both its ports at once."""
    top: float = math.inf
    """Where its range ends above zero, if that is all it is known to bear and less than below."""

    @property
    def upper_bound(self) -> float:
        """A range that ends at zero must still bear a line that is vented."""
        return max(self.top, MARGIN * self.limit)

    def sees_above_zero(self, pressures: Pressures) -> float:
        return max([0.0, *(pressures[v] + self.offset for v in self.volumes if v in pressures)])

    def sees(self, pressures: Pressures) -> float:
        """The size of the pressure at its port, were its valve open."""
        sizes = (abs(pressures[v] + self.offset) for v in self.volumes if v in pressures)
        return max(sizes, default=0.0)

    def reads_above(
        self,
        reading: Reading,
        bound: float,
        offset: float = 0.0,
        range_factor: float = 1.0,
        upward: bool = False,
    ) -> bool | None:
        """Whether one of its readings, plus ``offset``, is above a bound. None: it cannot tell.

        The bound is on the pressure's size, unless it is only ``upward``.
        """
        if reading.unit != "Pa":
            return None
        by_size = bool(self.signed or offset) and not upward
        doubt, bound = ZERO_DOUBT * self.full_scale, bound * (1 + MARGIN)
        if reading.value is not None:
            size = reading.value + offset
            size = abs(size) if by_size else size
            pegged = 0 < self.full_scale * (1 + MARGIN) <= abs(reading.value)
            return None if abs(size - bound) < doubt or (pegged and size < bound) else size > bound
        if reading.status == Status.OVER_RANGE:
            range_factor = reading.data.get("extra", {}).get("range", range_factor)
            return self.full_scale * range_factor * (1 + MARGIN) + offset >= bound or None
        below_range = reading.status == Status.UNDER_RANGE and not by_size
        return False if below_range and doubt < bound else None


@dataclass(frozen=True, slots=True)
class Joint:
    """A valve of an expansion, between the volume nearer the fill side and the next."""

    upper: str
    lower: str
    ratio: float | None
    """For the valve through which a start volume expands."""


class Plumbing:
    def __init__(self, layout: Layout) -> None:
        self.layout, self._bench = layout, layout.bench
        bench, roles = layout.bench, layout.bench.roles
        self.ambient = STANDARD_ATMOSPHERE if bench.mode == "absolute" else 0.0
        self.supply = FILL if layout.fill_gauges else LINE
        """Where controllers and dosing valves work."""
        self.pumps, self.vents = roles.get("pump", ()), roles.get("vent", ())
        self.bypasses = roles.get("bypass", ())
        self.dosers = tuple(name for name, can in layout.actions.items() if "position" in can)
        self.pairs = tuple(filter(None, map(layout.pair_of, layout.standards)))
        self.joints: dict[str, Joint] = {}
        self.inlets: dict[str, float] = {}
        """A flowmeter's inlet valve, and the line's pressure over the flowmeter's."""
        for name, standard in bench.standards.items():
            if stages := standard.expansion_stages:
                self.joints |= _joints(name, stages)
            elif inlet := standard.feed_valve:
                self.inlets[inlet] = standard.flow_ratio(bench)
        self.heads = {
            name: self._head(name)
            for name, table in bench.instruments.items()
            if layout.units[name] == "Pa" or table.limit or table.filament_limit or table.isolation
        }
        self.isolators = frozenset(head.valve for head in self.heads.values() if head.valve)
        self.worked = frozenset(
            (*self.pumps, *self.vents, *self.bypasses, *self.dosers, *self.joints, *self.inlets)
        ) | {each.seal_valve for each in bench.standards.values() if each.seal_valve}
        """The valves that setting a pressure works, besides the isolation valves."""
        at_places = {place.isolation for place in bench.places.values()}
        self.unexplained = layout.valves - self.worked - self.isolators - at_places

    def within(self, volume: str) -> list[Head]:
        return [head for head in self.heads.values() if volume in head.volumes]

    def witnesses(self, volume: str) -> list[Head]:
        return [head for head in self.within(volume) if head.witness and head.volumes[0] == volume]

    def must_shut(self, head: Head, exposure: Pressures) -> bool:
        """Whether its isolation valve is closed at these pressures, for any head behind it."""
        if not head.valve:
            return False
        return head.sees(exposure) > self.layout.shut_above[head.name] or any(
            other.valve == head.valve and other.sees_above_zero(exposure) > other.upper_bound
            for other in self.heads.values()
        )

    def exposure(self, pressure: float, standard: str | None) -> Pressures:
        """What the volumes see at a point."""
        if standard and self.layout.fill_gauge(standard):
            return {LINE: pressure, FILL: plan_fill(self._bench, standard, pressure)[0]}
        if pair := self.layout.pair_of(standard):
            loads = self.layout.loads_for(standard, pressure)
            return {LINE: loads[pair.high], LOW_SIDE: loads[pair.low], ACROSS: pressure}
        if self.layout.way_of(standard) in (Way.LOAD, None):
            return {LINE: pressure}
        return {LINE: pressure, self.supply: pressure}

    def takes_over(self, move: Move) -> bool:
        """Whether it vents, pumps or fills the line, so that a set pressure no longer stands."""
        return move.action == "vent" or (move.action == "open" and move.name in self.worked)

    def side_of(self, balance: str) -> str:
        return LOW_SIDE if any(pair.low == balance for pair in self.pairs) else LINE

    def load_pressure(self, balance: str, load: Load) -> float:
        """To a few parts in 10 000, which is enough to judge a load by."""
        table, gravity = self._bench.balances[balance], self._bench.gravity
        area = next(piston.area.value for piston in table.pistons if piston.name == load.piston)
        mass = sum(weight.mass for weight in table.weights if weight.name in load.weights)
        force = (mass + load.trim) * (gravity.value if gravity else STANDARD_GRAVITY)
        return force / area if load.weights else 0.0

    def _head(self, name: str) -> Head:
        bench, layout = self._bench, self.layout
        table, mode = bench.instruments[name], expected_mode(bench, name) or bench.mode
        offset = {("gauge", "absolute"): 1, ("absolute", "gauge"): -1}.get((bench.mode, mode), 0)
        setter = layout.of_role("setter") if self.supply == FILL else ()
        placed = {FILL: (*layout.fill_gauges, *setter), LINE: layout.line}
        volumes = tuple(volume for volume, names in placed.items() if name in names)
        if across := bool(self.pairs) and mode == "differential":
            volumes = (ACROSS,)
        witness = bool(volumes) and not offset and layout.units[name] == "Pa"
        if not volumes and name not in self._elsewhere():
            # Nothing says where it is, so it is protected as if on the line, and never trusted.
            # In the other mode and with no limit, it is a barometer.
            guarded = table.limit or table.filament_limit or table.isolation
            volumes = (LINE,) if guarded or not offset else ()
        # One that states no limit is not taken to bear more than it reads.
        implied = table.reach if volumes and not table.filament_limit else None
        lopsided = implied and not table.limit and implied != table.full_scale
        return Head(
            name,
            volumes,
            witness,
            table.isolation,
            table.reach or 0.0,
            table.limit or implied or math.inf,
            table.limit is not None,
            table.filament_limit or math.inf,
            offset * STANDARD_ATMOSPHERE,
            "absolute" not in (mode, bench.mode) or mode == "gauge" or across,
            table.own_unit,
            (table.line_limit if across else None) or math.inf,
            max(table.full_scale or 0.0, 0.0) if lopsided else math.inf,
        )

    def _elsewhere(self) -> set[str | None]:
        residual = self._bench.residual_gauges
        return {*residual, self._bench.role("room_pressure"), self._bench.role("zero_indicator")}


def _joints(name: str, stages: Sequence[Stage]) -> dict[str, Joint]:
    vessels = [FILL, *(f"{name}, vessel {n}" for n in range(1, len(stages))), LINE]
    joints = {}
    for stage, (upper, lower) in zip(stages, pairwise(vessels), strict=True):
        start = f"{name}, behind {stage.inlet}"
        joints[stage.inlet] = Joint(upper, start, None)
        joints[stage.valve] = Joint(start, lower, stage.ratio.value)
    return joints
