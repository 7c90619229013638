"""Choosing the piston and the weights for a pressure."""

import math
from collections.abc import Sequence

from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure
from evaluation.physics import STANDARD_GRAVITY
from evaluation.physics.air import CONVENTIONAL_AIR
from evaluation.physics.piston import CONVENTIONAL_DENSITY
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.balance import Balance, Piston
from evaluation.setup.readings import Load
from evaluation.setup.tables import Weight

FARTHEST = 0.05
"""A load that misses its pressure by more than this share is refused."""
NEAR_ENOUGH = 1e-3
"""No small weights are handled to come nearer than this share."""
FIRST_WEIGHTS = 4
"""So many of the largest weights that fit are each tried as the first."""
ROOM_TO_NULL = 0.01
"""In a cross-float this share of the standard's load is trim, so that some can be taken off."""


def plan_load(setup: Apparatus, balance: str | Balance, nominal: float) -> Load:
    """The load for a pressure: the one laid down for it, or else the nearest of the set."""
    if isinstance(balance, str):
        balance = setup.balances[balance]
    piston = _piston_for(balance, nominal)
    if nominal == 0:
        return Load(piston.name, ())
    for fixed in balance.loads:
        if math.isclose(fixed.nominal, nominal, rel_tol=1e-9):
            return Load(piston.name, tuple(dict.fromkeys((*piston.tare, *fixed.weights))))

    target, free = _mass_for(setup, piston, nominal), _free(balance)
    wanted = target - sum(w.mass for w in balance.weights if w.name in piston.tare)
    near = NEAR_ENOUGH * target
    chosen, missing = _nearest(free, wanted, near)
    trim = 0.0
    if balance.trim:
        # Trim bridges the steps of the weight set. It neither extends it nor stands in for it.
        most = min(balance.most_trim, (free[-1].mass if free else 0) + FARTHEST * target)
        floated = setup.piston_gauges and balance not in setup.piston_gauges.values()
        room = min(ROOM_TO_NULL * target, most / 2) if floated else 0.0
        if room or not -near <= missing <= most:
            lighter, short = _largest_first(free, wanted, min(near, most), -room)
            if 0 < short <= most:
                chosen, missing = lighter, short
        if 0 < missing <= most:
            trim = round(missing / balance.trim) * balance.trim
    chosen = [*piston.tare, *chosen]
    if not chosen or abs(missing - trim) > FARTHEST * abs(target):
        nearest = nominal * (1 - (missing - trim) / target)
        raise InputError(
            f"the weights cannot make {format_pressure(nominal)} on the piston {piston.name!r}: "
            f"the nearest is {format_pressure(nearest, 4)}",
            remedy="Change the point, or add weights to the set"
            + (
                f". Trim goes up to most_trim, {balance.most_trim * 1e3:g} g"
                if balance.trim
                else ""
            ),
        )
    return Load(piston.name, tuple(chosen), trim)


def plan_increment(setup: Apparatus, balance: str, base: Load, more: float) -> Load:
    """``base`` stays on, so that its errors cancel. Only weights are added: trim is too coarse."""
    table = setup.balances[balance]
    wanted = _mass_for(setup, next(p for p in table.pistons if p.name == base.piston), more)
    free = [weight for weight in _free(table) if weight.name not in base.weights]
    chosen, missing = _nearest(free, wanted, FARTHEST * wanted / 5)
    if abs(missing) > FARTHEST * wanted:
        raise InputError(
            f"the weights that are left on {balance} cannot add {format_pressure(more)}, "
            f"which takes {wanted * 1e3:.4g} g",
            remedy="Change the point, or add weights to the set",
        )
    return Load(base.piston, (*base.weights, *chosen), base.trim)


def _mass_for(setup: Apparatus, piston: Piston, pressure: float) -> float:
    gravity = setup.gravity.value if setup.gravity else STANDARD_GRAVITY
    buoyancy = 1 - CONVENTIONAL_AIR / CONVENTIONAL_DENSITY if setup.mode == "gauge" else 1
    return pressure * piston.area.value / (gravity * buoyancy)


def _free(balance: Balance) -> list[Weight]:
    tares = {name for each in balance.pistons for name in each.tare}
    return sorted((w for w in balance.weights if w.name not in tares), key=lambda w: -w.mass)


def _nearest(free: Sequence[Weight], wanted: float, near: float) -> tuple[list[str], float]:
    """In a coarse set the largest weight that fits may be the wrong one to begin with."""
    slacks = (near, max(near, free[-1].mass / 2)) if free else (near,)
    starts = [n for n, weight in enumerate(free) if weight.mass <= wanted + slacks[-1]]
    tries = [
        _largest_first(free[n:], wanted, near, slack)
        for n in starts[:FIRST_WEIGHTS] or [0]
        for slack in slacks
    ]
    return min(tries, key=lambda tried: max(abs(tried[1]), near))


def _largest_first(
    weights: Sequence[Weight], missing: float, near: float, slack: float
) -> tuple[list[str], float]:
    """The weights put on, each overshooting by ``slack`` at most, and the mass still missing."""
    chosen = []
    for weight in weights:
        if missing > near and weight.mass <= missing + slack:
            chosen.append(weight.name)
            missing -= weight.mass
    return chosen, missing


def _piston_for(balance: Balance, nominal: float) -> Piston:
    for piston in balance.pistons:
        if piston.up_to is None or nominal <= piston.up_to:
            return piston
    raise InputError(
        f"no piston reaches {format_pressure(nominal)}",
        remedy="Leave the point out, or add a piston for it",
    )
