"""COOMET.M.P-K14 and the CCM comparison from 10 kPa to 140 kPa against their printed figures."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from evaluation.comparison import check_printed, compare, leave_out
from evaluation.comparison.inputs.model import Rounded

K14, ABSOLUTE, GAUGE = "coomet-m-p-k14", "ccm-10-140kpa", "ccm-10-140kpa-gauge"


@pytest.fixture
def ppm(builtin):
    levels = {r.nominal: r.value for r in builtin(K14).reference}
    return lambda entry, number: number / levels[entry.nominal] * 1e6


def test_k14_reference(builtin, printed, ppm):
    for r, row in zip(builtin(K14).reference, printed(K14, "published-reference"), strict=True):
        assert r.value * 1e6 == approx(float(row["area_mm2"]), abs=0.001)
        assert ppm(r, r.u) == approx(float(row["u_ppm"]), abs=1)
        assert ppm(r, r.u_with_instability) == approx(float(row["u_with_instability_ppm"]), abs=1)
        assert r.consistency.chi2 == approx(float(row["chi2"]), abs=0.01)
        assert r.consistency.limit == approx(float(row["chi2_limit"]), abs=0.005)
    assert [(p.nominal, p.labs) for p in builtin(K14).not_compared] == [(4800, ("PTB",))]


def sharing_all_of_ptb(comparison):
    """VMC inherits PTB's whole u, and each keeps the total of table 13."""
    total = {
        (r.lab, r.point): math.hypot(*(p.u.value for p in r.parts)) for r in comparison.results
    }

    def changed(r):
        own, shared = r.parts
        c = total["PTB", r.point] if r.lab in ("PTB", "VMC") else 0.0
        rest = math.sqrt(total[r.lab, r.point] ** 2 - c**2)
        return replace(r, parts=(replace(own, u=Rounded(rest)), replace(shared, u=Rounded(c))))

    return replace(comparison, results=tuple(map(changed, comparison.results)))


def test_k14_table_15(builtin, printed, ppm):
    """The eight U of VMC are those of equation 8, which is the covariance u²(PTB)."""
    outcome = builtin(K14)
    minus = outcome.comparison.settings.model_copy(
        update={"simplifications": ("minus-outside-reference",)}
    )
    variants = replace(outcome.comparison, settings=minus), sharing_all_of_ptb(outcome.comparison)
    own, *as_printed = (
        {(e.lab, e.nominal): e for e in o.equivalence} for o in (outcome, *map(compare, variants))
    )
    for row in printed(K14, "published-equivalence"):
        key = row["lab"], float(row["nominal_Pa"])
        e, expanded = own[key], 3243 if key == ("VNIIM", 100) else float(row["U_d_ppm"])
        assert ppm(e, e.d) == approx(float(row["d_ppm"]), abs=1)
        assert [ppm(e, each[key].U) for each in as_printed] == approx([expanded] * 2, abs=3)
        if e.lab == "VMC":
            assert 1 < ppm(e, e.U) / expanded < 1.06  # as its report says
        else:
            assert ppm(e, e.U) == approx(expanded, abs=3)


def test_k14_vmc_shares_the_uncertainty_of_ptbs_pressure(builtin, printed, ppm):
    """From table 13: u²(d) = u²(VMC) + u²(ref) − 2 w c + u²(instability), with c = u²(p) of PTB."""
    table = {(r["lab"], float(r["nominal_Pa"])): r for r in printed(K14, "results")}
    table["VNIIM", 5000] = table["VNIIM", 4800]
    unstable = {float(r["nominal_Pa"]): float(r["u_ppm"]) for r in printed(K14, "instability")}
    outcome = builtin(K14)
    exact = outcome.comparison.settings.model_copy(update={"simplifications": ()})
    pairs = compare(replace(outcome.comparison, settings=exact)).pairs
    pairs = [p for p in pairs if {p.lab, p.other} == {"PTB", "VMC"}]
    for e, pair in zip((e for e in outcome.equivalence if e.lab == "VMC"), pairs, strict=True):
        u = {lab: float(row["u_area_ppm"]) for (lab, p), row in table.items() if p == e.nominal}
        c = float(table["PTB", e.nominal]["u_pressure_ppm"]) ** 2
        reference = 1 / sum(u[lab] ** -2 for lab in ("PTB", "VNIIM", "CMI"))
        common = u["VMC"] ** 2 + unstable[e.nominal] ** 2
        expected = 2 * math.sqrt(common + reference - 2 * c * reference / u["PTB"] ** 2)
        assert ppm(e, e.U) == approx(expected, rel=3e-4)
        assert ppm(e, pair.U) == approx(2 * math.sqrt(common + u["PTB"] ** 2 - 2 * c), rel=3e-4)


def test_k14_repeatability_is_s_and_not_s_over_root_8(printed):
    """Table 13. Other terms only add, so s is in u wherever u leaves no room for them."""
    rows = [
        [float(row[name]) for name in ("s_ppm", "u_pressure_ppm", "u_area_ppm")]
        for row in printed(K14, "results")
        if row["lab"] == "VNIIM"
    ]
    assert [math.hypot(s, p) for s, p, _ in rows] == approx([u for *_, u in rows], rel=0.011)
    assert all(math.hypot(s / math.sqrt(8), p) < 0.87 * u for s, p, u in rows)
    for row in printed(K14, "results"):
        least = math.hypot(float(row["s_ppm"]), float(row["u_pressure_ppm"]))
        assert float(row["u_area_ppm"]) > 0.99 * least


def test_k14_pairs(builtin, printed, ppm):
    pairs = builtin(K14).pairs
    assert (len(pairs), sum(p.equivalent for p in pairs)) == (48, 48)
    assert sum(abs(p.d) <= p.U / 2 for p in pairs) == 46
    found = {(p.lab, p.other, p.nominal): (ppm(p, p.d), ppm(p, p.U)) for p in pairs}
    found |= {(b, a, nominal): (-d, U) for (a, b, nominal), (d, U) in found.items()}
    swapped = {"CMI": "PTB", "PTB": "CMI"}
    for row in printed(K14, "published-pairs"):
        labs, nominal = (row["column_lab"], row["row_lab"]), float(row["nominal_Pa"])
        expanded = float(row["U_d_ppm"])
        if nominal == 100:
            labs = [swapped.get(lab, lab) for lab in labs]
            assert found[*labs, 100][0] == approx(float(row["d_ppm"]), abs=3)
            assert (found[*labs, 100][1] < 0.6 * expanded) == ("VNIIM" in labs)
        else:
            assert found[*labs, nominal] == approx((float(row["d_ppm"]), expanded), abs=3)


def test_k14_against_finds_the_exceptions_and_nothing_else(builtin):
    files = (f"published-{name}.csv" for name in ("reference", "equivalence", "pairs"))
    differences = check_printed(builtin(K14), *files).differences
    pairs = [f for f in differences if f.key.other]
    assert {f.key.nominal for f in pairs} == {100}
    assert len({f.key for f in pairs}) == 6
    others = {(f.column, f.key.lab, f.key.nominal) for f in differences if not f.key.other}
    vmc = {("U_d_ppm", "VMC", r.nominal) for r in builtin(K14).reference[:-1]}
    assert others == {("U_d_ppm", "VNIIM", 100), *vmc}


@pytest.mark.parametrize(
    ("name", "nominal", "everyone", "largest"),
    [
        (ABSOLUTE, 11e3, True, 1.6e-4),
        (ABSOLUTE, 101e3, True, 4.8e-5),
        (ABSOLUTE, 11e3, False, 8.2e-5),
        (ABSOLUTE, 101e3, False, 2.8e-5),
        (GAUGE, 21e3, True, 6.8e-5),
        (GAUGE, 101e3, True, 3.6e-5),
    ],
)
def test_largest_difference_between_two_sets(builtin, name, nominal, everyone, largest):
    entries = [e for e in builtin(name).equivalence if e.nominal == nominal]
    areas = [e.value for e in entries if everyone or e.in_reference]
    assert float(f"{max(areas) / min(areas) - 1:.1e}") == largest


def test_mean_and_inconsistency_at_101_kpa(builtin):
    outcome = builtin(ABSOLUTE)
    r = next(r for r in outcome.reference if r.nominal == 101e3)
    assert r.value * 1e6 == approx(80.637721, abs=5e-7)
    assert (round(r.consistency.chi2), r.consistency.dof, r.consistency.passed) == (194, 13, False)
    assert r.excluded["CSMU"] == "reported a fault in its standard"
    everyone = compare(leave_out(outcome.comparison, dict.fromkeys(r.excluded)))
    assert next(r for r in everyone.reference if r.nominal == 101e3).consistency.dof == 17


def test_the_illegible_standard_error_is_declared(builtin):
    e = next(e for e in builtin(GAUGE).equivalence if (e.lab, e.nominal) == ("PTB(F)", 71e3))
    assert e.u * 1e6 == approx(math.hypot(0.0001, 80.63479 * 0.152 / 71e3))
