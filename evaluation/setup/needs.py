"""What a standard or a method needs of a bench. Each refusal has its place in the bench file."""

from collections.abc import Mapping

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.physics.gases import GASES
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.assembly import RESIDUAL, Assembly

ROOM = ("room_pressure", "room_temperature", "room_humidity")


def check_assembly(setup: Apparatus, owner: Assembly, place: str) -> None:
    for key, instrument in owner.named_instruments().items():
        need_name(instrument, setup.instruments, "an instrument", f"{place}.{key}")
    if not owner.weighs:
        return
    need_gravity(setup, place)
    if setup.mode == "gauge":
        for role in ROOM:
            need_role(setup, role, f"the density of the air at {place}")
    elif not (residual := owner.named_instruments(RESIDUAL)):
        raise InputError(
            "in absolute mode the residual pressure on the reference side must be read",
            place=f"{place}.residual_gauge",
            remedy="Name the instrument that reads it",
        )
    else:
        for name in residual.values():
            check_mode(setup, name, "absolute", "a residual pressure")


def check_gauge(setup: Apparatus, name: str) -> None:
    gauge = setup.instruments[name]
    if bool(gauge.rotor_diameter) != bool(gauge.rotor_density):
        raise InputError(
            "a rotor needs both its diameter and its density",
            place=f"instruments.{name}",
            remedy="Give rotor_diameter and rotor_density",
        )
    # A differential gauge takes the mode of its reference side: pumped, or open to the room.
    if gauge.mode != "differential":
        check_mode(setup, name, setup.mode, "the bench's pressure")
    if gauge.head_temperature and setup.mode == "absolute":
        need_role(setup, "thermometer", f"the heated head of {name}")
        if GASES[setup.gas].transpiration is None:
            known = ", ".join(key for key, gas in GASES.items() if gas.transpiration)
            raise InputError(
                f"thermal transpiration is not tabulated for {setup.gas}",
                place=f"instruments.{name}.head_temperature",
                remedy=f"Use one of {known}",
            )


def check_mode(setup: Apparatus, name: str, mode: str, what: str) -> None:
    stated = setup.instruments[name].mode
    if stated not in (None, mode):
        raise InputError(
            f"{name} reads {stated} pressure, but {what} is {mode}; modes cannot be mixed",
            place=f"instruments.{name}.mode",
            remedy=f"Use an instrument that reads {mode} pressure",
        )


def need_name(name: str, known: Mapping[str, object], what: str, place: str) -> None:
    if name not in known:
        remedy = suggestion(name, known) if known else "Describe it in the bench file"
        raise InputError(f"{name!r} is not {what}", place=place, remedy=remedy)


def need_role(setup: Apparatus, role: str, user: str) -> None:
    if setup.role(role) is None:
        raise InputError(
            f"{user} needs the role {role}", place=f"roles.{role}", remedy="Add it under [roles]"
        )


def need_gravity(setup: Apparatus, user: str) -> None:
    if setup.gravity is None:
        raise InputError(
            f"{user} needs the local acceleration of gravity",
            place="gravity",
            remedy='Add it, like gravity = { value = "9.81253 m/s²", u = "1e-5 m/s²" }',
        )


def need_absolute(setup: Apparatus, user: str) -> None:
    if setup.mode != "absolute":
        raise InputError(
            f"{user} works with absolute pressure; modes cannot be mixed",
            place="mode",
            remedy='Use a bench with mode = "absolute"',
        )
