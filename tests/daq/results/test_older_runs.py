"""Runs that release 1.0.0 recorded, against the value, u and U that it gave for them.

Where today's differ, the difference is worked out here. The samples are never remade.
"""

import json
import math
import shutil
from pathlib import Path

import pytest
from pytest import approx

from daq.bench.load import parse_bench
from daq.results.evaluate import evaluate_events, evaluate_run, observe_run
from daq.run.session import run_protocol
from daq.runfile.reader import connect, select
from evaluation.setup.job import Job
from tests.protocols.runs import simulate

SAMPLES = Path(__file__).parents[2] / "samples"
THEN = json.loads((SAMPLES / "release-1.0.0" / "results.json").read_text(encoding="utf-8"))


@pytest.fixture
def run(tmp_path):
    def copied(name):
        (sample,) = SAMPLES.glob(f"*/{name}.run")
        return shutil.copyfile(sample, tmp_path / sample.name)

    return copied


def figures(evaluation, gauge=0):
    return [[point.value, point.u, point.U] for point in evaluation.gauges[gauge].points]


def same(rows):
    return [approx(row, rel=1e-9, abs=1e-9 * row[2]) for row in rows]


@pytest.mark.parametrize("name", ["unfinished", "dkd-r-6-1-c"])
def test_a_run_that_is_not_affected_keeps_its_figures_and_gets_no_notice(run, name):
    now = evaluate_run(run(name))
    assert [gauge.name for gauge in now.gauges] == list(THEN[name])
    for n, rows in enumerate(THEN[name].values()):
        assert figures(now, n) == same(rows)
    assert not any("1.0.0" in warning for warning in now.warnings)


def test_a_barometer_keeps_its_figures_and_gets_half_the_floor(run):
    now = evaluate_run(run("barometer"))
    assert figures(now) == same(THEN["barometer"]["gauge"])
    assert now.gauges[0].points[0].details["U_floor"] == approx(0.003 * 60e3)
    (notice,) = now.revised
    assert "Mended since: the span of the least U." in notice
    assert notice in now.warnings and notice not in now.gauges[0].remarks


def test_a_tolerance_of_the_span_is_named(run):
    path = run("barometer")
    text = '[gauges.gauge]\ntolerance = { of_full_scale = "0.1 %" }\n'
    path.with_suffix(".job.toml").write_text(text, encoding="utf-8")
    assert "The tolerance of gauge is a share of its span" in evaluate_run(path).revised[1]


def test_a_reference_with_an_offset_and_an_instability(run):
    """Its certificate corrects -300 Pa everywhere, and it declares 100 ppm."""
    now = evaluate_run(run("offset"))
    for point, (value, u, _) in zip(now.gauges[0].points, THEN["offset"]["gauge"], strict=True):
        assert point.value == approx(value - 300 * bool(point.nominal), abs=1e-6)
        assert point.u == approx(math.hypot(u, 1e-4 * point.reference), rel=1e-3)
        assert approx(2 * point.u, rel=1e-3) == point.U
    assert "instability of ref and the offset of the reference" in now.revised[0]


def test_a_mercury_column_is_compressed_and_the_fit_weighted(run):
    now, then = evaluate_run(run("pressure-balance-absolute")), THEN["pressure-balance-absolute"]
    for point, (value, u, U) in zip(now.gauges[0].points, then["transfer"], strict=True):
        denser = 4e-11 * (point.reference / 2 - 101325)
        assert point.value / value - 1 == approx(-denser, rel=1e-3)
        assert (point.u, point.U) == approx((u, U), rel=1e-4, abs=0)
    assert "mercury's compression and the weights in the fit" in now.revised[0]


def test_a_new_run_on_the_same_bench_gets_no_notice(run):
    header = observe_run(run("barometer"))[0].state.header
    events = simulate(header.protocol, header.bench, seed=1)
    assert not events[0].data["software"].startswith("Barobench 1.0.")
    assert not evaluate_events(events).revised


def test_the_lines_of_a_bench_and_of_a_later_job_both_count(run):
    path = run("barometer")
    with connect(path) as database:
        text = next(iter(select(database, path, "ORDER BY seq"))).data["bench_text"]
    corrected = parse_bench(text + '[[budget]]\nname = "hose"\nabsolute = "30 Pa"\n')
    job = path.with_suffix(".job.toml")
    job.write_text('[[budget]]\nname = "adapter"\nabsolute = "0.4 hPa"\n', encoding="utf-8")
    u = THEN["barometer"]["gauge"][0][1]
    assert figures(evaluate_run(path, standards=corrected))[0][1] == approx(math.hypot(u, 50))
    job.write_text("[[budget]", encoding="utf-8")
    spoilt = evaluate_run(path)
    assert figures(spoilt)[0][1] == approx(u)
    assert "The job beside the run is left out" in spoilt.warnings[-1]


def test_the_lines_of_the_job_that_a_run_holds_count(run):
    header, events = observe_run(run("barometer"))[0].state.header, []
    job = Job.model_validate({"budget": [{"name": "adapter", "absolute": 40.0}]})
    run_protocol(header.protocol, header.bench, simulate=True, job=job, listeners=[events.append])
    line = evaluate_events(events).gauges[0].points[0].budget
    assert [each.contribution for each in line if each.kind == "own"] == [40]
