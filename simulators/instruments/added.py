"""Simulators that other packages add by an entry point."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from simulators.instruments.dialects.device import Device
    from simulators.instruments.instrument import SimulatedInstrument

ENTRY_POINT_GROUP = "barobench.simulators"


class Simulator(NamedTuple):
    """What an entry point names: the physics of a model, and its dialect on the wire."""

    physics: "type[SimulatedInstrument]"
    dialect: "type[Device]"


def added_names() -> list[str]:
    from importlib.metadata import entry_points

    return sorted(entry_points(group=ENTRY_POINT_GROUP).names)


def added_model(name: object) -> Simulator | None:
    """None if no package has this model. Raises ValueError if its package is broken."""
    from importlib.metadata import entry_points

    entry = next(
        (each for each in entry_points(group=ENTRY_POINT_GROUP) if each.name == name), None
    )
    if entry is None:
        return None
    try:
        found = entry.load()
    except Exception as error:
        raise ValueError(
            f"the simulator for {name} ({entry.value}) cannot be loaded: {error}; "
            "reinstall or remove its package"
        ) from error
    if not isinstance(found, Simulator):
        raise ValueError(f"{entry.value}, named for {name}, must be a simulators.Simulator")
    return found
