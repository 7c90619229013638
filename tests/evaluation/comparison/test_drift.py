"""The weighted fit of COOMET.M.P-K14's appendix C, and drift between opening and closing."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.comparison import compare, with_settings

DAY = 86400
DAYS, AREAS = [0, 141, 367, 481], [490.655, 490.640, 490.637, 490.633]
US = [0.012, 0.012, 0.030, 0.010]
SETS = [(date(2008, 11, 10) + timedelta(n), a, u) for n, a, u in zip(DAYS, AREAS, US, strict=True)]
ROWS = "lab,date,value,u_a,u_b A,2009-01-01,490.65,0.02,0.01 "
ROWS += " ".join(f"P,{day},{area},{u},0.016" for day, area, u in SETS)
WEIGHTED = '[transfer]\ndrift_fit = "weighted"\n'
LOOP = """lab,date,value,u R,2024-01-01,10.0,0.1 R,2024-04-10,11.0,0.1
A,2024-01-21,10.2,0.2 B,2024-03-21,10.9,0.2"""


def fitted(comparison, across):
    parts = f'[{{column="u_a"}}, {{column="u_b", correlated_across={across}}}]'
    toml = f'pilot = "P"\n[[results]]\nfile = "r.csv"\nuncertainty = {parts}\n{WEIGHTED}'
    return compare(comparison(toml, r=ROWS)).stability[0].drift


def test_the_weighted_line_is_numpys(comparison):
    line, covariance = np.polyfit(DAYS, AREAS, 1, w=1 / np.array(US), cov="unscaled")
    drift = fitted(comparison, '["cycles"]')
    assert (drift.slope * DAY, drift.u * DAY) == approx((line[0], covariance[0, 0] ** 0.5))
    assert drift.chi2 == approx(np.sum(((AREAS - np.polyval(line, DAYS)) / US) ** 2))
    assert (drift.level, drift.u_level) == approx((490.64123, 0.00632), abs=5e-6)
    assert drift.p_value == approx(math.erfc(abs(drift.slope / drift.u) / 2**0.5))
    assert (drift.dof, drift.significant, drift.corrected) == (2, False, False)


def test_only_what_the_sets_do_not_share_weighs(comparison):
    assert fitted(comparison, '["cycles"]').u * DAY == approx(3.0639e-5, rel=1e-4)
    assert fitted(comparison, "[]").u * DAY == approx(5.382e-5, rel=1e-4)


def test_a_table_of_checks_is_weighted_by_its_u(comparison):
    toml = f'[[results]]\nfile = "r.csv"\n{WEIGHTED}file = "c.csv"'
    results = "lab,value,u A,490.6,0.1 B,490.7,0.1"
    checks = "date,value,u " + " ".join(",".join(map(str, each)) for each in SETS)
    drift = compare(comparison(toml, r=results, c=checks)).stability[0].drift
    assert drift.slope * DAY == approx(-3.9931e-5, rel=1e-4)
    with pytest.raises(InputError, match="needs each check's u"):
        comparison(toml, r=results, c=checks.replace(",0.03", ","))


def test_a_change_of_the_reference_laboratory_is_not_passed_over(table):
    outcome = compare(table(LOOP), reference_lab="R")
    assert [f.code for f in outcome.findings] == ["change-not-counted"]


def test_the_change_as_a_rectangle_in_the_assigned_value(table):
    changes = {"transfer.instability": "rectangular", "transfer.applies_to": "reference"}
    outcome = compare(with_settings(table(LOOP), changes), reference_lab="R")
    u = math.hypot(0.1, 1 / 12**0.5)
    assert (outcome.reference[0].value, outcome.reference[0].u) == approx((10.5, u))
    assert outcome.equivalence[0].En == approx(-0.3 / (2 * math.hypot(0.2, u)))
    assert not outcome.findings


def test_each_result_is_compared_with_the_line_at_its_date(table):
    """On days 20 and 80 of 100 the line stands at 10.2 and 10.8."""
    outcome = compare(with_settings(table(LOOP), {"transfer.drift": "correct"}), reference_lab="R")
    assert [e.d for e in outcome.equivalence] == approx([0, 0.1], abs=1e-9)
    line = math.hypot(0.1, 0.3 * 0.1 * 2**0.5)
    assert approx(2 * math.hypot(0.2, line)) == outcome.equivalence[0].U
