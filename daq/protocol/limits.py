"""The limits that a protocol puts on readings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from daq.bench.quantities import dimension_for
from daq.protocol.model import Condition
from daq.protocol.step import MOVES, Step
from daq.safety.plumbing import Plumbing
from evaluation.base.errors import InputError
from evaluation.base.units import parse_quantity


def bounds(condition: Condition | Step, unit: str) -> tuple[float, float, float]:
    """``min``, ``max`` and ``max_change`` in SI, for readings in this unit."""
    low, high = (
        default if text is None else parse_quantity(text, dimension_for(unit))
        for text, default in ((condition.min, -math.inf), (condition.max, math.inf))
    )
    if low > high:
        raise InputError("min is above max", remedy="Swap them")
    spread = "temperature difference" if unit == "K" else dimension_for(unit)
    change = condition.max_change
    return low, high, math.inf if change is None else parse_quantity(change, spread)


@dataclass(frozen=True, slots=True)
class EarlierChecks:
    steps: tuple[int, ...]
    with_points: bool = False
    """Its readings at the points count too."""
    unbroken: int = 0
    """The first of them since the pressure was set, if it must not have been set anew since."""


def earlier_checks(
    steps: Sequence[Step], check: Step, name: str, plumbing: Plumbing
) -> EarlierChecks:
    """What a check's ``max_change`` compares an instrument's reading with.

    A pressure on the bench is compared only with itself since it was set, or zero with zero.
    """
    head = plumbing.heads.get(name)
    level: float | None = None
    since: list[int] = []
    at_zero: list[int] = []
    for step in steps[: check.number - 1]:
        if step.kind in MOVES and head and head.volumes:
            level, since = step.pressure, []
        elif step.kind == "check" and name in step.instruments:
            since.append(step.number)
            at_zero += [step.number] * (level == 0)
    if not (head and head.volumes):
        return EarlierChecks(tuple(since), with_points=True)
    return EarlierChecks(tuple(at_zero if level == 0 else since), unbroken=min(since, default=0))


def idle_changes(steps: Sequence[Step], plumbing: Plumbing) -> list[str]:
    """A sentence for each instrument whose ``max_change`` never has anything to compare with."""
    checks = [step for step in steps if step.kind == "check" and step.max_change]
    first_point = min((step.number for step in steps if step.kind == "point"), default=math.inf)

    def compares(step: Step, name: str) -> bool:
        earlier = earlier_checks(steps, step, name, plumbing)
        return bool(earlier.steps) or (earlier.with_points and first_point < step.number)

    places = {name: step.place for step in reversed(checks) for name in step.instruments}
    return [
        f"{place}.max_change has no effect: no earlier check reads {name} at the same pressure. "
        "Add one, or remove the key."
        for name, place in places.items()
        if not any(compares(step, name) for step in checks if name in step.instruments)
    ]
