import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from evaluation.certificate.laboratory import load_laboratory, settings_path
from gui.pages.certificate.job import JobDialog
from gui.pages.certificate.laboratory import LaboratoryDialog
from gui.pages.certificate.page import CertificatePage
from gui.widgets import dialogs
from tests.daq.results.certificate.runs import JOB, SETTINGS, damage, store
from tests.evaluation.certificate.records import pages

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def page(qtbot, monkeypatch):
    monkeypatch.delenv("BAROBENCH_LABORATORY", raising=False)
    made = CertificatePage()
    qtbot.addWidget(made)
    made.show()
    return made


def shown(qtbot, page, holds=bool):
    qtbot.waitUntil(lambda: bool(page.certificate and holds(page.certificate)), timeout=60_000)
    return page.certificate


def test_the_chosen_gauge_is_previewed_and_saved(qtbot, page, tmp_path, monkeypatch):
    page.set_run(store(tmp_path / "a.run", "cdg"))
    shown(qtbot, page)
    assert len(page.preview.pages) == 1
    assert "Simulated" in page.status.text()
    qtbot.keyClicks(page.form.number, "K-1")
    qtbot.keyClick(page.gauge, Qt.Key.Key_Down)
    assert page.form.number.text() == ""
    qtbot.keyClicks(page.form.number, "K-2")
    assert not page.save_pdf.isEnabled()
    shown(qtbot, page)
    monkeypatch.setattr(dialogs, "file_to_save", lambda parent, title, suggested, kinds: suggested)
    qtbot.mouseClick(page.save_pdf, LEFT)
    qtbot.waitUntil(lambda: "Saved" in page.status.text(), timeout=60_000)
    (text,) = pages((tmp_path / "SIMULATED_K-2.pdf").read_bytes())
    assert "certificate K-2" in text
    assert "Item s2," in text

    page.show_gauge("s1")
    shown(qtbot, page)
    assert (page.form.number.text(), page.before.isVisible()) == ("", False)
    page.show_gauge("s2")
    assert shown(qtbot, page).number == "K-2" and page.before.text().endswith("K-2.pdf.")
    qtbot.keyClicks(page.form.number, "b")
    shown(qtbot, page)
    assert page.before.text().endswith("name it under “Replaces”.")


def test_the_laboratorys_form_ends_a_draft(qtbot, page, tmp_path):
    page.set_run(store(tmp_path / "a.run", real=True, job=JOB))
    assert shown(qtbot, page).draft
    qtbot.mouseClick(page.edit_laboratory, LEFT)
    qtbot.waitUntil(lambda: page.findChild(LaboratoryDialog) is not None)
    form = page.findChild(LaboratoryDialog)
    for key, text in (("name", "A laboratory"), ("country", "de"), ("authorised_by", "Its head")):
        qtbot.keyClicks(form.texts[key], text)
    qtbot.keyClicks(form.address, "1 Example Street")
    form.tabs.setCurrentIndex(2)
    qtbot.mouseClick(form.capability.more, LEFT)
    (line,) = form.capability.lines
    qtbot.keyClicks(line.quantities["absolute"], "0,02 bar")
    qtbot.keyClicks(line.quantities["high"], "20")
    qtbot.mouseClick(form.confirm, LEFT)
    qtbot.waitUntil(form.problem.isVisible)
    assert form.problem.text().startswith("Capability, line 1: ")
    assert "no unit" in form.problem.text() and form.tabs.currentIndex() == 2
    assert not settings_path().exists()
    qtbot.keyClicks(line.quantities["high"], " bar")
    qtbot.mouseClick(form.confirm, LEFT)
    certificate = shown(qtbot, page, lambda certificate: not certificate.draft)
    assert load_laboratory().country == "DE"
    assert {point.U for point in certificate.results()[0].points} == {2000}


def test_details_that_the_run_lacks_are_kept_beside_it(qtbot, page, tmp_path):
    settings_path().write_text(SETTINGS, "utf-8")
    item = {"serial": "S-1", "model": "M", "tolerance": {"absolute": 2e3, "of_reading": 0.01}}
    job = {"customer": {"address": "2 Example Street"}, "gauges": {"gauge": item}}
    page.set_run(store(tmp_path / "a.run", real=True, job=job))
    assert len(shown(qtbot, page).missing) == 1
    qtbot.mouseClick(page.edit_job, LEFT)
    form = page.findChild(JobDialog)
    fields = [field for field in form.findChildren(QLineEdit) if field.isVisible()]
    (name,) = (field for field in fields if field.accessibleName() == "Customer")
    qtbot.keyClicks(name, "A customer")
    qtbot.mouseClick(form.confirm, LEFT)
    certificate = shown(qtbot, page, lambda certificate: not certificate.draft)
    assert "A customer" in (tmp_path / "a.job.toml").read_text("utf-8")
    assert (certificate.tolerance.absolute, certificate.tolerance.of_reading) == (2e3, 0.01)


def test_a_damaged_run_cannot_be_saved(qtbot, page, tmp_path):
    damage(run := store(tmp_path / "a.run"))
    page.set_run(run)
    qtbot.waitUntil(lambda: "record 9 was altered" in page.status.text(), timeout=60_000)
    assert not page.save_pdf.isEnabled()
    assert not page.preview.pages


def test_a_table_is_previewed_and_saved(qtbot, page, tmp_path, monkeypatch):
    table = tmp_path / "typed.csv"
    table.write_text("reference,U_reference,M1,M2\n0,0.01,0,0\n9,0.01,9.1,9.3\n", encoding="utf-8")
    page.set_run(table)
    qtbot.waitUntil(lambda: "needs its method" in page.status.text(), timeout=60_000)
    page.table.method.setCurrentIndex(page.table.method.findData("dkd-r-6-1"))
    page.table.settings.setPlainText("unit = bar")
    page.table.day.setText("2020-03-14")
    assert shown(qtbot, page).record.result.points[1].value == pytest.approx(2e4)
    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "typed.xml")
    qtbot.mouseClick(page.save_dcc, LEFT)
    qtbot.waitUntil(lambda: "Saved" in page.status.text(), timeout=60_000)
    assert "the table typed.csv" in (tmp_path / "typed.xml").read_text(encoding="utf-8")
