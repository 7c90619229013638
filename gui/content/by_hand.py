"""The orders that a bench offers, each under its name in the window. The gate judges them."""

from daq.runfile import RunState
from evaluation.base import SI_UNITS, InputError, parse_quantity
from gui.content.channels import Channels
from gui.content.display import Display

JOG_SHARE = 0.01
"""Of the highest pressure: about the jog that is offered first."""


def orders_for(name: str, channels: Channels) -> dict[str, str]:
    """For one part of the bench."""
    layout, orders = channels.plumbing.layout, dict[str, str]()
    can = layout.actions.get(name, {})
    if name in channels.valves:
        orders |= {f"Open {name}": f"open {name}", f"Close {name}": f"close {name}"}
    if name in channels.units and layout.bench.instruments[name].filament_limit:
        orders |= {f"Filament of {name} {to}": f"filament {name} {to}" for to in ("on", "off")}
    if "tare" in can or "zero" in can:
        orders[f"Adjust the zero of {name}…"] = f"zero {name}"
    if "pressure" in can:
        orders |= {"Hold": "hold", "Vent": "vent"}
    return orders


def is_asking(state: RunState, channels: Channels) -> bool:
    """A prompt waits, or the point in hand has gauges to be typed and one may come any moment."""
    read = state.step.instruments if state.step and state.step.reads else ()
    return bool(state.prompt or (channels.units.keys() & set(read)) - set(channels.wired))


def typing_unit(state: RunState, display: Display) -> str:
    """For a number that is typed with none. On a vacuum bench no one multiple suits."""
    header = state.header
    vacuum = header.bench.mode == "absolute"
    return display.scale("Pa", 0.0 if vacuum else header.highest).unit


def first_jog(state: RunState, display: Display) -> str:
    """Nothing for a bench that spans decades."""
    header = state.header
    if header.bench.mode == "absolute" or not header.highest:
        return ""
    scale = display.scale("Pa", header.highest)
    exponent = f"{JOG_SHARE * header.highest * scale.factor:e}".partition("e")[2]
    return f"{10.0 ** int(exponent):g} {scale.unit}"


def with_unit(text: str, dimension: str, unit: str | None, sign: int = 1) -> str:
    """What was typed, as an order takes it. Raises InputError."""
    if not text.strip():
        raise InputError(f"the {dimension} is missing", remedy="Type it first")
    value = sign * parse_quantity(text, dimension, unit)
    # With an exponent, so that no point can be taken for a separator of thousands.
    return f"{value:.11e} {SI_UNITS[dimension]}"
