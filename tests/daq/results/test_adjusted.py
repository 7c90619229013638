"""Evaluating a run in whose middle a gauge was adjusted or a step skipped or repeated."""

import re

from pytest import approx

from daq.results.evaluate import evaluate_events
from daq.runfile.events import Kind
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


def test_a_skipped_point_is_named_beside_the_results():
    def skip(event, trial):
        if event.kind == "step" and trial.first("step", 7):
            trial.control.skip(7, "The valve stuck.")

    (departure,) = evaluate_events(Trial(react=skip).events).departures
    assert departure.startswith("Skipped step 7")


def test_a_point_that_is_excluded_and_then_measured_again_counts():
    def exclude_and_repeat(event, trial):
        if event.kind == "step" and trial.first("step", 9):
            excluded = {"steps": [7, 8], "gauge": None, "who": "Tester", "reason": "A leak."}
            trial.control.annotate(Kind.EXCLUSION, excluded)
            trial.control.repeat(7, "The leak is mended.")

    evaluation = evaluate_events(Trial(react=exclude_and_repeat).events)
    assert {step for point in evaluation.gauges[1].points for step in point.steps} == {7, 9, 10}
    (exclusion,) = evaluation.exclusions
    assert exclusion.startswith("Excluded step 8")


def test_a_row_of_steps_repeated_for_one_reason_is_one_departure():
    def repeat(event, trial):
        if event.kind == "step" and trial.first("step", 10):
            for step, reason in {6: "A leak.", 7: "A leak.", 8: "A leak.", 9: "A draught."}.items():
                trial.control.repeat(step, reason)

    row, single = evaluate_events(Trial(react=repeat).events).departures
    assert re.fullmatch(r"Repeated step 6 \(.*\) to step 8 \(.*\)\. A leak\.", row)
    assert re.fullmatch(r"Repeated step 9 \([^)]*\)\. A draught\.", single)
