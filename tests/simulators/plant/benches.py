"""Small benches as plain tables in SI, with nothing uncertain unless a test says so."""

from simulators.plant.hidden import Hidden
from simulators.plant.mounting import Mounting
from simulators.plant.rig import Rig

SETTLED = 3000.0
"""Seconds after which nothing is left of a change."""


def exact(value):
    return {"value": value, "u": 0.0}


def rig_of(mode="absolute", seed=1, simulation=None, **tables):
    still = {"room_swing": 0.0, "room_temperature": 296.15, **(simulation or {})}
    return Rig({"mode": mode, "simulation": still, **tables}, Hidden(seed), 0.0)


def mounted(rig, name, **table):
    return Mounting(rig).mount(name, table, 0.0)


def weight(name, mass, density=7920.0, u_mass=0.0):
    return {"name": name, "mass": mass, "u_mass": u_mass, "density": density}


def balance(weights, area=4.903e-6, piston=None, **more):
    pistons = [{"name": "p", "area": exact(area), "expansion": exact(0.0), **(piston or {})}]
    return {
        "kind": "pressure-balance",
        "pistons": pistons,
        "weights": weights,
        "thermometer": "t",
        **more,
    }


def certificate(*rows, **more):
    corrections = [{"reading": r, "correction": c, "U": U} for r, c, U in rows]
    return {"kind": "reference-gauge", "instrument": "r", "corrections": corrections, **more}
