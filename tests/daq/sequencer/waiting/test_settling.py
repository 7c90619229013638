"""Foreseen settling in whole runs, held to the simulator's hidden truth."""

import math

import pytest

from daq.protocol.planning import plan
from daq.protocol.sections import Settling
from daq.results.evaluate import evaluate_events
from daq.unused import unused_keys
from evaluation.base.errors import InputError
from tests.daq.safety import benches as b
from tests.daq.sequencer.waiting.benches import CHAMBER, FINE, LINE, RELATIVE, codes
from tests.daq.support import Trial
from tests.protocols.hidden import Watched
from tests.protocols.runs import measured_points, simulate
from tests.protocols.shortened import bench_of, shortened

pytestmark = pytest.mark.usefixtures("heard_at_once")

POINTS = {"do": "points", "pressures": ["40 Pa", "80 Pa"]}
SETTING = {"tolerance": "20 %", "timeout": "30 min"}
READING = {"samples": 2, "interval": "2 s", "log_interval": "1 h"}


def dosed(simulation, settling=None, points=POINTS, react=None, **more):
    sections = {"evaluation": RELATIVE, "sampling": READING, "setting": SETTING}
    protocol = b.protocol(points, settling=settling or {}, **sections, **more)
    bench = b.bench(
        CHAMBER, {"simulation": {"room_swing": 0, **simulation}, "instruments.standard": FINE}
    )
    return Trial(protocol, bench, react)


def waits(trial):
    """From each point's last move to its first reading."""
    moves = [event.time for event in trial.of("command")]
    begun = Watched(trial.events, trial.world).first_sets("point").values()
    return [time - max(move for move in moves if move < time) for _, time in begun]


def lines(trial):
    points = evaluate_events(trial.events).gauges[0].points
    return [next(e for e in p.budget if e.name.startswith("settling of")) for p in points]


@pytest.mark.parametrize(("constant", "share"), [(6, 0.25), (25, 0.25), (25, 0.05)])
def test_the_wait_follows_the_bench_and_the_bound_enters_the_budget(constant, share):
    trial = dosed({"settling_time": constant}, {"share": share, "first": "20 s"})
    run = Watched(trial.events, trial.world)
    for step, pressure, line in zip((1, 2), (40, 80), lines(trial), strict=True):
        bound = run.bound("head", step)
        assert run.left_at_points()[step] <= bound <= share * 0.004 * pressure * 1.01
        assert (line.distribution, line.u) == ("rectangular", pytest.approx(bound / math.sqrt(3)))
        assert line.contribution == pytest.approx(line.u / pressure, rel=0.25)
    # A step by the whole pressure dies to that share of U in so many time constants.
    assert max(waits(trial)) < 20 + 1.6 * constant * math.log(1 / (share * 0.004))
    assert not {"drifted", "not-sure-settled"} & {*codes(trial)}


def test_a_result_is_its_readings_and_never_an_end_value():
    trial = dosed({"settling_time": 25}, {"share": "100 %"})
    point = evaluate_events(trial.events).gauges[0].points[1]
    read = [trial.events[n - 1].value for n in trial.of("set")[-1].data["samples"]["standard"]]
    assert point.reference == pytest.approx(sum(read) / 2, rel=1e-12)


def test_only_the_first_point_and_one_after_a_pause_are_watched_for_long():
    def pause(event, trial):
        if event.kind == "step-done" and event.data["step"] == 2:
            trial.control.pause()
        elif event.kind == "paused":
            trial.control.proceed()

    points = {**POINTS, "pressures": ["40 Pa", "60 Pa", "90 Pa", "130 Pa"]}
    trial = dosed({}, {"first": "100 s", "least": "40 s"}, points, pause)
    assert waits(trial) == pytest.approx([102, 42, 102, 42], abs=4)


def test_a_prescribed_wait_stays():
    assert min(waits(dosed({}, {"first": 0}, {**POINTS, "wait": "4 min"}))) >= 240


@pytest.mark.parametrize(
    "simulation",
    [
        {"supply_time": "20 h"},
        {"room_swing": "0.3 K", "room_period": "6 min", "flow_per_kelvin": 0.02},
    ],
    ids=["leak", "swinging room"],
)
def test_what_cannot_be_foreseen_is_waited_out_and_named(simulation):
    trial = dosed(simulation, {"longest": "5 min"})
    assert min(waits(trial)) >= 300
    assert codes(trial).count("drifted") == 2
    assert all(line.u > 0 for line in lines(trial))
    assert not any(event.data["settled"] for event in trial.of("set"))


def test_the_stability_criterion_then_decides():
    stability = {"window": "20 s", "slope": "1 ppm", "timeout": "1 min", "fallback": "abort"}
    trial = dosed({"supply_time": "5 h"}, {"longest": "4 min"}, stability=stability)
    assert trial.of("ended")[0].data["outcome"] == "aborted"
    assert not trial.of("set")


@pytest.mark.parametrize(
    "walls", [{"wall_slow_share": 0.3, "wall_slow_time": 150}, {"wall_power": 1}]
)
def test_walls_that_are_no_exponential_get_a_longer_wait(walls):
    fine = {"instruments.standard": FINE, "instruments.head": {**FINE, "address": "COM2"}}
    rows = [{"reading": f"{p} Pa", "correction": 0, "U": f"{0.004 * p} Pa"} for p in (1e-3, 1)]
    protocol = b.protocol(
        {"do": "points", "pressures": ["0.01 Pa"]},
        evaluation=RELATIVE,
        sampling=READING,
        settling={},
    )
    fine |= {"standards.reference.corrections": rows}
    simple, slow = (
        Trial(protocol, b.bench(CHAMBER, {**fine, "simulation": {"wall_time": 20, **each}}))
        for each in ({}, walls)
    )
    run = Watched(slow.events, slow.world)
    assert waits(slow)[0] > waits(simple)[0] + 30
    assert run.left_at_points()[1] <= run.bound("head", 1) <= 0.25 * 0.004 * 0.01 * 1.01


def test_a_gauge_that_creeps_beside_a_steady_standard_is_waited_for():
    def run(creep):
        protocol = b.protocol(
            {"do": "points", "pressures": ["30 bar"], "direction": "up"},
            evaluation={"method": "dkd-r-6-1"},
            sampling=READING,
            settling={"first": "30 s"},
        )
        changes = {"instruments.quartz.simulation.creep": creep}
        return Trial(protocol, b.bench(LINE, changes))

    steady, creeping = run(0), run(2e-3)
    memory = creeping.world._instruments["quartz"]._memory
    left = memory._creep * 30e5 * math.exp(-waits(creeping)[0] / 60)
    assert memory._creep * 30e5 > 10 * 0.25 * 2e-4 * 30e5
    assert waits(steady)[0] < 80 and left <= 0.25 * 2e-4 * 30e5
    assert lines(creeping)[0].contribution >= left / math.sqrt(3)


def test_without_it_nothing_is_foreseen():
    protocol = b.protocol(POINTS, evaluation=RELATIVE, sampling=READING)
    trial = Trial(protocol, b.bench(CHAMBER))
    assert not trial.of("stability") and "to_come" not in trial.of("set")[0].data


def test_it_is_named_where_it_can_do_nothing():
    protocol, bench = b.protocol(POINTS, settling={}), b.bench(CHAMBER)
    assert "settling" in [
        each.place for each in unused_keys(protocol, bench, plan(protocol, bench))
    ]
    assert codes(Trial(protocol, bench)).count("settling-not-foreseen") == 1


@pytest.mark.parametrize("table", [{"share": "150 %"}, {"share": 0}, {"least": "1 h"}])
def test_impossible_rules_are_refused(table):
    with pytest.raises(InputError, match="settling"):
        b.protocol(POINTS, settling=table)


@pytest.mark.parametrize("constant", [25, 60])
def test_a_dosing_valve_does_not_hunt_on_a_chamber_that_is_slower_than_its_dwell(constant):
    protocol = b.protocol(b.go("40 Pa"), b.go("300 Pa"), setting={"timeout": "30 min"})
    trial = Trial(protocol, b.bench(CHAMBER, {"simulation": {"settling_time": constant}}))
    assert not trial.of("prompt")
    ended = trial.of("step-done")[-1].time
    assert trial.world._rig.chamber.pressure(ended) == pytest.approx(300, rel=0.02)


@pytest.mark.parametrize("name", ["pressure-balance-gauge", "dkd-r-6-1-a"])
def test_a_piston_gauge_and_a_line_that_stays_vented_for_long_get_their_lines(name):
    protocol = shortened(name)
    sampling = protocol.sampling.model_copy(update={"interval": 3.0})
    protocol = protocol.model_copy(update={"settling": Settling(), "sampling": sampling})
    events = simulate(protocol, bench_of(name), 3)
    assert events[-1].data["outcome"] == "complete"
    for gauge, point in measured_points(evaluate_events(events)):
        (line,) = (each for each in point.budget if each.name == f"settling of {gauge}")
        assert 0 < line.contribution < point.u / 2
