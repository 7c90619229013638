"""A transmitter's table, against figures that were worked out apart from Barobench."""

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.methods import evaluate_table
from evaluation.results import further_rows

BRIDGE = """\
0       0       -0.00003 0       0.00002 0       -0.00002 0          0    0
20.010  0.20009 0.20026  0.20019 0.20033 0.20021 0.20032  0.01000666 6.68 11.84
40.022  0.40026 0.40063  0.40032 0.40067 0.40033 0.40064  0.01000637 5.39 10.25
60.033  0.60041 0.60094  0.60049 0.60097 0.60049 0.60092  0.01000622 4.92 9.64
80.045  0.80053 0.80118  0.80062 0.80120 0.80062 0.80110  0.01000531 4.38 8.18
100.056 1.00063 1.00139  1.00072 1.00135 1.00075 1.00125  0.01000455 3.94 6.98
120.068 1.20074 1.20149  1.20080 1.20141 1.20082 1.20132  0.01000347 3.35 5.31
140.079 1.40080 1.40158  1.40089 1.40150 1.40090 1.40133  0.01000269 2.97 4.15
160.091 1.60082 1.60157  1.60091 1.60148 1.60091 1.60126  0.01000155 2.59 2.64
180.102 1.80084 1.80148  1.80097 1.80135 1.80091 1.80111  0.01000050 2.15 3.15
200.113 2.00079 2.00100  2.00088 2.00114 2.00086 2.00087  0.00999897 1.23 3.77"""
"""bar; M1 to M6 in mV/V; S in (mV/V)/bar; W in 1e-4; U′ in 1e-6 (mV/V)/bar."""
LOOP = {"unit": "bar", "output_low": "4 mA", "output_high": "20 mA", "full_scale": "10"}


def evaluated(tmp_path, text, settings, **keys):
    (table := tmp_path / "readings.csv").write_text(text, encoding="utf-8")
    return evaluate_table(table, "transmitter", settings, **keys)


def listed(gauge, symbol, factor=1.0):
    (figure,) = [each for each in gauge.workings.columns if each.symbol == symbol]
    return [value * factor for value in figure.values if value is not None]


def test_the_transmission_coefficient_of_a_bridge(tmp_path):
    rows = [line.split() for line in BRIDGE.splitlines()]
    text = "reference,U_reference,M1 (mV/V),M2,M3,M4,M5,M6\n" + "\n".join(
        ",".join([row[0], f"{1e-4 * float(row[0]):.8f}", *row[1:7]]) for row in rows
    )
    settings = {"unit": "bar", "output_high": "2 mV/V", "full_scale": 200, "U_meter": "5e-5 mV/V"}
    (gauge,) = evaluated(tmp_path, text, settings).gauges
    S, W, span = ([float(row[n]) for row in rows[1:]] for n in (7, 8, 9))
    assert (gauge.quantity, gauge.unit) == ("ratiometric error", "V/V")
    assert listed(gauge, "S", 1e8) == approx(S, abs=6e-9)
    assert listed(gauge, "W", 100) == approx(W, abs=0.006)
    assert listed(gauge, "U′", 1e14) == approx(span, abs=0.006)
    assert gauge.parameters[0].value * 1e8 == approx(0.01000151, abs=6e-9)
    headings, cells = further_rows(gauge, "bar")["Transmission coefficient"]
    assert (headings[1], cells[1][1]) == ("S: transmission coefficient ((mV/V)/bar)", "0.0100067")


def test_a_falling_output_over_a_range_without_zero(tmp_path):
    text = "reference (hPa),U_reference,M1 (mA)\n800,0.1,19.990\n900,0.1,16.008\n1200,0.1,4.016\n"
    settings = {"output_low": "20 mA", "output_high": "4 mA", "mode": "absolute", "digit": "1 µA"}
    settings |= {"range_start": 800, "full_scale": 1200, "U_meter_relative": "0.02 %"}
    settings |= {"supply": "24 V", "U_supply": "2 V", "supply_effect": "0.01 %"}
    result = evaluated(tmp_path, text, settings, monte_carlo=True)
    (gauge,) = result.gauges
    assert [p.value * 1e3 for p in gauge.points] == approx([-0.010, 0.008, 0.016])
    assert listed(gauge, "e") == approx([-0.0625, 0.05, 0.1])
    middle = gauge.points[1]
    # In mA: the standard's 0.05 hPa at 0.04 mA/hPa, the meter, the supply and the last digit.
    lines = [0.002, 16.008e-4, 16e-4, 0.001 / 12**0.5]
    assert middle.u * 1e3 == approx(sum(x**2 for x in lines) ** 0.5)
    assert middle.indication == approx(16.008e-3)
    assert middle.monte_carlo.low < middle.value < middle.monte_carlo.high
    assert not gauge.parameters
    assert "no-transmission-coefficient" in [each.code for each in result.findings]


def test_the_zero_error_stays_in_unless_it_is_subtracted(tmp_path):
    text = "reference,U_reference,M1\n0,0.001,4.020\n5,0.001,12.028\n10,0.001,20.036\n"
    for subtracted, errors in ((False, [20, 28, 36]), (True, [0, 8, 16])):
        result = evaluated(tmp_path, text, {**LOOP, "subtract_zero": subtracted})
        assert [p.value * 1e6 for p in result.gauges[0].points] == approx(errors, abs=1e-6)
        assert listed(result.gauges[0], "S", 1e8) == approx([1.6016] * 2)
        assert "no-meter" in [each.code for each in result.findings]


@pytest.mark.parametrize(
    ("heading", "settings", "said"),
    [
        ("M1 (V)", {}, "M1"),
        ("M1", {"output_high": "20 V"}, "two kinds"),
        ("M1", {"output_high": "20 A"}, "so much"),
        ("M1", {"output_high": "20 bar"}, "is no output"),
        ("M1", {"output_high": "4 mA"}, "no span"),
        ("M1", {"U_meter": "1 mV"}, "U_meter"),
        ("M1", {"supply_effect": "0.1 %"}, "--set supply"),
        ("M1", {"range_start": "10"}, "empty"),
    ],
)
def test_what_does_not_fit_the_output_is_refused(tmp_path, heading, settings, said):
    with pytest.raises(InputError, match=said):
        evaluated(tmp_path, f"reference,U_reference,{heading}\n5,0.001,12\n", LOOP | settings)
