"""A plan's duration, against a sum by hand and against whole simulated runs."""

import pytest

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.protocol.pace import duration_words
from daq.protocol.planning import plan
from tests.benchmarks.foresight import JOB, case, compare
from tests.daq.protocol.test_forecast import BENCH, SETS
from tests.daq.support import edited

CONTROLLER = {"model": "druck-pace", "address": "COM4", "full_scale": "20 bar", "safe": "vent"}


def seconds(bench, protocol):
    steps = plan(parse_protocol(edited(SETS, protocol)), parse_bench(edited(BENCH, bench)))
    return [step.seconds for step in steps], duration_words(steps)


def test_a_point_takes_what_its_bench_has_to_do():
    sets = 5 * (4 + 2 * 10)  # four samples, and two instruments that are read by eye
    assert seconds({}, {})[0] == [40 + sets]
    controlled = {"instruments.pace": CONTROLLER, "roles.setter": "pace"}
    (ramped,), words = seconds(controlled, {"setting.rate": "0.1 psi/s"})
    assert (ramped, words) == (pytest.approx(400 + 12 + sets), "9 min")


def test_a_wait_for_conditions_makes_the_duration_a_range():
    until = {"do": "wait-until", "least": "20 min", "longest": "2 h"}
    until["conditions"] = [{"role": "gauges", "max": "1 psi"}]
    assert seconds({}, {"steps": [until], "evaluation": None}) == ([1200], "20 min to 2 h")


def test_the_built_in_job_takes_as_long_as_foreseen():
    assert compare(*case(JOB), [1]).duration == pytest.approx(1, abs=0.1)
