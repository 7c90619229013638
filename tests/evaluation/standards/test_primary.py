"""Bell, force-balanced gauge, flowmeters and vessels, against separate calculations.

K14 is the final report of COOMET.M.P-K14, and K3 that of CCM.P-K3.
"""

import math
from dataclasses import replace

import pytest
from pytest import approx

from evaluation.setup.readings import Load, Sample
from tests.evaluation.readings import (
    AIR,
    AIR_DENSITY,
    ROOM,
    bench,
    certified,
    evaluated,
    exactly,
    lines,
    only_point,
    taken,
    zero,
)

BY = "vacuum-comparison"


def u_of_pressure(point):
    return point.u / (1 + point.value) * point.reference


def bell_at(pressure, u_mass=0.0, area=35.5e-6, **keys):
    """PTB's, from K14 table 1."""
    mass = 5.0 if pressure is None else pressure * 486.88e-4 / 9.812533
    cup = {"name": "cup", "area": exactly(486.88e-4, 486.88e-4 * area), "expansion": exactly(36e-6)}
    weight = {"name": "m", "mass": mass, "u_mass": u_mass, "density": 8000.0}
    bell = {"kind": "diving-bell", "thermometer": "tp", "pistons": [cup], "weights": [weight]}
    setup = bench(bell | keys, mode="gauge", roles=ROOM, gravity=exactly(9.812533))
    read, loads = {**AIR, "tp": 294.15, "dut": pressure or 1e3}, {"std": Load("cup", ("m",))}
    return only_point(BY, setup, [taken(1, pressure or 1e3, read, loads=loads)])


def test_a_diving_bell_carries_its_added_load():
    expected = 5 * 9.812533 * (1 - AIR_DENSITY / 8000) / 486.88e-4 / (1 + 36e-6)
    assert bell_at(None).reference == approx(expected, rel=1e-9) == approx(1007.5078, abs=2e-4)


@pytest.mark.parametrize(("pressure", "ppm"), [(100, 234), (1000, 39), (4000, 32)])
def test_a_floor_in_squares_gives_the_bells_uncertainties_of_k14_table_13(pressure, ppm):
    point = bell_at(pressure, area=31.5e-6, floor=0.0232)
    assert u_of_pressure(point) / pressure * 1e6 == approx(ppm, abs=0.5)


def test_a_bell_has_no_tare():
    cup = {"name": "cup", "area": exactly(0.05), "expansion": exactly(0.0), "tare": ["m"]}
    with pytest.raises(ValueError, match="own weight"):
        bell_at(100, pistons=[cup])


FPG = {  # CMI's, from K14 table 4
    "kind": "force-balanced",
    "cell": "ref",
    "thermometer": "tp",
    "area": exactly(9.80527e-4, 9.80527e-4 * 13e-6),
    "expansion": exactly(9e-6),
    "calibration_mass": exactly(0.770),
    "calibration_reading": exactly(0.7700000),
    "calibration_density": 7900.0,
    "cell_gas_density": exactly(1.2),
}


def weighed(reading, zeros=(5e-6,), mode="gauge", **keys):
    setup = bench(FPG | keys, mode=mode, roles=ROOM, gravity=exactly(9.809272))
    read = {**AIR, "tp": 295.15, "ref": reading, "dut": reading * 1e4, "residual": 0.3}
    sets = [zero(2 * n, {"ref": z, "dut": 0.0}) for n, z in enumerate(zeros)]
    return evaluated(BY, setup, sorted([*sets, taken(1, 1e3, read)], key=lambda s: s.time))


def test_a_force_balanced_gauge_is_spanned_by_its_mass_and_loses_its_zero():
    (point,) = weighed(0.1000250).gauges[0].points
    assert point.reference == approx(1000.4382, abs=1e-4)
    (point,) = weighed(0.1000250, mode="absolute", residual_gauge="residual").gauges[0].points
    assert point.reference == approx(1000.7382, abs=1e-4)


def test_the_drift_of_its_zero_is_in_the_budget_and_no_zero_is_no_result():
    (point,) = weighed(0.1000250, (4e-6, 6e-6)).gauges[0].points
    assert point.reference == approx(1000.4382, abs=1e-4)
    assert lines(point)["zero of ref"].u == approx(1e-6 / math.sqrt(3))
    assert "was not read at zero" in " ".join(weighed(0.1, ()).warnings)


@pytest.mark.parametrize(("pressure", "ppm"), [(100, 90), (1000, 20), (4000, 15)])
def test_a_linear_floor_gives_the_fpgs_uncertainties_of_k14_table_13(pressure, ppm):
    (point,) = weighed(pressure / 1e4, (0.0,), floor=0.0075, floor_adds="linear").gauges[0].points
    assert u_of_pressure(point) / pressure * 1e6 == approx(ppm, abs=2.1)


ORIFICE = {  # NIST's is 1.1 cm across (K3, 2.1)
    "fill": "meter",
    "fill_thermometer": "Tf",
    "inlet": "in",
    "seal": "seal",
    "meter_conductance": exactly(1e-8, 1e-9),
    "meter_volume": exactly(0.13e-3, 0.13e-5),
    "radius": exactly(5.5e-3),
    "geometry_factor": exactly(1.0),
}


def flowed(standard, **courses):
    """Each course is a reading and its change in a second."""
    others = {"meter": certified("fill", [(100, 0, 0), (2000, 0, 0)])}
    setup = bench(ORIFICE | standard, roles={"thermometer": ["T"]}, others=others, gas="Ar")
    point = taken(1, 9e-4, {"dut": 9e-4, "T": 296.15})
    samples = {
        name: [Sample(0, point.time + t - 50, level + slope * (t - 50)) for t in (0, 50, 100)]
        for name, (level, slope) in ({"fill": (850, 0), "Tf": (296.0, 0)} | courses).items()
    }
    return only_point(BY, setup, [replace(point, samples={**point.samples, **samples})])


def test_a_flowmeter_of_constant_pressure():
    """1 cm³ in 100 s at 850 Pa is 3.453767e-9 mol/s; the orifice pumps 9.412625 L/s."""
    meter = {"kind": "constant-pressure-flow", "displacement": "tp"}
    point = flowed(meter | {"piston_area": exactly(1e-4, 1e-7)}, tp=(0.01, 1e-4))
    assert point.reference == approx(9.03500e-4, rel=1e-5)
    assert u_of_pressure(point) / point.reference == approx(1e-3, rel=1e-4)  # no conductance


def test_a_flowmeter_of_constant_volume_less_its_background():
    """0.13 L, as NPLI's (K3, 2.4), that lose 0.0648 Pa/s: 3.422886e-9 mol/s."""
    meter = {"kind": "constant-volume-flow", "background": exactly(-2e-4)}
    point = flowed(meter, fill=(850, -0.065))
    assert point.reference == approx(8.95422e-4, rel=2e-5)
    assert u_of_pressure(point) / point.reference == approx(0.01, rel=1e-4)


def test_a_flowmeter_that_cools_has_lost_less_than_it_shows():
    meter = {"kind": "constant-volume-flow"}
    plain = flowed(meter, fill=(850, -0.065)).reference
    cooled = flowed(meter, fill=(850, -0.065), Tf=(296.0, -1e-3)).reference
    assert cooled / plain == approx(1 - 850 / 296 * 1e-3 / 0.065)


WALL = {"a": (296.05, 0.3), "b": (296.15, 0.3), "c": (296.30, 0.3), "d": (296.90, 0.1)}


def in_vessel(read, shares=True):
    """An expansion by 1 to 100 from 296 K, so that the pressure is a measure of the mean."""
    stage = {"ratio": exactly(0.01), "inlet": "i", "valve": "v"}
    expansion = {"kind": "static-expansion", "fill": "filling", "fill_thermometer": "Tf"}
    probes = {
        name: {"u_temperature": 0.03, "u_common": 0.02, "volume_share": share if shares else None}
        for name, (_, share) in WALL.items()
    }
    setup = bench(
        expansion | {"stages": [stage]},
        roles={"thermometer": list(WALL)},
        instruments=probes,
        others={"filling": certified("fill", [(1, 0, 0), (2000, 0, 0)])},
        gas="air",
    )
    sets = [
        taken(1, 2.96, {"fill": 296.0, "Tf": 296.0}, "fill", stages=1),
        taken(1, 2.96, {"dut": 2.96, **{name: WALL[name][0] for name in read}}, stages=1),
    ]
    return evaluated(BY, setup, sets)


def test_several_thermometers_give_a_vessels_mean_and_gradient():
    (gauge,) = in_vessel("abcd").gauges
    (point,) = gauge.points
    assert point.reference * 100 == approx(296.2398, abs=1e-4)
    kelvin = {
        name: line.contribution / (1 + point.value) * 296.24 for name, line in lines(point).items()
    }
    gradient = kelvin.pop("gradient at a, b, c, d")
    assert gradient == approx(0.38079 * math.sqrt(0.28), rel=1e-3)
    assert math.hypot(*kelvin.values()) == approx(0.0255, abs=1e-4)  # the common part stays whole
    assert {f.symbol: f.values[0] for f in gauge.workings.columns}["ΔT"] == approx(0.85)
    (point,) = in_vessel("abcd", shares=False).gauges[0].points
    assert lines(point)["gradient at a, b, c, d"].u == approx(0.190, abs=5e-4)


def test_a_failed_thermometer_is_left_out_and_named():
    found = in_vessel("bcd")
    mean = 0.7 / (0.3 / 296.15 + 0.3 / 296.30 + 0.1 / 296.90)
    assert found.gauges[0].points[0].reference * 100 == approx(mean)
    assert any(text.startswith("a gave no temperature") for text in found.warnings)
