"""The keys of a protocol that do nothing, in any case or on this bench."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from daq.protocol.expand import step_tables
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from daq.protocol.steps.measure import MeasureTable
from daq.protocol.steps.points import PointsTable
from daq.unused.options import unused_options
from daq.unused.use import Use
from evaluation.base.entries import Keys
from evaluation.base.files import near_miss, place_name, suggestion
from evaluation.base.unused import Rule, UnusedKey, apply
from evaluation.setup.assembly import FLOATING

PURPOSES = ("zero", "fill-zero", "residual-drag", "bypass")
"""Those of a measure step that evaluation looks for."""
_BY_HAND = "all that it concerns are read by hand, once"


class _InPlan:
    """A step's table, with the steps of the plan that came from it."""

    def __init__(self, use: Use, at: Keys, table: Any) -> None:
        self.use, self.table, place = use, table, place_name(at)
        self.steps = [step for step in use.steps if step.place == place]


_STEP_ON_BENCH: tuple[Rule[_InPlan], ...] = (
    Rule(
        "not-on-this-bench",
        "null",
        lambda it: not (it.use.piston_gauges or it.use.plumbing.pairs),
        "only a piston gauge under test is nulled, or a pair of balances",
    ),
    Rule(
        "read-by-hand",
        "samples",
        lambda it: _asks_hands_for_samples(it.use, it.steps),
        _BY_HAND,
        "Ask for more sets instead",
    ),
    Rule(
        "not-on-this-bench",
        "target_U most_sets",
        lambda it: not (it.use.method and it.use.method.averages_sets),
        "no method takes a point's repeatability from its sets here, so more of them cannot help",
        "Remove it",
    ),
    Rule(
        "read-by-hand",
        "target_U most_sets",
        lambda it: not any(it.use.any_wired(step.instruments) for step in it.steps),
        _BY_HAND,
        "Ask for more sets instead",
    ),
    Rule(
        "read-by-hand",
        "interval between_interval",
        lambda it: not it.use.layout.wired,
        "no instrument is wired, so nothing is logged",
    ),
)
_PROTOCOL: tuple[Rule[Use], ...] = (
    Rule(
        "not-on-this-bench",
        "ranges",
        lambda use: not any("range" in use.layout.actions[name] for name in use.layout.gauges),
        "no gauge under test has ranges that Barobench can set",
        "Give each gauge the resolution of the range in use, and remove it",
    ),
    Rule("never-reached", "ranges", lambda use: not use.points, "the protocol has no points"),
    Rule(
        "never-reached",
        "stability",
        lambda use: not any(step.settles for step in use.moves),
        "only points and zeros wait for it, and there are none",
    ),
    Rule(
        "read-by-hand",
        "stability",
        lambda use: not any(use.can_settle(s) for s in use.points or use.moves),
        "all that count are read by hand, so nothing is watched and no point is flagged",
        "Give the points a fixed wait, or name the role of a wired instrument under roles",
    ),
    Rule(
        "read-by-hand",
        "stability",
        lambda use: not all(map(use.can_settle, use.points)),
        "at some of the points all that count are read by hand, and there nothing is watched",
        "Give those points a fixed wait, or name the role of a wired instrument under roles",
    ),
    Rule(
        "never-reached",
        "settling",
        lambda use: not (use.method and any(step.settles for step in use.points)),
        "it goes by a point's U, and this protocol has no such points or no method",
    ),
    Rule(
        "read-by-hand",
        "settling",
        lambda use: not any(map(use.can_settle, use.points)),
        "all that count are read by hand, so no approach is watched",
        "Give the points a fixed wait",
    ),
    Rule(
        "never-reached",
        "after_pause",
        lambda use: not any(move.lights for step in use.steps for move in step.moves),
        "that wait follows the relighting of a filament, and no step lights one",
    ),
)
_SETTING: tuple[Rule[Use], ...] = (
    Rule(
        "set-by-hand",
        "tolerance floor",
        lambda use: not (_is_steered(use) or use.references),
        "nothing steers the pressure, and no reference gauge shows whether it is in its band",
    ),
    Rule(
        "not-on-this-bench",
        "deepest",
        lambda use: all(use.bench.instruments[n].range_start >= 0 for n in use.layout.gauges),
        "no gauge's range goes below zero",
    ),
    Rule("never-reached", "rate", lambda use: not use.moves, "no step sets a pressure"),
    Rule(
        "set-by-hand",
        "timeout",
        lambda use: not (_is_steered(use) or use.has_interlocks or use.named(FLOATING)),
        "no controller or dosing valve steers the pressure",
    ),
    Rule(
        "not-on-this-bench",
        "dwell",
        lambda use: (
            not (use.setter_can("position") or use.layout.fill_gauges or use.has_interlocks)
            and not (use.indicator and any(step.null_band for step in use.points))
        ),
        "it follows the move of a dosing or an expansion valve, and none is moved",
        "Give the points a wait instead",
    ),
)
_STABILITY: tuple[Rule[Use], ...] = (
    Rule(
        "read-by-hand",
        "roles",
        lambda use: (
            use.protocol
            and use.protocol.stability
            and any(map(use.can_settle, use.moves))
            and not use.any_wired(use.of_roles(use.protocol.stability.roles))
        ),
        "they have no wired instrument, so others are watched in their place",
        "Name the role of a wired instrument",
    ),
)
_SAMPLING: tuple[Rule[Use], ...] = (
    Rule(
        "read-by-hand",
        "interval log_interval patience",
        lambda use: not use.layout.wired,
        "no instrument is wired",
    ),
    Rule(
        "read-by-hand",
        "samples",
        lambda use: _asks_hands_for_samples(use, use.steps),
        _BY_HAND,
        "Ask for more sets instead",
    ),
)


def unused_of_protocol(protocol: Protocol, use: Use | None) -> Iterator[UnusedKey]:
    """Without the ``use`` of a bench, those that do nothing on any bench."""
    if use:
        yield from apply(_PROTOCOL, use, "protocol", (), protocol)
        for key, rules, table in (
            ("setting", _SETTING, protocol.setting),
            ("stability", _STABILITY, protocol.stability),
            ("sampling", _SAMPLING, protocol.sampling),
        ):
            yield from apply(rules, use, "protocol", (key,), table) if table else ()
        yield from unused_options(use)
    for n, condition in enumerate(protocol.conditions):
        if (condition.min, condition.max, condition.max_change) == (None, None, None):
            remedy = "Add min, max or max_change"
            yield _unused("needs-another-key", ("conditions", n), "it sets no limit", remedy)
    for at, step in step_tables(protocol.steps):
        yield from apply(step.UNUSED, step, "protocol", at, step)
        if use:
            yield from apply(_STEP_ON_BENCH, _InPlan(use, at, step), "protocol", at, step)
        if isinstance(step, MeasureTable):
            yield from _purpose(use, (*at, "purpose"), step.purpose)
        if isinstance(step, PointsTable):
            yield from _scopes(use, at, step)


def _unused(code: str, keys: Keys, reason: str, remedy: str) -> UnusedKey:
    return UnusedKey(code, "protocol", keys, reason, remedy)


def _is_steered(use: Use) -> bool:
    """A dosing valve needs a wired gauge in its loop."""
    in_loop = use.any_wired((*use.layout.references, *use.layout.fill_gauges))
    return use.setter_can("pressure") or (use.setter_can("position") and in_loop)


def _asks_hands_for_samples(use: Use, steps: Sequence[Step]) -> bool:
    several = [step for step in steps if step.sample_count > 1]
    return bool(several) and not any(use.any_wired(use.sampled(step)) for step in several)


def _purpose(use: Use | None, keys: Keys, purpose: str) -> Iterator[UnusedKey]:
    plain = re.sub(r"[\s_]+", "-", purpose.strip().lower())
    if purpose not in PURPOSES and (plain in PURPOSES or near_miss(plain, PURPOSES)):
        reason = f"evaluation does not know {purpose!r}, so these readings are only stored"
        yield _unused("slip", keys, reason, suggestion(plain, PURPOSES))
    elif purpose in ("point", "fill"):
        reason = "a measure step sets no pressure, so its readings are only stored"
        yield _unused("never-reached", keys, reason, 'Use a step with do = "points"')
    elif use and use.evaluated:
        takers = {
            "fill-zero": (use.layout.fill_gauges, "no standard has a fill gauge"),
            "residual-drag": (use.rotors, "no rotor's deceleration is evaluated"),
            "bypass": (use.indicator, "there is no cross-float with a zero indicator"),
        }
        taken, reason = takers.get(purpose, (True, ""))
        if not taken:
            yield _unused("not-on-this-bench", keys, reason, "Remove it")


def _scopes(use: Use | None, at: Keys, table: PointsTable) -> Iterator[UnusedKey]:
    for n, scope in enumerate(table.scope):
        keys = (*at, "scope", n)
        if scope.lowest is None and scope.highest is None:
            yield _unused("needs-another-key", keys, "it sets no limit", "Add lowest or highest")
        elif use and not {*use.layout.of_role(scope.role)} & {*use.layout.gauges}:
            reason = f"a scope limits instruments under test, and the role {scope.role!r} has none"
            remedy = "Limit a standard with its up_to, and a piston gauge by the list of points"
            yield _unused("not-in-this-role", keys, reason, remedy)
