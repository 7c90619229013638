"""Small comparisons that can be worked by hand."""

from math import hypot, sqrt
from pathlib import Path

import pytest
from pytest import approx
from scipy.stats import linregress

from evaluation.base.errors import InputError
from evaluation.comparison import compare, load_comparison

RESULTS = '[[results]]\nfile = "r.csv"\n'
DAY = 86400
DRIFTING = """lab,date,value,u P,2024-01-01,10.0,0.1 P,2024-01-11,11.1,0.1 P,2024-01-21,11.9,0.1
P,2024-01-31,13.0,0.1 A,2024-01-26,12.5,0.1"""
LINKED = {
    "r": "lab,nominal_Pa,value_Pa,u A,10,10.0,0.1 B,10,10.3,0.2 C,10,10.6,0.3",
    "other": "lab,nominal_Pa,d_Pa,U_Pa A,10,0.5,0.8",
}
LINK = RESULTS + '[reference]\nmethod = "mean"\n[link]\nto = "K1"\nfile = "other.csv"'


def by_lab(entries):
    return {entry.lab: entry for entry in entries}


def test_the_format_1_sample_opens():
    outcome = compare(load_comparison(Path(__file__).parents[2] / "samples/format-1/comparison"))
    assert [r.value for r in outcome.reference] == approx([11, 32])
    assert outcome.reference[0].excluded == {"Gamma": "traceable to Alpha"}
    assert by_lab(outcome.linked)["Beta"].d == approx(1 + 5)


def test_averaging_does_not_shrink_an_undivided_u(table):
    outcome = compare(table("lab,cycle,value,u A,1,1,0.2 A,2,3,0.2 B,1,2,0.1"))
    assert (outcome.equivalence[0].value, outcome.equivalence[0].u) == approx((2, 0.2))


def test_group_mean_follows_chains_of_traceability(table):
    loaded = table("lab,value,u,traceable_to A,1,1, B,2,1,a C,6,1,B D,10,1,")
    outcome = compare(loaded, "group-mean")
    assert outcome.reference[0].value == approx((3 + 10) / 2)
    assert any("count as independent" in note for note in outcome.notes)


def test_gls_refuses_results_that_are_wholly_correlated(comparison):
    toml = RESULTS + 'uncertainty = [{ column = "u", correlated_across = "laboratories" }]'
    with pytest.raises(InputError, match="gls cannot weigh"):
        compare(comparison(toml, r="lab,value,u A,1,1 B,2,1"), "gls")


def test_a_laboratory_that_lacks_a_gauge_has_no_result(table):
    outcome = compare(table("lab,gauge,value,u A,g,1,1 A,h,9,1 B,g,1,1 B,h,9,1 C,g,1,1 C,h,-,-"))
    assert [(e.lab, e.value) for e in outcome.equivalence] == [("A", 5), ("B", 5)]
    assert "no result: C" in outcome.notes[-1]


def test_the_only_laboratory_in_a_reference_has_no_en(table):
    outcome = compare(table("lab,value,u,in_reference A,1,3,yes B,2,4,no"))
    assert [(e.d, e.U, e.En) for e in outcome.equivalence] == [(0, 0, None), (1, 10, 0.1)]


def test_drift_is_tested_and_corrected(comparison):
    line = linregress([0, 10, 20, 30], [10.0, 11.1, 11.9, 13.0])
    toml = f'pilot = "P"\n{RESULTS}[transfer]\ninstability = "standard-deviation"\n'
    tested = compare(comparison(toml, r=DRIFTING))
    drift = tested.stability[0].drift
    assert (drift.slope * DAY, drift.u * DAY) == approx((line.slope, line.stderr))
    assert (drift.p_value, drift.significant, drift.corrected) == (approx(line.pvalue), True, False)
    assert by_lab(tested.equivalence)["A"].value == 12.5

    corrected = compare(comparison(toml + 'drift = "correct-if-significant"', r=DRIFTING))
    residual = line.stderr * sqrt(500)
    a = by_lab(corrected.equivalence)["A"]
    assert corrected.stability[0].u == approx(residual)
    assert (a.value, a.u) == approx(
        (12.5 - 10 * line.slope, hypot(0.1, 10 * line.stderr, residual))
    )


def test_a_drift_that_is_not_significant_is_left(comparison):
    toml = f'pilot = "P"\n{RESULTS}[transfer]\ndrift = "correct-if-significant"'
    outcome = compare(comparison(toml, r=DRIFTING.replace("13.0", "10.2")))
    assert by_lab(outcome.equivalence)["A"].value == 12.5


@pytest.mark.parametrize(
    ("transfer", "rows", "message"),
    [
        ('drift = "correct"', DRIFTING.replace("2024-01-26", ""), "A has no date"),
        ('drift = "correct"', "lab,value,u P,1,1 A,2,1", "needs three dated values"),
        ('instability = "half-range"', "lab,value,u P,1,1 A,2,1", "needs two values"),
        ('instability = "pooled"', "lab,cycle,value,u P,1,1,1 P,2,2,1 A,1,2,1", "three degrees"),
    ],
)
def test_too_little_is_known_of_the_transfer_standard(comparison, transfer, rows, message):
    with pytest.raises(InputError, match=message):
        compare(comparison(f'pilot = "P"\n{RESULTS}[transfer]\n{transfer}', r=rows))


def test_a_correction_in_pressure(comparison):
    toml = RESULTS + '[[corrections]]\nlab = "a"\npressure = "0.09 Pa"\nreason = "reported later"'
    outcome = compare(comparison(toml, r="lab,nominal_kPa,value,u A,9,80,1 B,9,80,1"))
    assert [e.value for e in outcome.equivalence] == approx([80.0008, 80], abs=1e-9)


def test_the_exact_link_cancels_the_regional_reference(comparison):
    linked = by_lab(compare(comparison(LINK, **LINKED)).linked)
    assert (linked["A"].d, linked["A"].U) == approx((0.5, 0.8))
    assert (linked["C"].d, linked["C"].U) == approx((0.6 + 0.5, 2 * hypot(0.3, 0.1, 0.4)))


def test_a_link_in_relative_terms(comparison):
    other = "lab,nominal_Pa,d_ppm,U_ppm A,10,1000,2000"
    linked = by_lab(compare(comparison(LINK, r=LINKED["r"], other=other)).linked)
    assert (linked["C"].d, linked["C"].U) == approx((0.6103, 2 * hypot(0.3, 0.1, 0.0103)))


def test_a_link_with_no_common_point_is_refused(comparison):
    with pytest.raises(InputError, match="no laboratory has a result in both"):
        compare(comparison(LINK, r=LINKED["r"], other=LINKED["other"].replace("10", "20")))
