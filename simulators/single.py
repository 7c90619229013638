"""One instrument on its own, at a steady pressure."""

from collections.abc import Mapping
from typing import Any

from simulators.instruments import build
from simulators.instruments.sensors.actuators import Controller
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.rotor import Rotor
from simulators.instruments.sensors.transducer import Pirani, PistonGauge, Transducer
from simulators.place import SteadyPlace
from simulators.port import Port

ATMOSPHERE = 101325.0


def single_port(
    model: str, settings: Mapping[str, Any] | None = None, seed: int = 0, start: float = 0.0
) -> Port:
    """``settings`` are the keys of its bench table, in SI, and perhaps the ``pressure`` to show.

    An ion gauge is found switched on. Raises ValueError for a model that has no wire.
    """
    if model in ("manual", "hand-valve"):
        raise ValueError(f"{model} is worked by a person: it has no wire to simulate")
    description = {**(settings or {}), "model": model}
    if model == "leybold-vm212":  # nothing can ask it for a reading, so let them come quickly
        description["simulation"] = {"measuring_time": 2.0, **description.get("simulation", {})}
    pressure = description.pop("pressure", None)
    vented = 0.0 if description.get("mode") == "gauge" else ATMOSPHERE
    if pressure is None:
        pressure = _usual_pressure(build(model, description, SteadyPlace(0.0), seed, start), vented)
    place = SteadyPlace(pressure, gas=description.get("gas", "N2"), vented=vented)
    instrument = build(model, description, place, seed, start)
    instrument.by_hand("filament", True, start - 60)
    return Port([instrument])


def _usual_pressure(instrument: object, vented: float) -> float:
    if isinstance(instrument, IonGauge):
        return 1e-4
    if isinstance(instrument, Rotor):
        return 0.01
    if isinstance(instrument, Pirani):
        return 10.0
    if isinstance(instrument, PistonGauge):
        return 2e5
    if isinstance(instrument, Controller):
        return vented
    if isinstance(instrument, Transducer) and instrument.full_scale:
        if instrument.full_scale > ATMOSPHERE:
            return ATMOSPHERE
        return 0.4 * instrument.full_scale
    return 100.0
