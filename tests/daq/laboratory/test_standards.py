"""Registered standards, their drift, and what falls due."""

import math
from datetime import date

import pytest
import tomlkit
from pytest import approx

import daq
from daq.bench.load import load_bench, parse_bench
from daq.bench.registered import with_registered
from daq.builtin import BENCHES
from daq.results import export_bench
from evaluation import InputError
from evaluation.base.files import validate
from evaluation.base.places import using_record
from evaluation.base.typed import as_typed
from evaluation.history.recalibration import years_within
from evaluation.standards.certified import Certified, carried_on
from tests.daq.laboratory.support import (
    BENCH,
    PROTOCOL,
    certify,
    make_run,
    register,
)
from tests.daq.support import edited

REFERS = {"standards.reference": {"registered": "pace", "instrument": "controller"}}


def on_day(record, day, **keys):
    data = {"standards": {"reference": {**REFERS["standards.reference"], **keys}}}
    with using_record(record.folder):
        return with_registered(data, day)["standards"]["reference"]


def pascals(row, key):
    return float(row[key].removesuffix(" Pa"))


def test_every_built_in_standard_can_be_registered_and_referred_to(record):
    kinds = set()
    for file in sorted(BENCHES.glob("*.toml")):
        bench = load_bench(file)
        for name, standard in bench.standards.items():
            assert validate(as_typed(standard), type(standard)) == standard
            if standard.kind in kinds:
                continue
            kinds.add(standard.kind)
            papers = {"certificate": "C-1", "calibrated": date(2020, 1, 1)}
            kept = record.register(standard.kind, file, who="Quinn", table=name, **papers)
            own = {
                k: v for k, v in as_typed(standard).items() if k not in kept.certificates[0].table
            }
            text = edited(bench.toml, {f"standards.{name}": {**own, "registered": standard.kind}})
            with using_record(record.folder):
                again = parse_bench(text, file).standards[name]
            assert again == standard.model_copy(update={**papers, "registered": standard.kind})
    assert len(kinds) >= 4


def test_a_run_takes_the_certificate_of_its_day_and_keeps_a_copy(record, tmp_path, cli):
    register(record, "2020-01-10", 300, serial="PACE-9", description="A controller")
    register(record, "2019-01-10", 100)
    record.register("T-1", who="Quinn", certificate="T-77", calibrated=date(2020, 1, 1))
    days = (date(2019, 1, 10), date(2020, 1, 9), date(2020, 1, 10))
    assert [on_day(record, day)["certificate"] for day in days] == ["N-2019", "N-2019", "N-2020"]
    with pytest.raises(InputError, match="had no certificate on 2019-01-09"):
        on_day(record, date(2019, 1, 9))
    bench = edited(BENCH, {**REFERS, "instruments.room.registered": "T-1"})
    (tmp_path / "b.toml").write_text(bench, "utf-8")
    (tmp_path / "p.toml").write_text(PROTOCOL, "utf-8")
    words = "run", "p.toml", "--bench", "b.toml", "--simulate", "--out", "a.run"
    assert "standards.reference.registered: no laboratory's record" in cli(*words).err
    assert "is filed as" in cli(*words, "--lab", record.folder).err
    (filed,) = record.uncertified()
    assert [(e.registered, e.certificate) for e in filed.used] == [
        ("PACE", "N-2020"),
        ("T-1", "T-77"),
    ]
    record.folder.rename(tmp_path / "gone")
    result = daq.evaluate_run("a.run")
    line = next(
        e for e in result.gauges[0].points[-1].budget if e.name == "certificate of reference"
    )
    assert line.value == approx(300 * 16 / 20, abs=0.5)
    exported = export_bench("a.run", tmp_path / "out.toml")
    assert daq.evaluate_run("a.run", standards=exported).gauges[0].points == result.gauges[0].points


def test_a_bench_cannot_overrule_the_record_or_use_a_retired_standard(record):
    register(record, "2020-01-10", 300)
    today = date(2020, 6, 1)
    with pytest.raises(InputError, match=r"standards\.reference\.due: the record has this"):
        on_day(record, today, due=date(2030, 1, 1))
    record.retire("PACE", who="Quinn", reason="Dropped.")
    with pytest.raises(InputError, match=r"PACE is out of use\. Dropped"):
        on_day(record, today)
    assert record.due(None) == []
    register(record, "2020-05-01", 0, certificate="After repair")
    assert on_day(record, today)["certificate"] == "After repair"
    with pytest.raises(InputError, match="correct_drift needs"):
        parse_bench(edited(BENCH, {"standards.reference.correct_drift": True}))


def test_a_slip_in_registering_is_refused_or_corrected_with_a_reason(record):
    register(record, "2020-01-10", 300, serial="PACE-9")
    register(record, "2020-01-10", 300)
    assert len(record.entries()) == 2
    for day, change, problem in (
        ("2020-01-10", {}, "is registered already"),
        ("2021-01-10", {"serial": "PACE-8"}, "has the serial PACE-9"),
        ("2021-01-10", {"due": date(2020, 1, 1)}, "is not after the calibration"),
        ("2999-01-10", {}, "is yet to come"),
    ):
        with pytest.raises(InputError, match=problem):
            register(record, day, 30, **change)
    (only,) = register(record, "2020-01-10", 30, reason="A slip of the pen.").certificates
    assert only.table["corrections"][-1]["correction"] == "30.0 Pa"
    kept = sorted(record.folder.glob("standards/PACE/*/standard.toml"))
    assert tomlkit.parse(kept[-1].read_text("utf-8"))["serial"] == "PACE-9" and len(kept) == 2


def test_a_table_as_people_save_it_is_registered_by_its_meanings(record, cli, tmp_path):
    rows = "Schein für 17\n\nAnzeige;Korrektion;U (mbar) k=2\n0;0,0;1,0\n20;-9,5;1,0\n"
    (tmp_path / "c.csv").write_bytes(rows.encode("cp1252"))
    words = "lab", "register", "P", "c.csv", "--lab", record.folder, "--calibrated", "2021-01-01"
    meanings = "--column", "Anzeige=reading (bar)", "--column", "Korrektion=correction (mbar)"
    assert "Give --certificate" in cli(*words, *meanings).err
    assert cli(*words, *meanings, "--certificate", "17").status == 0
    (only,) = record.standards()[0].certificates
    assert pascals(only.table["corrections"][-1], "correction") == approx(-950)
    assert next(record.folder.glob("standards/P/*/1-c.csv")).read_bytes() == rows.encode("cp1252")


def test_drift_is_carried_on_with_its_uncertainty(record):
    register(record, "2016-01-01", 100)
    assert on_day(record, date(2017, 1, 1), correct_drift=True)["correct_drift"] is False
    register(record, "2020-01-01", 300)
    # 200 Pa in four years, and two years on: 1.5 times the last, less half the first.
    top = on_day(record, date(2022, 1, 1), correct_drift=True)["corrections"][-1]
    assert pascals(top, "correction") == approx(400, abs=0.1)
    assert pascals(top, "U") == approx(100 * math.hypot(1.5, 0.5), abs=0.1)
    register(record, "2021-01-01", 0, adjusted=True)
    after = on_day(record, date(2022, 1, 1), correct_drift=True)
    assert after["correct_drift"] is False and "is not corrected" in after["table_notes"][-1]


def test_scatter_about_the_line_widens_a_drift_correction():
    # The rate is 1 a year, the residuals -1, 2, -1 give s² = 6, and the shares are -½, 0, 1½.
    found = carried_on([-3, -2, -1], [Certified(0, 0.1), Certified(4, 0.1), Certified(2, 0.1)])
    assert found[:2] == approx((3, math.sqrt(6 * 2.5)))


def test_the_certificate_says_that_drift_was_corrected_for(record, tmp_path):
    register(record, "2016-01-01", 100)
    register(record, "2020-01-01", 110)
    with using_record(record.folder):
        run = make_run(
            tmp_path / "a.run", bench={**REFERS, "standards.reference.correct_drift": True}
        )
    assert "corrected for its drift" in certify(record, run).dcc.read_text("utf-8")


def test_the_trend_gives_the_interval_that_was_worked_out_apart():
    errors = [0.002, 0.011, 0.017, 0.030, 0.036]
    assert years_within(range(5), errors, 0.008, 0.08) == approx(2.98, abs=0.005)
    assert years_within(range(5), errors, 0.008, 0.04) == 0


def test_what_falls_due(record, tmp_path):
    register(record, "2018-01-10", 0)
    register(record, "2019-01-10", 150, certificate="Another")
    for serial, found, day in (
        ("good", 100, "2020-03-02"),
        ("near", 900, "2020-04-02"),
        ("bad", 1500, "2020-05-02"),
    ):
        run = make_run(
            tmp_path / f"{serial}.run", day, serial, tolerance={"absolute": 1000}, error=found
        )
        certify(record, run, due=date(2020, 11, 2) if serial == "bad" else None)
    record.issue(make_run(tmp_path / "draft.run", serial="only a draft"), who="Ida")
    due = record.due(30, today=date(2021, 3, 3))
    assert [(each.kind, each.name, each.serial, each.days) for each in due] == [
        ("standard", "PACE", "", -418),
        ("standard", "reference", "PACE-9", -183),
        ("gauge", "A transmitter", "bad", -121),
        ("gauge", "A transmitter", "good", -1),
        ("gauge", "A transmitter", "near", 30),
    ]
    # 150 Pa a year use up a U of 100 Pa in 8 months. The staircase: ½ of 6, 1.25 and 0.8 of 12.
    assert [each.suggested_months for each in due] == [8, None, 3, 15, 9]
    assert len(record.due(29, today=date(2021, 3, 3))) == 4


def test_a_gauge_with_three_visits_gets_its_interval_from_the_trend(record, tmp_path):
    for year, error in ((2017, 0), (2018, 400), (2019, 800)):
        run = make_run(
            tmp_path / f"{year}.run", f"{year}-03-02", tolerance={"absolute": 1500}, error=error
        )
        certify(record, run)
    (gauge,) = (each for each in record.due(None) if each.kind == "gauge")
    U = record.review(gauge.certificate).details.results[-1].U
    assert gauge.due == date(2020, 3, 2) and "trend of 3" in gauge.basis
    assert gauge.suggested_months == math.floor(12 * (1500 - 800 - U) / 400)
