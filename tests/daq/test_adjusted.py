"""A gauge that is adjusted in the middle of a run."""

from pytest import approx

from daq.evaluate import evaluate_events
from tests.daq.support import Trial, bench, protocol


def test_the_zero_from_before_an_adjustment_stays_out_of_the_result():
    steps = [
        {"do": "set", "pressure": "base"},
        {"do": "command", "role": "gauges", "action": "heater", "value": True, "optional": True},
        {"do": "wait", "duration": "12 h", "interval": "4 h"},
        {"do": "zero"},
        {"do": "command", "role": "gauges", "action": "zero", "confirm": True},
        {"do": "points", "pressures": ["10 Pa"], "sets": 4},
        {"do": "zero", "wait": "10 min"},
    ]
    offset = {"roles.gauges": ["weak"], "instruments.weak.simulation.zero": 4e-3}
    trial = Trial(protocol({"steps": steps}), bench(offset))
    (point,) = evaluate_events(trial.events).gauges[0].points
    # The old zero is drawn from 0.4 % of the full scale, which is 5 % of this pressure.
    assert point.value == approx(point.truth, abs=2e-3)
