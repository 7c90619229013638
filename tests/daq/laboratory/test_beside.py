"""What a record means to the other commands: filing, a share that is away, and kept files."""

import json
import shutil
from unittest import mock

import pytest

import daq
from daq.bench.load import parse_bench
from daq.laboratory import selftest
from daq.results import history, save_job
from evaluation import InputError, Job
from evaluation.base.places import using_record
from evaluation.physics import air
from tests.daq.laboratory.support import BENCH, PROTOCOL, certify, make_run, register
from tests.daq.results.certificate.runs import damage
from tests.daq.support import edited


def test_a_run_is_filed_later_if_the_share_is_away(record, cli, tmp_path):
    (tmp_path / "b.toml").write_text(BENCH, "utf-8")
    (tmp_path / "p.toml").write_text(PROTOCOL, "utf-8")
    assert cli("lab", "use", record.folder).status == 0
    record.folder.rename(tmp_path / "away")
    words = "run", "p.toml", "--bench", "b.toml", "--simulate", "--out"
    assert cli(*words, "rehearsal.run").err.startswith("It is simulated, so it is filed only by")
    said = cli(*words, "a.run", "--lab", record.folder)
    assert said.status == 0 and "is not filed yet" in said.err and "connect" in said.err
    assert not record.folder.exists()
    record.folder.mkdir()  # as a mount point is
    for words in (
        ("add", make_run(tmp_path / "b.run")),
        ("find",),
        ("verify",),
        ("issue", "a.run"),
    ):
        said = cli("lab", *words)
        assert said.status == 1 and "record is not there" in said.err
    record.folder.rmdir()
    (tmp_path / "away").rename(record.folder)
    said = cli("lab", "find", "--json")
    assert said.err.count("is filed as") == len(json.loads(said.out)["runs"]) == 2
    assert cli("lab", "find").err == "" and record.verify().ok
    assert "no record" in cli("lab", "use", "--none").out


def test_a_waiting_run_that_has_been_moved_is_reported_once(record, run, tmp_path):
    record.folder.rename(tmp_path / "away")
    assert record.add(run, who="Ida").filed is None
    run.rename(tmp_path / "moved.run")
    (tmp_path / "away").rename(record.folder)
    assert "no such run file" in str(record.file_waiting()[0]) and record.file_waiting() == []


def test_a_bench_goes_on_from_this_pc_s_copy_of_the_log(record, tmp_path):
    register(record, "2020-01-10", 300)
    record.folder.rename(tmp_path / "away")
    text = edited(
        BENCH, {"standards.reference": {"registered": "PACE", "instrument": "controller"}}
    )
    with using_record(record.folder):
        standard = parse_bench(text).standards["reference"]
        assert standard.certificate == "N-2020" and "was away" in standard.table_notes[-1]
        shutil.rmtree(tmp_path / "cache")
        with pytest.raises(InputError, match="record is not there"):
            parse_bench(text)


def test_no_other_command_writes_among_the_kept_files(record, run, cli):
    kept = certify(record, run)
    for words in (
        ("certificate", run, "--dcc", kept.dcc, "--number", kept.number),
        ("certificate", kept.run),
        ("note", kept.run, "Afterwards."),
        ("export", kept.run, "--out", kept.run.with_suffix(".csv")),
    ):
        said = cli(*words)
        assert said.status == 2 and "laboratory's record" in said.err
    with pytest.raises(InputError, match="laboratory's record"):
        save_job(kept.run, Job(order="1"))
    assert cli("evaluate", kept.run).status == 0 and record.verify().ok


def test_a_second_history_reads_only_what_has_changed(tmp_path):
    (folder := tmp_path / "runs").mkdir()
    runs = [make_run(folder / f"{n}.run", f"201{n}-03-02", error=100 * n) for n in range(3)]
    first = daq.gauge_histories(folder)
    with mock.patch.object(history, "read_records", wraps=history.read_records) as read:
        (again,), (before,) = daq.gauge_histories(folder).gauges, first.gauges
        assert again.tracks == before.tracks and not read.called
        assert [(r.source, r.job, r.result) for r in again.records] == [
            (r.source, r.job, r.result) for r in before.records
        ]
        save_job(runs[0], Job(gauges={"gauge": {"serial": "Another"}}))
        damage(runs[1])
        third = daq.gauge_histories(folder)
        assert read.call_count == 2 and "record 9 was altered" in third.left_out[0]
    for file in (tmp_path / "cache/history").glob("*/*"):
        file.write_bytes(file.read_bytes()[:-9])
    assert [h.serial for h in daq.gauge_histories(folder).gauges] == ["Another", "S-1"]


def test_a_history_of_a_record_takes_each_run_s_last_job(record, run):
    for serial in ("Slip", "Slip again", "Right"):
        save_job(run, Job(gauges={"gauge": {"serial": serial}}))
        record.add(run, who="Ida")
    assert [each.serial for each in daq.gauge_histories(record.folder).gauges] == ["Right"]


def test_the_self_test_holds_and_finds_a_broken_formula(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(selftest, "_REPORTS", dict(list(selftest._REPORTS.items())[1:2]))
    said = cli("selftest", "--json", "--report", "record.pdf", "--who", "Quinn")
    result = json.loads(said.out)
    assert said.status == 0 and result["ok"] and len(result["checks"]) > 30
    assert {"name", "source", "expected", "got", "ok"} <= result["checks"][0].keys()
    assert b"Validation record" in (tmp_path / "record.pdf").read_bytes()
    monkeypatch.setattr(air, "_WATER", 18.1e-3)
    for part in ("_uncertainty", "_comparisons"):
        monkeypatch.setattr(selftest, part, tuple)
    monkeypatch.setattr(selftest, "run_protocol", None)
    assert cli("selftest", "--report", "record.md").status == 1
    text = (tmp_path / "record.md").read_text("utf-8")
    assert "3 of 8 checks FAIL" in text and "It ended with TypeError" in text
