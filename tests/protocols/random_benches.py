"""Benches drawn by seed, unlike the built-in ones.

Each has heights and declared instability. Its reference has an offset that its certificate
corrects, and the families add a raised lower range, a liquid, a meter, heated heads or a column.
"""

import random

from daq.bench.model import Bench
from daq.protocol.model import Protocol
from daq.results.evaluate import evaluate_events
from tests.protocols.runs import simulate

IDEAL = {"ideal": True, "noise": 0.0, "noise_floor": 0.0}
"""One reading a point cannot show noise, so these gauges have none."""


def declared(value, relative):
    return {"value": value, "u": value * relative}


def manual(**keys):
    return {"model": "manual", "simulation": IDEAL, **keys}


def probe(quantity, **keys):
    return {"model": "manual", "quantity": quantity, **keys}


def _compared(draw, mode, low, top):
    """A gauge against a reference gauge whose certificate has an offset, a slope and a bend."""
    offset, slope, bend = (draw.uniform(-3e-3, 3e-3) * top for _ in range(3))
    U = draw.uniform(0.5e-4, 3e-4) * top
    shares = (-0.05, 0.3, 0.7, 1.1) if low == 0 else (0.9 * low / top, 0.95, 1.1)
    rows = [
        {"reading": x * top, "correction": offset + x * (slope + x * bend), "U": U * (0.3 + abs(x))}
        for x in shares
    ]

    def placed():
        wander = draw.choice((0.0, draw.uniform(0.3e-4, 2e-4)))
        return {"height": draw.uniform(-1, 1), "instability": wander, "resolution": 1e-6 * top}

    return {
        "mode": mode,
        "gravity": declared(draw.uniform(9.78, 9.83), 1e-6),
        "u_height": draw.uniform(0, 0.01),
        "roles": {"gauges": ["gauge"], "standard": ["standard"], "thermometer": ["t"]},
        "instruments": {
            "gauge": manual(range_start=low, full_scale=top, **placed()),
            "ref": manual(**placed()),
            "t": probe("temperature", u_temperature=0.2),
        },
        "standards": {
            "standard": {"kind": "reference-gauge", "instrument": "ref", "corrections": rows}
        },
    }


def _series(draw, low, top):
    pressures = [low, (low + top) / 2, top]
    return draw.choice(("dkd-r-6-1", "hydraulic")), {"pressures": pressures, "direction": "up-down"}


def offsets(draw):
    top = 10 ** draw.uniform(5, 7.5)
    bench = _compared(draw, "gauge", 0.0, top)
    if top > 2e6:
        bench["liquid"] = draw.choice(
            (
                {"density": declared(998.2, 1e-3)},
                {"name": "sebacate", "density": declared(913, 5e-3)},
            )
        )
    if draw.random() < 0.5:
        output = {"model": "analogue", "address": "COM3", "limit": 1.5 * top}
        bench["instruments"]["gauge"] |= output
        meter = {"absolute": draw.uniform(0, 5e-4), "relative": draw.uniform(0, 2e-4)}
        bench["meters"] = {"voltmeter": {"instruments": ["gauge"], **meter}}
    return bench, *_series(draw, 0.0, top)


def raised_range(draw):
    top = 10 ** draw.uniform(4.8, 6)
    low = draw.uniform(0.3, 0.8) * top
    return _compared(draw, "absolute", low, top), *_series(draw, low, top)


def heated_heads(draw):
    top = 10 ** draw.uniform(0.5, 2.5)
    bench = _compared(draw, "absolute", 0.0, top)
    for name in draw.choice((("gauge",), ("ref",), ("gauge", "ref"))):
        bench["instruments"][name] |= {
            "head_temperature": draw.uniform(313, 373),
            "u_head_temperature": draw.uniform(0, 1.5),
            "bore": draw.uniform(3e-3, 6e-3),
            "u_bore": draw.uniform(0, 3e-4),
        }
    return bench, "cdg", {"pressures": [0.1 * top, top], "zero": "base"}


def mercury_column(draw):
    top = draw.uniform(2e4, 1.5e5)
    bench = _compared(draw, "absolute", top / 4, top)
    bench["instruments"]["gauge"]["instability"] /= 30
    bench["instruments"]["gauge"]["resolution"] /= 10
    bench["instruments"] |= {
        "ref": probe("length", u_length=5e-7, instability=draw.uniform(0, 2e-6)),
        "mercury": probe("temperature", u_temperature=0.01),
        "above": manual(u_pressure=0.02),
    }
    bench["standards"]["standard"] = {
        "kind": "liquid-column",
        "instrument": "ref",
        "thermometer": "mercury",
        "residual_gauge": "above",
        "density": declared(13545.85, 1e-6),
        "expansion": 1.812e-4,
        "height": draw.uniform(-1, 1),
        "surface_fall": draw.choice((0.0, 0.5, 1.0)),
        "add_vapour": draw.random() < 0.5,
    }
    return bench, *_series(draw, top / 4, top)


FAMILIES = {
    "offsets": offsets,
    "raised-range": raised_range,
    "heated-heads": heated_heads,
    "mercury-column": mercury_column,
}


def random_result(family, seed):
    bench, method, points = FAMILIES[family](random.Random(f"{family} {seed}"))
    protocol = {
        "name": family,
        "evaluation": {"method": method},
        "sampling": {"samples": 1, "log_interval": 3600.0},
        "steps": [{"do": "points", "wait": 300.0, **points}],
    }
    events = simulate(Protocol.model_validate(protocol), Bench.model_validate(bench), seed)
    assert events[-1].data["outcome"] == "complete", events[-1].data
    return evaluate_events(events)
