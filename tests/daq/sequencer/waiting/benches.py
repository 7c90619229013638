"""Two benches unlike the built-in ones, whose slowness a test chooses."""

from tests.daq.safety import benches as b


def certified(instrument, lowest, highest, share):
    rows = [
        {"reading": f"{p} Pa", "correction": "0 Pa", "U": f"{share * p} Pa"}
        for p in (lowest, highest)
    ]
    return {"kind": "reference-gauge", "instrument": instrument, "corrections": rows}


QUIET = {"hysteresis": 0, "creep": 0, "zero": 0, "zero_drift": 0, "noise_floor": 0}

# Argon through a dosing valve, with U = 0.4 % of the pressure and next to nothing else.
CHAMBER = {
    "mode": "absolute",
    "gas": "Ar",
    "roles": {
        "gauges": "head",
        "standard": "reference",
        "setter": "doser",
        "thermometer": "thermometer",
        "pump": "pump",
    },
    "instruments": {
        "head": b.head("COM2", "10 Torr", simulation=QUIET),
        "standard": b.head("COM3", "10 Torr", simulation={"noise_floor": 0}),
        "doser": {"model": "vat-590", "address": "COM7", "safe": "close"},
        "thermometer": b.THERMOMETER,
        "pump": b.valve(1, "open"),
    },
    "standards": {"reference": certified("standard", 1, 1300, 0.004)},
}

# A controller that is its own standard, with U = 0.02 % of the pressure.
LINE = {
    "mode": "gauge",
    "roles": {"gauges": "quartz", "standard": "reference", "setter": "controller"},
    "instruments": {
        "quartz": b.quartz("COM2", "40 bar", simulation=QUIET),
        "controller": {
            "model": "druck-pace",
            "address": "COM4",
            "full_scale": "70 bar",
            "safe": "vent",
        },
    },
    "standards": {"reference": certified("controller", 0, 7e6, 2e-4)},
}

FINE = {"model": "generic", "address": "COM3", "unit": "Pa", "simulation": {"noise": 2e-5}}
RELATIVE = {"method": "vacuum-comparison"}


def codes(trial):
    return [event.data.get("code") for event in trial.of("warning")]
