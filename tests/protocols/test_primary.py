"""Primary standards on benches unlike the built-in ones, and one certificate feeding the next."""

import random
import re
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import daq
from daq.bench.load import load_bench, parse_bench
from daq.bench.model import Bench
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from evaluation.base.errors import InputError
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.stated import state
from evaluation.results.model import Parameter
from tests.daq.safety import benches as b
from tests.daq.support import Trial, edited
from tests.evaluation.certificate import records
from tests.protocols.runs import measured_points, miss, prompts, simulate
from tests.protocols.shortened import bench_of, shortened
from tests.protocols.test_against_truth import certain

SCENES = Path(__file__).parents[1] / "daq" / "unused" / "scenes"


def scene(name):
    return tomllib.loads((SCENES / f"{name}.toml").read_text(encoding="utf-8"))["bench"]


def sharp(bench):
    return Bench.model_validate(certain(bench.model_dump()))


def results(bench, method, *steps, **more):
    protocol = b.protocol(*steps, evaluation={"method": method}, **more)
    return evaluate_events(simulate(protocol, bench, seed=3))


def holds_the_truth(evaluation, share):
    """Every point, and at least one of them to this share of its pressure."""
    points = [point for _, point in measured_points(evaluation)]
    size = {"1": lambda p: 1, "Pa": lambda p: abs(p.nominal), "m²": lambda p: p.value}
    finest = min(p.u / size[evaluation.gauges[0].unit](p) for p in points)
    assert [miss(p) / p.U for p in points if miss(p) > 1.5 * p.U] == [] and finest < share


QUIET = {"noise": 1e-7, "noise_floor": 1e-7}
AT_CONSTANT_VOLUME = {
    "standards.metered.kind": "constant-volume-flow",
    "standards.metered.displacement": None,
    "standards.metered.piston_area": None,
}


@pytest.mark.parametrize("changes", [{}, AT_CONSTANT_VOLUME], ids=["pressure", "volume"])
def test_a_flowmeter_measures_a_leak_that_is_not_its_nominal_one(changes):
    more = {"standards.metered.background": {"value": "0.01 Pa/s", "u": "1e-6 Pa/s"}}
    more |= {"standards.metered.meter_volume.value": "0.5 L", "instruments.travel.gain": 20}
    more |= {"instruments.gauge": {"model": "manual"}, "simulation.room_swing": "1 K"}
    bench = sharp(b.bench(scene("flowmeter"), changes | more)).model_dump()
    bench["standards"]["metered"]["meter_conductance"]["u"] = 5e-10  # 5 %
    step = b.points("0.02 Pa", "0.08 Pa", zero="base", zero_wait="9 min", wait="9 min", times=3)
    sampling = {"samples": 6, "interval": "1 min"}
    found = results(Bench.model_validate(bench), "vacuum-comparison", step, sampling=sampling)
    holds_the_truth(found, 1e-3)
    assert abs(found.gauges[0].points[0].reference / 0.02 - 1) > 0.005


def test_a_flowmeter_with_too_few_samples_is_refused_before_the_run():
    with pytest.raises(InputError, match="3 or more samples"):
        plan(b.protocol(b.points("0.05 Pa")), b.bench(scene("flowmeter")))


def test_a_force_balanced_gauge_finds_a_testers_area():
    changes = {"standards.fpg.height": "0.4 m", "standards.fpg.thermometer": "one"}
    changes |= {"piston_gauges.tester.thermometer": "other", "instruments.one": b.THERMOMETER}
    changes |= {"instruments.other": b.THERMOMETER | {"channel": 2}}
    changes |= {"standards.fpg.floor": "2 mPa"}  # the head is that of an ideal gas: 1 mPa off
    bench = sharp(b.bench(scene("cross-float"), changes))
    found = results(bench, "cross-float", {"do": "zero"}, b.points("1 kPa", "3 kPa", times=4))
    holds_the_truth(found, 2e-6)


def test_a_diving_bell_calibrates_a_gauge():
    tables = scene("cross-float")
    tester = tables.pop("piston_gauges")["tester"]
    tester["pistons"][0] |= {"tare": [], "area": {"value": "49 cm²", "u": "1e-3 cm²"}}
    tables["standards"] = {
        "bell": {"kind": "diving-bell", "height": "-0.5 m", "floor": "2 mPa", **tester}
    }
    tables["instruments"]["cell"] = {"model": "manual", "simulation": QUIET | {"hysteresis": 0}}
    tables["instruments"]["own"], tables["standards"]["bell"]["thermometer"] = b.THERMOMETER, "own"
    tables["roles"] |= {"gauges": "cell", "standard": "bell"}
    protocol = b.protocol(
        b.points("0 Pa", "100 Pa", "300 Pa", times=4), evaluation={"method": "vacuum-comparison"}
    )
    events = simulate(protocol, sharp(b.bench(tables)), seed=3)
    assert "Bring the bell of bell to the depth of its zero." in prompts(events)
    holds_the_truth(evaluate_events(events), 2e-5)


def test_two_balances_in_absolute_mode_with_a_gauge_that_is_its_own_indicator():
    changes = {"mode": "absolute", "instruments.gauge.height": "0.8 m"}
    changes |= {"instruments.gauge.simulation": QUIET | {"hysteresis": 0, "nonlinearity": 0}}
    changes |= {"instruments.jar": {"model": "manual", "u_pressure": "0.1 Pa"}}
    for channel, side in enumerate(("left", "right"), 1):
        changes |= {
            f"standards.{side}.residual_gauge": "jar",
            f"standards.{side}.thermometer": side,
        }
        changes |= {f"instruments.{side}": b.THERMOMETER | {"channel": channel}}
    bench = sharp(b.bench(scene("two-balances"), changes))
    step = b.points("-100 Pa", "200 Pa", null="0.2 Pa", times=4, wait="1 min", zero_wait="1 min")
    holds_the_truth(results(bench, "two-balances", step), 2e-5)


def test_no_other_method_takes_the_points_of_two_balances():
    with pytest.raises(InputError, match="Use the method two-balances"):
        plan(shortened("hydraulic"), bench_of("two-balances"))


def test_uneven_fills_by_hand_give_the_true_ratio():
    changes = {"roles.setter": None, "instruments.controller": None, "gas": "Xe"}
    bench = b.bench(scene("expansion-ratio"), changes | {"simulation.gradient": "0 K"})
    bench = sharp(bench).model_dump()
    bench["standards"]["stage"]["ratio"]["u"] = 2e-4
    step = b.points("3 kPa", "18 kPa", zero="base", times=3, zero_wait="1 min", wait="1 min")
    holds_the_truth(results(Bench.model_validate(bench), "expansion-ratio", step), 5e-7)


def test_a_simulated_rotation_is_taken_out():
    text = edited(bench_of("pressure-balance-gauge").toml, {"simulation.rotation": 0.01})
    points = b.points("11 kPa", "71 kPa", zero="bypass", null="0.1 Pa", wait="1 min")
    loop = {"do": "repeat", "counter": "speed", "values": ["3 Hz", "360 rpm", "9 Hz"]}
    found = results(sharp(parse_bench(text)), "cross-float", loop | {"steps": [points]})
    holds_the_truth(found, 1e-6)  # 0.42 Pa of 11 kPa would be 38 ppm


def certified(name, folder):
    daq.run_protocol(shortened(name), bench_of(name), folder / "first.run", simulate=True, seed=2)
    daq.issue_certificate(folder / "first.run", dcc=folder / "first.xml")
    return {p.name: p for p in daq.evaluate_run(folder / "first.run").gauges[0].parameters}


def saved(folder, name, changes):
    (folder / "bench.toml").write_text(edited(bench_of(name).toml, changes), encoding="utf-8")
    return load_bench(folder / "bench.toml")


def damage_is_named(folder, changes):
    """Whatever is lost from its constants or slips into them, the DCC is read or it is refused."""
    text, chance = (folder / "first.xml").read_text(encoding="utf-8"), random.Random(1)
    start, refused = text.index("barobench_pressureBalance"), 0
    texts = list(re.finditer(r'(?<=>)[^<\s]+(?=<)|(?<=refType=")\w+', text[start : start + 9000]))
    for found in chance.sample(texts, 25):
        wrong = chance.choice(("", "nan", "-1", "1e999", "1,5"))
        damaged = text[: start + found.start()] + wrong + text[start + found.end() :]
        (folder / "damaged.xml").write_text(damaged, encoding="utf-16")
        try:
            saved(folder, "hydraulic", changes)
        except InputError:
            refused += 1
    assert 5 < refused < 25


def test_a_loads_pressure_is_no_better_than_the_laboratorys_capability():
    load = Parameter("p(1 kPa: A)", "Pa", 1000.2, 0.005, 0.01)
    item = records.record([records.point(1e3, 5e-4, 1e-8)], "effective area", parameters=(load,))
    laboratory = Laboratory.model_validate({"capability": [{"high": 1e3, "absolute": 0.05}]})
    (stated,) = state(item, laboratory, None, None).parameters
    assert (float(stated.U), stated.floor) == (0.05, "capability")


def test_a_run_goes_on_without_one_of_a_vessels_thermometers():
    fault = {"kind": "no-reply", "at": 300, "duration": 1e6}
    probe = {"instruments.top.address": "COM7", "instruments.top.simulation.faults": [fault]}
    bench = b.bench(scene("expansion-ratio"), probe)
    protocol = b.protocol(
        b.points("3 kPa", "8 kPa", zero="base", times=2, wait="2 min"),
        evaluation={"method": "expansion-ratio"},
    )

    def drop(event, trial):
        if event.kind == "prompt" and "drop" in event.data["choices"]:
            trial.control.answer(event.seq, "drop")

    trial = Trial(protocol, bench, drop)
    found = evaluate_events(trial.events)
    assert trial.outcome.status == "complete" and len(found.gauges[0].points) == 2
    assert any(text.startswith("top gave no temperature") for text in found.warnings)


def test_a_testers_dcc_is_the_standard_of_the_next_calibration(tmp_path):
    first = certified("cross-float", tmp_path)
    tester = {"kind": "pressure-balance", "dcc": "first.xml", "thermometer": "piston-thermometer"}
    bench = saved(
        tmp_path, "hydraulic", {"standards.balance": tester, "instruments.quartz.height": 0}
    )
    standard = bench.standards["balance"]
    (piston,) = standard.pistons
    assert standard.weights == bench_of("cross-float").piston_gauges["tester"].weights
    assert piston.correlation == approx(first["A0"].correlations["distortion"], abs=0.01)
    assert piston.distortion.standard_uncertainty == approx(first["distortion"].u, rel=0.1)
    assert "SIMULATED" in standard.certificate
    protocol = b.protocol(b.points("0 Pa", "30 MPa", "60 MPa"), evaluation={"method": "hydraulic"})
    daq.run_protocol(protocol, bench, tmp_path / "second.run", simulate=True)
    with pytest.raises(InputError, match="no piston reaches 70 MPa"):
        plan(b.protocol(b.points("70 MPa")), bench)
    damage_is_named(tmp_path, {"standards.balance": tester | {"dcc": "damaged.xml"}})
    (tmp_path / "first.xml").unlink()  # a run keeps what it read
    (gauge,) = daq.evaluate_run(tmp_path / "second.run").gauges
    stated = [p for name, p in first.items() if name.startswith(("p(30 ", "p(60 "))]
    for point, load in zip(gauge.points[1:], stated, strict=True):
        # The piston is up to 0.6 K warmer than the certificate's 20 °C: 14 ppm.
        assert point.reference / load.value == approx(1 - 7e-6, abs=9e-6)
        assert load.u < point.u < 1.2 * load.u and miss(point) < 1.5 * point.U


def test_a_measured_ratio_is_the_stage_of_the_next_calibration(tmp_path):
    mean = certified("expansion-ratio", tmp_path)["mean ratio"]
    changes = {
        "standards.expansion.stages.1.ratio": None,
        "standards.expansion.stages.1.dcc": "first.xml",
    }
    bench = saved(tmp_path, "cdg-expansion", changes)
    events = simulate(shortened("cdg-expansion"), bench, seed=1)
    gauge = evaluate_events(events).gauges[0]
    (line,) = [x for x in gauge.points[0].budget if x.name == "expansion ratio 2 of expansion"]
    assert (line.value, line.u) == (approx(mean.value, abs=1e-7), approx(mean.u, rel=0.1))
    assert any("certificate SIMULATED" in said for said in gauge.workings.equations)
    for wrong, said in (
        ({"standards.expansion.stages.1.dcc": "first.xml"}, "both dcc and ratio"),
        (changes | {"standards.expansion.stages.1.dcc": "none.xml"}, "none.xml"),
    ):
        with pytest.raises(InputError, match=said):
            saved(tmp_path, "cdg-expansion", wrong)
    tester = {"kind": "pressure-balance", "dcc": "first.xml", "thermometer": "piston-thermometer"}
    with pytest.raises(InputError, match="does not hold the constants of a pressure balance"):
        saved(tmp_path, "hydraulic", {"standards.balance": tester})
