"""What a sequencer asks about a bench's standards before and during a run."""

from datetime import date

from evaluation.base.errors import InputError
from evaluation.base.units import format_pressure
from evaluation.standards.setup import Setup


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


def overdue(setup: Setup, day: date) -> list[str]:
    """A sentence for each standard, meter or thermometer that was due before ``day``."""
    standards = setup.standards_behind(setup.roles.get("standard", ()))
    tested = setup.roles.get("gauges", ())
    dues = {f"the standard {n}": each.due for n, each in standards.items()}
    dues |= {f"the meter {name}": each.due for name, each in setup.meters.items()}
    dues |= {name: each.due for name, each in setup.instruments.items() if name not in tested}
    return [
        f"The calibration of {name} was due on {due.isoformat()}."
        for name, due in dues.items()
        if due and due < day
    ]
