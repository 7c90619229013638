"""The options of a method, under a protocol's ``[evaluation]``, that do nothing on this bench."""

from collections import Counter

from daq.unused.use import Use
from evaluation.base.unused import Rule

OPTION_RULES: tuple[Rule[Use], ...] = (
    Rule(
        "not-on-this-bench",
        "transpiration_form",
        lambda use: not use.corrected_heads,
        "thermal transpiration is worked out for no instrument",
    ),
    Rule(
        "overridden",
        "u_temperature",
        lambda use: any(
            use.bench.instruments[name].u_temperature for name in use.of_roles(["thermometer"])
        ),
        "the vessel's thermometer declares its own",
        "Change that in the bench, and remove this",
    ),
    Rule(
        "not-on-this-bench",
        "u_temperature",
        lambda use: not use.bench.role("thermometer"),
        "the bench has no role thermometer",
    ),
    Rule(
        "not-on-this-bench",
        "correct_transpiration reference_temperature viscous_above",
        lambda use: (
            use.method == "vacuum-comparison" and not any(map(use.is_heated, use.layout.gauges))
        ),
        "no gauge under test is heated",
        "Give a heated gauge its head_temperature, or remove it",
    ),
    Rule(
        "needs-another-key",
        "viscous_above",
        lambda use: not getattr(use.options, "reference_temperature", None),
        "no error is moved to another temperature",
        "Add reference_temperature, or remove it",
    ),
    Rule(
        "overridden",
        "repeatability",
        lambda use: use.method == "vacuum-comparison" and 1 not in _visits(use),
        "every point is set more than once, and shows its own",
    ),
    Rule(
        "never-reached",
        "repeatability",
        lambda use: use.method == "hydraulic" and max(_visits(use), default=0) < 2,
        "no point is repeated in a second cycle",
    ),
    Rule(
        "not-on-this-bench",
        "reference_temperature",
        lambda use: use.method == "srg-ion" and use.rotors.issuperset(use.layout.gauges),
        "it is for ion gauges, and all gauges under test are rotors",
    ),
    Rule(
        "not-on-this-bench",
        "rotors_from viscosity_coefficient u_viscosity_coefficient",
        lambda use: not use.rotors,
        "no gauge under test is a rotor",
        "Give a rotor its rotor_diameter and rotor_density, or remove it",
    ),
    Rule(
        "not-on-this-bench",
        "head_at_zero",
        lambda use: not use.has_head or (use.bench.mode == "absolute" and not use.bench.liquid),
        "no head of gas or liquid stands on a gauge at zero",
    ),
    Rule(
        "never-reached",
        "remounted",
        lambda use: len({step.labels.get("series") for step in use.points}) < 5,
        "it concerns the fifth and the sixth series, and there are fewer",
    ),
    Rule(
        "needs-another-key",
        "fit_weights fit_offset",
        lambda use: not getattr(use.options, "fit", True),
        "nothing is fitted",
        "Add fit = true, or remove it",
    ),
)


def _visits(use: Use) -> set[int]:
    """How often the points are set. Directions are kept apart once any is falling."""
    falling = any(step.direction == "down" for step in use.points)
    places = Counter((s.pressure, falling and s.direction) for s in use.points if s.pressure)
    return set(places.values())
