"""A plan walked through the gate's rules before anything moves."""

import math
from collections.abc import Iterator, Sequence

from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from daq.safety.foresight import better_protected, suppose
from daq.safety.moves import OPERATOR, Move
from daq.safety.picture import Picture
from daq.safety.plumbing import LINE, Plumbing
from daq.safety.rules import Hazard, hazards
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.standards.standard import Way

RATE_NOT_KEPT = FindingKind("rate", "The rate of {rate:pressure}/s cannot be kept: {ways:list}.")
_AT_ONCE = FindingKind("rate-opens", "{name} opens at once")
_VALVES_AT_ONCE = FindingKind("rate-valves", "the valves of {name} open at once")
_BY_HAND = FindingKind("rate-hand", "a hand sets the pressure")
_NO_RATE = FindingKind("rate-unknown", "{name} takes no rate")
_SAFE_VENT = FindingKind("rate-safe-state", "in a pause or a fault {name} vents at its own speed")
UNKNOWN_VALVE = FindingKind(
    "unknown-valve",
    "The bench does not say what {gauge} opens to, so its effect cannot be foreseen. "
    "If it is the vent, the pump's valve or a gauge's isolation, name it so.",
)


def check_commands(plumbing: Plumbing, steps: Sequence[Step]) -> None:
    """Refuse a command that is certain to harm. The gate judges the others when they are due."""
    picture, lit = Picture(plumbing, hopeful=True), set[str]()
    unknown = plumbing.unexplained
    last = max((n for n, step in enumerate(steps, 1) if step.moves), default=0)
    for step in steps[:last]:
        if step.sets_pressure:
            # A ramp may stop anywhere on its way, so the farther end counts.
            farthest = max((step.pressure or 0.0, *step.passes), key=abs)
            _stand_at(picture, step.changed(pressure=farthest), lit)
        elif step.may_let_gas_out or any(move.name in unknown for move in step.moves):
            picture.set_out()  # it may well let the gas out
            picture.arrive({LINE: 0.0})
        for move in step.moves:
            for hazard in hazards(picture, move):
                raise InputError(
                    f"{str(move)!r} is refused, since {hazard}",
                    place=step.place,
                    remedy=_remedy(picture, move, hazard),
                )
            suppose(picture, move)
            if move.action == "filament":
                (lit.add if move.value else lit.discard)(move.name)


def cautions(protocol: Protocol, plumbing: Plumbing, steps: Sequence[Step]) -> list[Finding]:
    """What the protocol asks for, and this bench cannot promise."""
    found = []
    if protocol.setting.rate and (ways := list(dict.fromkeys(_faster_ways(plumbing, steps)))):
        found.append(RATE_NOT_KEPT(rate=protocol.setting.rate, ways=ways))
    for kind in {type(step): None for step in steps}:
        found += kind.cautions(steps, plumbing)
    commanded = dict.fromkeys(move.name for step in steps for move in step.moves)
    if any(head.limit < math.inf for head in plumbing.within(LINE)):
        found += [UNKNOWN_VALVE(gauge=name) for name in commanded if name in plumbing.unexplained]
    return found


def _faster_ways(plumbing: Plumbing, steps: Sequence[Step]) -> Iterator[Finding]:
    layout, bench = plumbing.layout, plumbing.layout.bench
    setter = bench.role("setter")
    for step in steps:
        yield from (_AT_ONCE(name=m.name) for m in step.moves if m.action in ("vent", "open"))
        if not step.sets_pressure:
            continue
        by_hand = layout.way_of(step.standard) in (Way.LOAD, Way.PAIR, None)
        if step.standard and layout.fill_gauge(step.standard):
            yield _VALVES_AT_ONCE(name=step.standard)
        elif not setter or by_hand or bench.piston_gauges:
            yield _BY_HAND()
        elif "rate" not in layout.actions[setter]:
            yield _NO_RATE(name=setter)
        elif bench.instruments[setter].safe == "vent":
            yield _SAFE_VENT(name=setter)
        for head in plumbing.within(LINE):
            if plumbing.must_shut(head, {LINE: step.pressure or 0.0}):
                yield _AT_ONCE(name=head.valve)


def _stand_at(picture: Picture, step: Step, lit: set[str]) -> None:
    """The bench as a step that sets a pressure leaves it, as far as that is certain."""
    plumbing, pressure = picture.plumbing, step.pressure or 0.0
    exposure = plumbing.exposure(pressure, step.standard)
    for name in (*plumbing.worked, *plumbing.layout.of_role("setter")):
        suppose(picture, Move(name, "close"))
        picture.forget(name)
    picture.set_out()
    setter = plumbing.layout.bench.role("setter")
    if plumbing.inlets or (setter in plumbing.dosers and not plumbing.joints):
        for name in plumbing.pumps:
            suppose(picture, Move(name, "open"))
    if setter in plumbing.dosers and pressure:
        suppose(picture, Move(setter, "position", 0.5, exposure))
    elif pressure:
        suppose(picture, Move(setter or OPERATOR, "pressure", pressure, exposure))
    picture.arrive(exposure)
    if (pressure and plumbing.pairs) or (step.is_point and plumbing.layout.bench.piston_gauges):
        for name in plumbing.bypasses:
            suppose(picture, Move(name, "close"))
    for head in plumbing.heads.values():
        seen = head.sees(exposure)
        if head.valve and head.volumes:
            shut = plumbing.must_shut(head, exposure)
            suppose(picture, Move(head.valve, "close" if shut else "open"))
        if head.name in lit:
            suppose(picture, Move(head.name, "filament", seen <= head.filament_limit))


def _remedy(picture: Picture, move: Move, hazard: Hazard) -> str:
    if hazard.guard:
        return f"Put a step before it for {str(hazard.guard)!r}"
    if picture.rise(move).pressures:
        return f"Leave the step out, or {better_protected(hazard)}"
    return "Set a lower pressure first"
