"""Why 22 figures of EUROMET.M.P-K1.a differ, beside those of UME, NMi and the link.

Each test gives the engine what the report must have had, and meets its table 6a or 7.
"""

import math
from dataclasses import replace
from decimal import Decimal

import pytest
from pytest import approx

from evaluation.comparison import check_printed, compare
from evaluation.comparison.inputs.model import Part, Rounded

K1A = "euromet-m-p-k1a"
THROUGH_UME = [
    ("U_d_Pa", "IMGC-CNR", 10),
    ("U_d_Pa", "PTB", 10),
    ("U_d_Pa", "BNM-LNE", 3),
    ("En", "BNM-LNE", 10),
]
LACKING = [("BNM-LNE", 0.1), ("BNM-LNE", 0.3), ("BNM-LNE", 1), ("PTB", 0.1)]
LACKING += [("IMGC-CNR", 0.1), ("IMGC-CNR", 1)]
FROM_LACKING = [(column, "BNM-LNE", 0.1) for column in ("u_p_Pa", "U_d_Pa", "En")]
FROM_LACKING += [("u_p_Pa", "BNM-LNE", 0.3), ("u_p_Pa", "PTB", 0.1), ("u_p_Pa", "IMGC-CNR", 1)]
OF_OMH = [(column, "OMH", p) for column in ("u_p_Pa", "U_d_Pa") for p in (0.3, 10)]
OF_OMH += [("En", "OMH", 10)]


def half_digit(text):
    return 10.0 ** Decimal(text).as_tuple().exponent / 2


def figure(outcome, column, lab, nominal):
    e = next(e for e in outcome.equivalence if (e.lab, e.nominal) == (lab, nominal))
    return {"u_p_Pa": e.u, "U_d_Pa": e.U, "En": abs(e.En)}[column]


@pytest.fixture(scope="module")
def table_7(printed):
    rows = {(r["lab"], float(r["nominal_Pa"])): r for r in printed(K1A, "published-s1-s2")}
    return lambda column, *key: (float(rows[key][column]), half_digit(rows[key][column]))


@pytest.fixture(scope="module")
def table_6(printed):
    rows = printed(K1A, "published-ratios")
    return {(r["gauge"], r["lab"], float(r["nominal_Pa"])): r["u_rel_combined"] for r in rows}


@pytest.fixture(scope="module")
def as_printed(builtin):
    """With the two gauges of UME and NMi independent, as the report has them."""

    def apart(r):
        parts = (replace(p, across=("cycles",)) if p.name == "standard" else p for p in r.parts)
        return replace(r, parts=tuple(parts)) if r.lab in ("UME", "NMi") else r

    comparison = builtin(K1A).comparison
    return replace(comparison, results=tuple(map(apart, comparison.results)))


def test_these_are_the_22(builtin):
    check = check_printed(builtin(K1A), "published-s1-s2.csv", "published-ratios.csv")
    found = [(f.column, f.key.lab, f.key.nominal) for f in check.differences]
    ratios = [("u_rel_combined", *key) for key in (*LACKING, ("BNM-LNE", 100))]
    expected = [*THROUGH_UME, *FROM_LACKING, *OF_OMH, *ratios]
    assert sorted(key for key in found if key[1] not in ("UME", "NMi")) == sorted(expected)
    assert len(expected) == 22


def test_four_follow_from_the_printed_u_of_ume(as_printed, table_7):
    outcome = compare(as_printed)
    for key in THROUGH_UME:
        number, allowed = table_7(*key)
        if key[0] == "En":  # d comes from ratios that are printed to 1e-4
            allowed += 0.5e-4 * key[2] / figure(outcome, "U_d_Pa", *key[1:])
        assert figure(outcome, *key) == approx(number, abs=allowed), key


def test_twelve_hold_terms_that_are_not_tabulated(builtin, as_printed, table_6, table_7):
    """Table 6a shows their size for s1. Of s2 it is unknown: between none and as much."""
    own = {(m.lab, m.nominal): m.u / m.value for m in builtin(K1A).gauges if m.gauge == "s1"}
    lacking = {key: math.sqrt(float(table_6["s1", *key]) ** 2 - own[key] ** 2) for key in LACKING}
    # Section 6.4 puts the temperature, the only other term, below 3e-4.
    assert min(lacking.values()) > 9e-4

    def with_terms(*gauges):
        results = [
            replace(r, parts=(*r.parts, Part("zero", Rounded(lacking[key]), True, ("cycles",))))
            if (key := (r.lab, r.point.nominal)) in lacking and r.gauge in gauges
            else r
            for r in as_printed.results
        ]
        return compare(replace(as_printed, results=tuple(results)))

    ends = with_terms("s1"), with_terms("s1", "s2")
    for key in FROM_LACKING:
        (low, high), (number, allowed) = sorted(figure(o, *key) for o in ends), table_7(*key)
        assert low - allowed <= number <= high + allowed, key


def test_five_of_omh_take_the_standard_of_s1_twice_in_the_covariance(builtin, table_7):
    outcome = builtin(K1A)
    for column, lab, nominal in OF_OMH:
        s1, s2 = (m for m in outcome.gauges if (m.lab, m.nominal) == (lab, nominal))
        e = next(e for e in outcome.equivalence if (e.lab, e.nominal) == (lab, nominal))
        shared = (s1.budget["standard"] / s1.value) ** 2 * s1.value * s2.value
        u = math.sqrt(s1.u**2 + s2.u**2 + 2 * shared) * e.value / (s1.value + s2.value)
        expanded = 2 * math.hypot(u, next(r.u for r in outcome.reference if r.nominal == nominal))
        number, allowed = table_7(column, lab, nominal)
        mine = {"u_p_Pa": u, "U_d_Pa": expanded, "En": abs(e.d) / expanded}[column]
        assert mine == approx(number, abs=2 * allowed), (column, nominal)


def test_one_is_smaller_than_the_instability_in_it(printed, table_6):
    """Equation 5, from the pilot's ratios of table 6b."""
    rows = [r for r in printed(K1A, "ratios") if (r["gauge"], r["lab"]) == ("s2", "IMGC-CNR")]
    series = [[float(r["ratio"]) for r in rows if r["nominal_Pa"] == p] for p in ("30", "100")]
    instability = sum(max(ratios) - min(ratios) for ratios in series) / 4
    text = table_6["s2", "BNM-LNE", 100]
    assert float(text) + half_digit(text) < instability / 1.0125
