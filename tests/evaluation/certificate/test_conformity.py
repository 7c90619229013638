import pytest

from evaluation.base.errors import InputError
from evaluation.certificate.conformity import decide, probability_of_conformity, tolerance_limit
from evaluation.setup.tolerance import Tolerance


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
    assert (decision.outcome, decision.acceptance_limit) == ("fail", 0.0)


def test_few_degrees_of_freedom_take_students_distribution():
    # JCGM 100, table G.2: 2.57 holds 95 % at 5 degrees of freedom.
    assert round(probability_of_conformity(0.0, 2.57, 1.0, dof=5), 3) == 0.95


def test_a_tolerance_is_the_sum_of_its_parts():
    tolerance = Tolerance(absolute=2.0, of_reading=0.01, of_full_scale=0.001)
    assert tolerance_limit(tolerance, -300.0, 1000.0) == pytest.approx(2 + 3 + 1)
    with pytest.raises(InputError, match="no full_scale"):
        tolerance_limit(tolerance, 300.0, None)
