"""A dial in psi whose every reading is typed, so that each figure can be worked out by hand."""

import pytest
import tomlkit
from pypdf import PdfReader
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest

import daq
from daq.bench.load import parse_bench
from daq.protocol.load import parse_protocol
from evaluation import Job
from gui.base.preferences import preferences
from gui.pages.certificate import printing
from tests.daq.safety.benches import reference
from tests.gui.runs import stored

PSI = 6894.757293168
BENCH = {
    "mode": "gauge",
    "roles": {"gauges": ["dial"], "standard": "reference"},
    "instruments": {
        "dial": {
            "model": "manual",
            "unit": "psi",
            "full_scale": "200 psi",
            "resolution": "0.1 psi",
        },
        "master": {"model": "manual", "unit": "psi"},
    },
    "standards": {"reference": reference("master", "-1 psi", "250 psi")},
}
PROTOCOL = """
name = "two-cycles"
evaluation = {method = "dkd-r-6-1"}
sampling = {samples = 1}
[[steps]]
do = "repeat"
times = 2
steps = [{do = "points", pressures = ["0 psi", "100 psi", "200 psi"], direction = "up-down"}]
"""
JOB = {
    "customer": {"name": "Harbour Works"},
    "gauges": {
        "dial": {"description": "Bourdon", "serial": "B-77", "tolerance": {"of_full_scale": 0.005}}
    },
}
# The master shows 0.2 psi more than the point. The fifth reading is a slip for 100.8.
DIAL = [0, 100.4, 200.5, 200.5, 108.0, 0.1, 0, 100.3, 200.6, 200.7, 100.9, 0.2]


@pytest.fixture
def run(tmp_path):
    control, readings, aim = daq.RunControl(scripted=False), iter(DIAL), [0.0]

    def operator(event):
        if event.kind == "target":
            aim[0] = event.data["pressure"]
        if event.kind == "prompt":
            prompt = daq.Prompt.from_event(event)
            if not prompt.dimension:
                control.answer(prompt.id, prompt.choices[0])
            elif prompt.task["instrument"] == "dial":
                control.answer(prompt.id, next(readings) * PSI)
            else:
                control.answer(prompt.id, aim[0] + 0.2 * PSI * bool(aim[0]))

    path, bench = tmp_path / "dial.run", parse_bench(tomlkit.dumps(BENCH))
    job = Job.model_validate(JOB)
    how = {"simulate": True, "listeners": [operator], "control": control, "job": job}
    assert daq.run_protocol(parse_protocol(PROTOCOL), bench, path, **how).status == "complete"
    preferences().set_unit("psi")
    return path


def column(table, heading):
    return [row[table.headings.index(heading)] for row in table.rows]


def numbers(table, heading):
    return [float(cell) for cell in column(table, heading) if cell]


def readings_of(user, run):
    user.open(run)
    page = user.page("Results")
    page.tabs.setCurrentWidget(page.readings)
    user.wait(lambda: page.readings.lines)
    return page, page.readings.table


def test_a_slip_is_seen_in_its_row_and_corrected_there(user, run):
    page, table = readings_of(user, run)
    assert "Harbour Works · Bourdon · no. B-77" in page.heading.file.toolTip()
    assert numbers(table, "Reading (psi)") == DIAL
    assert column(table, "Series") == list("111222333444")
    assert numbers(table, "Reference (psi)") == [100.2, 200.2, 200.2, 100.2] * 2
    errors = [0, 0.2, 0.3, 0.3, 7.8, 0.1, 0, 0.1, 0.4, 0.5, 0.7, 0.2]
    assert numbers(table, "Deviation (psi)") == pytest.approx(errors, abs=0.051)
    assert set(numbers(table, "Tolerance (psi)")) == {1}
    assert column(table, "Remark") == ["pass"] * 4 + ["fail"] + ["pass"] * 7
    # The mean at 100 psi is (0.2 + 7.8 + 0.1 + 0.7) / 4.
    assert column(page.views.table, "Outcome") == ["pass", "fail", "pass"]
    assert [set(line.yData.round(9)) for line in page.views.curve.limits] == [{-1}, {1}]

    user.click_row(table, 4)
    user.click(page.readings.correct)
    dialog = user.dialog()
    assert "dial: 108 psi" in dialog.which.currentText()
    user.type(dialog.value, "100.8")
    user.give_reason("A slip")
    user.wait(lambda: table.rows and "corrected" in table.rows[4][-1])
    assert stored(run, "correction")[0].data["value"] == pytest.approx(100.8 * PSI)
    assert numbers(table, "Deviation (psi)")[4] == pytest.approx(0.6, abs=0.006)
    assert column(page.views.table, "Outcome") == ["pass"] * 3


def test_one_row_is_excluded_and_stays_in_sight(user, run):
    page, table = readings_of(user, run)
    step = int(table.rows[4][0])
    user.click_row(table, 4)
    user.click(page.readings.exclude)
    assert user.dialog().steps.item(0).text().endswith("read 108 psi")
    user.give_reason("Misread")
    user.wait(lambda: table.rows and table.rows[4][-1] == "excluded")
    assert stored(run, "exclusion")[0].data["steps"] == [step]
    assert numbers(table, "Reading (psi)") == DIAL


def test_the_list_of_runs_names_the_customer_and_is_searched(user, run):
    user.open(run)
    user.press("Ctrl+1")
    start = user.page("Start")
    user.wait(lambda: start.table.rows)
    assert start.table.rows[0][1:4] == ("Harbour Works", "Bourdon", "B-77")
    user.type(start.search, "harbour b-77")
    assert len(start.table.rows) == 1
    QTest.keyClicks(start.search, "8")
    assert not start.table.rows and not start.open.isEnabled()


def test_a_certificate_is_printed_page_for_page(user, run, tmp_path, monkeypatch):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(paper := tmp_path / "paper.pdf"))
    monkeypatch.setattr(printing, "choose_printer", lambda *_: printer)
    monkeypatch.setattr(printing, "DOTS_PER_INCH", 40.0)
    user.open(run)
    user.window.show_page("Certificate")
    page = user.page("Certificate")
    user.wait(lambda: page.certificate)
    user.click(page.print)
    user.wait(lambda: page.status.text().startswith("Sent"))
    sheets = PdfReader(paper).pages
    assert len(sheets) == len(page.preview.pages) and all(sheet.images for sheet in sheets)
