"""Whether a move may be made. The same rules judge a protocol beforehand, and a run as it goes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from daq.safety.moves import Move
from daq.safety.picture import Picture, Rise
from daq.safety.plumbing import ACROSS, LINE, LOW_SIDE, MARGIN, Head, Plumbing, Pressures
from evaluation.base.units import format_pressure
from evaluation.setup.readings import Load

FARTHEST_LOAD = 0.05
"""A load that misses its point by more than this share is a slip."""


@dataclass(frozen=True, slots=True)
class Hazard:
    """A pressure above a bound of one head."""

    head: Head
    pressure: float
    bound: float
    guard: Move | None
    """The move that would avert it."""

    @property
    def what(self) -> str:
        if self.bound == self.head.filament_limit:
            return "filament limit"
        if self.bound == self.head.line_limit != self.head.limit:
            return "line limit"
        return "limit" if self.head.limit_stated else "full scale"

    @property
    def bound_text(self) -> str:
        bound = self.head.top if self.bound == self.head.upper_bound else self.bound
        return format_pressure(bound, unit=self.head.unit)

    def __str__(self) -> str:
        shown = "a pressure that nothing bounds"
        if math.isfinite(self.pressure):
            shown = format_pressure(self.pressure, 4, self.head.unit)
        return f"{shown} is above the {self.what} of {self.head.name}, {self.bound_text}"


@dataclass(frozen=True, slots=True)
class Need:
    """The pressure at a head must be seen to be within a bound."""

    head: Head
    bound: float
    upward: bool = False
    """The bound does not hold below zero."""

    def seen(self, pressures: Pressures) -> float:
        return self.head.sees_above_zero(pressures) if self.upward else self.head.sees(pressures)


def hazards(picture: Picture, move: Move) -> list[Hazard]:
    """All that the move would harm, on the bench as it stands."""
    rise, heading = picture.rise(move), picture.heading()
    driven = [
        Hazard(need.head, seen, need.bound, None)
        for need in needs(picture, move)
        if (seen := need.seen(heading)) > need.bound * (1 + MARGIN)
    ]
    return [*_exposed(picture, move, rise), *_across_the_indicator(picture, rise), *driven]


def needs(picture: Picture, move: Move) -> list[Need]:
    """What must be low already: opening a head's valve, or lighting it, lets no gas in."""
    found = []
    for head in picture.plumbing.heads.values():
        opens = head.valve == move.name and not picture.is_open(move.name)
        if opens and (move.action == "open" or (move.action == "position" and move.value)):
            lit = head.filament_limit if picture.may_burn(head) else math.inf
            found += [Need(head, min(head.limit, lit)), Need(head, head.upper_bound, upward=True)]
        elif move.lights and head.name == move.name:
            found.append(Need(head, head.filament_limit))
    return [need for need in found if need.bound < math.inf]


def is_in_the_dark(picture: Picture, move: Move) -> bool:
    """It would light a filament in gas that is shut in with it, and that no gauge reads."""
    head = picture.plumbing.heads.get(move.name)
    return move.lights and head is not None and not picture.is_connected(head)


def load_fault(plumbing: Plumbing, balance: str, load: Load, point: float) -> str:
    """What is wrong with a load for a point, or nothing."""
    made = plumbing.load_pressure(balance, load)
    # A chosen load may miss by as much in air, and the buoyancy is not counted here.
    lines = (pair.line_pressure for pair in plumbing.pairs if point and balance in pair[:2])
    if any(abs(made - each) <= (FARTHEST_LOAD + 1e-3) * abs(each) for each in (point, *lines)):
        return ""
    return (
        f"the load on {balance} for {format_pressure(point)} ({', '.join(load.weights)}) "
        f"makes {format_pressure(made, 4)}"
    )


def _exposed(picture: Picture, move: Move, rise: Rise) -> Iterator[Hazard]:
    for head in picture.plumbing.heads.values():
        if picture.is_shut(head.valve):
            continue
        seen = head.sees(rise.pressures)
        line = max(abs(rise.pressures.get(side, 0.0)) for side in (LINE, LOW_SIDE))
        if line > head.line_limit * (1 + MARGIN):
            yield Hazard(
                head, line, head.line_limit, Move(head.valve, "close") if head.valve else None
            )
        if picture.may_burn(head) and seen > head.filament_limit * (1 + MARGIN):
            yield Hazard(head, seen, head.filament_limit, Move(head.name, "filament", False))
        # A controller is built for its own vent, whatever its range.
        own_vent = move == Move(head.name, "vent") and not head.limit_stated
        if own_vent or (rise.passing and not head.valve):
            continue
        if (above := head.sees_above_zero(rise.pressures)) > head.upper_bound * (1 + MARGIN):
            yield Hazard(head, above, head.upper_bound, _guard(picture, move, head))
        elif seen > head.limit * (1 + MARGIN):
            yield Hazard(head, seen, head.limit, _guard(picture, move, head))


def _guard(picture: Picture, move: Move, head: Head) -> Move | None:
    """Between two balances the bypass protects all at once, unless it is what is being shut."""
    bypasses = picture.plumbing.bypasses
    if ACROSS in head.volumes and bypasses and move.name not in bypasses:
        return Move(bypasses[0], "open")
    return Move(head.valve, "close") if head.valve else None


def _across_the_indicator(picture: Picture, rise: Rise) -> Iterator[Hazard]:
    plumbing = picture.plumbing
    head = plumbing.heads.get(plumbing.layout.bench.role("zero_indicator") or "")
    if head is None or plumbing.pairs or LINE not in rise.pressures:
        return
    across = abs(rise.pressures[LINE] - picture.parted_at)
    # A smaller step is part of finding the null, and leads towards the other side's pressure.
    if across > max(head.limit, FARTHEST_LOAD * abs(picture.parted_at)):
        for valve in plumbing.bypasses:
            closed = picture.holds(Move(valve, "close"))
            if closed or not (picture.hopeful or picture.is_open(valve)):
                yield Hazard(head, across, head.limit, Move(valve, "open"))
