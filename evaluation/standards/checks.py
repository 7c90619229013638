"""Finding, before a run, whatever its evaluation would miss afterwards."""

from collections.abc import Mapping, Sequence
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.physics.gases import GASES
from evaluation.setup.balance import Balance
from evaluation.setup.bench import Setup
from evaluation.setup.own_lines import OwnLine
from evaluation.setup.standards import (
    LiquidColumn,
    OrificeFlow,
    ReferenceGauge,
    Standard,
    StaticExpansion,
    TypedValue,
)
from evaluation.setup.table_source import check_certificate_modes

ROOM = ("room_pressure", "room_temperature", "room_humidity")
_INSTRUMENT_KEYS = ("instrument", "thermometer", "fill_thermometer", "residual_gauge", "monitor")


def named_instruments(owner: Standard | Balance) -> dict[str, str]:
    """The instruments that a standard or a piston gauge names, by key."""
    return {
        key: name for key in _INSTRUMENT_KEYS if (name := getattr(owner, key, None)) is not None
    }


def check_setup(setup: Setup, method: str, options: Mapping[str, Any]) -> None:  # moved
    from evaluation.methods import check_setup

    check_setup(setup, method, options)


def check_meters(setup: Setup) -> None:
    read: set[str] = set()
    for name, meter in setup.meters.items():
        for instrument in meter.instruments:
            place = f"meters.{name}.instruments"
            _need_name(instrument, setup.instruments, "an instrument", place)
            if instrument in read:
                raise InputError(f"{instrument} has two meters", place=place, remedy="Keep one")
            read.add(instrument)


def check_lines(setup: Setup, lines: Sequence[OwnLine]) -> None:
    """Refuse a laboratory's budget line that names a gauge which the bench does not have."""
    gauges = {**setup.instruments, **setup.piston_gauges}
    for n, line in enumerate(lines, 1):
        for name in line.gauges:
            _need_name(name, gauges, "a gauge of this bench", f"budget[{n}].gauges")


def check_bench(setup: Setup, *_: object) -> None:
    """What any method would miss. The first gauge tells whether they are piston gauges."""
    check_standards(setup, "in use")
    of_area = setup.role("gauges") in setup.piston_gauges
    (check_piston_gauges if of_area else check_instruments)(setup, "in use")


def check_standards(setup: Setup, method: str) -> None:
    """With the roles and the instruments on which they rest."""
    setup.check_transpiration()  # a run may have been given other certificates
    check_certificate_modes(setup)
    for role in ("gauges", "standard"):
        need_role(setup, role, f"the method {method}")
    for role in ("thermometer", "zero_indicator", *ROOM):
        for name in setup.roles.get(role, ()):
            _need_name(name, setup.instruments, "an instrument", f"roles.{role}")
    if barometer := setup.role("room_pressure"):
        _check_mode(setup, barometer, "absolute", "the room's pressure")
    if setup.liquid:
        _need_gravity(setup, "the head of a liquid")
    for name in setup.roles["standard"]:
        _need_name(name, setup.standards, "a standard", "roles.standard")
        _check_standard(setup, name)


def check_instruments(setup: Setup, method: str) -> None:
    """The gauges under test, for a method that reads them."""
    for name in setup.roles["gauges"]:
        what = f"an instrument, which the method {method} calibrates"
        _need_name(name, setup.instruments, what, "roles.gauges")
        _check_gauge(setup, name)


def check_piston_gauges(setup: Setup, method: str) -> None:
    """The gauges under test, for a method that floats them."""
    for name in setup.roles["gauges"]:
        what = f"a piston gauge, which the method {method} calibrates"
        _need_name(name, setup.piston_gauges, what, "roles.gauges")
        _check_parts(setup, setup.piston_gauges[name], f"piston_gauges.{name}")


def _check_standard(setup: Setup, name: str) -> None:
    standard, place = setup.standards[name], f"standards.{name}"
    _check_parts(setup, standard, place)
    if isinstance(standard, ReferenceGauge | TypedValue):
        _check_gauge(setup, standard.instrument)
    elif isinstance(standard, StaticExpansion | OrificeFlow):
        need_absolute(setup, f"the standard {name}")
        need_role(setup, "thermometer", f"the standard {name}")
        gauges = {n: s for n, s in setup.standards.items() if isinstance(s, ReferenceGauge)}
        _need_name(standard.fill, gauges, "a standard of the kind reference-gauge", f"{place}.fill")
        _check_standard(setup, standard.fill)


def _check_parts(setup: Setup, owner: Standard | Balance, place: str) -> None:
    for key, instrument in named_instruments(owner).items():
        _need_name(instrument, setup.instruments, "an instrument", f"{place}.{key}")
    if not isinstance(owner, Balance | LiquidColumn):
        return
    _need_gravity(setup, place)
    if setup.mode == "gauge":
        for role in ROOM:
            need_role(setup, role, f"the density of the air at {place}")
    elif owner.residual_gauge is None:
        raise InputError(
            "in absolute mode the residual pressure on the reference side must be read",
            place=f"{place}.residual_gauge",
            remedy="Name the instrument that reads it",
        )
    else:
        _check_mode(setup, owner.residual_gauge, "absolute", "a residual pressure")


def _check_gauge(setup: Setup, name: str) -> None:
    gauge = setup.instruments[name]
    if bool(gauge.rotor_diameter) != bool(gauge.rotor_density):
        raise InputError(
            "a rotor needs both its diameter and its density",
            place=f"instruments.{name}",
            remedy="Give rotor_diameter and rotor_density",
        )
    # A differential gauge takes the mode of its reference side: pumped, or open to the room.
    if gauge.mode != "differential":
        _check_mode(setup, name, setup.mode, "the bench's pressure")
    if gauge.head_temperature and setup.mode == "absolute":
        need_role(setup, "thermometer", f"the heated head of {name}")
        if GASES[setup.gas].transpiration is None:
            known = ", ".join(key for key, gas in GASES.items() if gas.transpiration)
            raise InputError(
                f"thermal transpiration is not tabulated for {setup.gas}",
                place=f"instruments.{name}.head_temperature",
                remedy=f"Use one of {known}",
            )


def _check_mode(setup: Setup, name: str, mode: str, what: str) -> None:
    stated = setup.instruments[name].mode
    if stated not in (None, mode):
        raise InputError(
            f"{name} reads {stated} pressure, but {what} is {mode}; modes cannot be mixed",
            place=f"instruments.{name}.mode",
            remedy=f"Use an instrument that reads {mode} pressure",
        )


def _need_name(name: str, known: Mapping[str, object], what: str, place: str) -> None:
    if name not in known:
        remedy = suggestion(name, known) if known else "Describe it in the bench file"
        raise InputError(f"{name!r} is not {what}", place=place, remedy=remedy)


def need_role(setup: Setup, role: str, user: str) -> None:
    if setup.role(role) is None:
        raise InputError(
            f"{user} needs the role {role}", place=f"roles.{role}", remedy="Add it under [roles]"
        )


def _need_gravity(setup: Setup, user: str) -> None:
    if setup.gravity is None:
        raise InputError(
            f"{user} needs the local acceleration of gravity",
            place="gravity",
            remedy='Add it, like gravity = { value = "9.81253 m/s²", u = "1e-5 m/s²" }',
        )


def need_absolute(setup: Setup, user: str) -> None:
    if setup.mode != "absolute":
        raise InputError(
            f"{user} works with absolute pressure; modes cannot be mixed",
            place="mode",
            remedy='Use a bench with mode = "absolute"',
        )
