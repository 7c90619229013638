"""What is declared reaches the budget of every method. Expected values are worked out here."""

import math

import pytest
from pytest import approx

from evaluation.methods import evaluate, method_named, method_names
from evaluation.methods.observations import Observations
from evaluation.setup.meter import Signal
from evaluation.setup.readings import Load
from evaluation.standards import KINDS
from tests.evaluation.readings import (
    AIR,
    ROOM,
    TYPED,
    bench,
    certified,
    evaluated,
    exactly,
    lines,
    only_point,
    taken,
    zero,
)

P = 2000.0
EXACT = certified("ref", [(0, 0, 0), (1e7, 0, 0)])
HEATED = {"head_temperature": 318.15}
VESSEL = {"thermometer": ["T"]}
OWN_STANDARD = {kind.only_method for kind in KINDS.values()}
"""These take no reference gauge, and their own tests hold their budgets."""


def calibrated(method, dut=None, ref=None, standard=EXACT, monte_carlo=False, **keys):
    """A perfect gauge at 2 kPa by any method: its point, and the size of what u is a share of."""
    read = {"dut": P, "ref": P, "T": 296.15, "tp": 293.15, "residual": 0.0}
    roles, loads, instruments = VESSEL, {}, {"ref": ref or {}, "dut": dut or {}}
    if method in ("piston-gauge", "pressure-balance", "cross-float"):
        piston = {"name": "P", "area": exactly(5e-4), "expansion": exactly(0.0)}
        weight = {"name": "W", "mass": 0.1, "u_mass": 0.0, "density": 8000.0}
        gauge = {"pistons": [piston], "weights": [weight], **instruments.pop("dut")}
        gauge |= {"thermometer": "tp", "residual_gauge": "residual"}
        keys |= {"piston_gauges": {"pg": gauge}, "gravity": exactly(9.81)}
        roles, loads = {**VESSEL, "gauges": ["pg"]}, {"pg": Load("P", ("W",))}
    if method == "intermediate-check":
        keys |= {"others": {"own": certified("dut", [(0, 0, 0), (1e7, 0, 0)])}}
    if method == "transmitter":
        instruments["dut"] = {**instruments["dut"], "full_scale": P, "output": {"high": "5 V"}}
    keys |= {"mode": "gauge"} if method == "compound" else {}
    instruments |= keys.pop("instruments", {})
    setup = bench(standard, roles=roles, instruments=instruments, **keys)
    options = {"u_temperature": 0} if method == "cdg" else {}
    sets = [taken(1, P, read, direction="up", loads=loads)]
    (gauge,) = evaluated(method, setup, sets, monte_carlo, **options).gauges
    return gauge.points[0], {"Pa": P, "V": 5.0, "1": 1.0, "m²": 0.981 / P}[gauge.unit]


@pytest.mark.parametrize(
    "method",
    [n for n in method_names() if method_named(n).reduces == "point" and n not in OWN_STANDARD],
)
@pytest.mark.parametrize(
    ("keys", "share", "kind"),
    [
        ({"dut": {"instability": 7e-4}}, 7e-4, "instability"),
        ({"ref": {"instability": 3e-4}}, 3e-4, "instability"),
        ({"ref": {"instability": 3e-4}, "standard": TYPED}, 3e-4, "instability"),
        ({"ref": {"u_pressure": 0.5}}, 2.5e-4, "reading"),
        ({"ref": {"u_pressure": 0.5}, "standard": TYPED}, 2.5e-4, "reading"),
        ({"budget": [{"name": "hose", "absolute": 0.4, "relative": 1e-4, "k": 2}]}, 1.5e-4, "own"),
    ],
)
def test_a_declared_uncertainty_is_in_every_method(method, keys, share, kind):
    point, size = calibrated(method, **keys)
    assert point.u / size == approx(share)
    assert point.budget[0].kind == kind


@pytest.mark.parametrize(
    ("distribution", "divisor", "interval"),
    [
        ("normal", 1, 2.0),
        ("rectangular", 3**0.5, 0.9545),
        ("triangular", 6**0.5, 1 - 0.0455**0.5),
        ("u-shaped", 2**0.5, math.sin(0.9545 * math.pi / 2)),
    ],
)
@pytest.mark.parametrize("method", ["hydraulic", "cdg", "piston-gauge"])
def test_an_own_line_is_drawn_from_its_distribution(method, distribution, divisor, interval):
    line = {"name": "hose", "absolute": 3.0, "relative": 2e-3, "add": "squares"}
    budget = [{**line, "distribution": distribution}]
    point, size = calibrated(method, budget=budget, monte_carlo=True)
    width, drawn = 5.0 / P * size, point.monte_carlo
    assert (point.u, drawn.u) == (approx(width / divisor), approx(width / divisor, rel=0.01))
    assert (drawn.high - drawn.low) / 2 == approx(interval * width, rel=0.01)


def test_the_degrees_of_freedom_of_an_own_line_widen_k():
    budget = [{"name": "operator", "absolute": 1.0, "dof": 4}]
    point, _ = calibrated("dkd-r-6-1", budget=budget, monte_carlo=True)
    assert point.k == approx(2.87, abs=0.005)  # JCGM 100, table G.2
    assert point.monte_carlo.high == approx(2.87, rel=0.02)


def test_an_own_line_keeps_to_its_gauges_and_range_and_its_pieces_count_once():
    budget = [
        {"name": "leak", "gauges": ["dut"], "highest": 200.0, "absolute": 1.0},
        {"name": "leak", "gauges": ["dut"], "lowest": 200.0, "highest": 300.0, "absolute": 2.0},
        {"name": "idle", "lowest": 1e4, "absolute": 9.0},
    ]
    setup = bench(roles={"gauges": ["dut", "fill"]}, budget=budget)
    sets = [
        taken(n, 100.0 * n, dict.fromkeys(("dut", "fill", "ref"), 100.0 * n)) for n in (1, 2, 4)
    ]
    evaluation = evaluated("hydraulic", setup, sets)
    assert [[p.u for p in g.points] for g in evaluation.gauges] == [[1, 2, 0], [0, 0, 0]]
    assert "'idle' applies to no point" in evaluation.warnings[-1]
    assert not any("idle" in remark for g in evaluation.gauges for remark in g.remarks)


def test_an_own_line_shares_no_error_with_an_input_of_its_name():
    budget = [{"name": "long-term instability of dut", "absolute": 3.0}]
    assert calibrated("hydraulic", {"instability": 2e-3}, budget=budget)[0].u == approx(5)


@pytest.mark.parametrize("method", ["piston-gauge", "pressure-balance"])
def test_the_digit_of_a_residual_gauge_counts(method):
    point, size = calibrated(method, instruments={"residual": {"resolution": 0.1}})
    assert point.u / size == approx(0.1 / 12**0.5 / P)


@pytest.mark.parametrize(
    ("signal", "reading", "limit"),
    [
        (Signal(1e5), 1e6, 400e-6 * 1e5),
        (Signal(25e3, -125e3), -1e5, 85e-6 * 25e3),  # 1 V
        (Signal(2.0, -8.0, logarithmic=True), 100.0, 225e-6 * 100 * 2 * math.log(10)),  # 5 V
    ],
)
def test_a_meter_s_limits_become_pressure_along_the_output_s_curve(signal, reading, limit):
    meters = {"dmm": {"instruments": ["dut"], "absolute": 50e-6, "relative": 35e-6}}
    sets = [taken(1, reading, {"dut": reading, "ref": reading})]
    with_meter, without = (
        evaluate(Observations(bench(mode="gauge", **keys), "hydraulic", {}, sets, {"dut": signal}))
        for keys in ({"meters": meters}, {})
    )
    assert with_meter.gauges[0].points[0].u == approx(limit / 3**0.5)
    assert [any("meter" in w for w in e.warnings) for e in (with_meter, without)] == [False, True]


@pytest.mark.parametrize(
    ("pressure", "head", "bore"), [(0.1, 1.48e-3, 5.69e-5), (3.0, 9.06e-4, 4.41e-4)]
)
def test_a_heated_head_s_temperature_and_bore(pressure, head, bore):
    """From separate differences of Takaishi and Sensui's equation: 1 K and 0.2 mm, nitrogen."""
    dut = {**HEATED, "u_head_temperature": 1.0, "u_bore": 2e-4, "u_transpiration": 0.1}
    sets = [taken(1, pressure, {"dut": pressure, "ref": pressure, "T": 293.15})]
    point = only_point("cdg", bench(roles=VESSEL, instruments={"dut": dut}), sets)
    share = {name: line.contribution / point.value for name, line in lines(point).items()}
    assert share["head temperature of dut"] == approx(head, rel=5e-3)
    assert share["bore of dut"] == approx(bore, rel=5e-3)
    assert share["transpiration equation"] == approx(0.1 * (1 - point.value))


@pytest.mark.parametrize("standard", [EXACT, TYPED])
def test_between_like_heads_the_equation_cancels_to_nothing_and_their_temperatures_do_not(standard):
    head = {**HEATED, "u_head_temperature": 1.0, "u_transpiration": 0.1}
    setup = bench(standard, roles=VESSEL, instruments={"dut": head, "ref": head})
    point = only_point("cdg", setup, [taken(1, 0.1, {"dut": 0.104, "ref": 0.104, "T": 293.15})])
    found = lines(point)
    assert (point.value, point.reference) == (approx(1), approx(0.1, rel=2e-3))
    assert found["transpiration equation"].sensitivity == found["temperature by T"].sensitivity == 0
    assert point.u == approx(2**0.5 * 1.48e-3, rel=5e-3)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_zero_indicator_s_own_scale(sense):
    """1.56 less 0.06 Pa on a scale of 0.97391, each reading a rectangle 0.02 Pa wide."""
    piston = {"name": "P", "area": exactly(5e-4), "expansion": exactly(0.0)}
    weight = {"name": "W", "mass": 0.005, "u_mass": 0.0, "density": 8000.0}
    setup = bench(
        mode="gauge",
        roles={**ROOM, "gauges": ["pg"], "zero_indicator": ["null"]},
        instruments={"null": {"resolution": 0.02, "scale": exactly(sense * 0.97391, 0.002)}},
        gravity=exactly(9.81),
        piston_gauges={"pg": {"pistons": [piston], "weights": [weight], "thermometer": "tp"}},
    )
    read = {"ref": 100.0, "null": sense * 1.56, "tp": 293.15, **AIR}
    sets = [taken(1, 100.0, {"null": sense * 0.06}, "bypass")]
    sets.append(taken(1, 100.0, read, loads={"pg": Load("P", ("W",))}))
    point = only_point("piston-gauge", setup, sets)
    assert point.reference == approx(101.54018, abs=1e-5)
    assert point.u / point.value * point.reference == approx(0.00896, abs=1e-5)


@pytest.mark.parametrize("method", ["dkd-r-6-1", "hydraulic", "vacuum-comparison", "cdg"])
@pytest.mark.parametrize(
    ("rows", "at_zero", "reading"),
    [
        ([(0, -7, 1), (4000, -7, 1)], 7.0, 2007.0),  # the certificate holds the offset
        ([(0, -7, 1), (4000, -7, 1)], -4.0, 1996.0),  # and the zero has moved since
        ([(7, -7, 1), (4011, -11, 1)], 7.0, 2009.0),  # its rows are at round pressures
        ([(0, 0, 1), (4004, -4, 1)], 7.0, 2009.0),  # it is of zeroed readings
        ([(1001, -1, 1), (4004, -4, 1)], 7.0, 2009.0),  # and does not reach zero
    ],
)
def test_a_reference_s_offset_is_removed_once(method, rows, at_zero, reading):
    sets = [taken(1, 0.0, {"dut": 0.0, "ref": at_zero}), taken(2, P, {"dut": P, "ref": reading})]
    point = evaluated(method, bench(certified("ref", rows)), sets).gauges[0].points[-1]
    assert point.reference == approx(P, abs=1e-9)


def test_an_offset_that_a_certificate_without_a_zero_may_hold_is_named():
    setup = bench(certified("ref", [(1000, -7, 1), (4000, -7, 1)]))
    sets = [zero(1, {"dut": 0.0, "ref": 7.0}), taken(2, P, {"dut": P, "ref": 2007.0})]
    assert "has no row at zero" in evaluated("hydraulic", setup, sets).warnings[0]


@pytest.mark.parametrize(
    ("start", "top", "nominal", "span"),
    [(6e4, 1.3e5, 1e5, 7e4), (-1e5, 3e5, 2e5, 4e5), (0.0, 3e5, -5e4, 3.5e5), (0.0, 3e5, 1e5, 3e5)],
)
def test_the_span_is_counted_from_the_start_of_the_range(start, top, nominal, span):
    setup = bench(mode="gauge", instruments={"dut": {"range_start": start, "full_scale": top}})
    sets = [taken(1, nominal, {"dut": nominal, "ref": nominal})]
    (gauge,) = evaluated("dkd-r-6-1", setup, sets, sequence="C").gauges
    assert (gauge.range_start, gauge.span) == (start, span)
    assert gauge.points[0].details["U_floor"] == approx(0.003 * span)


@pytest.mark.parametrize(("density", "gain"), [(998.2, 1.0), (912.7, 972.8831 / 912.6657)])
def test_a_liquid_with_no_name_is_sebacate_only_if_it_is_as_dense(density, gain):
    setup = bench(
        mode="gauge",
        liquid={"density": exactly(density)},
        gravity=exactly(9.81),
        instruments={"dut": {"height": -0.5}},
    )
    evaluation = evaluated("hydraulic", setup, [taken(1, 1e8, {"dut": 1e8, "ref": 1e8})])
    head = evaluation.gauges[0].points[0].reference - 1e8
    assert head == approx((density * gain - 1.2) * 9.81 * 0.5, abs=0.01)
    assert "The liquid has no name" in evaluation.warnings[0]


@pytest.mark.parametrize(("logged", "taken_as", "width"), [(True, 298.15, 3), (False, 293.15, 8)])
def test_a_thermometer_that_is_lost_costs_uncertainty_and_no_result(logged, taken_as, width):
    setup = bench(roles=VESSEL, instruments={"dut": {"height": 2.0}}, u_height=1e-9)
    sets = [zero(0, {"T": 298.15} if logged else {}), taken(600, 1e7, {"dut": 1e7, "ref": 1e7})]
    evaluation = evaluated("dkd-r-6-1", setup, sets)
    (point,) = evaluation.gauges[0].points
    head = 1e7 * 0.0280134 / (8.314462618 * taken_as) * 9.80665 * 2
    assert (point.value, point.u) == (approx(head), approx(head / taken_as * width / 3**0.5))
    assert any("T gave no reading" in remark for remark in evaluation.gauges[0].remarks)


def test_a_gauge_s_remarks_name_no_other_gauge():
    setup = bench(roles={"gauges": ["dut", "fill"]})
    dut, _ = evaluated("cdg", setup, [taken(1, P, {"dut": P, "fill": P, "ref": P})]).gauges
    assert dut.remarks
    assert not any("fill" in remark for remark in dut.remarks)
