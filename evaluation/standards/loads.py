"""Choosing the piston and the weights for a pressure."""

import math

from evaluation.errors import InputError
from evaluation.observations import Load
from evaluation.physics import STANDARD_GRAVITY
from evaluation.physics.air import CONVENTIONAL_AIR
from evaluation.physics.piston import CONVENTIONAL_DENSITY
from evaluation.setup.balance import Balance, Piston
from evaluation.setup.bench import Setup
from evaluation.units import format_pressure

FARTHEST = 0.05
"""A load that misses its pressure by more than this share is refused."""
NEAR_ENOUGH = 1e-3
"""No small weights are handled to come nearer than this share."""
ROOM_TO_NULL = 0.01
"""Trim can only be added, so in a cross-float this share of the standard's load is trim."""


def plan_load(setup: Setup, balance: str | Balance, nominal: float) -> Load:
    """The load for a pressure: the one laid down for it, or else the largest weights that fit."""
    if isinstance(balance, str):
        balance = setup.balances[balance]
    piston = _piston_for(balance, nominal)
    if nominal == 0:
        return Load(piston.name, ())
    for fixed in balance.loads:
        if math.isclose(fixed.nominal, nominal, rel_tol=1e-9):
            return Load(piston.name, tuple(dict.fromkeys((*piston.tare, *fixed.weights))))

    gravity = setup.gravity.value if setup.gravity else STANDARD_GRAVITY
    buoyancy = 1 - CONVENTIONAL_AIR / CONVENTIONAL_DENSITY if setup.mode == "gauge" else 1
    target = nominal * piston.area.value / (gravity * buoyancy)
    tares = {name for each in balance.pistons for name in each.tare}
    free = sorted((w for w in balance.weights if w.name not in tares), key=lambda w: -w.mass)
    if balance.trim is None:
        slack = max(NEAR_ENOUGH * target, free[-1].mass / 2 if free else 0)
    else:
        slack = -ROOM_TO_NULL * target if setup.role("zero_indicator") else 0.0

    chosen = list(piston.tare)
    missing = target - sum(w.mass for w in balance.weights if w.name in piston.tare)
    for weight in free:
        if missing > NEAR_ENOUGH * target and weight.mass <= missing + slack:
            chosen.append(weight.name)
            missing -= weight.mass
    trim = 0.0
    # Trim masses bridge the steps of the weight set. They do not extend it.
    if balance.trim and 0 < missing <= (free[-1].mass if free else 0) + FARTHEST * target:
        trim = round(missing / balance.trim) * balance.trim
    if not chosen or abs(missing - trim) > FARTHEST * abs(target):
        nearest = nominal * (1 - (missing - trim) / target)
        raise InputError(
            f"the weights cannot make {format_pressure(nominal)} on the piston {piston.name!r}: "
            f"the nearest is {format_pressure(nearest, 4)}",
            remedy="Change the point, or add weights to the set",
        )
    return Load(piston.name, tuple(chosen), trim)


def _piston_for(balance: Balance, nominal: float) -> Piston:
    for piston in balance.pistons:
        if piston.up_to is None or nominal <= piston.up_to:
            return piston
    raise InputError(
        f"no piston reaches {format_pressure(nominal)}",
        remedy="Leave the point out, or add a piston for it",
    )
