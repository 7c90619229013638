"""The standards that are read, expanded or flowed."""

import math
from datetime import date

import pytest
from pytest import approx

from tests.evaluation.readings import (
    AIR,
    AIR_DENSITY,
    ROOM,
    TYPED,
    bench,
    certified,
    evaluated,
    exactly,
    lines,
    only_point,
    taken,
)

R = 8.314462618
METHOD = "vacuum-comparison"
VESSEL = {"thermometer": ["T"]}
TABLE = [(10, 0.1, 0.02), (100, -0.8, 0.2)]
FILL = {"gauge": certified("fill", [(1, 0, 0.001), (1e4, 0, 10)])}


def relative(point):
    return {line.name: line.contribution / (1 + point.value) for line in point.budget}


def test_a_certificate_is_read_between_its_rows():
    standard = certified("ref", TABLE, drift={"absolute": 0.01, "relative": 1e-3})
    point = only_point(METHOD, bench(standard), [taken(1, 40.0, {"dut": 40.0, "ref": 40.0})])
    certificate, drift = lines(point)["certificate of std"], lines(point)["drift of std"]
    assert point.reference == approx(39.8)
    assert (certificate.value, certificate.u) == approx((-0.2, 0.04))
    assert (drift.u, drift.distribution) == (approx(0.05 / math.sqrt(3)), "rectangular")


@pytest.mark.parametrize("reading", [9.9, 100.3])
def test_a_certificate_is_never_extrapolated(reading):
    sets = [taken(n, p, {"dut": p, "ref": p}) for n, p in enumerate((50.0, reading))]
    evaluation = evaluated(METHOD, bench(certified("ref", TABLE)), sets)
    assert [point.nominal for point in evaluation.gauges[0].points] == [50]
    assert evaluation.warnings[-1] == (
        f"1 set of dut at {reading} Pa could not be used: ref read outside the certificate of std, "
        "which covers 10 Pa to 100 Pa and is not extrapolated."
    )


@pytest.mark.parametrize(("due", "warns"), [(date(2025, 6, 14), True), (date(2025, 6, 15), False)])
def test_a_standard_that_was_overdue_on_the_day_of_the_run_warns(due, warns):
    sets = [taken(1, 50.0, {"dut": 50.0, "ref": 50.0})]
    evaluation = evaluated(METHOD, bench(certified("ref", TABLE, due=due)), sets)
    assert any(f"was due on {due}" in sentence for sentence in evaluation.warnings) == warns


def test_a_typed_value_takes_the_operator_s_uncertainty_or_the_bench_s():
    setup = bench({**TYPED, "U": {"absolute": 0.02, "relative": 1e-3}, "k": 2.5})
    read = {"dut": 100.0, "ref": 100.0}
    assert only_point(METHOD, setup, [taken(1, 100.0, read)]).u == approx(0.12 / 2.5 / 100)
    assert only_point(METHOD, setup, [taken(1, 100.0, read, typed_U=0.5)]).u == approx(0.002)
    unstated = evaluated(METHOD, bench({**TYPED, "U": None}), [taken(1, 100.0, read)])
    assert "no uncertainty of std was typed in" in unstated.warnings[-1]


def test_the_head_of_a_gas_grows_with_its_absolute_pressure():
    setup = bench(mode="gauge", roles=ROOM, instruments={"dut": {"height": -0.5}})
    point = only_point("dkd-r-6-1", setup, [taken(1, 1e6, {"dut": 1e6, "ref": 1e6, **AIR})])
    nitrogen = 1_101_325 * 28.0134e-3 / (R * 293.15)
    assert point.reference - 1e6 == approx((nitrogen - AIR_DENSITY) * 9.80665 * 0.5)


@pytest.mark.parametrize(
    ("mode", "around", "above"), [("gauge", AIR_DENSITY, 0.0), ("absolute", 0.0, 0.3)]
)
def test_a_liquid_column(mode, around, above):
    column = {
        "kind": "liquid-column",
        "instrument": "ref",
        "thermometer": "tp",
        "density": exactly(13545.85, 0.05),
        "expansion": 1.81e-4,
        "compressibility": 0.0,
        "residual_gauge": "residual",
    }
    instruments = {"ref": {"u_length": 2e-6}, "tp": {"u_temperature": 0.02}}
    setup = bench(column, mode=mode, roles=ROOM, gravity=exactly(9.81), instruments=instruments)
    read = {"dut": 66400.0, "ref": 0.5, "tp": 295.15, "residual": 0.3, **AIR}
    point = only_point(METHOD, setup, [taken(1, 66400.0, read)])
    assert point.reference == approx((13545.85 / 1.000362 - around) * 9.81 * 0.5 + above, rel=1e-10)
    shares = relative(point)
    assert shares["length by ref"] == approx(4e-6, rel=1e-3)
    assert shares["temperature by tp"] == approx(0.02 * 1.81e-4, rel=1e-3)
    assert shares["density of the liquid of std"] == approx(0.05 / 13545.85, rel=1e-3)


def expansion(*ratios, **keys):
    stages = [{"ratio": ratio, "inlet": "in", "valve": "out"} for ratio in ratios]
    return {
        "kind": "static-expansion",
        "fill": "gauge",
        "fill_thermometer": "Tf",
        "stages": stages,
        **keys,
    }


def expanded(standard, stages, filled=1220.397205, extra=(), **instruments):
    sets = [
        *extra,
        taken(1, 1.3, {"fill": filled, "Tf": 296.144785}, "fill"),
        taken(1, 1.3, {"dut": 1.3, "T": 296.058627, "fill": 0.0}, stages=stages),
    ]
    setup = bench(standard, roles=VESSEL, others=FILL, instruments=instruments)
    return only_point(METHOD, setup, sets)


def test_ptb_s_static_expansion():
    standard = expansion(
        exactly(1.065553329e-3, 1e-7),
        start_volume=exactly(209.03e-6, 2e-6),
        added_volume=exactly(699.7476e-6, 5e-6),
        rise=exactly(2.604e-6, 1e-6),
    )
    # PTB's head factor is that of a fill gauge this far below the start volume.
    below = (1 - 0.99998884) * R * 296.144785 / (28.0134e-3 * 9.80665)
    thermometer = {"u_temperature": 0.03}
    point = expanded(standard, 1, fill={"height": -below}, T=thermometer, Tf=thermometer)
    assert point.reference == approx(1.2953907, abs=5e-8)
    attached = 1.06176597e-3 * 699.7476 / 209.03
    assert relative(point) == approx(
        {
            "certificate of gauge": 5e-4,
            "expansion ratio 1 of std": 1e-7 / 1.065553329e-3 * (1 - attached),
            "temperature by T": 0.03 / 296.06,
            "temperature by Tf": 0.03 / 296.14,
            "start volume of std": attached * 2 / 209.03,
            "added volume of std": attached * 5 / 699.7476,
            "outgassing of std": 1e-6 / 1.29539,
        },
        rel=1e-3,
    )


@pytest.mark.parametrize(("stages", "ratio"), [(1, 0.02), (2, 0.02 * 0.01)])
def test_stages_in_series_multiply_from_the_last(stages, ratio):
    point = expanded(expansion(exactly(0.01), exactly(0.02)), stages)
    assert point.reference == approx(1220.397205 * ratio * 296.058627 / 296.144785 * 1.00000253)


def test_a_fill_gauge_loses_only_a_zero_that_was_taken_for_it():
    standard = expansion(exactly(0.01))
    plain = expanded(standard, 1, 1000.0, [taken(0, None, {"fill": 500.0}, "zero")])
    zeroed = expanded(standard, 1, 1002.0, [taken(0, None, {"fill": 2.0}, "fill-zero")])
    assert zeroed.reference == approx(plain.reference)


def test_a_fill_side_that_is_emptied_gives_its_gauge_a_zero_at_each_base_pressure():
    plain = expanded(expansion(exactly(0.01)), 1, 1000.0)
    emptied = expansion(exactly(0.01), fill_zero=True)
    zeroed = expanded(emptied, 1, 1002.0, [taken(0, None, {"fill": 2.0}, "zero")])
    assert zeroed.reference == approx(plain.reference)


@pytest.mark.parametrize(
    ("at_base", "keys", "warned"),
    [(50.0, {}, True), (0.0, {}, False), (50.0, {"fill_zero": False}, False)],
)
def test_a_fill_gauge_s_reading_at_base_pressure_is_not_passed_over(at_base, keys, warned):
    setup = bench(expansion(exactly(0.01), **keys), roles=VESSEL, others=FILL)
    warnings = evaluated(METHOD, setup, [taken(0, None, {"fill": at_base}, "zero")]).warnings
    assert ("fill read 50 Pa at base pressure" in " ".join(warnings)) == warned


def flowed(meter=296.15, fill=100.0, **keys):
    orifice = {
        "kind": "orifice-flow",
        "fill": "gauge",
        "fill_thermometer": "Tf",
        "inlet": "in",
        "meter_conductance": exactly(1e-6, 2e-9),
        "radius": exactly(5e-3, 1e-6),
        "geometry_factor": exactly(1.0, 1e-3),
        **keys,
    }
    sets = [taken(1, 0.01, {"dut": 0.01, "T": 296.15, "fill": fill, "Tf": meter})]
    return only_point(METHOD, bench(orifice, roles=VESSEL, others=FILL), sets)


def test_orifice_flow():
    point = flowed()
    assert point.reference == approx(1e-4 / 9.28945e-3, rel=1e-6)
    assert relative(point) == approx(
        {
            "flowmeter conductance of std": 2e-3,
            "geometry factor of std": 1e-3,
            "certificate of gauge": 5e-4,
            "orifice radius of std": 4e-4,
        }
    )


@pytest.mark.parametrize(
    ("change", "factor"),
    [
        ({"meter": 300.0}, 296.15 / 300),
        ({"share": exactly(0.01)}, 0.01),
        ({"geometry_factor": exactly(0.98)}, 1 / 0.98),
        ({"backstreaming": exactly(0.03)}, 1 / 0.97),
    ],
)
def test_each_factor_of_the_flow(change, factor):
    assert flowed(**change).reference == approx(flowed().reference * factor)


def test_rarefaction_widens_the_orifice():
    pressure = flowed(rarefaction=0.05).reference
    free_path = math.sqrt(math.pi * 2 * R * 296.15 / 28.0134e-3) * 17.7e-6 / (2 * pressure)
    assert flowed().reference / pressure - 1 == approx(0.05 * 0.01 / free_path)
