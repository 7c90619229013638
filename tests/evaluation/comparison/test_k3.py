"""CCM.P-K3 against its printed tables."""

import pytest
from pytest import approx

from evaluation.comparison import builtin_folder, check_printed

K3 = "ccm-p-k3"


@pytest.fixture
def outcome(builtin):
    return builtin(K3)


@pytest.fixture
def numbers(printed):
    names = ("lab", "other", "gauge", "cycle")
    return lambda file: [
        {k: v if k in names else float(v) for k, v in row.items() if v} for row in printed(K3, file)
    ]


def value(printed):
    return approx(printed, rel=3e-4, abs=0)


def uncertainty(printed):
    return approx(printed, rel=0.007, abs=0)


def test_equivalence(outcome, numbers):
    found = {(e.lab, e.nominal): e for e in outcome.equivalence}
    assert len(found) == len(numbers("published-equivalence")) == 30
    for row in numbers("published-equivalence"):
        e = found[row["lab"], row["nominal_Pa"]]
        assert e.value == value(row["p_Pa"])
        assert (e.u, e.U / 2) == uncertainty((row["u_p_Pa"], row["u_d_Pa"]))
        assert e.d / e.nominal == approx(row["d_rel"], abs=1e-4)
        assert e.d == approx(row["d_Pa"], abs=1e-4 * e.nominal)
        assert e.En == approx(row["En"], abs=0.007)
    assert [e.nominal for e in found.values() if e.lab == "PTB" and e.equivalent] == [3e-6]


def test_reference_and_means_before_scaling(outcome, numbers):
    for r, row in zip(outcome.reference, numbers("published-reference"), strict=True):
        assert r.value == row["nominal_Pa"]
        assert r.value / r.scale == value(row["reference_uncorrected_Pa"])
        assert r.scale == value(row["scale_factor"])
        assert r.u == uncertainty(row["u_reference_Pa"])
        assert r.excluded == {"PTB": "found a fault in its standard"}
    scales = {r.nominal: r.scale for r in outcome.reference}
    for e, row in zip(outcome.equivalence, numbers("published-means"), strict=True):
        assert e.value / scales[e.nominal] == value(row["p_uncorrected_Pa"])
        assert e.u / scales[e.nominal] == uncertainty(row["u_Pa"])
        # Some are printed with two digits only, which is coarser than 0.7 %.
        assert e.u / e.value == approx(row["u_rel"], rel=0.007, abs=0.00005)


def test_rotors(outcome, numbers):
    found = {(m.gauge, m.lab, m.cycle): m for m in outcome.cycles if m.auxiliary}
    for row in numbers("published-srg"):
        m = found[row["gauge"], row["lab"], row["cycle"]]
        assert m.value * 9e-4 == value(row["p_Pa"])
        assert m.budget["instability"] / m.value == uncertainty(row["u_rel_long_term"])
        assert (m.u / m.value, m.u * 9e-4) == uncertainty((row["u_rel_combined"], row["u_p_Pa"]))


def test_ion_gauge(outcome, numbers):
    found = {(m.lab, m.cycle, m.nominal): m for m in outcome.cycles if not m.auxiliary}
    parts = {"type_a": "u_rel_type_a", "srg": "u_rel_srg", "instability": "u_rel_long_term"}
    for row in numbers("published-ion-gauge"):
        m = found[row["lab"], row["cycle"], row["nominal_Pa"]]
        assert (m.value, m.value * m.nominal) == value((row["K"], row["p_Pa"]))
        if "u_p_Pa" in row:
            assert m.u / m.value == uncertainty(row["u_rel_combined"])
            assert m.u * m.nominal == uncertainty(row["u_p_Pa"])
            for name, column in parts.items():
                assert m.budget[name] / m.value == uncertainty(row[column])


def test_pairs(outcome, numbers):
    for pair, row in zip(outcome.pairs, numbers("published-pairs"), strict=True):
        assert (pair.lab, pair.other, pair.nominal) == (row["lab"], row["other"], row["nominal_Pa"])
        assert pair.d / pair.nominal == approx(row["d_rel"], abs=2e-4)
        assert pair.En == approx(row["En"], abs=0.01)
    assert sum(not pair.equivalent for pair in outcome.pairs) == 9


def test_points_of_one_laboratory_are_not_compared(outcome):
    found = [(point.nominal, point.labs) for point in outcome.not_compared]
    assert found == [(9e-7, ("NPL",)), (3e-3, ("PTB",)), (9e-3, ("PTB",))]


def test_against_finds_nothing_that_rounding_does_not_explain(outcome):
    check = check_printed(outcome, *builtin_folder(K3).glob("published-*.csv"))
    assert (len(check.figures), check.differences) == (823, [])
