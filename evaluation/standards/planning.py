"""What a sequencer asks about the standards before and during a run. Plain floats, and quick."""

import math
from datetime import date

from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure
from evaluation.physics import T23
from evaluation.physics.gases import GASES
from evaluation.physics.vacuum import orifice_conductance, ratio_with_added_volume
from evaluation.setup.balance import Balance
from evaluation.setup.bench import Setup
from evaluation.setup.standards import OrificeFlow, ReferenceGauge, StaticExpansion, TypedValue
from evaluation.standards.certificate import corrected, covers, range_of, reaches_zero
from evaluation.standards.checks import named_instruments
from evaluation.standards.loads import plan_load

FILL_MARGIN = 0.03
"""A fill pressure is set to a few per cent, so it is best kept this far below a table's end."""


def choose_standard(setup: Setup, nominal: float) -> str:
    """The first of the bench's standards that covers a pressure."""
    reasons = []
    for name in setup.roles.get("standard", ()):
        try:
            _check_reach(setup, name, nominal)
        except InputError as refusal:
            reasons.append(f"{name}: {refusal.problem}")
        else:
            return name
    raise InputError(
        f"no standard covers {format_pressure(nominal)} ({'; '.join(reasons) or 'there is none'})",
        remedy="Leave the point out, or add a standard for it; a certificate is not extrapolated",
    )


def plan_fill(setup: Setup, standard_name: str, nominal: float) -> tuple[float, int]:
    """The fill or flowmeter pressure for a point, and how many expansion stages it takes."""
    standard = setup.standards[standard_name]
    assert isinstance(standard, StaticExpansion | OrificeFlow)
    if nominal == 0:
        return 0.0, 0
    if isinstance(standard, OrificeFlow):
        choices = [(nominal / flow_ratio(setup, standard), 0)]
    else:
        choices = [(nominal / ratio, n) for n, ratio in enumerate(_expansion_ratios(standard), 1)]
    gauge = setup.standards[standard.fill]
    assert isinstance(gauge, ReferenceGauge)
    for margin in (FILL_MARGIN, 0.0):
        for fill, stages in choices:
            inside = covers(gauge, fill) and covers(gauge, fill * (1 + margin))
            if inside and fill <= (gauge.up_to or math.inf):
                return fill, stages
    needed = " or ".join(format_pressure(fill, 3) for fill, _ in choices)
    raise InputError(
        f"{format_pressure(nominal)} needs a fill pressure of {needed}, and the certificate of "
        f"{standard.fill} covers {range_of(gauge)}",
        remedy="Leave the point out, or read the fill pressure with another gauge",
    )


def vessel_pressure(
    setup: Setup,
    standard_name: str,
    reading_less_zero: float,
    vessel_temperature: float | None,
    zero: float | None = None,
) -> float:
    """A reference gauge's reading as the vessel's pressure, to steer by. It is not a result."""
    standard = setup.standards[standard_name]
    if not isinstance(standard, ReferenceGauge | TypedValue):
        return reading_less_zero
    inside = reading_less_zero
    if isinstance(standard, ReferenceGauge):
        lowest = 0.0 if reaches_zero(standard) else standard.corrections[0].reading
        # Below its table the correction fades out, or base pressure would never seem reached.
        fade = max(0.0, inside / lowest) if lowest > 0 and inside < lowest else 1.0
        inside += fade * corrected(standard, inside + (zero or 0.0), zero)[0]
    head = setup.heated_head(standard.instrument)
    return float(head.vessel_pressure(inside, vessel_temperature or T23)) if head else inside


def instruments_of(setup: Setup, name: str) -> tuple[str, ...]:
    """All that must be read for a standard or a piston gauge."""
    owner = setup.standards.get(name) or setup.piston_gauges[name]
    fill = instruments_of(setup, owner.fill) if hasattr(owner, "fill") else ()
    return tuple(dict.fromkeys((*fill, *named_instruments(owner).values())))


def overdue(setup: Setup, day: date) -> list[str]:
    """A sentence for each standard, meter or thermometer that was due before ``day``."""
    names = list(setup.roles.get("standard", ()))
    names += [s.fill for s in map(setup.standards.get, names) if s and hasattr(s, "fill")]
    tested = setup.roles.get("gauges", ())
    dues = {f"the standard {n}": each.due for n, each in setup.standards.items() if n in names}
    dues |= {f"the meter {name}": each.due for name, each in setup.meters.items()}
    dues |= {name: each.due for name, each in setup.instruments.items() if name not in tested}
    return [
        f"The calibration of {name} was due on {due.isoformat()}."
        for name, due in dues.items()
        if due and due < day
    ]


def _check_reach(setup: Setup, name: str, nominal: float) -> None:
    standard = setup.standards[name]
    if standard.up_to is not None and nominal > standard.up_to:
        raise InputError(f"it is used up to {format_pressure(standard.up_to)}")
    if isinstance(standard, Balance):
        plan_load(setup, name, nominal)
    elif isinstance(standard, StaticExpansion | OrificeFlow):
        plan_fill(setup, name, nominal)
    elif isinstance(standard, ReferenceGauge) and nominal and not covers(standard, nominal):
        raise InputError(f"its certificate covers {range_of(standard)}")


def _expansion_ratios(standard: StaticExpansion) -> list[float]:
    """Of the last stage, the last two, and so on."""
    ratios = [stage.ratio.value for stage in reversed(standard.stages)]
    if standard.added_volume and standard.start_volume:
        added, start = standard.added_volume.value, standard.start_volume.value
        ratios[0] = ratio_with_added_volume(ratios[0], added, start)
    return [math.prod(ratios[:n]) for n in range(1, len(ratios) + 1)]


def flow_ratio(setup: Setup, standard: OrificeFlow) -> float:
    """The chamber's pressure over the flowmeter's, at 23 °C."""
    orifice: float = orifice_conductance(GASES[setup.gas], standard.radius.value, T23)
    share = standard.share.value if standard.share else 1.0
    returning = standard.backstreaming.value if standard.backstreaming else 0.0
    pumped = orifice * standard.geometry_factor.value * (1 - returning)
    return standard.meter_conductance.value * share / pumped
