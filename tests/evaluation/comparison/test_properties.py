"""What must not matter, and the propagation against drawing."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from pytest import approx

from evaluation.comparison import METHODS, compare

TOML = """
[[results]]
file = "r.csv"
uncertainty = [
    { column = "u_a" },
    { column = "u_standard", correlated_across = ["gauges", "cycles"] },
    { column = "u_source", correlated_across = ["gauges", "traceability"] },
    { column = "u_common", correlated_across = ["laboratories"] },
]
[reference]
trials = 2000
laboratory = "%s"
"""
SOURCES = (0, 0, 1, 1, 2)
CYCLES = (2, 1, 1, 3, 1)
quick = settings(max_examples=4, suppress_health_check=[HealthCheck.function_scoped_fixture])


def made_up(seed):
    """Rows of lab, gauge, cycle, value and four components. The last lab is left out."""
    generator = np.random.default_rng(seed)
    return [
        (lab, gauge, cycle, generator.normal(100, 1), *generator.uniform(0.2, 1.5, 4))
        for lab, cycles in enumerate(CYCLES)
        for gauge in (0, 1)
        for cycle in range(cycles)
    ]


def evaluated(comparison, rows, method, names="ABCDE", unit="Pa", per=1):
    numbers = ("value", "u_a", "u_standard", "u_source", "u_common")
    lines = [
        "lab,gauge,cycle,traceable_to,in_reference," + ",".join(f"{n}_{unit}" for n in numbers)
    ]
    for lab, gauge, cycle, *values in rows:
        cells = [names[lab], f"g{gauge}", cycle, f"S{SOURCES[lab]}", "no" if lab == 4 else "yes"]
        lines.append(",".join(map(str, [*cells, *(value / per for value in values)])))
    return compare(comparison(TOML % names[0], r=" ".join(lines)), method)


def figures(outcome, names="ABCDE"):
    found = {"value": outcome.reference[0].value, "u": outcome.reference[0].u}
    for e in outcome.equivalence:
        found |= {("d", names.index(e.lab)): e.d, ("U", names.index(e.lab)): e.U}
    for p in outcome.pairs:
        i, j = names.index(p.lab), names.index(p.other)
        found |= {("d", i, j): p.d, ("d", j, i): -p.d, ("U", i, j): p.U, ("U", j, i): p.U}
    return found


@pytest.mark.parametrize("method", METHODS)
@quick
@given(seed=st.integers(0, 10**6), names=st.permutations("ABCDE"), shuffler=st.randoms())
def test_order_unit_and_names_change_nothing(comparison, method, seed, names, shuffler):
    rows = made_up(seed)
    expected = figures(evaluated(comparison, rows, method))
    shuffler.shuffle(rows)
    changed = evaluated(comparison, rows, method, names, "bar", 1e5)
    assert figures(changed, names) == approx(expected, rel=1e-7, abs=1e-9)


def drawn_results(rows, trials=40_000):
    generator = np.random.default_rng(0)
    errors = {}

    def error(*key):
        if key not in errors:
            errors[key] = generator.standard_normal(trials)
        return errors[key]

    results = np.zeros((len(CYCLES), trials))
    for lab, gauge, cycle, value, a, standard, source, common in rows:
        value += a * error("a", lab, gauge, cycle) + standard * error("standard", lab)
        value += source * error("source", SOURCES[lab]) + common * error("common", gauge)
        results[lab] += value / (2 * CYCLES[lab])
    return results


@pytest.mark.parametrize("method", ["mean", "weighted-mean", "group-mean", "gls"])
@quick
@given(seed=st.integers(0, 10**6))
def test_propagated_uncertainties_agree_with_drawing(comparison, method, seed):
    rows = made_up(seed)
    x = drawn_results(rows)
    weights = {
        "weighted-mean": 1 / x[:4].var(axis=1),
        "gls": np.linalg.solve(np.cov(x[:4]), np.ones(4)),
    }.get(method, np.ones(4))
    reference = np.average(x[:4], axis=0, weights=weights)
    outcome = evaluated(comparison, rows, method)
    assert outcome.reference[0].value == approx(reference.mean(), abs=0.05)
    assert outcome.reference[0].u == approx(reference.std(), rel=0.02)
    assert [e.U for e in outcome.equivalence] == approx(2 * (x - reference).std(axis=1), rel=0.03)
    pairs = [2 * (x[i] - x[j]).std() for i, j in zip(*np.triu_indices(5, 1), strict=True)]
    assert [p.U for p in outcome.pairs] == approx(pairs, rel=0.02)


def test_the_median_of_correlated_results_agrees_with_drawing(comparison):
    x = drawn_results(made_up(1))
    outcome = evaluated(comparison, made_up(1), "median")
    expected = 2 * (x - np.median(x[:4], axis=0)).std(axis=1)
    assert [e.U for e in outcome.equivalence] == approx(expected, rel=0.08)
