import json
import re
from pathlib import Path

import pytest

from daq.bench.load import parse_bench
from daq.builtin import BENCHES
from daq.results.annotate import add_note, exclude_steps
from daq.results.certificate import issue_certificate
from daq.results.evaluate import evaluate_events, evaluate_run
from daq.results.job_file import save_job
from daq.results.records import read_records
from daq.runfile.reader import read_events
from evaluation.base.errors import InputError
from evaluation.certificate.content import Particulars
from evaluation.setup.job import Job
from evaluation.setup.tolerance import Tolerance
from tests.daq.results.certificate.runs import JOB, SETTINGS, damage, store
from tests.evaluation.certificate.records import found, pages
from tests.protocols.runs import simulate
from tests.protocols.shortened import shortened

SAMPLES = Path(__file__).parents[3] / "samples" / "format-1" / "certificate"
BENCH = (BENCHES / "dkd-r-6-1-b-bench.toml").read_text("utf-8")


def test_several_gauges_get_a_file_each_and_the_named_one_exists(tmp_path, cli):
    run = store(tmp_path / "a.run", "cdg")
    pdf = tmp_path / "out" / "c.pdf"
    said = cli("certificate", run, "--pdf", pdf, "--number", "K")
    assert said.status == 0
    files = [pdf, pdf.with_stem("c-s2"), pdf.with_stem("c-s3")]
    lines = said.out.splitlines()
    for n, (line, file) in enumerate(zip(lines, files, strict=True), 1):
        assert line == f"s{n}: simulated certificate K-{n} in {file}"
        assert f"Item s{n}," in pages(file.read_bytes())[0]


def test_a_draft_becomes_a_certificate_as_its_details_are_supplied(tmp_path, cli):
    run = store(tmp_path / "a.run", real=True, traceable=False)
    command = ("certificate", run, "--dcc", tmp_path / "a.xml")
    said = cli(*command)
    assert said.status == 0
    assert "The customer's name (job: customer.name)" in said.out
    assert found((tmp_path / "a.xml").read_bytes(), "//dcc:uniqueIdentifier")[0][:6] == "DRAFT "

    (tmp_path / "laboratory.toml").write_text(SETTINGS, "utf-8")
    papers = 'kind = "reference-gauge"\ncertificate = "C-17"\ncalibrated_by = "An institute"'
    (tmp_path / "b.toml").write_text(BENCH.replace('kind = "reference-gauge"', papers), "utf-8")
    supplied = ("--job", SAMPLES / "late.job.toml", "--standards", tmp_path / "b.toml")
    options = ("--pdf", tmp_path / "a.pdf", "--rule", "guard-band", "--guard-band", 1.5, "--budget")
    said = cli(*command, *supplied, *options, "--decimal-comma", "--json")
    assert said.status == 0
    answer = json.loads(said.out)
    assert (answer["draft"], answer["missing"]) == (False, [])
    assert answer["certificates"][0]["conformity"] == "pass"
    text = " ".join(pages((tmp_path / "a.pdf").read_bytes()))
    for words in ("Kunde Müller", "C-17", "w = 1,5 · U", "Annex", "certificate of reference"):
        assert words in text
    assert not re.search("DRAFT|SIMULATED|corrected data", text)


def test_a_job_file_beside_the_run_adds_to_the_recorded_job(tmp_path):
    job = {**JOB, "gauges": {"gauge": {"serial": "S-1", "tolerance": {"absolute": 5.0}}}}
    run = store(tmp_path / "a.run", job=job)
    text = '[gauges.gauge]\nserial = "S-2"\ntolerance = { of_reading = "1 %" }'
    (tmp_path / "a.job.toml").write_text(text, "utf-8")
    record = read_records(run).records["gauge"]
    assert (record.job.customer.name, record.serial) == ("A customer", "S-2")
    assert record.item.tolerance == Tolerance(of_reading=0.01)
    (warning,) = issue_certificate(run, dcc=tmp_path / "a.xml").warnings
    assert "S-1, not S-2" in warning
    with pytest.raises(InputError, match="'gage' is not a gauge"):
        read_records(run, Job(gauges={"gage": {}}))


def test_a_run_that_fails_verify_gives_none(tmp_path, cli):
    run = store(tmp_path / "a.run")
    damage(run)
    said = cli("certificate", run, "--dcc", tmp_path / "a.xml")
    assert said.status == 1
    assert said.err.startswith(f"{run}: record 9 was altered")
    assert not (tmp_path / "a.xml").exists()


def test_an_unfinished_run_gives_a_draft(tmp_path):
    (tmp_path / "laboratory.toml").write_text(SETTINGS, "utf-8")
    run = store(tmp_path / "a.run", real=True, job=JOB, upto=-30)
    (missing,) = issue_certificate(run, dcc=tmp_path / "a.xml").missing
    assert "resume" in missing


def test_each_gauge_shows_only_its_own_exclusions_and_standards(tmp_path):
    run = store(tmp_path / "a.run", "cdg")
    steps = evaluate_run(run).gauges[0].points[0].steps
    exclude_steps(run, steps, who="The metrologist", reason="A door slammed", gauge="s1")
    add_note(run, "For ourselves", who="The metrologist")
    issued = issue_certificate(run, dcc=tmp_path / "a.xml")
    texts = [each.dcc.read_text("utf-8") for each in issued.certificates]
    assert ["A door slammed" in text for text in texts] == [True, False, False]
    assert not any("For ourselves" in text for text in texts)
    records = read_records(run).records
    assert "reference-high" in set(records["s3"].standards) - set(records["s2"].standards)


def test_the_conditions_are_those_that_were_logged(tmp_path):
    run = store(tmp_path / "a.run", "hydraulic")
    conditions = read_records(run).records["quartz"].conditions
    sources = ("room-thermometer", "barometer", "hygrometer")
    events = list(read_events(run))
    for condition, source in zip(conditions, sources, strict=True):
        sets = [
            e.data["samples"] for e in events if e.kind == "set" and e.data["purpose"] == "point"
        ]
        at_points = [events[seq - 1].value for samples in sets for seq in samples[source]]
        logged = [e.value for e in events if e.kind == "reading" and e.source == source]
        assert min(logged) <= condition.low <= min(at_points)
        assert max(at_points) <= condition.high <= max(logged)


def test_as_found_from_an_earlier_run(tmp_path):
    before = store(tmp_path / "found.run", real=True, job=JOB)
    after = store(tmp_path / "left.run", seed=2, year=2021, real=True, job=JOB)
    (dcc,) = issue_certificate(after, dcc=tmp_path / "a.xml", as_found=before).files
    assert found(dcc.read_bytes(), "//dcc:status") == ["beforeAdjustment", "afterAdjustment"]
    with pytest.raises(InputError, match="Swap"):
        issue_certificate(before, dcc=dcc, as_found=after)


def test_one_calibration_feeds_the_next(tmp_path):
    first = store(tmp_path / "a.run", "dkd-r-6-1-a")
    issue_certificate(first, dcc=tmp_path / "a.xml")
    text = re.sub(r"(?s)corrections = \[.*?\n\]", f"corrections = '{tmp_path / 'a.xml'}'", BENCH)
    bench = parse_bench(text)
    (gauge,) = evaluate_events(simulate(shortened("dkd-r-6-1-b"), bench, 1)).gauges
    # 500 kPa lies between the first calibration's points at 0 and 700 kPa.
    low, high, _ = evaluate_run(first).gauges[0].points
    line = next(b for b in gauge.points[1].budget if b.name == "certificate of reference")
    assert line.u == pytest.approx(low.u * 2 / 7 + high.u * 5 / 7, abs=0.25)
    assert line.value == pytest.approx(-(low.value * 2 / 7 + high.value * 5 / 7), abs=0.5)


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"gauge": "s4"}, "'s4' is not a gauge"),
        ({"pdf": "a.run"}, "could replace"),
        ({"pdf": "b", "dcc": "b"}, "could replace"),
        ({"pdf": "."}, "is a folder"),
        ({"particulars": Particulars(replaces="1")}, "Choose one with --gauge"),
        ({"particulars": Particulars(number="1" * 61)}, "at most 60"),
        ({"particulars": Particulars(unit="kg")}, "not a unit of pressure"),
    ],
)
def test_a_wrong_request_writes_nothing(tmp_path, monkeypatch, keys, problem):
    monkeypatch.chdir(tmp_path)
    run = store(tmp_path / "a.run", "cdg")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(InputError, match=problem):
        issue_certificate(run, **keys)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_controllers_serial_number_is_not_taken_for_its_heads(tmp_path):
    heads = read_records(store(tmp_path / "a.run", "vacuum-comparison")).records
    assert [record.serial for record in heads.values()] == ["", "", ""]
    run = store(tmp_path / "b.run", "dkd-r-6-1-a")
    (said,) = {
        e.data["serial"] for e in read_events(run) if e.kind == "connected" and e.source == "gauge"
    }
    assert read_records(run).records["gauge"].serial == said != ""


def test_saving_a_job_keeps_the_files_comments(tmp_path):
    run, file = store(tmp_path / "a.run"), tmp_path / "a.job.toml"
    file.write_text(
        "# Asked by telephone\n" + (SAMPLES / "late.job.toml").read_text("utf-8"), "utf-8"
    )
    job = Job.model_validate({**JOB, "gauges": {"gauge": {"tolerance": {"absolute": 1e-5}}}})
    save_job(run, job)
    assert read_records(run).job == job
    assert file.read_text("utf-8").startswith("# Asked by telephone")
