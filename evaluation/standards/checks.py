"""Finding, before a run, whatever its evaluation would miss afterwards."""

from collections.abc import Sequence

from evaluation.base.errors import InputError
from evaluation.setup.needs import (
    ROOM,
    check_assembly,
    check_gauge,
    check_mode,
    need_gravity,
    need_name,
    need_role,
)
from evaluation.setup.own_lines import OwnLine
from evaluation.standards.setup import Setup
from evaluation.standards.vessel import shares


def check_meters(setup: Setup) -> None:
    read: set[str] = set()
    for name, meter in setup.meters.items():
        for instrument in meter.instruments:
            place = f"meters.{name}.instruments"
            need_name(instrument, setup.instruments, "an instrument", place)
            if instrument in read:
                raise InputError(f"{instrument} has two meters", place=place, remedy="Keep one")
            read.add(instrument)


def check_lines(setup: Setup, lines: Sequence[OwnLine]) -> None:
    """Refuse a laboratory's budget line that names a gauge which the bench does not have."""
    gauges = {**setup.instruments, **setup.piston_gauges}
    for n, line in enumerate(lines, 1):
        for name in line.gauges:
            need_name(name, gauges, "a gauge of this bench", f"budget[{n}].gauges")


def check_bench(setup: Setup) -> None:
    """What any method would miss. The first gauge tells whether they are piston gauges."""
    check_standards(setup, "in use")
    of_area = setup.role("gauges") in setup.piston_gauges
    (check_piston_gauges if of_area else check_instruments)(setup, "in use")


def check_standards(setup: Setup, method: str) -> None:
    """With the roles and the instruments on which they rest."""
    setup.check_transpiration()  # a run may have been given other certificates
    setup.check_certificate_modes()
    for role in ("gauges", "standard"):
        need_role(setup, role, f"the method {method}")
    for role in ("thermometer", "fill_thermometer", "zero_indicator", *ROOM):
        for name in setup.roles.get(role, ()):
            need_name(name, setup.instruments, "an instrument", f"roles.{role}")
    if barometer := setup.role("room_pressure"):
        check_mode(setup, barometer, "absolute", "the room's pressure")
    if setup.liquid:
        need_gravity(setup, "the head of a liquid")
    for name in setup.roles["standard"]:
        need_name(name, setup.standards, "a standard", "roles.standard")
        setup.standards[name].check(setup, name)
        only = setup.standards[name].only_method
        if only and method not in (only, "in use"):
            raise InputError(
                f"the method {method} cannot evaluate the points of {name}",
                place="roles.standard",
                remedy=f"Use the method {only}, or another standard",
            )
    _check_shares(setup)


def _check_shares(setup: Setup) -> None:
    for names in (names for names in setup.thermometer_groups() if len(names) > 1):
        found = shares(setup, names)
        if not all(found.values()) or abs(sum(found.values()) - 1) > 0.02:
            raise InputError(
                f"the shares of {', '.join(names)} do not make up their vessel",
                place=f"instruments.{names[-1]}.volume_share",
                remedy="Let them add up to 100 %, or leave them out for equal shares",
            )


def check_instruments(setup: Setup, method: str) -> None:
    """The gauges under test, for a method that reads them."""
    for name in setup.roles["gauges"]:
        what = f"an instrument, which the method {method} calibrates"
        need_name(name, setup.instruments, what, "roles.gauges")
        check_gauge(setup, name)


def check_piston_gauges(setup: Setup, method: str) -> None:
    """The gauges under test, for a method that floats them."""
    for name in setup.roles["gauges"]:
        what = f"a piston gauge, which the method {method} calibrates"
        need_name(name, setup.piston_gauges, what, "roles.gauges")
        check_assembly(setup, setup.piston_gauges[name], f"piston_gauges.{name}")
