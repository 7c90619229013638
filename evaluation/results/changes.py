"""What changed between two evaluations of one run."""

import math
from dataclasses import dataclass

from evaluation.base.direction import Direction
from evaluation.results.model import Evaluation, Point


@dataclass(frozen=True, slots=True)
class Difference:
    """None stands for a point that one of the two evaluations lacks."""

    gauge: str
    nominal: float
    direction: Direction | None
    old: float | None
    new: float | None
    old_U: float | None
    new_U: float | None


def differences(old: Evaluation, new: Evaluation) -> list[Difference]:
    """The points whose value or U differs by more than the rounding of arithmetic."""
    before, after = _points(old), _points(new)
    found = []
    for key in {**before, **after}:
        (gauge, nominal, direction), a, b = key, before.get(key), after.get(key)
        if not (a and b and _same(a, b)):
            old_value, old_U = (a.value, a.U) if a else (None, None)
            new_value, new_U = (b.value, b.U) if b else (None, None)
            found.append(Difference(gauge, nominal, direction, old_value, new_value, old_U, new_U))
    return found


def _points(evaluation: Evaluation) -> dict[tuple[str, float, Direction | None], Point]:
    return {(g.name, p.nominal, p.direction): p for g in evaluation.gauges for p in g.points}


def _same(a: Point, b: Point) -> bool:
    near = math.isclose(a.value, b.value, rel_tol=1e-13, abs_tol=1e-9 * a.U)
    return near and math.isclose(a.U, b.U, rel_tol=1e-9)
