"""EUROMET.M.P-K1.a against its printed tables."""

import math
from decimal import Decimal

import pytest
from pytest import approx

from evaluation.comparison import check_printed

K1A, S3 = "euromet-m-p-k1a", "euromet-m-p-k1a-s3"
UNCORRELATED = ("UME", "NMi")
UNTABULATED = {("BNM-LNE", 0.1), ("BNM-LNE", 0.3)}
SHIFTS = {1: 5.17e-4, 3: 8.18e-4, 10: 4.10e-3, 30: 7.77e-3, 100: 8.30e-3, 300: -0.266, 1000: -0.265}


def last_digit(text):
    return 10.0 ** Decimal(text).as_tuple().exponent


@pytest.fixture
def rows(builtin, printed):
    found = {(e.lab, e.nominal): e for e in builtin(K1A).equivalence}
    table = printed(K1A, "published-s1-s2")
    assert len(table) == len(found) == 70
    return [(row, found[row["lab"], float(row["nominal_Pa"])]) for row in table]


def test_all_70_pressures_and_differences(rows):
    for row, e in rows:
        allowed = max(1e-4 * e.nominal, last_digit(row["p_Pa"]))
        assert e.value == approx(float(row["p_Pa"]), abs=allowed)
        assert e.d == approx(float(row["d_Pa"]), abs=allowed + last_digit(row["d_Pa"]) / 2)


def test_uncertainties_and_en(rows):
    for row, e in rows:
        if e.lab not in UNCORRELATED and (e.lab, e.nominal) not in UNTABULATED:
            assert e.u == approx(float(row["u_p_Pa"]), rel=0.07)
            assert approx(float(row["U_d_Pa"]), rel=0.07) == e.U
            assert abs(e.En) == approx(float(row["En"]), abs=0.07 * float(row["En"]) + 0.01)


def test_ume_and_nmi_are_printed_without_the_correlation_of_the_gauges(builtin, rows):
    gauges = builtin(K1A).gauges
    for row, e in rows:
        if e.lab in UNCORRELATED:
            s1, s2 = (m for m in gauges if (m.lab, m.nominal) == (e.lab, e.nominal))
            scale = e.value / (s1.value + s2.value)
            apart = math.hypot(s1.u, s2.u) * scale
            shared = 2 * s1.budget["standard"] * s2.budget["standard"] * scale**2
            # 3 %, from a figure that is printed with two digits.
            allowed = 0.03 * apart + last_digit(row["u_p_Pa"]) / 2
            assert apart == approx(float(row["u_p_Pa"]), abs=allowed)
            assert e.u == approx(math.sqrt(apart**2 + shared))
            assert e.u > 1.05 * float(row["u_p_Pa"])
    assert next(e.En for _, e in rows if (e.lab, e.nominal) == ("UME", 3)) == approx(
        0.81, abs=0.005
    )


def test_bnm_lne_lacks_terms_at_low_pressure(rows):
    for row, e in rows:
        if (e.lab, e.nominal) in UNTABULATED:
            assert 0.83 < e.u / float(row["u_p_Pa"]) < 0.93


def test_each_gauges_ratios(builtin, printed):
    found = {(m.gauge, m.lab, m.nominal): m for name in (K1A, S3) for m in builtin(name).gauges}
    for row in printed(K1A, "published-ratios"):
        m = found[row["gauge"], row["lab"], float(row["nominal_Pa"])]
        assert m.value == approx(float(row["ratio"]), abs=1e-4)
        repeatability = m.budget["repeatability"] / m.value
        assert repeatability == approx(float(row["u_rel_repeatability"]), rel=0.06)
        if (m.lab, m.nominal) in UNTABULATED:
            assert 0.83 < m.u / m.value / float(row["u_rel_combined"]) < 0.94
        elif row["u_rel_combined"]:
            assert m.u / m.value == approx(float(row["u_rel_combined"]), rel=0.06)


def test_instability_is_half_the_range_at_the_two_highest_points(builtin):
    found = {(s.gauge, round(s.u, 9)) for name in (K1A, S3) for s in builtin(name).stability}
    assert found == {("s1", 0.002625), ("s2", 0.003025), ("s3", 0.000725)}


def test_s3_has_four_laboratories_in_its_reference_from_3_pa(builtin):
    outcome = builtin(S3)
    assert [r.value for r in outcome.reference] == [3, 10, 30, 100, 300, 1000]
    assert {r.consistency.dof for r in outcome.reference} == {3}


def test_s3_meets_the_differences_that_the_link_table_prints(builtin, printed):
    found = {(e.lab, e.nominal): e for e in builtin(S3).equivalence}
    rows = [row for row in printed(S3, "link-inputs") if float(row["nominal_Pa"]) >= 300]
    assert len(rows) == 6
    for row in rows:
        e = found[row["lab"], float(row["nominal_Pa"])]
        assert e.d == approx(float(row["d_regional_Pa"]), abs=1e-4 * e.nominal)
        assert approx(float(row["U_regional_Pa"]), rel=0.07) == e.U


def test_the_link_follows_its_formula_and_not_the_printed_shifts(builtin):
    outcomes = builtin(K1A), builtin(S3)
    assert {s.nominal: s.shift for o in outcomes for s in o.shifts} == approx(SHIFTS, rel=2e-3)
    assert [s.nominal for s in builtin(S3).shifts] == [300, 1000]
    own = {(e.lab, e.nominal): e for e in builtin(K1A).equivalence}
    linked = {(e.lab, e.nominal): e for e in builtin(K1A).linked}
    assert (linked["PTB", 100].d, linked["PTB", 100].U) == approx((0, 0.19))
    assert (linked["IMGC-CNR", 30].d, linked["IMGC-CNR", 30].U) == approx((0.06, 0.16))
    for key in ("IMGC-CNR", 100), ("UME", 3):
        assert linked[key].d - own[key].d == approx(SHIFTS[key[1]], rel=2e-3)
        assert linked[key].U == own[key].U


def test_against_finds_the_exceptions(builtin):
    check = check_printed(builtin(K1A), "published-s1-s2.csv", "published-link.csv")
    found = {(f.column, f.key.lab, f.key.nominal) for f in check.differences}
    points = [r.nominal for r in builtin(K1A).reference]
    assert {("u_p_Pa", lab, p) for lab in UNCORRELATED for p in points} <= found
    assert {("u_p_Pa", *key) for key in UNTABULATED} <= found
    assert {("shift_Pa", None, p) for p in (1, 3, 10, 30, 100)} <= found
    assert not {column for column, _, _ in found} & {"p_Pa", "d_Pa"}
    high = check_printed(builtin(S3), "published-link.csv").differences
    assert [f.key.nominal for f in high if f.column == "shift_Pa"] == [300, 1000]
