import math

import pytest

from evaluation.certificate.conformity import decide, global_risk
from evaluation.setup.tolerance import Limits


@pytest.mark.parametrize(("y", "P"), [(0.25, 0.994), (0.30, 0.977), (0.35, 0.933), (0.40, 0.841)])
def test_ukas_lab_48_example_5(y, P):
    assert round(decide(y, 0.5, U=0.2).probability, 3) == P
    assert round(decide(-y, 0.5, U=0.2).probability, 3) == P


@pytest.mark.parametrize(
    ("r", "risk", "digits"),
    [(0, 0.5, 3), (0.83, 0.0485, 3), (1, 0.0228, 3), (1.5, 0.00135, 3), (3, 1e-9, 1)],
)
def test_ilac_g8_risk_at_the_acceptance_limit(r, risk, digits):
    decision = decide(10 - r, 10, 1.0, "guard-band", r)
    assert (decision.outcome, decision.acceptance_limit) == ("pass", 10 - r)
    assert float(f"{1 - decision.probability:.{digits}g}") == risk


@pytest.mark.parametrize(
    ("error", "simple", "binary", "four"),
    [
        (0.3, "pass", "pass", "pass"),
        (0.31, "pass", "fail", "conditional pass"),
        (-0.5, "pass", "fail", "conditional pass"),
        (0.51, "fail", "fail", "conditional fail"),
        (-0.7, "fail", "fail", "conditional fail"),
        (0.71, "fail", "fail", "fail"),
    ],
)
def test_the_three_rules(error, simple, binary, four):
    rules = ("simple", "guard-band", "four-outcomes")
    assert [decide(error, 0.5, 0.2, rule).outcome for rule in rules] == [simple, binary, four]


def test_nothing_passes_a_guard_band_wider_than_the_tolerance():
    decision = decide(0.0, 0.1, 0.2, "guard-band")
    assert (decision.outcome, decision.acceptance_limit) == ("fail", None)


def test_few_degrees_of_freedom_take_students_distribution():
    # JCGM 100, table G.2: 2.57 holds 95 % at 5 degrees of freedom.
    assert round(decide(0.0, 2.57, 2.0, dof=5).probability, 3) == 0.95


def test_jcgm_106_gives_the_global_risk_of_its_resistors():
    # 9.5.3: T 0.2, A 0.18, u 0.04 and a process of 0.12, of which 90.44 % are in tolerance.
    share = math.erf(0.2 / 0.12 / 2**0.5)
    assert global_risk(0.2 / 0.04, 0.18 / 0.04, share) == pytest.approx(0.00988, abs=5e-6)


@pytest.mark.parametrize(
    ("risk", "in_tolerance", "accepted"),
    [(0.02, None, 0.48656), (0.01, 0.9, 0.84558), (0.03, 0.9, 1)],
)
def test_a_risk_gives_the_acceptance_limit(risk, in_tolerance, accepted):
    def at(error):
        return decide(error, 1.0, 0.5, "guard-band", risk=risk, in_tolerance=in_tolerance)

    assert at(0).acceptance_limit == pytest.approx(accepted, abs=1e-5)
    assert (at(1e-4 - accepted).outcome, at(accepted + 1e-4).outcome) == ("pass", "fail")


def test_nothing_passes_where_even_no_error_is_too_risky():
    # 2.2 u on either side leaves 2.8 % outside, though each tail alone is within 2 %.
    decision = decide(0.0, 2.2, 2.0, "guard-band", risk=0.02)
    assert (decision.outcome, decision.acceptance_limit) == ("fail", None)


def test_a_one_sided_limit_has_one_tail():
    upper, lower = Limits(-math.inf, 1.0), Limits(-1.0, math.inf)
    assert [decide(e, upper, 0.5).outcome for e in (-50, 1.01)] == ["pass", "fail"]
    assert [decide(e, lower, 0.5).outcome for e in (50, -1.01)] == ["pass", "fail"]
    # JCGM 100, table G.2: 2.02 leaves 5 % in each tail at 5 degrees of freedom.
    decision = decide(-1.5, upper, 2.0, "guard-band", risk=0.05, dof=5)
    assert (decision.outcome, round(decision.acceptance_limit, 2)) == ("pass", -1.02)
