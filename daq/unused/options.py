"""The options of a method, under a protocol's ``[evaluation]``, that do nothing on this bench."""

from collections.abc import Iterator

from daq.unused.use import Use
from evaluation.base.unused import UnusedKey, apply
from evaluation.methods.reduction.options import COMMON_RULES, Planned, PlannedPoint


def unused_options(use: Use) -> Iterator[UnusedKey]:
    """By the rules that the method states."""
    if use.method:
        plan, rules = _planned(use), (*COMMON_RULES, *use.method.rules)
        yield from apply(rules, plan, "protocol", ("evaluation",), plan.options)


def _planned(use: Use) -> Planned:
    points = [
        PlannedPoint(s.pressure or 0.0, s.direction, s.labels.get("series")) for s in use.points
    ]
    return Planned(use.bench, use.options, points, use.has_head, bool(use.corrected_heads))
