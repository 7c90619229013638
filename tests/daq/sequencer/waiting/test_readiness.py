"""Waits that end on conditions. Their ends are worked out from the simulator's hidden constants."""

import math

import pytest

from daq.bench.layout import Layout
from daq.protocol.foresight import cautions
from daq.protocol.planning import plan
from daq.results.certificate import prepare_certificates
from daq.results.evaluate import evaluate_events
from daq.results.records import read_records
from daq.safety.plumbing import Plumbing
from evaluation.base.errors import InputError
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import Laboratory
from tests.daq.safety import benches as b
from tests.daq.sequencer.waiting.benches import CHAMBER, FINE, QUIET, RELATIVE, codes
from tests.daq.support import Trial

pytestmark = pytest.mark.usefixtures("heard_at_once")

BASE, POINT = {"do": "set", "pressure": "base"}, {"do": "points", "pressures": ["20 Pa", "90 Pa"]}
COLD = {"instruments.head.simulation": {**QUIET, "on_for": 0, "warm_up": 0.05, "warm_up_time": 900}}
FULL_WALLS = {
    "simulation": {"pumped_for": 0, "wall_power": 1, "base_pressure": 1e-8},
    "instruments.standard": FINE,
    "standards.reference.corrections": [
        {"reading": f"{p} Pa", "correction": 0, "U": "1e-8 Pa"} for p in (0.01, 1)
    ],
}
DRIFT = {"role": "gauges", "max_change": "0.05 %"}
PUMPED = {"role": "standard", "max": "1e-5 Pa"}


def until(*conditions, **keys):
    return {"do": "wait-until", "conditions": [*conditions], "longest": "6 h", **keys}


def run(step, changes, after=POINT, react=None):
    sampling = {"log_interval": "1 min", "samples": 1, "interval": "4 s"}
    protocol = b.protocol(BASE, step, after, evaluation=RELATIVE, sampling=sampling)
    return Trial(protocol, b.bench(CHAMBER, changes), react)


def lasted(trial):
    first = next(e for e in trial.of("step") if e.data["step"] == 2)
    return next(e for e in trial.of("step-done") if e.data["step"] == 2).time - first.time


def warm_after(trial, allowed, window=600):
    """The zero z·exp(−t/τ) moves by z·exp(−t/τ)·(exp(w/τ) − 1) in the window before t."""
    cold = abs(trial.world._instruments["head"]._cold_zero)
    return 900 * math.log(cold * math.expm1(window / 900) / allowed)


@pytest.mark.parametrize(("limit", "pascals"), [("3 %", 0.6), ("0.2 Pa", 0.2)])
def test_a_warm_up_ends_when_the_zero_has_stopped_drifting(limit, pascals):
    trial = run(until({**DRIFT, "max_change": limit}), COLD)
    assert lasted(trial) == pytest.approx(warm_after(trial, pascals), abs=150)
    assert lasted(trial) > 1800
    assert any("head moves by" in e.data.get("waits_for", "") for e in trial.of("stability"))


@pytest.mark.parametrize(
    ("keys", "seconds"), [({}, 600), ({"least": "1 h"}, 3600), ({"window": "20 min"}, 1200)]
)
def test_a_warm_gauge_waits_for_one_window_or_the_least_time(keys, seconds):
    assert seconds <= lasted(run(until(DRIFT, **keys), {})) <= seconds + 130


def test_pump_down_and_warm_up_overlap():
    """5e-4 Pa / (1 + t / 40 s) falls to 1e-5 Pa after 1960 s."""
    after = {**POINT, "pressures": ["0.5 Pa"]}
    pumped = lasted(run(until(PUMPED), FULL_WALLS, after))
    both = run(until(PUMPED, {**DRIFT, "max_change": "0.2 Pa"}), FULL_WALLS | COLD, after)
    assert pumped == pytest.approx(1960, abs=200)
    assert lasted(both) == pytest.approx(max(pumped, warm_after(both, 0.2)), abs=200)


def test_a_swinging_room_is_not_steady_at_its_turning_points():
    step = until({"role": "thermometer", "max_change": "0.2 K"}, longest="2 h", fallback="warn")
    swinging = {"simulation": {"room_swing": "0.5 K", "room_period": "10 min"}}
    assert lasted(run(step, {})) < 750 < 7200 <= lasted(run(step, swinging))


@pytest.mark.parametrize("fallback", ["warn", "ask", "abort"])
def test_after_the_longest_time(fallback):
    step = until({"role": "thermometer", "min": "30 °C"}, longest="1 h", fallback=fallback)
    trial = run(step, {})
    if fallback == "abort":
        assert "must come to 30.00 °C" in trial.of("ended")[0].data["reason"]
        assert not trial.of("set")
        return
    assert lasted(trial) == pytest.approx(3600, abs=20)
    assert bool(trial.of("prompt")) == (fallback == "ask") and "wait-gave-up" in codes(trial)
    assert "must come to 30.00 °C" in evaluate_events(trial.events).departures[0]


def test_a_pause_keeps_the_time_served_but_not_the_window():
    def pause(event, trial):
        if event.time > trial.events[0].time + 3400 and not trial.of("paused"):
            trial.control.pause()
        elif event.kind == "paused":
            trial.control.proceed()

    trial = run(until(DRIFT, least="1 h"), {}, react=pause)
    assert lasted(trial) == pytest.approx(3400 + 600, abs=200)


def test_what_is_read_by_hand_is_refused_or_named():
    bench = b.bench(CHAMBER, {"instruments.head": {"model": "manual", "full_scale": "1 kPa"}})
    with pytest.raises(InputError, match="no instrument that is read by wire"):
        plan(b.protocol(until(DRIFT)), bench)
    absent = {"role": "ion_gauges", "max": "1 Pa", "optional": True}
    protocol = b.protocol(until({**DRIFT, "optional": True}, absent, least="20 min"))
    (said,) = cautions(protocol, Plumbing(Layout(bench)), plan(protocol, bench))
    assert "cannot watch head" in str(said)
    events = Trial(protocol, bench).events
    assert events[-1].time - events[0].time == pytest.approx(1200, abs=60)


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (until({"role": "gauges"}), "sets no limit"),
        (until(DRIFT, least="7 h"), "least is above longest"),
        (until(DRIFT, window="7 h"), "longer than the longest"),
        (until({"role": "thermometer", "max": "2 Pa"}), "temperature"),
        (until({**DRIFT, "max_change": "-1 %"}), "negative"),
        (until({**DRIFT, "role": "gauge"}), "no role 'gauge'"),
    ],
)
def test_impossible_conditions_are_refused(step, words):
    with pytest.raises(InputError, match=words):
        plan(b.protocol(step), b.bench(CHAMBER))


def test_a_german_certificate_tells_in_german_that_it_gave_up(tmp_path):
    cold = {"role": "thermometer", "min": "30 °C"}
    check = {"do": "check", **cold, "fallback": "warn"}
    steps = until(cold, longest="2 min", fallback="warn"), check, POINT
    run = tmp_path / "cold.run"
    Trial(b.protocol(*steps, evaluation=RELATIVE), b.bench(CHAMBER), out=run)
    (certificate,) = prepare_certificates(run, read_records(run), Laboratory(language="de"))
    said = to_dcc(certificate).decode()
    assert "und soll 30" in said and "also weniger als 30" in said
