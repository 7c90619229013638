"""Two barometers of two customers, read by hand with slips, in a hurried sequence."""

import re
import shutil
from dataclasses import replace
from importlib import metadata
from pathlib import Path

import pytest

import daq
from daq.bench.load import parse_bench
from daq.protocol.expand import expand
from daq.protocol.load import load_protocol, parse_protocol
from daq.results.waits import cut_waits
from daq.runfile.writer import RunWriter
from evaluation import InputError, Job
from evaluation.certificate.content import Particulars, compose
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.pdf import to_pdf
from evaluation.results.model import BudgetLine
from tests.daq.results.certificate.runs import store
from tests.daq.support import SAMPLES
from tests.evaluation.certificate.records import LABORATORY, found, pages, point, record
from tests.protocols.shortened import NAMES

BAROMETER = 'model = "manual", unit = "hPa", full_scale = "1100 hPa", range_start = "800 hPa"'
BENCH = f"""
mode = "absolute"
roles = {{ gauges = ["mine", "theirs"], standard = "std", room_temperature = "room" }}

[instruments]
mine = {{ {BAROMETER} }}
theirs = {{ {BAROMETER} }}
ref = {{ model = "manual", unit = "hPa", full_scale = "1200 hPa" }}
room = {{ model = "manual", quantity = "temperature", unit = "°C", certificate = "T-5" }}

[standards.std]
kind = "typed"
instrument = "ref"
U = {{ absolute = "2 Pa" }}

[[budget]]
name = "Draught at the port"
gauges = "mine"
absolute = "3 Pa"

[[budget]]
name = "Their long hose"
gauges = "theirs"
absolute = "1 Pa"
"""
PROTOCOL = """
name = "hurried"
title = "Barometers after DKD R6-1"
conditions = [{ role = "room_temperature", min = "18 °C", fallback = "ask" }]
evaluation = { method = "dkd-r-6-1", sequence = "B" }

[[steps]]
do = "points"
pressures = ["800 hPa", "1100 hPa"]
direction = "up-down"

[[steps]]
do = "check"
role = "gauges"
max = "850 hPa"
fallback = "warn"
"""
JOB = Job(gauges={"mine": {"tolerance": {"of_full_scale": 0.001}}, "theirs": {"serial": "B-77"}})


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    run, control = tmp_path_factory.mktemp("run") / "a.run", daq.RunControl()
    now, slips = {}, [21.3]  # typed in kelvin

    def operator(event):
        if event.kind == "step":
            now.update(p=(8e4, 11e4, 11e4, 8e4, 8e4)[event.data["step"] - 1], n=event.data["step"])
        if event.kind != "prompt":
            return
        name, choices = event.data["task"].get("instrument"), event.data["choices"]
        answer = "retry" if "retry" in choices else choices[0]
        if event.data["dimension"] == "temperature":
            answer = slips.pop() if slips else 294.45
        elif event.data["dimension"]:
            answer = now["p"] + {"mine": 20, "theirs": 7770}.get(name, 0)
            answer += 900 * (name == "mine" and now["n"] == 2)
        control.answer(event.seq, answer)

    bench, protocol = parse_bench(BENCH), parse_protocol(PROTOCOL)
    outcome = daq.run_protocol(protocol, bench, run, job=JOB, listeners=[operator], control=control)
    assert outcome.status == "complete"
    (slip,) = (e.seq for e in daq.read_events(run) if e.value == 110920)
    daq.correct_reading(run, slip, "1100.2 hPa", who="The operator", reason="Digits swapped")
    daq.exclude_steps(run, [3], who="The operator", reason="Its cable was loose", gauge="theirs")
    return run


@pytest.fixture
def run(recorded, tmp_path):
    return Path(shutil.copy(recorded, tmp_path))


def issue(run, gauge="mine", laboratory=None):
    issued = daq.issue_certificate(
        run,
        pdf=run.with_name(f"{gauge}.pdf"),
        dcc=run.with_name(f"{gauge}.xml"),
        gauge=gauge,
        laboratory=laboratory or Laboratory(budget=True),
        particulars=Particulars(unit="hPa"),
    )
    pdf, dcc = (file.read_bytes() for file in issued.files)
    return " ".join(pages(pdf)), " ".join(" ".join(found(dcc, "//dcc:content")).split()), issued


@pytest.fixture(scope="module")
def mine(recorded):
    return issue(recorded)


def test_nothing_of_the_other_gauge_is_told(mine, run):
    theirs = ("theirs", "877.7", "87.77", "B-77", "cable was loose", "long hose")
    assert [[word for word in theirs if word in text] for text in mine[:2]] == [[], []]
    for text in issue(run, "theirs")[:2]:
        assert "theirs reads 87.77 kPa, which is above 850 hPa" in text
        assert "Excluded 110 kPa down (series 2). Its cable was loose" in text
        assert "Draught" not in text


def test_nor_if_the_run_does_not_say_whom_a_warning_is_about(run):
    old = run.with_stem("old")
    with RunWriter(old, new=True) as writer:
        writer.append(
            [
                replace(e, source="", data={"text": e.data["text"], "departure": True})
                if e.kind == "warning" and e.data.get("departure")
                else e
                for e in daq.read_events(run)
            ]
        )
    assert ["87.77" in issue(old, gauge)[1] for gauge in ("mine", "theirs")] == [False, True]


def test_a_rejected_entry_and_the_housekeeping_go_only_to_the_signer(mine):
    page, dcc, issued = mine
    assert "Room temperature 21.3 °C" in page
    for text in (page, dcc):
        assert not re.search(r"251\.8|1109\.2|110\.92|Digits|typed|corrected|record \d", text)
    assert any("corrected entries: 1" in warning for warning in issued.warnings)


def test_the_range_and_the_tolerance_start_where_the_gauge_does(mine):
    page, dcc, _ = mine
    assert "range 800 hPa to 1100 hPa" in page
    assert "±0.1 % of the span of 300 hPa" in page
    assert "±0.1 % of the span of 30000 Pa" in dcc
    assert re.search(r"1100 1100.00 1100.20 \+0.20 0.12 2.00 † 0.00 0.32 ±0.30 ", page)
    assert "zero" not in page.partition("Annex")[0]


def test_thermometers_own_lines_cut_waits_and_the_version_are_stated(mine):
    for text, u in zip(mine[:2], ("0.030 hPa", "3.0 Pa"), strict=True):
        assert re.search(r"room \(room temperature\) (Certificate: )?T-5", text)
        assert f"own contributions: Draught at the port (normal, u up to {u})" in text
        assert "The shortest wait at a point was 0 s, where DKD-R 6-1 has 30 s." in text
        assert f"Recorded and evaluated with Barobench {metadata.version('barobench')}." in text


def test_a_note_keeps_the_number_and_an_exclusion_does_not(run):
    def number():
        return daq.issue_certificate(run, dcc=run.with_suffix(".xml")).certificates[0].number

    first = number()
    daq.add_note(run, "Packed", who="The operator")
    assert number() == first
    # A note as release 1.0.0 stored it. That release made the number from the fingerprint.
    with RunWriter(run, new=False) as writer:
        writer.append([daq.Event(writer.last_seq + 1, 2e9, "note", data={"text": "x", "who": "y"})])
    assert number().split("-")[1] == daq.verify_run(run).fingerprint.split(":")[1][:8].upper()
    before = number()
    daq.exclude_steps(run, [4], who="The operator", reason="A door slammed")
    assert first != number() != before


def test_a_column_of_water_is_defined_and_another_mode_refused():
    def on_paper(unit):
        return pages(
            to_pdf(compose(record([point(100, 0.1, 0.2)]), LABORATORY, Particulars(unit=unit)))
        )

    assert "is taken as 249.0889 Pa" in on_paper("inH2O")[0]
    with pytest.raises(InputError, match="states absolute pressure"):
        on_paper("psia")


def test_a_template_of_the_first_release_gets_the_workings_as_notes(run):
    template = SAMPLES / "certificate" / "certificate.typ"
    page = issue(run, laboratory=Laboratory(template=str(template)))[0]
    assert "Point 1100 hPa; M1 1100.200 hPa; M2 1100.200 hPa" in page


def test_a_meter_is_among_the_standards_even_if_the_bench_does_not_describe_it(tmp_path):
    for n, (changes, title) in enumerate((({}, "Multimeter"), ({"bench.meters": {}}, "keysight"))):
        run = store(tmp_path / f"{n}.run", "pressure-balance-gauge", changes=changes)
        (dcc,) = daq.issue_certificate(run, dcc=run.with_suffix(".xml")).files
        names = found(dcc.read_bytes(), "//dcc:measuringEquipment/dcc:name/dcc:content")
        assert re.fullmatch(rf"{title}.*34401[Aa] \(meter for indicator\)", names[-1])
        assert "cylinder-thermometer (temperature of the item)" in names


def waits_of(name, title=None, **changes):
    protocol = load_protocol(name)
    steps = [
        step.model_copy(update={k: v for k, v in changes.items() if hasattr(step, k)})
        for step in protocol.steps
    ]
    protocol = protocol.model_copy(update={"steps": steps, "title": title or protocol.title})
    return list(map(str, cut_waits(protocol, expand(protocol, (0, 1e6)))))


def test_waits_that_were_cut_are_departures():
    assert [each for name in NAMES for each in waits_of(name)] == []
    assert waits_of("dkd-r-6-1-c", hold_at_top=120.0) == []  # for a gauge that is no Bourdon's
    point, top = waits_of("dkd-r-6-1-c", wait=3.0, hold_at_top=5.0)
    assert point == "The shortest wait at a point was 3 s, where DKD-R 6-1 has 30 s."
    assert top.endswith("before a falling series, was 5 s, where DKD-R 6-1 has 2 min.")
    assert "was 1 s" in waits_of("dkd-r-6-1-c", hold=1.0)[0]
    assert (
        "was 22 h, where the procedure has 2 d" in waits_of("cdg", duration=3600.0)[0]
    )  # between runs
    assert waits_of("dkd-r-6-1-c", "Our own instruction 12", wait=3.0) == []


def test_no_round_off_is_printed():
    lines = (
        BudgetLine("real", -3.2e-19, "Pa", 0.1, "normal", 1.0, 0.1, None),
        BudgetLine("cancelled", 293.0, "K", 0.1, "normal", -3.2e-19, 3.2e-20, None),
    )
    points = [replace(point(100, 0.1, 0.2), budget=lines), point(200, 2.8e-14, 0.0)]
    laboratory = LABORATORY.model_copy(update={"budget": True})
    text = " ".join(pages(to_pdf(compose(record(points), laboratory))))
    assert "real 0 Pa 0.1" in text
    assert "200 200 200 0 0 2.00" in text
    assert not re.search(r"\de−\d\d|0\.0{9}", text)
