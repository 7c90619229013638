"""Algorithm A, the scores, and tables as the participants of a proficiency test send them."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from openpyxl import load_workbook
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.comparison import (
    assemble_comparison,
    compare,
    form_of,
    summary,
    text_tables,
    to_json,
    typed_form,
    with_settings,
    write_form,
)
from evaluation.comparison.consensus.methods.algorithm_a import algorithm_a

CREOSOTE = [24.140, 20.155, 19.500, 20.300, 20.705, 17.570, 20.100, 20.940, 21.185]
"""ISO 5725-5's cell means, as the R package metRology quotes them."""
BARS = """lab,nominal_bar,value_mbar,U_mbar,k R,10,1.0,0.6,2 A,10,2.0,0.9,3 B,10,6.2,2.0,2
C,10,-6.0,,"""


def test_the_creosote_example(table):
    """Two values stay clipped, so x* is the mean of the other seven, and s* solves
    8 s*²/1.134² = their sum of squares + 2 (1.5 s*)²."""
    rest = np.sort(CREOSOTE)[1:-1]
    s = math.sqrt(7 * rest.var() / (8 / 1.134**2 - 4.5))
    rows = " ".join(f"L{n},{x},0.5" for n, x in enumerate(CREOSOTE))
    data = to_json(compare(table(f"lab,value,u {rows}"), "algorithm-a"))
    (reference,), low = data["reference"], data["equivalence"][5]
    assert [reference[key] for key in ("value", "s_robust", "u")] == approx(
        [rest.mean(), s, 1.25 * s / 3]
    )
    assert (round(reference["value"], 3), round(reference["sigma_pt"], 3)) == (20.412, 1.070)
    scores = [low[key] for key in ("z", "z_prime", "zeta", "En")]
    assert scores == approx([-2.657, -2.452, -4.243, -2.121], abs=5e-4)
    assert (reference["score"], data["findings"][0]["code"]) == ("z_prime", "few-for-algorithm-a")


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.integers(-999, 999), min_size=5, max_size=30, unique=True))
def test_algorithm_a_is_a_fixed_point_and_ignores_how_far_an_outlier_lies(values):
    near, far = (algorithm_a(np.array([*values, x], float)) for x in (1e6, 1e9))
    assert near == approx(far, abs=1e-6)
    clipped = np.clip([*values, 1e6], near[0] - 1.5 * near[1], near[0] + 1.5 * near[1])
    assert (clipped.mean(), 1.134 * clipped.std(ddof=1)) == approx(near, abs=1e-6)


def test_z_needs_no_uncertainties_but_a_mean_does(table):
    bare = table("lab,value " + " ".join(f"L{n},{x}" for n, x in enumerate(CREOSOTE)))
    low = json.loads(json.dumps(to_json(compare(bare, "algorithm-a")), allow_nan=False))[
        "equivalence"
    ][5]
    assert [low[key] for key in ("z", "zeta", "En", "U")] == [approx(-2.657, abs=5e-4), *[None] * 3]
    with pytest.raises(InputError, match="no column 'u'"):
        compare(bare, "mean")


def test_equal_results_give_no_z_and_say_so(table):
    outcome = compare(table("lab,value,u A,1,1 B,1,1 C,1,1 D,1,1 E,1,1 F,1,1 G,2,1"), "algorithm-a")
    assert (outcome.reference[0].value, outcome.equivalence[-1].z) == (1, None)
    assert {"equal-results", "sigma-pt-zero"} < {f.code for f in outcome.findings}


def test_scores_against_a_reference_laboratory_with_each_ones_own_k(table):
    sigma = {"proficiency.sigma_pt": "0.1 kPa", "proficiency.sigma_pt_of_nominal": "0.01 %"}
    outcome = compare(with_settings(table(BARS), sigma), reference_lab="R")
    a, b, c = outcome.equivalence
    assert (a.z, a.z_prime) == approx((1 / 2, 1 / math.hypot(2, 0.3)))
    assert (a.zeta, a.En) == approx((1 / math.hypot(0.3, 0.3), 1 / math.hypot(0.9, 0.6)))
    assert (b.z, c.z, c.zeta) == (approx(2.6), approx(-3.5), None)
    assert [row[-1] for row in text_tables(outcome)["Scores"][1]] == [
        "warning: ζ",
        "action: ζ, En; warning: z",
        "action: z",
    ]
    assert "By z, 1 of 3 results are acceptable (warning: 1, action: 1)." in summary(outcome)
    with pytest.raises(InputError, match="uncertainty is missing"):
        compare(outcome.comparison, reference_lab="C")


def test_zeta_inside_a_weighted_mean_allows_for_the_share_in_it(table):
    scored = with_settings(table("lab,value,u A,0,1 B,3,1 C,3,1"), {"proficiency.scores": True})
    assert compare(scored).equivalence[0].zeta == approx(-2 / math.sqrt(1 - 1 / 3))


@pytest.mark.parametrize(
    ("sigma", "said"), [("2", "no unit"), ("1 %", "sigma_pt_of"), ("-1 Pa", "positive")]
)
def test_a_sigma_that_does_not_fit(table, sigma, said):
    with pytest.raises(InputError, match=said):
        compare(with_settings(table(BARS), {"proficiency.sigma_pt": sigma}), reference_lab="R")


@pytest.mark.parametrize(
    ("headings", "cells", "falling_u"),
    [
        ("value rising (Pa);u rising (Pa);value falling (Pa);u falling (Pa)", "{};1;{};2", 2),
        ("value_down_Pa;value_up_Pa;u_Pa", "{1};{0};1", 1),
    ],
)
def test_rising_and_falling_columns(tmp_path, headings, cells, falling_u):
    rows = [
        f"A;5;{cells.format(10, 14)}",
        f"B;5;{cells.format(12, 20)}",
        f"C;5;{cells.format(14, '')}",
    ]
    (tmp_path / "t.csv").write_text("\n".join([f"lab;nominal (bar);{headings}", *rows]), "utf-8")
    outcome = compare(assemble_comparison([tmp_path / "t.csv"]))
    assert [(r.direction, r.value, r.u) for r in outcome.reference] == [
        ("up", 12, approx(3**-0.5)),
        ("down", 17, approx(falling_u * 2**-0.5)),
    ]
    assert not outcome.findings


def test_the_uncertainty_of_one_direction_does_not_serve_the_other(table):
    with pytest.raises(InputError, match="going down have no uncertainty"):
        table("lab,value_up,u_up,value_down A,1,1,2 B,1,1,2")


def test_a_form_comes_back_as_results(tmp_path):
    write_form(typed_form("0 2,5 5 bar", "mbar"), tmp_path / "form.xlsx")
    for n, lab in enumerate(("North", "South")):
        book = load_workbook(tmp_path / "form.xlsx")
        sheet = book["Results"]
        sheet["A2"], sheet["B2"] = lab, f"2025-03-1{n}"
        for row in (2, 3, 4):
            sheet[f"D{row}"], sheet[f"E{row}"], sheet[f"F{row}"], sheet[f"G{row}"] = n, 2, 3 + n, 4
        book.save(tmp_path / f"{n}.xlsx")
    comparison = assemble_comparison([tmp_path / "0.xlsx", tmp_path / "1.xlsx"])
    outcome = compare(comparison)
    e = next(e for e in outcome.equivalence if e.point == (2.5e5, "down") and e.lab == "South")
    assert (e.value, e.u, e.d, len(outcome.reference)) == approx((400, 200, 50, 6))
    assert {r.date.day for r in comparison.results if r.lab == "South"} == {11}
    assert not outcome.findings
    with pytest.raises(InputError, match="exists already"):
        write_form(form_of(comparison), tmp_path / "1.xlsx")


def test_a_comparisons_form_has_its_points_and_nobodys_results(builtin, tmp_path):
    write_form(form_of(builtin("euramet-m-p-s13").comparison), tmp_path / "form.xlsx")
    headings, *rows = load_workbook(tmp_path / "form.xlsx")["Results"].values
    assert headings[2:5] == ("nominal (MPa)", "value up (MPa)", "U up (MPa)")
    assert rows == [(None, None, p, None, None, None, None, 2) for p in range(10, 101, 10)]


@pytest.mark.parametrize("points", ["", "1 2 3", "1,2,3 bar", "1 bar 2 bar", "1 2 kg"])
def test_points_that_are_no_list_of_pressures(points):
    with pytest.raises(InputError):
        typed_form(points)


def test_a_part_cannot_exceed_its_total(comparison):
    toml = '[[results]]\nfile="r.csv"\nuncertainty=[{column="u"}, {column="u_shared", part_of="u"}]'
    with pytest.raises(InputError, match=r"line 3.*larger than u"):
        comparison(toml, r="lab,value,u,u_shared A,1,0.5,0.3 B,1,0.5,0.6")
