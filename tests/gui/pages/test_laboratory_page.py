"""From a run to an approved certificate and back again, by clicks."""

import pytest
from PySide6.QtWidgets import QFileDialog

from daq.laboratory import LaboratoryRecord
from evaluation.base import choose_record, record_folder
from gui.control.filing import file_in_the_record
from tests.daq.laboratory.support import corrections, make_record, make_run, untypeset


@pytest.fixture
def record(tmp_path, monkeypatch):
    monkeypatch.setattr("gui.pages.certificate.page.preview_pages", lambda *_: [])
    made = make_record(tmp_path / "lab")
    choose_record(made.folder)
    with untypeset():
        yield made


def carry_out(user, **typed):
    dialog = user.dialog()
    for name, text in typed.items():
        user.field(dialog, name.replace("_", " ")).setText(text)
    user.click(dialog.confirm)
    user.settle()
    return dialog


def test_issue_approve_find_again_and_trace(user, record, tmp_path):
    run = make_run(
        tmp_path / "a.run", "2020-09-03", customer="<b>Acme", tolerance={"absolute": 150}
    )
    user.open(run)
    user.window.show_page("Certificate")
    certificate = user.page("Certificate")
    user.wait(lambda: certificate.certificate)
    assert certificate.certificate.laboratory.name == "Example Laboratory"
    certificate.form.remarks.setPlainText("Cleaned first.")
    user.click(certificate.record.issue)
    carry_out(user, your_name="Ida")
    (draft,) = record.find()
    assert f"Issued as {draft.number}" in certificate.record.words.text()
    for other in (make_run(tmp_path / "b.run"), run):
        certificate.set_run(other)
        user.settle()
        assert (certificate.form.remarks.toPlainText() == "Cleaned first.") == (other == run)

    user.click(certificate.record.look)
    page = user.page("Laboratory")
    tab = page.certificates
    user.settle()
    assert "was overdue" in tab.review.toPlainText() and "<b>Acme" in tab.review.toPlainText()
    user.click(tab.approve)
    assert "another person" in carry_out(user, your_name="Ida").problem.text()
    assert "needs a reason" in carry_out(user, your_name="Bea").problem.text()
    carry_out(user, reason="Checked the day before.")
    assert tab.table.rows[0][:2] == (draft.number, "approved") and not tab.approve.isEnabled()
    assert page.tabs.tabText(1) == "Due (2 overdue)"

    user.window.show_page("Certificate")
    user.wait(lambda: certificate.record.issue.text() == "Reissue…")
    assert not certificate.save_pdf.isVisible()
    user.click(certificate.record.issue)
    carry_out(user, what_changed="A slip.")
    assert [each.replaces for each in record.find()] == [None, draft.number]

    user.window.show_page("Laboratory")
    page.tabs.setCurrentIndex(2)
    table = str(corrections(tmp_path / "new.csv", 400))
    user.click(page.register)
    papers = {
        "standard": "PACE",
        "certificate": "N-2020",
        "serial_number": "PACE-9",
        "your_name": "Quinn",
    }
    user.dialog().source.edit.setText(table)
    assert "is no date" in carry_out(user, calibrated_on="1.10.2020", **papers).problem.text()
    carry_out(user, calibrated_on="2020-10-01")
    page.standards.selectRow(0)
    user.click(page.trace_it)
    page.trace.new.edit.setText("N-2020")
    user.click(page.trace.go)
    user.settle()
    assert page.trace.table.rows[0][-1] == "was pass, now fail" and len(page.trace.points.rows) == 2
    user.click(page.verify)
    user.wait(lambda: "is sound" in page.status.text())


def test_a_record_is_made_and_a_share_that_is_away_is_said(user, tmp_path, monkeypatch):
    folder = tmp_path / "share"
    folder.mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.window.show_page("Laboratory")
    page = user.page("Laboratory")
    assert "uses no record" in page.status.text()
    user.click(page.choose)
    carry_out(user, your_name="Quinn")
    assert record_folder() == folder and page.log.rows[0][2:] == ("Quinn", "Made the record.")
    folder.rename(tmp_path / "away")
    file_in_the_record(user.window, make_run(tmp_path / "a.run"))
    assert "is not filed yet" in user.dialog().text()
    page.read()
    user.wait(lambda: "is not there" in page.status.text())
    (tmp_path / "away").rename(folder)
    page.read()
    user.settle()
    assert "is filed as" in page.status.text() and len(LaboratoryRecord().uncertified()) == 1
    assert page.certificates.table.rows[0][1] == "no certificate"
