"""A plan walked through the gate's rules before anything moves, and what it will reach."""

import math
from collections.abc import Iterator, Sequence

from daq.protocol.limits import idle_changes
from daq.protocol.model import Protocol
from daq.protocol.step import MOVES, Step
from daq.safety.moves import OPERATOR, Move
from daq.safety.picture import Picture
from daq.safety.plumbing import LINE, Plumbing
from daq.safety.rules import Hazard, hazards, load_fault
from daq.safety.safe_state import safe_moves
from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure
from evaluation.standards.loads import plan_load


def check_point(plumbing: Plumbing, pressure: float, standard: str | None) -> None:
    """Refuse a pressure that an instrument may not see and cannot be shut off from."""
    layout, exposure = plumbing.layout, plumbing.exposure(pressure, standard)
    for head in plumbing.heads.values():
        seen = head.sees(exposure)
        if seen > head.limit and not head.valve:
            hazard = Hazard(head, seen, head.limit, None)
            raise InputError(str(hazard), remedy=f"Leave the point out, or {_better(hazard)}")
        needed = standard and (layout.reference_of(standard), layout.fill_gauge(standard))
        if head.name in (needed or ()) and seen > layout.shut_above.get(head.name, math.inf):
            raise InputError(
                f"the standard {standard} would be shut off at {format_pressure(seen)}",
                remedy="Give it an up_to, so that the next standard takes the point",
            )
    bench = layout.bench
    for name in (standard, *bench.roles.get("gauges", ())):
        if name in bench.balances:
            load = plan_load(bench, name, pressure)
            if fault := load_fault(plumbing, name, load, pressure):
                raise InputError(fault, remedy="Correct that line of the bench's loads")
            made = Move(OPERATOR, "load", aim={LINE: plumbing.load_pressure(name, load)})
            for hazard in hazards(Picture(plumbing, hopeful=True), made):
                raise InputError(f"with its load, {hazard}", remedy="Take a lower point")


def check_commands(plumbing: Plumbing, steps: Sequence[Step]) -> None:
    """Refuse a command that is certain to harm. The gate judges the others when they are due."""
    picture, lit = Picture(plumbing, hopeful=True), set[str]()
    unknown = plumbing.unexplained
    last = max((n for n, step in enumerate(steps, 1) if step.kind == "command"), default=0)
    for step in steps[:last]:
        if step.kind in MOVES:
            _stand_at(picture, step, lit)
        elif step.kind == "prompt" or not unknown.isdisjoint(step.instruments):
            picture.set_out()  # it may well let the gas out
            picture.arrive({LINE: 0.0})
        for name in step.instruments if step.kind == "command" else ():
            move = Move(name, step.action, step.value)
            for hazard in hazards(picture, move):
                raise InputError(
                    f"{str(move)!r} is refused, since {hazard}",
                    place=step.place,
                    remedy=_remedy(picture, move, hazard),
                )
            _make(picture, move)
            if move.action == "filament":
                (lit.add if move.value else lit.discard)(name)


def check_safe_state(plumbing: Plumbing) -> None:
    """Refuse a bench that its own safe state would harm."""
    picture = Picture(plumbing, hopeful=True)
    for name in (*plumbing.dosers, *plumbing.inlets):
        picture.settings[Move(name, "open").control] = Move(name, "open")
    for move in safe_moves(plumbing):
        if move.name in plumbing.isolators:  # it stays shut where it must
            continue
        for hazard in hazards(picture, move):
            raise InputError(
                f"in this safe state {hazard}",
                place=f"instruments.{move.name}.safe",
                remedy=f"Choose another safe state, or {_better(hazard)}",
            )
        _make(picture, move)


def cautions(protocol: Protocol, plumbing: Plumbing, steps: Sequence[Step]) -> list[str]:
    """What the protocol asks for, and this bench cannot promise."""
    found = (*idle_changes(steps, plumbing), *_unknown_valves(plumbing, steps))
    return list(filter(None, (unkept_rate(protocol, plumbing, steps), *found)))


def unkept_rate(protocol: Protocol, plumbing: Plumbing, steps: Sequence[Step]) -> str:
    """Where the protocol's rate of change cannot be kept on this bench, in a sentence."""
    if not protocol.setting.rate:
        return ""
    ways = "; ".join(dict.fromkeys(_faster_ways(plumbing, steps)))
    rate = format_pressure(protocol.setting.rate)
    return f"The rate of {rate}/s cannot be kept: {ways}." if ways else ""


def _unknown_valves(plumbing: Plumbing, steps: Sequence[Step]) -> list[str]:
    """A sentence for each valve that is commanded, and of which the bench says nothing more."""
    unknown = plumbing.unexplained
    commanded = (name for step in steps if step.kind == "command" for name in step.instruments)
    return [
        f"The bench does not say what {name} opens to, so its effect cannot be foreseen. "
        "If it is the vent, the pump's valve or a gauge's isolation, name it so."
        for name in dict.fromkeys(commanded)
        if name in unknown and any(head.limit < math.inf for head in plumbing.within(LINE))
    ]


def _faster_ways(plumbing: Plumbing, steps: Sequence[Step]) -> Iterator[str]:
    layout, bench = plumbing.layout, plumbing.layout.bench
    setter = bench.role("setter")
    for step in steps:
        if step.kind == "command" and step.action in ("vent", "open"):
            yield f"the command {step.action} has no rate"
        if step.kind not in MOVES:
            continue
        if step.standard and layout.fill_gauge(step.standard):
            yield f"the valves of {step.standard} open at once"
        elif not setter or step.by_hand or step.standard in bench.balances or bench.piston_gauges:
            yield "a hand sets the pressure, and nothing checks how fast"
        elif "rate" not in layout.actions[setter]:
            yield f"{setter} takes no rate"
        elif bench.instruments[setter].safe == "vent":
            yield f"in a pause or a fault, {setter} vents at its own speed"
        for head in plumbing.within(LINE):
            if abs(step.pressure or 0.0) > layout.shut_above.get(head.name, math.inf):
                yield f"{head.valve} opens at once"


def _stand_at(picture: Picture, step: Step, lit: set[str]) -> None:
    """The bench as a step that sets a pressure leaves it, as far as that is certain."""
    plumbing, pressure = picture.plumbing, step.pressure or 0.0
    exposure = plumbing.exposure(pressure, step.standard)
    for name in (*plumbing.worked, *plumbing.layout.of_role("setter")):
        _make(picture, Move(name, "close"))
        picture.forget(name)
    picture.set_out()
    setter = plumbing.layout.bench.role("setter")
    if plumbing.inlets or (setter in plumbing.dosers and not plumbing.joints):
        for name in plumbing.pumps:
            _make(picture, Move(name, "open"))
    if setter in plumbing.dosers and pressure:
        _make(picture, Move(setter, "position", 0.5, exposure))
    elif pressure:
        _make(picture, Move(setter or OPERATOR, "pressure", pressure, exposure))
    picture.arrive(exposure)
    if step.kind == "point" and plumbing.layout.bench.piston_gauges:
        for name in plumbing.bypasses:
            _make(picture, Move(name, "close"))
    for head in plumbing.heads.values():
        seen = head.sees(exposure)
        if head.valve and head.volumes:
            shut = seen > plumbing.layout.shut_above[head.name]
            _make(picture, Move(head.valve, "close" if shut else "open"))
        if head.name in lit:
            _make(picture, Move(head.name, "filament", seen <= head.filament_limit))


def _make(picture: Picture, move: Move) -> None:
    picture.begin(move)
    picture.confirm(move)


def _remedy(picture: Picture, move: Move, hazard: Hazard) -> str:
    if hazard.guard:
        return f"Put a step before it for {str(hazard.guard)!r}"
    if picture.rise(move).pressures:
        return f"Leave the step out, or {_better(hazard)}"
    return "Set a lower pressure first"


def _better(hazard: Hazard) -> str:
    higher = "" if hazard.head.limit_stated else " or a higher limit"
    return f"give {hazard.head.name} an isolation valve{higher}"
