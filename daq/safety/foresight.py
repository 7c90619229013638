"""The rules applied to a pressure and to a safe state, before anything moves."""

from daq.safety.moves import OPERATOR, Move
from daq.safety.picture import Picture
from daq.safety.plumbing import ACROSS, Plumbing
from daq.safety.rules import Hazard, hazards, load_fault
from daq.safety.safe_state import safe_moves
from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure
from evaluation.standards.loads import plan_load
from evaluation.standards.standard import Pair


def check_point(plumbing: Plumbing, pressure: float, standard: str | None) -> None:
    """Refuse a pressure that an instrument may not see and cannot be shut off from."""
    layout, exposure = plumbing.layout, plumbing.exposure(pressure, standard)
    for head in plumbing.heads.values():
        seen = head.sees(exposure)
        too_high = head.sees_above_zero(exposure) > head.upper_bound
        if (too_high or seen > head.limit) and not head.valve:
            hazard = Hazard(head, seen, head.upper_bound if too_high else head.limit, None)
            raise InputError(
                str(hazard), remedy=f"Leave the point out, or {better_protected(hazard)}"
            )
        if (line := max(map(abs, exposure.values()))) > head.line_limit:
            hazard = Hazard(head, line, head.line_limit, None)
            raise InputError(str(hazard), remedy="Take a lower line pressure")
        needed = standard and (layout.reference_of(standard), layout.fill_gauge(standard))
        if head.name in (needed or ()) and plumbing.must_shut(head, exposure):
            raise InputError(
                f"the standard {standard} would be shut off at {format_pressure(seen)}",
                remedy="Give it an up_to, so that the next standard takes the point",
            )
    bench = layout.bench
    for name, own in layout.loads_for(standard, pressure).items():
        load = bench.standards[standard].planned_load(bench, name, own) if standard else None
        load = load or plan_load(bench, name, own)
        if fault := load_fault(plumbing, name, load, own):
            raise InputError(fault, remedy="Correct that line of the bench's loads")
        made = Move(
            OPERATOR, "load", aim={plumbing.side_of(name): plumbing.load_pressure(name, load)}
        )
        for hazard in hazards(Picture(plumbing, hopeful=True), made):
            raise InputError(f"with its load, {hazard}", remedy="Take a lower point")
    if pressure and (pair := layout.pair_of(standard)):
        _check_parting(plumbing, pair)


def _check_parting(plumbing: Plumbing, pair: Pair) -> None:
    """Before they are trimmed, the two loads must be near enough to shut the bypass."""
    bench = plumbing.layout.bench
    high, low = (
        plumbing.load_pressure(name, plan_load(bench, name, pair.line_pressure))
        for name in (pair.high, pair.low)
    )
    for head in plumbing.within(ACROSS):
        if abs(high - low) > head.limit:
            raise InputError(
                f"{pair.high} and {pair.low} differ at the line pressure, so that "
                f"{Hazard(head, abs(high - low), head.limit, None)}",
                remedy="Give both balances trim, or loads that match",
            )


def check_safe_state(plumbing: Plumbing) -> None:
    """Refuse a bench that its own safe state would harm."""
    for name in plumbing.bypasses if plumbing.pairs else ():
        if plumbing.layout.bench.instruments[name].safe != "open":
            raise InputError(
                "left alone, one piston sinks before the other, and the gauges get the line "
                "pressure on one side",
                place=f"instruments.{name}.safe",
                remedy='Write safe = "open"',
            )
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
                remedy=f"Choose another safe state, or {better_protected(hazard)}",
            )
        suppose(picture, move)


def suppose(picture: Picture, move: Move) -> None:
    picture.begin(move)
    picture.confirm(move)


def better_protected(hazard: Hazard) -> str:
    higher = "" if hazard.head.limit_stated else " or a higher limit"
    return f"give {hazard.head.name} an isolation valve{higher}"
