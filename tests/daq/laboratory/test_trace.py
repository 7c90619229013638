"""Which certificates rest on a standard, and what its new certificate does to them."""

import json
from datetime import date

import pytest
from pytest import approx

from daq.bench.load import load_bench
from evaluation import InputError
from evaluation.base.places import using_record
from evaluation.standards.certified import Shift
from tests.daq.laboratory.support import certify, corrections, make_run, register

OTHER = {"standards.reference.serial": "DPI-4", "standards.reference.certificate": "M-1"}


def moved(traced):
    """By bar, how far each result moved, in Pa."""
    return {each.nominal / 1e5: each.new - each.old for each in traced.moves}


def test_results_that_move_by_more_than_U_and_verdicts_that_change(record, tmp_path, cli):
    certify(record, make_run(tmp_path / "a.run", serial="tight", tolerance={"absolute": 150}))
    certify(record, make_run(tmp_path / "b.run", "2020-06-02", "wide", tolerance={"absolute": 900}))
    certify(record, make_run(tmp_path / "c.run", serial="elsewhere", bench=OTHER))
    for name in ("pace-9", "N-2019"):
        assert [each.certificate.serial for each in record.trace(name)] == ["tight", "wide"]
    assert (
        len(record.trace("reference")) == 3
        and len(record.trace("PACE-9", since=date(2020, 4, 1))) == 1
    )
    with pytest.raises(InputError, match="Use 'reference'"):
        record.trace("referenze")
    before = record.verify().fingerprint
    # The standard reads 10 Pa a bar too low, so every deviation was that much too high.
    tight, wide = record.trace("PACE-9", corrections(tmp_path / "new.csv", 200))
    assert moved(tight) == approx({0: 0, 8: -80, 16: -160}, abs=0.1)
    assert [each.in_U > 1 for each in tight.moves] == [False, False, True]
    assert (tight.certificate.conformity, tight.new_conformity, wide.new_conformity) == (
        "pass",
        "fail",
        "pass",
    )
    assert [
        each.affected for each in record.trace("PACE-9", corrections(tmp_path / "n.csv", 20))
    ] == [False] * 2
    words = "lab", "trace", "PACE-9", "--new", "new.csv", "--lab", record.folder
    assert "was pass, now fail" in cli(*words, "--unit", "mbar").out
    points = json.loads(cli(*words, "--json").out)["certificates"][0]["points"]
    assert points[-1]["beyond_U"] and record.verify().fingerprint == before


def test_a_drift_that_is_taken_as_steady(record, run):
    certify(record, run)
    register(record, "2020-09-01", 1000, serial="PACE-9")
    (traced,) = record.trace("PACE", "N-2020", interpolate=True)
    # 2 March 2020 is day 183 of the 366 between the certificates.
    assert moved(traced) == approx({0: 0, 8: -200, 16: -400}, abs=0.2)


def test_a_new_certificate_that_covers_less_or_is_of_another_kind(record, run, tmp_path):
    certify(record, run)
    (short,) = record.trace("PACE-9", corrections(tmp_path / "short.csv", 0, top=10))
    assert [each.new is None for each in short.moves] == [False, False, True] and short.affected
    (other,) = record.trace("PACE-9", load_bench("hydraulic-bench").file)
    assert other.affected is None and "is of a pressure-balance" in other.problem
    register(record, "2020-09-01", 0, serial="Its namesake")
    assert "used the serial number PACE-9" in record.trace("reference", "N-2020")[0].problem


def test_through_two_working_standards(record, run, tmp_path):
    numbers = [certify(record, run).number]
    for n, day in enumerate(("2020-04-01", "2020-05-01")):
        record.register(f"W{n}", numbers[-1], who="Quinn", due=date(2021, 3, 1))
        refers = {"standards.reference": {"registered": f"W{n}", "instrument": "controller"}}
        with using_record(record.folder):
            numbers.append(
                certify(record, make_run(tmp_path / f"{n}.run", day, f"G{n}", bench=refers)).number
            )
    found = record.trace("PACE-9", corrections(tmp_path / "new.csv", 2000))
    assert [each.through for each in found] == [(), (numbers[0],), (numbers[1], numbers[0])]
    for each in found:
        assert moved(each) == approx({0: 0, 8: -800, 16: -1600}, abs=3) and each.affected
    assert [each.name for each in record.due(None)] == ["reference", "W0", "W1", "A transmitter"]
    record.withdraw(numbers[1], who="Bea", reason="Its standard was off.")
    with using_record(record.folder):
        late = make_run(tmp_path / "late.run", "2020-06-01", "G9", bench=refers)
    (draft,) = record.issue(late, who="Ida")
    assert record.review(draft.number).objections == (
        f"The certificate {numbers[1]} of W1 is withdrawn.",
    )


def test_a_working_balance_follows_in_its_area_and_its_distortion():
    balance = load_bench("hydraulic-bench").standards["balance"]
    # Its pressures were 10 ppm too low, and 0.1 ppm more for each MPa.
    shifts = [Shift(p, p * (10e-6 + 1e-13 * p), 2.0) for p in (10e6, 30e6, 50e6)]
    (old, other), (new, same) = balance.pistons, balance.shifted(shifts).pistons
    assert new.area.value / old.area.value - 1 == approx(-10e-6) and same == other
    assert (new.distortion.value - old.distortion.value) * 1e13 == approx(-1)
    assert new.area.standard_uncertainty / old.area.standard_uncertainty == approx(2)
