"""Small benches and sets of readings, written by hand in SI."""

from itertools import count

from evaluation.methods import evaluate
from evaluation.methods.observations import Observations
from evaluation.setup.readings import ReadingSet, Sample
from evaluation.standards.setup import Setup

NOON = 1_750_000_000.0
_SEQ = count(1)

TYPED = {"kind": "typed", "instrument": "ref", "U": {}}
ROOM = {"room_temperature": ["room"], "room_pressure": ["baro"], "room_humidity": ["hygro"]}
AIR = {"room": 293.15, "baro": 101325.0, "hygro": 0.5}
AIR_DENSITY = 1.1993139
"""Of AIR, by MSL's program."""


def exactly(value, u=0.0):
    return {"value": value, "u": u}


def bench(standard=TYPED, *, mode="absolute", roles=None, instruments=None, others=None, **keys):
    """The gauge ``dut`` and the standard ``std``. Instruments that are named exist."""
    names = ("dut", "ref", "T", "room", "baro", "hygro", "tp", "residual", "null", "fill", "Tf")
    return Setup.model_validate(
        {
            "mode": mode,
            "roles": {"gauges": ["dut"], "standard": ["std"], **(roles or {})},
            "instruments": {**{name: {} for name in names}, **(instruments or {})},
            "standards": {"std": standard, **(others or {})},
            **keys,
        }
    )


def certified(instrument, rows, **keys):
    corrections = [{"reading": r, "correction": c, "U": U} for r, c, U in rows]
    return {"kind": "reference-gauge", "instrument": instrument, "corrections": corrections, **keys}


def taken(step, nominal, readings, purpose="point", minutes=None, **keys):
    """One set. A reading is a number, a list of numbers, or a list of (number, extras)."""
    time = NOON + 60 * (step if minutes is None else minutes)
    samples = {
        name: [
            Sample(next(_SEQ), time, *(x if isinstance(x, tuple) else (x,)))
            for x in (values if isinstance(values, list) else [values])
        ]
        for name, values in readings.items()
    }
    return ReadingSet(step, purpose, time, samples, nominal, standard="std", **keys)


def zero(step, readings, **keys):
    return taken(step, None, readings, "zero", **keys)


def evaluated(method, setup, sets, monte_carlo=False, **options):
    return evaluate(Observations(setup, method, options, sets), monte_carlo)


def only_point(method, setup, sets, **options):
    (gauge,) = evaluated(method, setup, sets, **options).gauges
    (point,) = gauge.points
    return point


def lines(point):
    return {line.name: line for line in point.budget}
