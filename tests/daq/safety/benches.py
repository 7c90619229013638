"""Benches with weak heads and hot filaments, unlike the built-in ones, and their hidden truth."""

import math

import tomlkit

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from tests.daq.support import edited


def valve(channel, safe="close", **more):
    return {
        "model": "switched-valve",
        "address": "COM9",
        "open_command": f"ON {channel}",
        "close_command": f"OFF {channel}",
        "query": f"STATE? {channel}",
        "safe": safe,
        **more,
    }


def quartz(port, full_scale, **more):
    return {"model": "paroscientific", "address": port, "full_scale": full_scale, **more}


def head(port, full_scale, **more):
    return {"model": "mks-670", "address": port, "full_scale": full_scale, **more}


def reference(instrument, lowest, highest, **more):
    rows = [{"reading": p, "correction": "0 Pa", "U": "0.01 Pa"} for p in (lowest, highest)]
    return {"kind": "reference-gauge", "instrument": instrument, "corrections": rows, **more}


ION = {"model": "gp-350", "address": "COM1", "unit": "Pa", "filament_limit": "0.04 Pa"}
THERMOMETER = {"model": "fluke-1529", "address": "COM8", "channel": 1}

# Gauge pressure on both sides of zero, with a draught gauge that bears little of either.
PNEUMATIC = {
    "mode": "gauge",
    "roles": {
        "gauges": ["wide", "draught"],
        "standard": "reference",
        "setter": "controller",
        "vent": "vent",
        "shutter": "shutter",
        "spare": "spare",
    },
    "instruments": {
        "wide": quartz("COM2", "16 bar", limit="20 bar"),
        "draught": quartz("COM3", "0.4 bar", limit="0.5 bar", isolation="shutter"),
        "spare": quartz("COM5", "4 bar", isolation="spare-valve"),
        "controller": {
            "model": "druck-pace",
            "address": "COM4",
            "full_scale": "20 bar",
            "safe": "vent",
        },
        "shutter": valve(1),
        "spare-valve": valve(2, "open"),
        "vent": valve(3, "leave"),
    },
    "standards": {"reference": reference("controller", "-1 bar", "20 bar")},
}

# Rough vacuum from a controller whose safe state lets the room in.
ROUGH = {
    "mode": "absolute",
    "roles": {
        "gauges": ["weak", "middle"],
        "standard": "reference",
        "setter": "controller",
        "shutter": "shutter",
    },
    "instruments": {
        "weak": head("COM2", "1 Torr", limit="200 Pa", isolation="shutter"),
        "middle": head("COM3", "100 Torr", isolation="middle-valve"),
        "controller": {
            "model": "druck-pace",
            "address": "COM4",
            "full_scale": "130 kPa",
            "safe": "vent",
        },
        "shutter": valve(1, "open"),
        "middle-valve": valve(2, "leave"),
    },
    "standards": {"reference": reference("controller", "1 Pa", "130 kPa")},
}

# A dosing valve, a vent, a bare ion gauge, and another behind a valve.
DOSED = {
    "mode": "absolute",
    "roles": {
        "gauges": ["strong"],
        "standard": ["low", "high"],
        "setter": "doser",
        "pump": "pump",
        "vent": "vent",
        "monitor": "bare",
        "hot": ["bare", "hidden"],
        "shutter": ["shutter", "hidden-valve"],
    },
    "instruments": {
        "strong": head("COM2", "10 Torr", limit="130 kPa"),
        "fine": head("COM3", "0.1 Torr", limit="30 Pa", isolation="shutter"),
        "coarse": head("COM5", "10 Torr", limit="130 kPa"),
        "bare": {**ION, "safe": "leave"},
        "hidden": {**ION, "address": "COM6", "limit": "5 Pa", "isolation": "hidden-valve"},
        "doser": {"model": "vat-590", "address": "COM7", "safe": "close"},
        "shutter": valve(1),
        "hidden-valve": valve(2),
        "pump": valve(3, "open"),
        "vent": valve(4),
    },
    "standards": {
        "low": reference("fine", "0.005 Pa", "13 Pa"),
        "high": reference("coarse", "5 Pa", "1300 Pa"),
    },
}

# Two stages of expansion, with a head that the gas between them would harm.
EXPANDED = {
    "mode": "absolute",
    "roles": {
        "gauges": ["weak", "strong"],
        "standard": "expansion",
        "setter": "controller",
        "pump": "pump",
        "thermometer": "thermometer",
        "shutter": "shutter",
        "inlets": ["inlet-1", "inlet-2"],
        "first": "expand-1",
        "last": "expand-2",
    },
    "instruments": {
        "weak": head("COM2", "0.1 Torr", limit="20 Pa", isolation="shutter"),
        "strong": head("COM3", "10 Torr", limit="2 kPa"),
        "fill": quartz("COM5", "160 kPa"),
        "controller": {
            "model": "druck-pace",
            "address": "COM4",
            "full_scale": "130 kPa",
            "safe": "hold",
        },
        "thermometer": THERMOMETER,
        "fill-thermometer": {**THERMOMETER, "channel": 2},
        "shutter": valve(1),
        "pump": valve(2, "open"),
        **{
            name: valve(n)
            for n, name in enumerate(("inlet-1", "expand-1", "inlet-2", "expand-2"), 3)
        },
    },
    "standards": {
        "filling": reference("fill", "1 kPa", "110 kPa"),
        "expansion": {
            "kind": "static-expansion",
            "fill": "filling",
            "fill_thermometer": "fill-thermometer",
            "stages": [
                {"ratio": {"value": 0.02, "u": 1e-5}, "inlet": "inlet-1", "valve": "expand-1"},
                {"ratio": {"value": 0.005, "u": 1e-6}, "inlet": "inlet-2", "valve": "expand-2"},
            ],
        },
    },
}

# Ten bar for each kilogram.
WEIGHED = {
    "mode": "gauge",
    "gravity": {"value": "9.80665 m/s²", "u": "1e-5 m/s²"},
    "roles": {"gauges": ["wide", "narrow"], "standard": "balance", "shutter": "shutter"},
    "instruments": {
        "wide": quartz("COM2", "120 bar"),
        "narrow": quartz("COM3", "40 bar", limit="45 bar", isolation="shutter"),
        "thermometer": THERMOMETER,
        "shutter": {"model": "hand-valve", "safe": "close"},
    },
    "standards": {
        "balance": {
            "kind": "pressure-balance",
            "thermometer": "thermometer",
            "weights": [
                {"name": name, "mass": f"{mass} kg", "u_mass": "5 mg", "density": "7920 kg/m³"}
                for name, mass in {"piston": 1, "A": 2, "B": 3, "C": 5, "D": 5}.items()
            ],
            "pistons": [
                {
                    "name": "only",
                    "tare": ["piston"],
                    "area": {"value": "9.80665 mm²", "u": "0.00005 mm²"},
                    "expansion": {"value": "9e-6 /K", "u": "1e-7 /K"},
                }
            ],
        }
    },
}


def gas_balance(area, **more):
    masses = {"piston": 500, "disc": 1500, "a": 1, "b": 2, "c": 2, "d": 10, "e": 20}
    return {
        "kind": "pressure-balance",
        "thermometer": "thermometer",
        "weights": [
            {"name": name, "mass": f"{mass} g", "u_mass": "0.05 mg", "density": "7920 kg/m³"}
            for name, mass in masses.items()
        ],
        "pistons": [
            {
                "name": "only",
                "tare": ["piston"],
                "area": {"value": f"{area} mm²", "u": "0.0005 mm²"},
                "expansion": {"value": "9e-6 /K", "u": "1e-7 /K"},
            }
        ],
        "loads": [{"nominal": "200 kPa", "weights": ["disc"]}],
        **more,
    }


# Two bar on both sides of gauges that bear a hundredth of that, and less, on one. 100 Pa a gram.
PAIRED = {
    "mode": "gauge",
    "gravity": {"value": "9.80665 m/s²", "u": "1e-5 m/s²"},
    "roles": {
        "gauges": ["wide", "narrow"],
        "standard": "pair",
        "zero_indicator": "narrow",
        "bypass": "bypass",
        "vent": "vent",
        "shutter": "shutter",
    },
    "instruments": {
        "wide": head("COM2", "2.5 kPa", mode="differential", limit="3 kPa", line_limit="3 bar"),
        "narrow": head("COM3", "150 Pa", mode="differential", limit="250 Pa", isolation="shutter"),
        "thermometer": THERMOMETER,
        "bypass": valve(1, "open"),
        "vent": valve(2, "open"),
        "shutter": valve(3, "leave"),
    },
    "standards": {
        "pair": {"kind": "two-balances", "high": "left", "low": "right", "line_pressure": "2 bar"},
        "left": gas_balance(98.0665),
        "right": gas_balance(98.08, trim="1 mg"),
    },
}


def bench(tables, changes=None):
    return parse_bench(edited(tomlkit.dumps(tables), changes or {}))


def protocol(*steps, **more):
    sampling = {"samples": 1, "interval": "5 s", "log_interval": "10 min", "patience": "20 s"}
    sampling |= more.pop("sampling", {})
    setting = {"timeout": "5 min", **more.pop("setting", {})}
    tables = {"name": "trial", "sampling": sampling, "setting": setting, **more, "steps": steps}
    return parse_protocol(tomlkit.dumps(tables))


def go(pressure, **more):
    return {"do": "set", "pressure": pressure, **more}


def command(role, action, value=None):
    return {"do": "command", "role": role, "action": action} | (
        {} if value is None else {"value": value}
    )


def points(*pressures, **more):
    return {"do": "points", "pressures": list(pressures), **more}


def wait(duration):
    return {"do": "wait", "duration": duration}


def true_pressures(world, name, start, end):
    """Time and size of the hidden pressure at an instrument's port, at every bend and between."""
    place = world._instruments[name].place
    bends = {time for volume in world._rig.manifold._volumes for time in volume._starts}
    times = {bend + after for bend in bends for after in (-1e-3, 1e-3, 0.5, 2, 8, 30)} | {end}
    return [(t, abs(place.pressure(t))) for t in sorted(times) if start <= t <= end]


def highest(world, name, start=-math.inf, end=None):
    last = max(start, *(volume._starts[-1] for volume in world._rig.manifold._volumes))
    end = last + 60 if end is None else end
    return max(size for _, size in true_pressures(world, name, start, end))


def burning(events, name):
    """The spans in which a filament may have been on, by the commands that were sent."""
    spans, since = [], None
    for event in events:
        if event.kind == "command" and event.source == name and event.data["action"] == "filament":
            if event.data["value"]:
                since = since or event.time
            elif since and not event.data["error"]:
                spans.append((since, event.time))
                since = None
    return [*spans, (since, events[-1].time + 60)] if since else spans
