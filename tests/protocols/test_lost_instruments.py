"""No instrument's silence stops an evaluation, and the room's costs no result."""

from dataclasses import replace

import pytest

from daq.results.observe import Observer
from evaluation.methods import evaluate
from evaluation.methods.observations import Observations
from tests.protocols.runs import simulate
from tests.protocols.shortened import NAMES, bench_of, shortened

ROOM = ("room_temperature", "room_pressure", "room_humidity")


@pytest.mark.parametrize("name", NAMES)
def test_each_instrument_in_turn_gives_no_reading(name):
    observer, bench, method = Observer(), bench_of(name), shortened(name).evaluation
    for event in simulate(shortened(name), bench, seed=1):
        observer(event)

    def without(lost):
        sets = [
            replace(each, samples={n: s for n, s in each.samples.items() if n != lost})
            for each in observer.sets()
        ]
        return evaluate(Observations(bench, method.method, method.model_extra or {}, sets))

    whole = [point for gauge in without(None).gauges for point in gauge.points]
    for lost in {n for each in observer.sets() for n in each.samples}:
        points = [point for gauge in without(lost).gauges for point in gauge.points]
        if lost in map(bench.role, ROOM):
            for point, right in zip(points, whole, strict=True):
                assert abs(point.value - right.value) <= point.U >= 0.99 * right.U
