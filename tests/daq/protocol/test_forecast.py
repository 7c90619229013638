"""U before a run, against calculations by hand and against what runs then give."""

import json
import math
import tomllib
from functools import partial

import pytest
from scipy.stats import t as student

from daq.bench.layout import Layout
from daq.bench.load import parse_bench
from daq.protocol.forecast.budgets import step_budgets
from daq.protocol.forecast.verdicts import foresee
from daq.protocol.load import load_protocol, parse_protocol
from daq.protocol.planning import plan
from daq.results.evaluate import evaluate_events
from daq.unused import unused_keys
from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.setup.expected import Expected
from evaluation.setup.job import Job
from tests.daq.safety import benches as b
from tests.daq.support import edited
from tests.protocols.runs import simulate
from tests.protocols.shortened import bench_of
from tests.protocols.test_primary import AT_CONSTANT_VOLUME, scene

PSI = 6894.757293168
ERROR = {"method": "vacuum-comparison"}
BENCH = """
mode = "gauge"
[roles]
gauges = ["fine", "plain"]
standard = "tester"
[standards.tester]
kind = "typed"
instrument = "display"
U = { absolute = "0.004 psi", relative = "100 ppm" }
[instruments.display]
model = "manual"
unit = "psi"
[instruments.fine]
model = "keller"
address = "COM3"
full_scale = "160 psi"
resolution = "0.01 psi"
[instruments.plain]
model = "manual"
unit = "psi"
full_scale = "160 psi"
resolution = "0.1 psi"
"""
SERIES = """
name = "series"
evaluation = { method = "dkd-r-6-1", least_U = 0 }
sampling = { samples = 4, log_interval = "1 h" }
steps = [
  { do = "points", direction = "up-down", pressures = ["0 psi", "40 psi", "160 psi"] },
  { do = "points", direction = "up", pressures = ["0 psi", "40 psi", "160 psi"] },
]
"""
SETS = """
name = "sets"
evaluation = { method = "vacuum-comparison" }
sampling = { samples = 4, log_interval = "1 h" }
steps = [{ do = "points", pressures = ["40 psi"], sets = 5 }]
"""


def foreseen(protocol, changes=None, job=None):
    bench, protocol = parse_bench(edited(BENCH, changes or {})), parse_protocol(protocol)
    return foresee(protocol, Layout(bench), plan(protocol, bench), job and validate(job, Job))


def u_of_tester(psi):
    return (0.004 + 1e-4 * psi) / 2


def coverage(dof):
    return student.ppf(0.97725, math.floor(dof))


def test_series_count_what_is_expected_as_the_guide_does():
    known = {"repeatability": {"absolute": "0.02 psi"}, "hysteresis": "0.08 psi"}
    fine, plain = foreseen(SERIES, {"instruments.fine.expected": known}).gauges
    apart = 0.02 * math.sqrt(2)  # two values whose standard deviation is 0.02
    widths = {
        0: [0.01, apart, apart],
        40: [0.01, apart, apart, math.hypot(0.75 * 0.08, apart)],
        160: [0.01, apart, apart, apart],
    }
    for each, rough, (psi, own) in zip(fine.points, plain.points, widths.items(), strict=True):
        assert each.point.nominal == pytest.approx(psi * PSI)
        u = math.hypot(u_of_tester(psi), *(width / math.sqrt(12) for width in own))
        assert pytest.approx(2 * u * PSI) == each.point.U
        assert pytest.approx(2 * PSI * math.hypot(u_of_tester(psi), 0.1 / 12**0.5)) == rough.point.U
    assert fine.points[1].largest == "hysteresis of fine"
    assert (fine.is_known, plain.is_known) == (True, False)


def test_noise_is_averaged_over_readings_and_sets_and_a_job_overrules_its_bench():
    noise = {"expected": {"noise": {"relative": "0.1 %"}}}
    overruled = {"instruments.fine.expected": {"noise": {"relative": "5 %"}}}
    forecast = foreseen(SETS, overruled, {"gauges": {"fine": noise, "plain": noise}})
    for gauge, digit, readings in zip(forecast.gauges, (0.01, 0.1), (20, 5), strict=True):
        scatter = 1e-3 / math.sqrt(readings)  # a person gives one reading in a set
        u = math.hypot(u_of_tester(40) / 40, digit / 40 / math.sqrt(12), scatter)
        expected = u * coverage(4 * (u / scatter) ** 4)
        assert pytest.approx(expected, rel=1e-4) == gauge.points[0].point.U


def test_a_zero_drifts_for_as_long_as_the_plan_lasts():
    steps = [{"do": "zero"}, {"do": "points", "pressures": ["40 psi"]}]
    steps += [{"do": "wait", "duration": "100 h"}, {"do": "zero"}]
    drifting = {"instruments.fine.expected": {"zero_drift": "0.002 psi/h"}}
    (point,) = foreseen(edited(SETS, {"steps": steps}), drifting).gauges[0].points
    line = point.point.budget[0]
    assert (line.name, line.u / PSI) == ("zero of fine", pytest.approx(0.105 / 3**0.5, rel=2e-3))


def test_a_step_is_told_what_more_sets_cannot_reduce():
    known = {"noise": {"absolute": "0.3 psi"}, "repeatability": {"absolute": "0.02 psi"}}
    bench = parse_bench(edited(BENCH, {"instruments.fine.expected": known}))
    protocol = parse_protocol(edited(SETS, {"steps.0.times": 3}))
    budgets = step_budgets(protocol, Layout(bench), plan(protocol, bench))
    settings = 0.02 / math.sqrt(3)
    fixed = math.hypot(u_of_tester(40), 0.01 / math.sqrt(12), settings)
    scatter = math.hypot(settings, 0.3 / math.sqrt(60))
    whole = math.hypot(u_of_tester(40), 0.01 / math.sqrt(12), scatter)
    assert list(budgets) == [1, 2, 3]
    found = budgets[2]["fine"]
    assert (found.visits, found.u_fixed_pascal / PSI) == (3, pytest.approx(fixed))
    assert found.dof_fixed == pytest.approx(2 * (fixed / settings) ** 4)
    U = whole * coverage(2 * (whole / scatter) ** 4)
    assert (found.U * 40, found.U_pascal / PSI) == pytest.approx((U, U), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({"evaluation": None}, []),
        ({"steps.0.sets": 1000, "steps.0.samples": 1000}, ["not-foreseen"]),
    ],
)
def test_what_cannot_be_foreseen_stops_nothing(changes, codes):
    bench, protocol = parse_bench(BENCH), parse_protocol(edited(SETS, changes))
    known = protocol, Layout(bench), plan(protocol, bench)
    assert step_budgets(*known) == {}
    assert [each.code for each in foresee(*known).findings] == codes


def test_a_U_that_will_be_typed_is_said_to_be_missing():
    forecast = foreseen(SETS, {"standards.tester.U": None})
    assert [each.code for each in forecast.findings] == ["U-typed-later"]
    assert pytest.approx(0.01 / 40 / math.sqrt(3)) == forecast.gauges[0].points[0].point.U


def test_a_forecast_sees_nothing_hidden_and_moves_no_result():
    hidden = {"instruments.fine.simulation": {"noise": 0.01, "hysteresis": 0.01}}
    assert foreseen(SERIES, hidden).as_data() == foreseen(SERIES).as_data()
    stated = {"instruments.fine.expected": {"hysteresis": "9 psi", "error": "9 %"}}
    results = [
        evaluate_events(simulate(parse_protocol(SERIES), parse_bench(text), 1)).gauges
        for text in (BENCH, edited(BENCH, stated))
    ]
    assert len({str([(p.value, round(p.U, 6)) for p in fine.points]) for fine, _ in results}) == 1


def flowmeter(**changes):
    steady = {"zero": "base", "zero_wait": "9 min", "wait": "9 min"}
    sampling = {"samples": 12, "interval": "1 min", "log_interval": "1 h"}
    protocol = b.protocol(b.points("0.05 Pa", **steady), evaluation=ERROR, sampling=sampling)
    quiet = {"instruments.gauge.simulation": {"noise": 0.0, "noise_floor": 0.0}}
    sizes = {"standards.metered.meter_volume.value": "0.5 L", "instruments.travel.gain": 20}
    return protocol, b.bench(scene("flowmeter"), quiet | sizes | changes)


def force_balanced():
    steps = {"do": "zero"}, b.points("1 kPa", "3 kPa"), {"do": "zero"}
    return b.protocol(*steps, evaluation={"method": "cross-float"}), b.bench(scene("cross-float"))


def diving_bell():
    tables = scene("cross-float")
    tester = tables.pop("piston_gauges")["tester"]
    tester["pistons"][0] |= {"tare": [], "area": {"value": "49 cm²", "u": "1e-3 cm²"}}
    tables["standards"] = {"bell": {"kind": "diving-bell", "floor": "2 mPa", **tester}}
    tables["instruments"]["cell"] = {"model": "manual"}
    tables["roles"] |= {"gauges": "cell", "standard": "bell"}
    return b.protocol(b.points("100 Pa", "300 Pa"), evaluation=ERROR), b.bench(tables)


@pytest.mark.parametrize(
    "case", [flowmeter, partial(flowmeter, **AT_CONSTANT_VOLUME), force_balanced, diving_bell]
)
def test_standards_that_no_built_in_bench_has_are_foreseen_as_they_turn_out(case):
    protocol, bench = case()
    (gauge,) = foresee(protocol, Layout(bench), plan(protocol, bench)).gauges
    (result,) = evaluate_events(simulate(protocol, bench, 1)).gauges
    for each, point in zip(gauge.points, result.points, strict=True):
        assert each.point.reference == pytest.approx(point.reference, rel=0.05)
        assert pytest.approx(1, abs=0.1) == each.point.U / point.U
        assert each.largest == point.budget[0].name


KEYS = {
    "repeatability": ("cross-float", "piston_gauges.tester", {"relative": "30 ppm"}),
    "noise": ("cdg", "instruments.r1", {"absolute": "0.01 Pa"}),
    "hysteresis": ("compound", "instruments.differential", "1 mbar"),
    "zero_drift": ("srg-ion", "instruments.glass-ion", "1e-6 Pa/h"),
    "error": ("srg-ion", "instruments.glass-ion", "-50 %"),
    "leak": ("leak-test", "instruments.item", "5 Pa/s"),
    "temperature": ("leak-test", "instruments.wall-thermometer", "120 °C"),
    "gradient": ("expansion-ratio", "instruments.vessel-side", "0.5 K"),
}


@pytest.mark.parametrize("key", Expected.model_fields)
def test_every_key_moves_the_forecast_or_is_named(key):
    name, table, value = KEYS[key]
    protocol, before = load_protocol(name), bench_of(name)
    steps = plan(protocol, before)
    bench = parse_bench(edited(before.toml, {f"{table}.expected.{key}": value}))
    Us = [[p["U"] for p in foresee(protocol, Layout(b), steps).as_data()] for b in (before, bench)]
    assert Us[0] != pytest.approx(Us[1], rel=0.05, abs=0)
    assert not unused_keys(protocol, bench, steps)
    spare = {"model": "manual", "unit": "psi", "expected": {key: value}}
    bench, protocol = parse_bench(edited(BENCH, {"instruments.spare": spare})), parse_protocol(SETS)
    named = [each.place for each in unused_keys(protocol, bench, plan(protocol, bench))]
    assert f"instruments.spare.expected.{key}" in named


@pytest.mark.parametrize("typed", ['hysteresis = "-1 Pa"', "noise.absolute = 3", "error = -1"])
def test_what_nobody_can_expect_is_refused(typed):
    with pytest.raises(InputError, match=r"instruments\.fine\.expected"):
        parse_bench(edited(BENCH, {"instruments.fine.expected": tomllib.loads(typed)}))


JOB = """
[gauges.fine]
unit = "psi"
tolerance = { absolute = "0.025 psi" }
[gauges.plain]
unit = "psi"
tolerance = { absolute = "0.05 psi", of_reading = "0.1 %" }
"""
LABORATORY = 'capability = [{ low = "1 psi", high = "200 psi", relative = "0.018 %" }]\n'


@pytest.fixture
def check(cli, tmp_path):
    def run(*more, laboratory=LABORATORY):
        files = {"p": SERIES, "b": BENCH, "j": JOB, "l": laboratory}
        for name, text in files.items():
            (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
        return cli("check", "p.toml", "--bench", "b.toml", "--job", "j.toml", *more)

    return run


def test_check_says_which_points_will_not_do_and_what_limits_them(check):
    data = json.loads(check("--laboratory", "l.toml", "--json").out)
    # U is 0.0070, 0.0099 and 0.021 psi for the one, and about 0.06 psi for the other.
    assert [(p["gauge"], p["verdict"], p["outside_scope"]) for p in data["expected"]] == [
        *(("fine", "fit", True), ("fine", "fit", False), ("fine", "unfit", False)),
        *(("plain", "unfit", True), ("plain", "fit", False), ("plain", "fit", False)),
    ]
    top = data["expected"][2]
    assert (top["nominal"], top["U"], top["U_stated"]) == pytest.approx(
        (160 * PSI, 2 * PSI * math.hypot(0.01, 0.01 / 12**0.5), 0.0288 * PSI)
    )
    assert top["largest"] == "stated uncertainty of tester"
    assert [each["code"] for each in data["findings"]] == ["tolerance-below-U"] * 2
    said = " ".join(check("--laboratory", "l.toml").out.split())
    for words in (
        "160 0.021 stated uncertainty of tester 92 0.029 0.029 0.025 will not do",
        "U will not do for fine at 160 psi:",
        "tolerance. It is limited by the laboratory's capability.",
        "U will not do for plain at 0 psi:",
        "tolerance. It is limited by resolution of plain.",
        "plain will not reach the laboratory's capability at 40 psi and 160 psi.",
        "capability does not cover fine at 0 psi",
        "No repeatability, hysteresis or drift is stated for fine and plain",
    ):
        assert words in said


def test_a_guard_band_that_leaves_no_room_will_not_do(check):
    def verdicts(laboratory):
        said = check("--laboratory", "l.toml", "--json", laboratory=laboratory)
        return [each["verdict"] for each in json.loads(said.out)["expected"][:3]]

    assert verdicts("") == ["fit", "fit", "coarse"]
    assert verdicts('decision_rule = "guard-band"\nguard_band = 1.5') == ["fit", "fit", "unfit"]


def test_settings_that_cannot_be_read_do_not_stop_a_check(check, tmp_path, monkeypatch):
    monkeypatch.setenv("BAROBENCH_LABORATORY", str(tmp_path / "l.toml"))
    assert "will not reach" in check().out
    said = check(laboratory="capability = 3")
    assert (said.status, "The capability is left out" in said.out) == (0, True)
    assert check("--laboratory", "l.toml", laboratory="capability = 3").status == 2


def test_the_last_of_evenly_spread_points_is_the_full_scale_in_any_unit():
    steps = [{"do": "points", "count": 3}]
    assert foreseen(edited(SETS, {"steps": steps})).as_data()[-1]["nominal"] == pytest.approx(
        160 * PSI
    )
