"""Reference values against published data sets.

PCB 28 (CCQM-K25) and CCEM.RF-K25.W are from the manual of the NIST Consensus Builder, the nine
results of Kacker (2004) with the output of metafor, and the correlated ones from Gleser and Olkin.
"""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, strategies as st
from pytest import approx
from scipy.special import chdtri

from evaluation.base.errors import InputError
from evaluation.comparison import bilateral_en, compare
from evaluation.comparison.consensus.estimators import generalised_least_squares
from evaluation.comparison.consensus.methods.largest_consistent_subset import consistent_subsets

PCB = """lab,value,u IRMM,34.30,1.03 KRISS,32.90,0.69 NARL,34.53,0.83 NIST,32.42,0.29
NMIJ,31.90,0.40 NRC,35.80,0.38"""


def rows(values, uncertainties):
    pairs = zip(values.split(), uncertainties.split(), strict=True)
    return "lab,value,u " + " ".join(f"L{n},{x},{u}" for n, (x, u) in enumerate(pairs))


KACKER = rows(
    "61.00 61.40 62.21 62.30 62.34 62.60 62.70 62.84 65.90",
    "0.45 1.10 0.30 0.45 0.62 0.75 0.26 0.15 1.35",
)
RF = rows(
    "0.8247 0.8184 0.8196 0.8170 0.8069 0.8355 0.8186 0.8236",
    "0.0095 0.0112 0.0033 0.0070 0.0072 0.0130 0.0038 0.0058",
)


def test_weighted_mean(table):
    outcome = compare(table(PCB))
    (r,) = outcome.reference
    assert (r.value, r.u, r.tau) == (approx(33.29957, abs=5e-6), approx(0.183927, abs=5e-7), None)
    assert (r.consistency.chi2, r.consistency.birge) == approx((68.2154, 3.69365), abs=5e-5)
    nist = next(e for e in outcome.equivalence if e.lab == "NIST")
    assert (nist.d, nist.U) == approx((-0.87957, 0.44842), abs=5e-6)


@pytest.mark.parametrize(
    ("data", "method", "value", "u", "tau2"),
    [
        (PCB, "dersimonian-laird", 33.60043, 0.744998, 1.711415**2),
        (PCB, "mandel-paule", 33.58534, 0.627564, 1.405185**2),
        (KACKER, "dersimonian-laird", 62.390139, 0.245750, 0.288049),
        (KACKER, "mandel-paule", 62.407620, 0.338031, 0.705395),
        (RF, "dersimonian-laird", 0.819180, 0.001978, 0),
        (RF, "mandel-paule", 0.819180, 0.001978, 0),
    ],
)
def test_random_effects(table, data, method, value, u, tau2):
    outcome = compare(table(data), method)
    (r,), first = outcome.reference, outcome.equivalence[0]
    assert (r.value, r.u, r.tau**2) == approx((value, u, tau2), abs=5e-6)
    assert approx(2 * (first.u**2 + tau2 - u**2) ** 0.5, abs=1e-5) == first.U


def test_chi_squared(table):
    kacker = compare(table(KACKER)).reference[0].consistency
    assert (kacker.chi2, kacker.p_value) == approx((24.801898, 0.00167935), rel=5e-6)
    rf = compare(table(RF)).reference[0].consistency
    assert (rf.p_value, rf.passed, kacker.passed) == (approx(0.5938, abs=5e-5), True, False)


def test_largest_consistent_subset(table):
    outcome = compare(table(PCB), "largest-consistent-subset")
    (r,) = outcome.reference
    assert list(r.excluded) == ["NARL", "NRC"]
    assert (r.value, r.u, r.consistency.chi2) == approx((32.39783, 0.217270, 5.49503), abs=5e-6)
    assert approx(2 * (0.38**2 + 0.217270**2) ** 0.5, abs=1e-5) == outcome.equivalence[-1].U


def test_subsets_that_tie_are_reported(table):
    (r,) = compare(
        table("lab,value,u A,0,1 B,2.6,1 C,5.1,1"), "largest-consistent-subset"
    ).reference
    assert (list(r.excluded), r.ties) == (["A"], (("C",),))


def test_with_no_consistent_subset_the_point_is_not_compared(table):
    outcome = compare(table("lab,value,u A,0,1 B,9,1"), "largest-consistent-subset")
    assert [point.reason for point in outcome.not_compared] == ["no two results are consistent"]


@given(st.integers(0, 10**6), st.integers(3, 8))
def test_the_fast_search_finds_what_trying_every_subset_finds(seed, n):
    generator = np.random.default_rng(seed)
    x, variances = generator.normal(0, 3, n), generator.uniform(0.1, 2, n) ** 2

    def chi2(subset):
        weights, values = 1 / variances[list(subset)], x[list(subset)]
        return weights @ (values - np.average(values, weights=weights)) ** 2

    by_size = (
        sorted(
            (s for s in combinations(range(n), size) if chi2(s) <= chdtri(size - 1, 0.05)), key=chi2
        )
        for size in range(n, 1, -1)
    )
    assert consistent_subsets(x, variances, 0.05) == next(filter(None, by_size), [])


def test_a_subset_among_sixty_laboratories():
    x = np.concatenate([np.linspace(-1, 1, 40), np.linspace(30, 90, 20)])
    assert consistent_subsets(x, np.ones(60), 0.05) == [tuple(range(40))]


def test_median(table):
    outcome = compare(table(PCB), "median")
    assert (outcome.reference[0].value, outcome.reference[0].u) == approx(
        (33.456, 0.463), abs=0.003
    )
    nrc = outcome.equivalence[-1]
    assert nrc.interval == approx((nrc.d - 0.98 * nrc.U, nrc.d + 0.98 * nrc.U), abs=0.05)


def test_the_seed_fixes_the_median(comparison):
    loaded = comparison('[[results]]\nfile = "r.csv"\n[reference]\ntrials = 1000', r=PCB)
    first, again, other = (compare(loaded, "median", seed=seed).reference for seed in (1, 1, 2))
    assert first == again != other


def test_generalised_least_squares():
    covariance = np.diag([44.49375, 47.42344, 327.7344, 73.0875, 108.2875, 82.1875])
    for i, j, shared in [(0, 1, 38.4), (3, 4, 34.6875), (3, 5, 34.6875), (4, 5, 34.6875)]:
        covariance[i, j] = covariance[j, i] = shared
    x = np.array([0.0150, 0.0025, 0.0125, 0.0350, -0.0050, 0.0250])
    fit = generalised_least_squares(np.eye(3)[[0, 1, 0, 0, 1, 2]], x, covariance * 1e-6)
    assert (*fit.estimates, fit.chi2) == approx((0.0200, 0.0043, 0.0211, 7.1907), abs=5e-5)
    upper = 1e6 * fit.covariance[np.triu_indices(3)]
    assert upper == approx([24.612, 19.954, 13.323, 28.538, 13.255, 69.806], abs=5e-4)


def test_birge_ratio_enlarges_the_uncertainty(comparison):
    loaded = comparison('[[results]]\nfile = "r.csv"\n[reference]\nbirge = true', r=PCB)
    assert compare(loaded).reference[0].u == approx(0.183927 * 3.69365, rel=1e-5)


def test_bilateral(table):
    outcome = compare(table("lab,value,U,k A,10.0,0.3,2 B,11.0,0.6,3"), reference_lab="b")
    assert [(e.lab, e.En) for e in outcome.equivalence] == [("A", approx(-2))]
    assert outcome.pairs[0].En == approx(-2) == bilateral_en(10, 0.3, 11, 0.4)


def test_an_unknown_method_gets_a_suggestion(table):
    with pytest.raises(InputError, match="Use 'mandel-paule'"):
        compare(table(PCB), "mandel-paul")


def test_a_large_median_takes_fewer_trials_and_tells_its_progress(table):
    """Of 300 equal results with u = 1, the median has u = √(π/600)."""
    shares = []
    rows = " ".join(f"L{n},0,1" for n in range(300))
    outcome = compare(
        table(f"lab,value,u {rows}"), "median", progress=lambda a, b: shares.append(a / b)
    )
    assert outcome.options.trials * 300 <= 8_000_000
    assert outcome.reference[0].u == approx((3.14159 / 600) ** 0.5, rel=0.02)
    assert shares == sorted(shares) and len(shares) > 20 and shares[-1] == 1
