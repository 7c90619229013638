"""What is done with a stored run: replay, re-evaluation, annotations and export."""

import csv
import json
import shutil

import openpyxl
import pytest

from daq.results import annotate
from daq.results.evaluate import evaluate_events, evaluate_run
from daq.results.export import open_run
from daq.run.session import resume_run
from daq.runfile.reader import read_events
from daq.runfile.replay import check_wire, replay_run
from daq.runfile.verify import verify_run
from drivers.catalog import driver_class
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml
from evaluation.results import differences
from evaluation.setup.job import Job
from tests.daq.support import SAMPLES, Trial, bench, with_fault
from tests.protocols.shortened import NAMES, bench_of, shortened

SIGNED = {"who": "Tester", "reason": "A reason."}


def point(run, gauge, nominal):
    points = next(g.points for g in evaluate_run(run).gauges if g.name == gauge)
    return next((each for each in points if each.nominal == nominal), None)


def sets_of(trial, step):
    return [event.data for event in trial.of("set") if event.data["step"] == step]


def test_replay_gives_the_live_events_and_identical_numbers(recorded):
    replayed = []
    replay_run(recorded.path, [replayed.append])
    assert replayed == recorded.events
    assert evaluate_run(recorded.path) == evaluate_events(recorded.events)


def test_replay_waits_as_long_as_the_run_took_over_its_speed(recorded, monkeypatch):
    slept = [0.0]
    monkeypatch.setattr("time.perf_counter", lambda: slept[0])
    monkeypatch.setattr("time.sleep", lambda seconds: slept.__setitem__(0, slept[0] + seconds))
    replay_run(recorded.path, [], speed=60)
    assert slept[0] == pytest.approx((recorded.events[-1].time - recorded.events[0].time) / 60)


@pytest.mark.parametrize("name", NAMES)
def test_the_stored_bytes_of_every_protocol_parse_to_the_stored_readings(tmp_path, name):
    trial = Trial(shortened(name), bench_of(name), out=tmp_path / "a.run")
    assert check_wire(tmp_path / "a.run") == (sum(bool(e.raw) for e in trial.events), [])


def test_bytes_are_parsed_with_the_settings_of_their_time(tmp_path):
    trial = Trial(on=with_fault("head", kind="unit-change", at="12.15 h"), out=tmp_path / "a.run")
    assert any(event.data["changed"] for event in trial.of("settings", "head"))
    assert check_wire(tmp_path / "a.run")[1] == []


def test_a_driver_that_now_reads_otherwise_is_reported(recorded, monkeypatch):
    monkeypatch.setattr(
        driver_class("mks-670"), "parse", lambda self, raw: self.with_value(1e9, raw)
    )
    _, mismatches = check_wire(recorded.path)
    read = [e.seq for e in recorded.of("reading") if e.source in ("weak", "head")]
    assert [each.stored.seq for each in mismatches] == read


def test_a_corrected_certificate_gives_a_new_result_and_leaves_the_run_alone(run_file):
    before = run_file.read_bytes()
    rows = [
        {"reading": "1 Pa", "correction": "0.003 Pa", "U": "0.01 Pa"},
        {"reading": "1300 Pa", "correction": "2.6 Pa", "U": "2 Pa"},
    ]
    corrected = bench({"standards.reference.corrections": rows})
    changes = differences(evaluate_run(run_file), evaluate_run(run_file, standards=corrected))
    # The standard's pressure is now 0.1 % higher at every point.
    assert [each.new / each.old for each in changes] == pytest.approx([1 / 1.001] * 10, abs=2e-5)
    assert run_file.read_bytes() == before


def test_an_excluded_point_goes_with_its_reason_and_can_come_back(run_file):
    whole = evaluate_run(run_file)
    seq = annotate.exclude_steps(run_file, annotate.steps_at(run_file, 300), gauge="dial", **SIGNED)
    assert point(run_file, "dial", 300) is None and point(run_file, "strong", 300)
    (said,) = evaluate_run(run_file).exclusions
    assert all(words in said for words in ("300 Pa up", "dial", "A reason.", "Tester"))
    annotate.withdraw_exclusion(run_file, seq, **SIGNED)
    assert evaluate_run(run_file) == whole
    assert verify_run(run_file).ok and verify_run(run_file).complete


def test_an_excluded_reading_leaves_its_mean(recorded, run_file):
    seqs = sets_of(recorded, 8)[0]["samples"]["strong"]
    gone, kept = (recorded.events[seq - 1].value for seq in seqs)
    before = point(run_file, "strong", 300).indication
    annotate.exclude_reading(run_file, seqs[0], **SIGNED)
    # One of four sets loses one of its two readings.
    assert point(run_file, "strong", 300).indication - before == pytest.approx(
        (kept - gone) / 8, abs=1e-10
    )
    assert kept != gone


def test_only_a_typed_value_is_corrected_and_the_old_one_stays(recorded, run_file):
    samples = sets_of(recorded, 8)[0]["samples"]
    typed = recorded.events[samples["dial"][0] - 1]
    before = point(run_file, "dial", 300).indication
    annotate.correct_reading(run_file, typed.seq, f"{typed.value + 4} Pa", **SIGNED)
    assert point(run_file, "dial", 300).indication == pytest.approx(before + 1)
    assert list(read_events(run_file))[:-1] == recorded.events
    with pytest.raises(InputError, match="only typed values"):
        annotate.correct_reading(run_file, samples["head"][0], "1 Pa", **SIGNED)
    with pytest.raises(InputError, match="reason is empty"):
        annotate.exclude_steps(run_file, [8], who="Tester", reason=" ")


def test_frames_hold_the_readings_in_si_with_their_times(recorded):
    run, stored = open_run(recorded.path), recorded.of("reading", "head")
    head = run.readings().query("instrument == 'head'")
    assert list(head["pressure (Pa)"]) == [event.value for event in stored]
    assert head["time (UTC)"].iloc[0].timestamp() == pytest.approx(stored[0].time, abs=1e-6)
    assert len(run.events()) + len(run.readings()) == len(recorded.events)
    assert list(run.points()["nominal_Pa"]) == [10, 10, *[10, 300, 300, 10] * 2]
    assert set(run.sets()["purpose"]) == {"check", "zero", "point", "record"}


def test_a_note_stays_text_in_sql_and_in_a_spreadsheet(run_file, tmp_path):
    text = "=1+1'); DROP TABLE records; -- Ωя"
    annotate.add_note(run_file, text, who="Tester")
    open_run(run_file).export(tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    cell = list(book["Events"].rows)[-1][5]
    assert (book.sheetnames, cell.value, cell.data_type) == (
        ["Readings", "Points", "Sets", "Events"],
        text,
        "s",
    )
    *_, events = open_run(run_file).export(tmp_path / "out.csv")
    with events.open(encoding="utf-8-sig", newline="") as file:
        *_, last = csv.DictReader(file)
    assert (last["text"], last["simulated"]) == (f"'{text}", "yes")


def test_a_run_of_format_1_verifies_evaluates_and_resumes(tmp_path):
    path = shutil.copyfile(SAMPLES / "unfinished.run", tmp_path / "old.run")
    then = json.loads((SAMPLES / "unfinished.json").read_text(encoding="utf-8"))
    assert verify_run(path, then["fingerprint"]).ok
    assert check_wire(path)[1] == []
    result = evaluate_run(path)
    assert result.partial and result.exclusions
    points = [p for gauge in result.gauges for p in gauge.points]
    assert len(points) == 7 and all(abs(p.value - p.truth) < p.U for p in points)
    assert resume_run(path).status == "complete"
    assert verify_run(path, then["fingerprint"]).ok


def test_a_job_of_format_1_opens():
    assert load_toml(SAMPLES / "job.toml", Job).gauges["weak"].tolerance.of_reading == 0.005
