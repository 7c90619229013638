"""The models by name: ours, and those that other packages add by an entry point."""

import importlib
import sys
from functools import lru_cache
from typing import TYPE_CHECKING

from drivers.errors import DriverError

if TYPE_CHECKING:
    from drivers.driver import Driver

ENTRY_POINT_GROUP = "barobench.drivers"

_MODELS = {
    "additel-681": "digital.additel:Additel681",
    "analogue": "meters.outputs:Analogue",
    "crystal-xp2i": "digital.crystal:CrystalXp2i",
    "druck-pace": "control.pace:Pace",
    "edwards-tic": "vacuum.edwards:EdwardsTic",
    "fluke-1529": "room.fluke1529:Fluke1529",
    "fluke-6270a": "control.fluke6270:Fluke6270",
    "fluke-pg7000": "control.dhi:Pg7000",
    "fluke-ppc4": "control.dhi:Ppc4",
    "generic": "described:Generic",
    "gp-307": "gauges.granville:Gp307",
    "gp-350": "gauges.granville:Gp350",
    "gp-360": "gauges.granville:Gp360",
    "gp-370": "gauges.granville:Gp370",
    "hand-valve": "by_hand:HandValve",
    "inficon-bpg": "vacuum.inficon_bpg:InficonBpg",
    "inficon-cdg": "gauges.inficon_cdg:InficonCdg",
    "inficon-vgc": "gauges.mnemonics:Vgc",
    "keithley-2700": "meters.scpi:Keithley2700",
    "keller": "digital.keller:Keller",
    "keysight-34401a": "meters.scpi:Keysight34401",
    "keysight-34970a": "meters.scpi:Keysight34970",
    "leybold-vm212": "gauges.vm212:Vm212",
    "manual": "by_hand:Manual",
    "mensor-cpc": "control.mensor_cpc:MensorCpc",
    "mensor-cpt": "digital.mensor:MensorCpt",
    "mks-270": "meters.outputs:Mks270",
    "mks-670": "gauges.mks670_serial:Mks670Serial",
    "mks-670-gpib": "gauges.mks670_gpib:Mks670Gpib",
    "mks-900": "vacuum.mks:Mks900",
    "mks-937b": "vacuum.mks:Mks937b",
    "mks-srg3": "gauges.srg3:Srg3",
    "modbus-input": "modbus.inputs:ModbusInput",
    "modbus-relay": "modbus.relay:ModbusRelay",
    "paroscientific": "gauges.paroscientific:Paroscientific",
    "pfeiffer-rs485": "vacuum.pfeiffer:PfeifferRs485",
    "pfeiffer-tpg": "gauges.mnemonics:Tpg",
    "switched-valve": "described:SwitchedValve",
    "thyracont": "vacuum.thyracont:Thyracont",
    "vaisala-ptu300": "room.ptu300:Ptu300",
    "vat-590": "control.vat590:Vat590",
    "zero-indicator": "meters.outputs:ZeroIndicator",
}


def model_names() -> list[str]:
    """What a bench file may give as ``model``.

    >>> "mks-670" in drivers.model_names()
    True
    """
    return sorted({*_MODELS, *_added_names(tuple(sys.path))})


@lru_cache(1)
def _added_names(_path: tuple[str, ...]) -> set[str]:
    """Looking through every installed package is slow, so it is done once for each path."""
    from importlib.metadata import entry_points

    return entry_points(group=ENTRY_POINT_GROUP).names


def driver_class(model: str) -> "type[Driver]":
    """Raises KeyError for an unknown model. Another package cannot replace one of ours.

    >>> drivers.driver_class("gp-307").title
    'Granville-Phillips 307'
    """
    if model not in _MODELS:
        return _added(model)
    module, _, name = _MODELS[model].partition(":")
    found: type[Driver] = getattr(importlib.import_module(f"drivers.{module}"), name)
    return found


def _added(model: str) -> "type[Driver]":
    from importlib.metadata import entry_points

    from drivers.driver import Driver

    entry = entry_points(group=ENTRY_POINT_GROUP)[model]
    try:
        found = entry.load()
    except Exception as error:
        raise DriverError(
            f"The driver for {model} ({entry.value}) cannot be loaded: {error}. "
            "Reinstall or remove its package."
        ) from error
    if not (isinstance(found, type) and issubclass(found, Driver)):
        raise DriverError(f"{entry.value}, named for {model}, must be a subclass of Driver.")
    return found
