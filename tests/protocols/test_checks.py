"""Intermediate checks: of a balance too, with En, and on a control chart."""

import math
from dataclasses import replace
from datetime import timedelta

import pytest
from pytest import approx

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from daq.results.records import read_records
from daq.run.session import run_protocol
from evaluation.base.errors import InputError
from evaluation.history import histories, output
from evaluation.history.chart import chart_of
from evaluation.methods import evaluate_table
from tests.protocols.runs import edited, simulate
from tests.protocols.shortened import bench_of, shortened

NAME = "intermediate-check"
HANDBOOK = [49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1]
OF_QUARTZ = """
[standards.kept]
kind = "reference-gauge"
instrument = "quartz"
corrections = [
    { reading = "0 MPa", correction = "0 kPa", U = "0.5 kPa" },
    { reading = "110 MPa", correction = "-90 kPa", U = "6 kPa" },
]
"""


def test_En_is_the_difference_over_the_U_of_both(tmp_path):
    rows = "reference (bar),U_reference,reading,correction,U_check\n"
    rows += "10,0.003,10.010,-0.006,0.004\n20,0.003,19.990,0.004,0.004\n"
    (tmp_path / "check.csv").write_text(rows, encoding="utf-8")
    (gauge,) = evaluate_table(tmp_path / "check.csv", NAME, {"resolution": "0"}).gauges
    assert [x for p in gauge.points for x in (p.value, p.U)] == approx([400, 500, -600, 500])
    assert [p.details["En"] for p in gauge.points] == approx([0.8, -1.2])
    assert [len(p.flags) for p in gauge.points] == [0, 1]
    assert "check-failed" in [each.code for each in gauge.findings]


def test_an_oil_balance_is_checked_as_well():
    steps = '[{ do = "zero" }, { do = "points", pressures = ["40 MPa", "90 MPa"] }]'
    own = parse_protocol(f'name = "own"\nevaluation = {{ method = "{NAME}" }}\nsteps = {steps}')
    bench = parse_bench(bench_of("hydraulic").toml + OF_QUARTZ)
    (gauge,) = evaluate_events(simulate(own, bench, seed=1)).gauges
    for point in gauge.points:  # its correction of 800 ppm is ten times U
        assert abs(point.value) < 1.5 * point.U < 1.5e-4 * point.nominal
        (line,) = (each for each in point.budget if each.name == "certificate of kept")
        assert line.contribution == approx(250 + 2750 * point.nominal / 110e6, rel=2e-3)
    with pytest.raises(InputError, match="no certificate of its own"):
        plan(own, bench_of("hydraulic"))


def test_a_standard_that_has_moved_is_found_out():
    moved = 'simulation = { gain_bias = "600 ppm" }\nsafe = "vent"'
    bench = edited(NAME, ('safe = "vent"', moved))
    (gauge,) = evaluate_events(simulate(shortened(NAME), bench, seed=1)).gauges
    top = gauge.points[-1]
    assert (top.truth, top.value) == (approx(-600), approx(-600, abs=top.U))
    assert top.details["En"] < -2
    assert "disagree at 500 kPa and 1 MPa" in gauge.remarks[0]


def test_the_handbooks_chart_keeps_its_limits_as_checks_are_added():
    chart = chart_of([*HANDBOOK, 53.0, 53.5, 54.0])
    assert (chart.centre, *chart.limits) == approx((50.81, 45.8159, 55.8041), abs=1e-4)
    assert chart.averages == approx([51.467, 52.077, 52.654], abs=1e-3)
    assert chart.signals == [(12, "side")]


@pytest.mark.parametrize(
    ("later", "signals"),
    [
        ([50.0, 55.9], [(11, "limit")]),
        ([45.9], [(10, "step")]),  # 6.2 against 3.267 · 1.8778
        ([50.0, 55.0, 55.0, 55.0], [(13, "drift")]),  # 52.83, then 53.48 against 52.908
    ],
)
def test_each_rule_gives_its_signal(later, signals):
    assert chart_of([*HANDBOOK, *later]).signals == signals


def test_a_display_that_never_moves_still_has_limits():
    assert chart_of([3.0] * 5, digit=1.0).sigma == approx(1 / math.sqrt(12))
    assert chart_of([3.0] * 3) is None


def monthly_checks(folder):
    """The handbook's values, and then one far out."""
    run_protocol(shortened(NAME), bench_of(NAME), folder / "a.run", simulate=True, seed=1)
    (first,) = read_records(folder / "a.run").records.values()

    def check(n, value):
        points = tuple(replace(p, value=value, details={"En": 0.2}) for p in first.result.points)
        days = {key: getattr(first, key) + timedelta(30 * n) for key in ("began", "ended")}
        result = replace(first.result, points=points)
        return replace(first, result=result, fingerprint=str(n), **days)

    return [check(n, value) for n, value in enumerate([*HANDBOOK, 50.0, 58.0])]


@pytest.fixture(scope="module")
def monthly(tmp_path_factory):
    return monthly_checks(tmp_path_factory.mktemp("checks"))


def test_a_history_of_checks_is_a_chart_and_no_drift(monthly, tmp_path):
    (history,) = histories(monthly)
    assert monthly[0].standards == ("reference", "check")
    assert (history.drift_per_year, output.bench_line(history)) == (None, "")
    assert "at 1 MPa: beyond a control limit and a sudden step." in output.advice(history)
    assert output.rows(history, "Pa")[1][0][3:6] == ["50.8", "45.8", "55.8"]
    assert output.to_json(history)["charts"][0]["signals"][0] == {"index": 11, "rule": "limit"}
    output.write_plot([history], tmp_path / "chart.svg")
    assert "no signal" in output.advice(histories(monthly[:11])[0])


def test_a_new_certificate_starts_the_chart_anew(monthly):
    renewed = edited(NAME, ('"0.7 mbar"', '"0.9 mbar"'))
    (history,) = histories([*monthly[:10], *(replace(r, setup=renewed) for r in monthly[10:])])
    assert [each.code for each in history.findings] == ["no-chart-yet"]
    assert [each.point.value for each in history.controls[0].checks] == [50.0, 58.0]
