"""What a sequencer asks about a bench's standards before and during a run."""

from collections.abc import Mapping
from datetime import date

from evaluation.base.errors import InputError
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.units import format_pressure
from evaluation.setup.traceability import Traceability
from evaluation.standards.setup import Setup

STANDARD_DUE = FindingKind(
    "standard-overdue", "The calibration of the standard {standard} was due on {due}."
)
METER_DUE = FindingKind("meter-overdue", "The calibration of the meter {meter} was due on {due}.")
INSTRUMENT_DUE = FindingKind("instrument-overdue", "The calibration of {gauge} was due on {due}.")


def choose_standard(setup: Setup, nominal: float) -> str:
    """The first of the bench's standards that covers a pressure."""
    reasons = []
    for name in setup.roles.get("standard", ()):
        try:
            setup.standards[name].check_reach(setup, name, nominal)
        except InputError as refusal:
            reasons.append(f"{name}: {refusal.problem}")
        else:
            return name
    raise InputError(
        f"no standard covers {format_pressure(nominal)} ({'; '.join(reasons) or 'there is none'})",
        remedy="Leave the point out, or add a standard for it; a certificate is not extrapolated",
    )


def plan_fill(setup: Setup, standard: str, nominal: float) -> tuple[float, int]:
    """The fill or flowmeter pressure for a point, and how many expansion stages it takes."""
    return setup.standards[standard].plan_fill(setup, nominal)


def instruments_of(setup: Setup, name: str) -> tuple[str, ...]:
    """All that must be read for a standard or a piston gauge."""
    owner = setup.standards.get(name) or setup.piston_gauges[name]
    behind = [n for other in owner.named_standards().values() for n in instruments_of(setup, other)]
    return tuple(dict.fromkeys((*behind, *owner.named_instruments().values())))


def overdue(setup: Setup, day: date) -> list[Finding]:
    """Each standard, meter or thermometer that was due before ``day``."""

    def late(parts: Mapping[str, Traceability]) -> list[tuple[str, str]]:
        return [
            (n, each.due.isoformat()) for n, each in parts.items() if each.due and each.due < day
        ]

    standards = setup.standards_behind(setup.roles.get("standard", ()))
    tested = setup.roles.get("gauges", ())
    checks = {n: each for n, each in setup.standards.items() if each.reference_instrument in tested}
    standards = {**standards, **checks}
    return [
        *(STANDARD_DUE(standard=name, due=due) for name, due in late(standards)),
        *(METER_DUE(meter=name, due=due) for name, due in late(setup.meters)),
        *(
            INSTRUMENT_DUE(gauge=n, due=due)
            for n, due in late(setup.instruments)
            if n not in tested
        ),
    ]
