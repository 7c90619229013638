"""EURAMET.M.P-S13 against its printed tables."""

import shutil

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.comparison import builtin_folder, check_printed, compare, load_comparison

S13 = "euramet-m-p-s13"
BY_FORMULA = {
    (80e6, "up"): 3020,
    (90e6, "up"): 2520,
    (100e6, "up"): 2510,
    (100e6, "down"): 2150,
    (90e6, "down"): 2380,
    (80e6, "down"): 2650,
}
MISPRINT = ("FORCE", 10e6, "up")


def point(row):
    return float(row["nominal_MPa"]) * 1e6, row["direction"]


def pascal(row, column):
    return float(row[f"{column}_MPa"]) * 1e6


def edited(tmp_path, old, new):
    file = shutil.copytree(builtin_folder(S13), tmp_path / "copy") / "comparison.toml"
    file.write_text(file.read_text("utf-8").replace(old, new), encoding="utf-8")
    return load_comparison(file)


def test_reference(builtin, printed):
    for r, row in zip(builtin(S13).reference, printed(S13, "published-reference"), strict=True):
        assert r.point == point(row)
        if r.point in BY_FORMULA:
            assert r.value == approx(BY_FORMULA[r.point], abs=5)
            assert pascal(row, "reference") - r.value > 300
            groups = 6 if r.point == (100e6, "down") else 7
            assert r.value * groups / (groups - 1) == approx(pascal(row, "reference"), abs=100)
        else:
            assert r.value == approx(pascal(row, "reference"), abs=100)
            assert r.u == approx(pascal(row, "u_reference"), abs=100)


def test_equivalence(builtin, printed):
    found = {(e.lab, *e.point): e for e in builtin(S13).equivalence}
    for row in printed(S13, "published-equivalence"):
        e = found.pop((row["lab"], *point(row)))
        assert approx(pascal(row, "U_d"), abs=200) == e.U
        if e.point in BY_FORMULA:
            assert 300 <= round(e.d - pascal(row, "d"), -2) <= 600
            assert round(e.En - float(row["En"]), 2) <= 0.1
        elif (e.lab, *e.point) == MISPRINT:
            assert (e.d, pascal(row, "d")) == approx((-1400, -900), abs=50)
        else:
            assert e.d == approx(pascal(row, "d"), abs=150)
            assert e.En == approx(float(row["En"]), abs=0.035)
    assert not found


def test_the_one_printed_failure_passes(builtin):
    worst = min(builtin(S13).equivalence, key=lambda e: e.En)
    assert (worst.lab, round(worst.En, 2)) == ("VTT MIKES", -0.94)


def test_stability_is_in_bar(builtin, printed, tmp_path):
    for s, row in zip(builtin(S13).stability, printed(S13, "published-stability"), strict=True):
        # Half a printed digit of the result, and half of one of the checks.
        assert (s.point, s.u) == (point(row), approx(pascal(row, "u_stab"), abs=50 + 5))
    as_headed = compare(edited(tmp_path, 'unit = "bar"', 'unit = "MPa"'))
    differences = check_printed(as_headed, "published-stability.csv").differences
    assert len(differences) == 21
    assert [f.computed for f in differences] == approx(
        [10 * f.printed for f in differences], abs=5.5e-4
    )


def test_the_missing_u_must_be_declared(tmp_path):
    undeclared = edited(tmp_path, 'direction = "up"', 'direction = "down"')
    with pytest.raises(InputError, match=r"results\.csv, line \d+, column 'u_MPa'.*missing"):
        compare(undeclared)


def test_against_finds_the_exceptions(builtin, tmp_path):
    missing = tmp_path / "missing.csv"
    missing.write_text("lab,nominal_MPa,direction,En\nBoM,80,up,0.00\nEMI,100,down,0.00\n", "utf-8")
    files = "published-reference.csv", "published-equivalence.csv", missing
    differences = check_printed(builtin(S13), *files).differences
    assert {f.key.point for f in differences if f.column == "reference_MPa"} == set(BY_FORMULA)
    high = {(e.lab, *e.point) for e in builtin(S13).equivalence if e.point in BY_FORMULA}
    assert {(f.key.lab, *f.key.point) for f in differences if f.column == "d_MPa"} == {
        MISPRINT,
        *high,
    }
    assert [f.key.lab for f in differences if f.computed is None] == ["BoM", "EMI"]
