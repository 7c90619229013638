"""Sets that are taken until a target U is met."""

from collections import Counter

import pytest

from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from daq.unused import unused_keys
from evaluation.base.errors import InputError
from tests.benchmarks.stopping import at_first_sight, by_the_rule, stated_over_true
from tests.daq.safety import benches as b
from tests.daq.sequencer.waiting.benches import CHAMBER, QUIET, RELATIVE, codes
from tests.daq.support import Trial


def noisy(**simulation):
    return b.head("COM4", "10 Torr", simulation={**QUIET, **simulation})


NOISY = {"roles.gauges": ["head", "noisy"], "instruments.noisy": noisy(noise=0.008)}


def protocol(target, method=RELATIVE, samples=4, **keys):
    step = {"do": "points", "pressures": ["50 Pa", "200 Pa"], "sets": 2, "target_U": target}
    sampling = {"samples": samples, "log_interval": "1 h"}
    return b.protocol({**step, "wait": "30 s", **keys}, evaluation=method, sampling=sampling)


def run(target, changes=NOISY, **keys):
    trial = Trial(protocol(target, **keys), b.bench(CHAMBER, changes))
    taken = Counter((name, e.data["step"]) for e in trial.of("set") for name in e.data["samples"])
    return trial, taken, {g.name: g.points for g in evaluate_events(trial.events).gauges}


@pytest.mark.parametrize("method", ["vacuum-comparison", "cdg"])
def test_only_the_gauge_that_needs_them_gets_more_sets(method):
    """A set scatters by 0.4 %, and U = 0.5 % leaves 0.15 % beside the standard's 0.2 %: 7 sets."""
    trial, taken, points = run({"relative": "0.5 %"}, method={"method": method})
    assert taken["head", 1] == taken["head", 2] == 2
    assert all(7 <= taken["noisy", step] <= 25 for step in (1, 2))
    assert all(0.004 < point.U <= 0.005 for point in points["noisy"])
    assert not [code for code in codes(trial) if code.startswith("target")]


def test_a_gauge_that_shows_too_little_counts_with_its_relative_scatter():
    weak = {**NOISY, "instruments.noisy": noisy(noise=0.0016, gain_bias=-0.8)}
    _, taken, points = run({"relative": "0.5 %"}, weak)
    assert taken["noisy", 1] >= 7
    assert all(0.005 * (1 + point.value) >= point.U for point in points["noisy"])


def test_a_target_in_pascals_is_easier_at_the_lower_point():
    _, taken, points = run({"absolute": "1 Pa"})
    assert taken["noisy", 1] <= 4 < 7 <= taken["noisy", 2]
    assert points["noisy"][1].U * 200 <= 1


def test_it_stops_where_more_cannot_help_or_are_not_allowed():
    trial, taken, _ = run({"relative": "0.1 %"}, most_sets=6)
    assert (taken["head", 1], taken["noisy", 1]) == (2, 6)
    said = {(e.source, e.data["code"]) for e in trial.of("warning") if "target" in e.data["code"]}
    assert said == {("head", "target-beyond-sets"), ("noisy", "target-most-sets")}


def test_the_stopping_leaves_u_unbiased_where_the_obvious_rule_does_not():
    """Of 250 trials the ratio has a standard error of 0.015."""
    assert stated_over_true(by_the_rule, 5, 3, 250)[0] == pytest.approx(1, abs=0.045)
    assert stated_over_true(at_first_sight, 5, 3, 250)[0] < 0.88


def test_a_method_that_does_not_average_sets_is_named():
    series, bench = protocol({"relative": "1 %"}, {"method": "dkd-r-6-1"}), b.bench(CHAMBER)
    steps = plan(series, bench)
    assert "steps[1].target_U" in [each.place for each in unused_keys(series, bench, steps)]
    assert {step.set_limit for step in steps} == {2}


@pytest.mark.parametrize(
    ("target", "keys", "words"),
    [
        ({}, {}, "target_U is zero"),
        ({"relative": "1 %"}, {"most_sets": 1}, "above most_sets"),
        ({"relative": "1 %"}, {"samples": 1}, "one reading"),
    ],
)
def test_impossible_targets_are_refused(target, keys, words):
    with pytest.raises(InputError, match=words):
        plan(protocol(target, **keys), b.bench(CHAMBER))
