"""Which physics and which dialect make each model."""

import importlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from simulators.instruments.added import added_model, added_names
from simulators.instruments.dialects.device import Device
from simulators.instruments.instrument import Description, SimulatedInstrument
from simulators.instruments.sensors.actuators import Controller, DosingValve, Valve
from simulators.instruments.sensors.combination import Combination
from simulators.instruments.sensors.diaphragm import Baratron, Diaphragm
from simulators.instruments.sensors.digital import (
    DigitalGauge,
    PrecisionTransducer,
    RelayValve,
)
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.sensors.rotor import Rotor
from simulators.instruments.sensors.switch import Contact
from simulators.instruments.sensors.transducer import (
    Barometer,
    NullIndicator,
    Pirani,
    PistonGauge,
    Quartz,
    Transducer,
)
from simulators.instruments.sensors.transmitter import Transmitter
from simulators.place import Place


class _Model(NamedTuple):
    physics: type[SimulatedInstrument]
    dialect: str
    """``module.Class`` in ``dialects``; ``meter`` for an analogue output; nothing for no wire."""


_MODELS = {
    "additel-681": _Model(DigitalGauge, "hand_held.Additel681"),
    "analogue": _Model(Transducer, "meter"),
    "crystal-xp2i": _Model(DigitalGauge, "hand_held.Xp2i"),
    "druck-pace": _Model(Controller, "pace.Pace"),
    "edwards-tic": _Model(Pirani, "edwards.Tic"),
    "fluke-1529": _Model(Probe, "fluke1529.Fluke1529"),
    "fluke-6270a": _Model(Controller, "fluke6270.Fluke6270"),
    "fluke-pg7000": _Model(PistonGauge, "dhi.Pg7000"),
    "fluke-ppc4": _Model(Controller, "dhi.Ppc4"),
    "generic": _Model(Transducer, "described.Generic"),
    "gp-307": _Model(IonGauge, "granville.Gp307"),
    "gp-350": _Model(IonGauge, "granville.Gp350"),
    "gp-360": _Model(IonGauge, "granville.StabilIon"),
    "gp-370": _Model(IonGauge, "granville.StabilIon"),
    "hand-valve": _Model(Valve, ""),
    "inficon-bpg": _Model(Combination, "inficon_bpg.InficonBpg"),
    "inficon-cdg": _Model(Diaphragm, "inficon_cdg.InficonCdg"),
    "inficon-vgc": _Model(Diaphragm, "mnemonics.Vgc"),
    "keithley-2700": _Model(Probe, "keithley.Keithley2700"),
    "keller": _Model(DigitalGauge, "keller.Keller"),
    "keysight-34401a": _Model(Probe, "keysight.Keysight34401"),
    "keysight-34970a": _Model(Probe, "keysight.Keysight34970"),
    "leybold-vm212": _Model(Rotor, "srg.Vm212"),
    "manual": _Model(Transducer, ""),
    "mensor-cpc": _Model(Controller, "mensor_cpc.Cpc"),
    "mensor-cpt": _Model(PrecisionTransducer, "mensor_cpt.Cpt"),
    "mks-270": _Model(Baratron, "meter"),
    "mks-670": _Model(Baratron, "mks670.Mks670Serial"),
    "mks-670-gpib": _Model(Baratron, "mks670_gpib.Mks670Gpib"),
    "mks-900": _Model(Pirani, "mks.Mks900"),
    "mks-937b": _Model(Pirani, "mks.Mks937b"),
    "mks-srg3": _Model(Rotor, "srg.Srg3"),
    "modbus-input": _Model(Transducer, "modbus.ModbusBoard"),
    "modbus-relay": _Model(RelayValve, "modbus.ModbusBoard"),
    "paroscientific": _Model(Quartz, "paroscientific.Paroscientific"),
    "pfeiffer-rs485": _Model(Pirani, "pfeiffer.DigiLine"),
    "pfeiffer-tpg": _Model(Pirani, "mnemonics.Tpg"),
    "switched-valve": _Model(Valve, "described.RelayBox"),
    "thyracont": _Model(Pirani, "thyracont.Smartline"),
    "vaisala-ptu300": _Model(Barometer, "ptu300.Ptu300"),
    "vat-590": _Model(DosingValve, "vat590.Vat590"),
    "zero-indicator": _Model(NullIndicator, "meter"),
}
_SENSORS: Mapping[str, type[SimulatedInstrument]] = {
    "transducer": Transducer,
    "cdg": Diaphragm,
    "pirani": Pirani,
    "ion": IonGauge,
}
_GAUGE_CONTROLLERS = ("inficon-vgc", "pfeiffer-tpg", "mks-937b", "edwards-tic")
_TRANSMITTERS = ("pfeiffer-rs485", "thyracont", "mks-900")
"""An ion sensor in one of these is joined to a Pirani."""
_ANY_SENSOR = ("analogue", "generic", "manual", "modbus-input", *_GAUGE_CONTROLLERS, *_TRANSMITTERS)
_SINGLE_SENSORS: Mapping[object, type[SimulatedInstrument]] = {
    "pirani": Pirani,
    **dict.fromkeys(("hot-cathode", "cold-cathode"), IonGauge),
    **dict.fromkeys(("piezo", "ambient", "relative"), DigitalGauge),
}
"""By a transmitter's option ``sensor``."""
_METERS = ("keysight-34401a", "keysight-34970a", "keithley-2700", "mks-670", "mks-670-gpib")


def model_names() -> list[str]:
    return [*_MODELS, *(name for name in added_names() if name not in _MODELS)]


def build(
    name: str, description: Description, place: Place, seed: int, start: float
) -> SimulatedInstrument:
    """The instrument that a bench table describes, in SI. Raises ValueError naming a bad key."""
    if description.get("model") not in _MODELS and not added_model(description.get("model")):
        raise ValueError(
            f"instruments.{name}.model: {description.get('model')!r} has no simulator; "
            f"those that have are {', '.join(model_names())}"
        )
    return _physics(name, description)(name, description, place, seed, start)


def wire_up(instruments: Iterable[SimulatedInstrument]) -> list[Device]:
    """The boxes on one port. Instruments that are channels of one box come together in it."""
    boxes: dict[tuple[type[Device], object], list[SimulatedInstrument]] = {}
    for instrument in instruments:
        dialect = _dialect(instrument)
        if dialect:
            boxes.setdefault((dialect, dialect.bus_address(instrument)), []).append(instrument)
    devices = [dialect(channels) for (dialect, _), channels in boxes.items()]
    for device in devices:
        device.on_port = devices
    return devices


def _physics(name: str, description: Description) -> type[SimulatedInstrument]:
    model = description["model"]
    if model not in _MODELS and (added := added_model(model)):
        return added.physics
    if model == "analogue" and description.get("output"):
        return Transmitter
    sensor = (description.get("simulation") or {}).get("sensor")
    if sensor:
        if model not in _ANY_SENSOR or not isinstance(sensor, str) or sensor not in _SENSORS:
            raise ValueError(
                f"instruments.{name}.simulation.sensor must be one of {', '.join(_SENSORS)}, "
                f"on one of {', '.join(_ANY_SENSOR)}"
            )
        return Combination if sensor == "ion" and model in _TRANSMITTERS else _SENSORS[sensor]
    if model in _TRANSMITTERS and description.get("sensor") in _SINGLE_SENSORS:
        return _SINGLE_SENSORS[description["sensor"]]
    if model in _ANY_SENSOR and description.get("ion_gauge"):
        return Combination if model in _TRANSMITTERS else IonGauge
    if description.get("quantity") == "switch":
        return Contact
    if description.get("quantity") not in (None, "pressure"):
        return Probe
    if model in _ANY_SENSOR and description.get("head_temperature"):
        return Diaphragm
    if model in _GAUGE_CONTROLLERS:
        if description.get("u_pressure"):
            return Pirani
        if description.get("full_scale"):
            return Diaphragm
    if model.startswith("gp-") and str(description.get("channel")).upper().startswith("CG"):
        return Pirani
    if model == "zero-indicator" and str(description.get("meter")).startswith("mks-670"):
        return Baratron
    return _MODELS[model].physics


def _dialect(instrument: SimulatedInstrument) -> type[Device] | None:
    if instrument.model not in _MODELS and (added := added_model(instrument.model)):
        return added.dialect
    path = _MODELS[instrument.model].dialect
    if path == "meter":
        meter = instrument.option("meter", "keysight-34401a")
        if meter not in _METERS:
            raise ValueError(
                f"instruments.{instrument.name}.meter must be one of {', '.join(_METERS)}"
            )
        path = _MODELS[meter].dialect
    if not path:
        return None
    module, _, name = path.partition(".")
    dialect: type[Device] = getattr(
        importlib.import_module(f"simulators.instruments.dialects.{module}"), name
    )
    return dialect
