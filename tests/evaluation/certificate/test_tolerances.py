"""The forms of a tolerance, from the typed job to the page and the DCC."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.certificate import compose, to_dcc
from evaluation.certificate.printed import page_data
from evaluation.methods import known_quantities
from evaluation.methods.quantities.deviation import DEVIATION
from evaluation.setup.gauge import Gauge
from evaluation.setup.tolerance import Tolerance, unused_tolerance
from tests.evaluation.certificate.records import LABORATORY, found, point, record

THIRDS = [
    {"low": "250 Pa", "high": "750 Pa", "of_span": "2 %"},
    {"high": "9 mbar", "absolute": "30 Pa"},
]


@pytest.mark.parametrize(
    ("typed", "limits"),
    [
        ({"absolute": "2 Pa", "of_reading": "1 %", "of_full_scale": "0.1 %"}, (-6, 6)),
        ({"of_span": "0.5 %", "digits": 3}, (-6.5, 6.5)),
        ({"of_reading": "1 %", "absolute": "2 Pa", "combine": "larger"}, (-3, 3)),
        ({"of_reading": "1 %", "digits": 8, "combine": "larger"}, (-4, 4)),
        ({"amount": "0.1 mbar", "side": "upper"}, (-math.inf, 10)),
        ({"absolute": "1 Pa", "side": "lower"}, (-1, math.inf)),
        ({"ranges": [{"low": "-3 mbar", "high": "0 Pa", "digits": 1}], "digits": 9}, (-0.5, 0.5)),
        ({"ranges": THIRDS}, None),
    ],
)
def test_the_limits_at_minus_300_pascals(typed, limits):
    made = validate(typed, Tolerance).limits(-300.0, -300.0, 1000.0, Gauge(resolution=0.5))
    assert made == (limits and approx(limits))


def test_a_digit_is_that_of_the_display_or_the_part_of_a_dial():
    two = Tolerance(digits=2)
    assert two.limits(0, 4.56e-3, None, Gauge(significant_digits=3)).upper == approx(2e-5)
    assert two.limits(0, 1e5, None, Gauge(resolution=500, dial=True)).upper == 1000


def test_results_that_are_no_pressure_have_their_own_amount_and_target():
    taken = point(800.0, 812.0, 1.0, indication=None)
    leak = replace(DEVIATION, unit="Pa/s", stands_for_pressure=False)
    assert leak.limits(Tolerance(amount="3 mbar/min"), taken, None, None) == approx((-5, 5))
    with pytest.raises(InputError, match="no pressure stands for this result"):
        leak.limits(Tolerance(absolute=3.0), taken, None, None)
    item = record([taken], item={"tolerance": {"of_reading": 0.02}})
    vars(item)["quantity"] = replace(DEVIATION, ideal=None, aims_at_nominal=True)
    dcc = to_dcc(compose(item, LABORATORY))
    ends = found(dcc, "//dcc:quantity[starts-with(@refType, 'basic_tolerance')]/*/si:valueXMLList")
    assert (ends, found(dcc, "//dcc:conformityXMLList")) == (["784", "816"], ["pass"])


@pytest.mark.parametrize(
    ("name", "amount", "size"),
    [
        ("current error", "0.04 mA", 4e-5),
        ("ratiometric error", "0.002 mV/V", 2e-6),
        ("leak rate", "1e-4 mbar·L/s", 1e-5),
    ],
)
def test_an_amount_fits_the_built_in_outputs_and_leak_rates(name, amount, size):
    unit = known_quantities()[name].unit
    assert Tolerance(amount=amount).limits(1e5, 1e5, None, None, unit, None).upper == approx(size)
    with pytest.raises(InputError, match="the result is in"):
        Tolerance(amount="0.5 %").limits(1e5, 1e5, None, None, unit, None)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"of_span": "1 %"}, "no full_scale"),
        ({"digits": 2}, "no resolution"),
        ({"ranges": [{"high": "1 bar", "amount": "0.04 mA"}]}, "the result is in Pa"),
    ],
)
def test_what_cannot_be_applied_is_named_before_the_run_and_refused_after_it(typed, said):
    tolerance = validate(typed, Tolerance)
    (named,) = unused_tolerance("dut", tolerance, None, Gauge(), "Pa")
    assert said in named.reason
    with pytest.raises(InputError, match=said):
        tolerance.limits(1.0, 1.0, None, Gauge())


@pytest.mark.parametrize(
    "typed",
    [
        {"amount": "-1 mA"},
        {"amount": "3 apples"},
        {"of_span": "1 %", "of_full_scale": "1 %"},
        {"ranges": [{"high": "1 bar"}]},
        {"ranges": [{"low": "2 bar", "high": "1 bar", "digits": 1}]},
    ],
)
def test_nonsense_is_refused(typed):
    with pytest.raises(InputError):
        validate(typed, Tolerance)


def test_ranges_risk_and_ratio_stand_on_the_page_and_in_the_dcc():
    points = [point(100.0, 19.0, 10.0), point(250.0, 19.0, 5.05), point(1000.0, 99.0, 5.0)]
    item = {"tolerance": {"ranges": THIRDS, "side": "upper"}}
    rule = {"decision_rule": "guard-band", "false_accept_risk": 0.02, "uncertainty_ratio": True}
    certificate = compose(record(points, item=item), LABORATORY.model_copy(update=rule))
    data = page_data(certificate, certificate.results())
    (result,) = data["results"]
    assert result["headings"][-5:] == ["Tolerance", "Acceptance", "TUR", "P", "Outcome"]
    assert [row[-5:] for row in result["rows"]] == [
        ["≤+30", "≤+20", "3.0", "98.6", "pass"],  # 30 - 2.054 · 5
        ["≤+20.0", "≤+14.8", "3.9", "65.4", "fail"],
        [""] * 5,
    ]
    assert result["verdict"].endswith("which are not judged: 1.")
    assert "specific risk of a false acceptance within 2 %" in data["conformity"]["rule"]
    assert "+30 Pa from 0 Pa to 900 Pa" in data["conformity"]["tolerance"]
    dcc = to_dcc(certificate)
    assert b"LimitLower" not in dcc and b"For the rows 1, 2 of" in dcc
    ratios = "//dcc:quantity[@refType='barobench_testUncertaintyRatio']/*/si:valueXMLList"
    assert found(dcc, ratios) == ["3 3.96"]
