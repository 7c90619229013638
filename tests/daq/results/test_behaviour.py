"""What an earlier run says of its gauges, against the simulator's settings."""

import json
import tomllib

import pytest

from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from daq.results.behaviour import Seen, behaviour, spread_of
from daq.run.session import run_protocol
from evaluation.base.files import validate
from evaluation.setup.job import Job
from tests.benchmarks.foresight import compare, observed
from tests.daq.protocol.test_forecast import BENCH, PSI, SERIES, SETS
from tests.daq.support import edited
from tests.protocols.shortened import bench_of, shortened

NOISY = edited(BENCH, {"instruments.fine.simulation": {"noise": 1e-3, "noise_floor": 2e-4}})


def test_a_spread_is_found_beside_what_has_another_cause():
    seen = [Seen(p, (3 + 0.03 * p) ** 2 + 16, 5, known=16) for p in (10, 100, 1000, 10_000)]
    assert (spread_of(seen).absolute, spread_of(seen).relative) == pytest.approx((3, 0.03), rel=0.1)
    assert spread_of([Seen(10, 15, 5, known=16)]).at(10) == 0


def test_noise_is_that_of_the_simulated_gauge():
    steps = [{"do": "points", "pressures": ["0 psi", "160 psi"], "samples": 200}]
    protocol = parse_protocol(edited(SETS, {"steps": steps}))
    noise = behaviour(observed(protocol, parse_bench(NOISY), Job(), 1)[0])["fine"].noise
    assert (noise.at(0), noise.at(160 * PSI)) == pytest.approx((0.032 * PSI, 0.163 * PSI), rel=0.15)


def test_the_scatter_of_floats_is_that_of_the_simulated_operator():
    changes = {"simulation.float_scatter": "40 ppm", "piston_gauges.tester.expected": None}
    bench = parse_bench(edited(bench_of("cross-float").toml, changes))
    steps = [{"do": "points", "pressures": ["5 MPa", "30 MPa"], "times": 12}]
    text = edited(SETS, {"steps": steps, "evaluation.method": "piston-gauge"})
    found = behaviour(observed(parse_protocol(text), bench, Job(), 1)[0])["tester"].repeatability
    assert found.at(30e6) == pytest.approx(40e-6 * 30e6, rel=0.3)


def test_check_expects_of_a_gauge_what_its_serial_number_did_before(cli, tmp_path):
    earlier = validate({"gauges": {"fine": {"serial": "7"}, "plain": {"serial": "8"}}}, Job)
    protocol, bench = parse_protocol(SERIES), parse_bench(NOISY)
    run_protocol(protocol, bench, tmp_path / "a.run", simulate=True, seed=2, job=earlier)
    job = '[gauges.fine]\nserial = "9"\n[gauges.plain]\nserial = "7"\n'
    for name, text in {"p": SERIES, "b": BENCH, "j": job}.items():
        (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
    command = ("check", "p.toml", "--bench", "b.toml", "--job", "j.toml", "--json")
    data = json.loads(cli(*command, "--like", "a.run").out)
    known = {each["gauge"]: each["scatter_known"] for each in data["expected"]}
    said = {each["code"]: each["text"] for each in data["forecast"]}
    assert known == {"fine": False, "plain": True} and "expected-from-simulation" in said

    typed = said["expected-from-run"].partition(": ")[2]
    assert "noise" in tomllib.loads(typed)["expected"]
    (tmp_path / "j.toml").write_text(job + typed, encoding="utf-8")
    assert json.loads(cli(*command).out)["expected"][-1]["U"] == pytest.approx(
        data["expected"][-1]["U"]
    )
    refused = cli("check", "cdg", "--like", "a.run")
    assert refused.status == 2 and "a.run: it has none of these gauges" in refused.err


@pytest.mark.parametrize("name", ["cdg-expansion", "srg-ion", "piston-gauge", "two-balances"])
def test_a_slice_of_the_benchmark_foresight(name):
    found = compare(shortened(name), bench_of(name), Job(), [1])
    assert found.near >= 0.6 and found.duration == pytest.approx(1, abs=0.1)
