"""Each built-in protocol, run whole on its bench, does what its report lays down."""

from collections import Counter
from functools import cache

import pytest

from daq.builtin import protocol_names
from daq.protocol.load import load_protocol
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from tests.protocols.runs import measured_points, miss, of_kind, prompts, simulate
from tests.protocols.shortened import NAMES, bench_of

HOUR = 3600
CDG_POINTS = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000]
SEEDS = {"piston-gauge": 3}
"""The outlier test flags some sound points by chance, and with seed 2 one of these."""


class Run:
    def __init__(self, name):
        protocol = load_protocol(name)
        self.steps = {step.number: step for step in plan(protocol, bench_of(name))}
        self.events = simulate(protocol, None, seed=SEEDS.get(name, 2))
        self.result = evaluate_events(self.events)
        self.gauges = {gauge.name: gauge for gauge in self.result.gauges}
        self.points = [step for step in self.steps.values() if step.kind == "point"]

    def sets(self, purpose):
        sets = [e for e in of_kind(self.events, "set") if e.data["purpose"] == purpose]
        return [(self.steps[e.data["step"]], e) for e in sets]

    def commands(self, action):
        return [e for e in of_kind(self.events, "command") if e.data["action"] == action]

    def nominals(self, gauge):
        return [point.nominal for point in self.gauges[gauge].points]


run_of = cache(Run)


@pytest.fixture(scope="module", autouse=True)
def _forget_runs():
    yield
    run_of.cache_clear()


def test_these_are_all_the_built_in_protocols():
    assert sorted(NAMES) == sorted(protocol_names())


@pytest.mark.parametrize("name", NAMES)
def test_it_runs_to_the_end_without_trouble_and_finds_the_truth(name):
    run = run_of(name)
    assert run.events[-1].data["outcome"] == "complete"
    trouble = [e for kind in ("alarm", "paused", "dropped") for e in of_kind(run.events, kind)]
    # A Pirani gauge has no reading at base pressure.
    trouble += [e for e in of_kind(run.events, "warning") if e.source != "pirani"]
    assert trouble == []
    assert [w for w in run.result.warnings if not w.startswith("pirani")] == []
    assert list(run.gauges) == list(bench_of(name).roles["gauges"])
    for gauge, point in measured_points(run.result):
        assert miss(point) < 2 * point.U, (gauge, point.nominal)
        assert point.flags == ()


@pytest.mark.parametrize("name", ["cdg", "cdg-expansion"])
def test_cdg_has_nine_sets_within_two_per_cent_on_the_right_range(name):
    run = run_of(name)
    assert Counter(step.pressure for step, _ in run.sets("point")) == dict.fromkeys(CDG_POINTS, 9)
    assert run.nominals("s1") == run.nominals("s2") == CDG_POINTS[:7]
    assert run.nominals("s3") == CDG_POINTS
    for point in run.gauges["s3"].points:
        assert point.reference == pytest.approx(point.nominal, rel=0.02)
    for step, event in run.sets("point"):
        assert event.data["ranges"]["s3"] == (0.1 if step.pressure <= 0.3 else 1)


@pytest.mark.parametrize("name", ["cdg", "cdg-expansion"])
def test_cdg_adjusts_the_conditioners_after_48_hours_and_never_a_zero(name):
    run = run_of(name)
    nulls, spans = run.commands("null"), run.commands("full-scale")
    assert [e.source for e in nulls] == [e.source for e in spans] == ["s1", "s2", "s3"]
    assert run.commands("heater")[-1].time + 48 * HOUR <= nulls[0].time < spans[0].time
    assert run.commands("zero") == []
    zeros = {(step.labels["run"], e.data["ranges"]["s3"]) for step, e in run.sets("zero")}
    assert zeros == {(n, factor) for n in (1, 2, 3) for factor in (0.1, 1)}


def test_an_expansion_takes_two_stages_below_10_pa_and_has_a_zero_each_time():
    run = run_of("cdg-expansion")
    assert all(e.data["stages"] == (2 if s.pressure < 10 else 1) for s, e in run.sets("point"))
    assert {s.number for s in run.points} <= {s.number for s, _ in run.sets("zero")}


def test_srg_ion_reads_each_gauge_over_its_own_range_six_times():
    run = run_of("srg-ion")
    assert run.nominals("stabil-ion") == [3e-6, 9e-6, 3e-5, 9e-5, 3e-4, 9e-4]
    assert run.nominals("rotor-1") == [9e-4, 3e-3, 9e-3]
    assert set(Counter(step.pressure for step, _ in run.sets("point")).values()) == {6}
    assert run.gauges["rotor-1"].quantity == "accommodation coefficient"
    assert run.gauges["glass-ion"].quantity == "ion gauge factor"


def test_srg_ion_bakes_conditions_and_records_the_voltages_each_day():
    run = run_of("srg-ion")
    bake = next(e for e in of_kind(run.events, "prompt") if "150 °C" in e.data["text"])
    conditioning = next(e for e in of_kind(run.events, "target") if e.data["pressure"] == 1e-2)
    spun_up = run.commands("spin-up")[-1]
    assert run.commands("stop")[0].time < bake.time < spun_up.time <= conditioning.time - 8 * HOUR
    value = {e.seq: e.value for e in run.events}
    volts = [value[e.data["samples"][s.instruments[0]][0]] for s, e in run.sets("check")[1:]]
    assert volts == pytest.approx([29.8, 180, 4.01] * 2, rel=1e-3)


def test_hydraulic_preloads_tares_and_changes_the_piston_in_each_of_three_cycles():
    run = run_of("hydraulic")
    rising = [n * 10e6 for n in range(11)]
    assert [step.pressure for step in run.points] == (rising + rising[::-1]) * 3
    (tare,) = run.commands("tare")
    before = [e.data["pressure"] for e in of_kind(run.events, "target") if e.time < tare.time]
    assert before == [100e6, 0] * 3
    said = prompts(run.events)
    assert sum("for 70 MPa: Mount the piston 4 mm²" in text for text in said) == 3
    assert sum("for 60 MPa: Mount the piston 8 mm²" in text for text in said) == 3
    assert sum("for 30 MPa: Put on A" in text for text in said) == 3
    assert all("hysteresis" in point.details for point in run.gauges["quartz"].points)


def test_piston_gauge_has_64_readings_half_of_them_nulled():
    run = run_of("piston-gauge")
    rising = [100, 200, 500, 1000, 2000, 3000, 4000, 5000]
    assert [step.pressure for step, _ in run.sets("point")] == (rising + rising[::-1]) * 4
    value = {e.seq: e.value for e in run.events}
    zeros, points = (
        [value[e.data["samples"]["indicator"][0]] for _, e in run.sets(purpose)]
        for purpose in ("bypass", "point")
    )
    differences = [abs(point - zero) for point, zero in zip(points, zeros, strict=True)]
    assert max(differences[:32]) < 0.2 < 1 < max(differences[32:])
    assert run.sets("point")[4][1].data["loads"]["v1600"]["weights"] == [
        *("piston L", "carrier L", "1 mbar", "5 mbar", "10 mbar")
    ]


@pytest.mark.parametrize("mode", ["absolute", "gauge"])
def test_a_pressure_balance_is_read_eight_times_in_both_rotations_with_and_without_bias(mode):
    run = run_of(f"pressure-balance-{mode}")
    counts = Counter((step.pressure, step.labels["rotation"]) for step in run.points)
    senses = ("clockwise", "anticlockwise")
    assert counts == {(p * 1e3, sense): 4 for p in range(11, 142, 10) for sense in senses}
    biased = ["bias" in e.data["loads"]["transfer"]["weights"] for _, e in run.sets("point")]
    assert biased == [False] * 56 + [True] * 56
    assert sum("Spin it anticlockwise." in text for text in prompts(run.events)) == 56
    truth = of_kind(run.events, "truth")[0].data["gauges"]["transfer"]
    found = {parameter.name: parameter for parameter in run.gauges["transfer"].parameters}
    for name in ("A0", "distortion"):
        assert abs(found[name].value - truth[name]) < 2 * found[name].U


@pytest.mark.parametrize(
    ("sequence", "preloads", "points", "series", "widths"),
    [
        ("a", 3, 9, 6, {"repeatability", "reproducibility"}),
        ("b", 2, 9, 3, {"repeatability", "U_floor", "error_span_floor"}),
        ("c", 1, 5, 2, {"U_floor", "error_span_floor"}),
    ],
)
def test_a_dkd_sequence_spreads_its_points_over_the_range(
    sequence, preloads, points, series, widths
):
    name = f"dkd-r-6-1-{sequence}"
    run, top = run_of(name), bench_of(name).instruments["gauge"].full_scale
    rising = [top * n / (points - 1) for n in range(points)]
    expected = [p for n in range(series) for p in (rising[::-1] if n % 2 else rising)]
    assert [step.pressure for step in run.points] == pytest.approx(expected)
    before = [s.pressure for n, s in run.steps.items() if n < run.points[0].number]
    assert before.count(top) == preloads
    details = run.gauges["gauge"].points[1].details
    assert set(details) == {"hysteresis", "zero_deviation", "error_span"} | widths


def test_vacuum_comparison_hands_over_between_gauges_and_puts_the_filament_out():
    run = run_of("vacuum-comparison")
    assert run.nominals("ion") == [1e-3, 2e-3, 5e-3, 0.01, 0.02, 0.05]
    assert run.nominals("pirani") == run.nominals("diaphragm")
    assert run.nominals("pirani") == [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]
    for _, point in measured_points(run.result):
        assert point.reference == pytest.approx(point.nominal, rel=0.05)
    rough = next(e for e in of_kind(run.events, "target") if e.data["pressure"] == 0.1)
    moved = next(e for e in run.commands("position") if e.seq > rough.seq)
    last = [e for e in run.commands("filament") if e.seq < moved.seq][-1]
    assert last.data["value"] is False


def test_a_dosing_valve_reaches_most_neighbouring_points_in_one_move():
    run = run_of("vacuum-comparison")
    third = next(e for e in of_kind(run.events, "target") if e.data["pressure"] == 5e-3)
    moves = [e for e in run.commands("position") if e.seq > third.seq]
    assert 14 <= len(moves) < 1.5 * 14
