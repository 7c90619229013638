"""A comparison is opened or assembled, and its plots follow the method."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from evaluation.comparison import compare, load_comparison
from gui.base.theme import theme
from tests.gui.filling import Editor

# The mean is 4; the weighted mean is (1 + 2 + 9/4) / (1 + 1 + 1/4) = 7/3.
TABLE = "lab,value,u\nA,1,1\nB,2,1\nC,9,2\n"


@pytest.fixture
def editor(user, monkeypatch):
    return Editor(user, monkeypatch, "Comparison")


@pytest.fixture
def opened(editor, user, tmp_path):
    (tmp_path / "t.csv").write_text(TABLE, encoding="utf-8")
    user.will_pick(tmp_path / "t.csv")
    editor.pick("Open", "From a file…")
    editor.settle()
    return editor


def plotted(editor):
    editor.settle()
    return list(editor.page.plots.at_point.marks.getData()[1])


def untick(editor, row):
    labs = editor.field("Laboratories in the reference value")
    labs.setCurrentRow(row)
    QTest.keyClick(labs, Qt.Key.Key_Space)


def test_a_published_comparison_is_drawn_as_printed(editor):
    editor.pick("Open", "coomet-m-p-k14")
    editor.settle()
    editor.fill({"Laboratory": "PTB"})
    plot = editor.page.plots.of_laboratory
    pressures, ppm = plot.marks.getData()
    assert list(pressures[:7]) == [100, 200, 500, 1000, 2000, 3000, 4000]
    # The report's figures, which it worked out from more digits than it prints.
    assert list(ppm[:7]) == pytest.approx([-174, -81, -67, -30, -20, -21, 13], abs=2)
    picture = plot.grab().toImage()
    mark = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(plot.marks.points()[3].pos()))
    assert picture.pixelColor(mark).getRgb() == pytest.approx(
        QColor(theme().colours.curves[0]).getRgb(), abs=20
    )


def test_the_plot_and_the_tables_follow_the_method(opened):
    assert plotted(opened) == pytest.approx([-4 / 3, -1 / 3, 20 / 3])
    opened.fill({"Method": "Mean"})
    assert plotted(opened) == pytest.approx([-3, -2, 5])
    assert opened.page.tables["Reference values"].rows[0][0] == "4.00"
    opened.fill({"Method": "Median"})
    opened.fill({"Method": "One laboratory"})
    opened.fill({"Reference laboratory": "B"})
    assert plotted(opened) == pytest.approx([-1, 7])


def test_a_laboratory_is_left_out_with_a_reason_that_is_saved_and_reported(opened, user, tmp_path):
    untick(opened, 2)
    assert not user.dialog().confirm.isEnabled()
    opened.confirm({"Reason": "found a leak"})
    assert plotted(opened) == pytest.approx([-0.5, 0.5, 7.5])
    for button, name in (("Save as…", "kept/c.toml"), ("Write the report…", "c.pdf")):
        user.will_pick(tmp_path / name)
        opened.click(button)
        opened.settle()
    (reference,) = compare(load_comparison(tmp_path / "kept" / "c.toml")).reference
    assert (reference.value, dict(reference.excluded)) == (1.5, {"C": "found a leak"})
    assert "found a leak" in "".join(
        page.extract_text() for page in PdfReader(tmp_path / "c.pdf").pages
    )


def test_a_saved_built_in_brings_its_tables_and_comments(editor, user, tmp_path):
    editor.open("coomet-m-p-k14")
    editor.fill({"Method": "Mandel"})
    editor.settle()
    user.will_pick(tmp_path / "mine.toml")
    editor.click("Save as…")
    editor.settle()
    assert load_comparison(tmp_path / "mine.toml").settings.reference.method == "mandel-paule"
    assert (tmp_path / "mine.toml").read_text(encoding="utf-8").startswith("# The effective area")
    assert (tmp_path / "results.csv").is_file()


def test_a_comparison_is_assembled_from_the_laboratories_files(editor, user, monkeypatch, tmp_path):
    files = [tmp_path / "north.csv", tmp_path / "x.csv"]
    files[0].write_text("nominal (Pa),value,u\n10,1.0,0.1\n", encoding="utf-8")
    files[1].write_text("nominal (Pa),value,u\n10,oops,0.1\n", encoding="utf-8")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, files)), ""))
    editor.click("Assemble…")
    dialog = user.dialog()
    editor.click("Add files…", dialog)
    dialog.table.setCurrentCell(1, 1)
    QTest.keyClicks(dialog.table.indexWidget(dialog.table.currentIndex()), "South")
    editor.confirm({"Title": "Two of us"})
    (warning,) = editor.warnings(dialog)
    assert "x.csv" in warning and "oops" in warning
    files[1].write_text("nominal (Pa),value,u\n10,1.2,0.1\n", encoding="utf-8")
    editor.confirm({})
    assert plotted(editor) == pytest.approx([-0.1, 0.1])
    user.will_pick(tmp_path / "c.toml")
    editor.click("Save as…")
    editor.settle()
    saved = load_comparison(tmp_path / "c.toml")
    assert (saved.title, [lab.name for lab in saved.laboratories]) == (
        "Two of us",
        ["north", "South"],
    )


def test_a_file_that_cannot_be_read_leaves_the_open_comparison(opened, tmp_path):
    opened.open(tmp_path / "missing.csv")
    assert "missing.csv" in opened.page.status.text()
    assert len(plotted(opened)) == 3 and opened.page.plots.isVisible()


def test_a_proficiency_test_from_its_details_to_each_report(opened, user, monkeypatch, tmp_path):
    opened.fill({"Method": "One laboratory"})
    opened.settle()
    opened.click("Details…")
    dialog = user.dialog()
    opened.confirm({"Author": "The pilot", "Date": "soon"})
    assert opened.warnings(dialog)[0].startswith("⚠ Date: ")
    opened.fill({"Date": "2030-01-02"}, dialog)
    dialog.schedule.item(1, 1).setText("2029-11-12")
    dialog.tabs.setCurrentIndex(2)
    opened.confirm({"σ_pt": "4", "plus, of the assigned value": "100 %"})
    scores = opened.page.tables["Scores"]
    assert [row[scores.headings.index("z")] for row in scores.rows] == ["0.20", "1.60"]

    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "out"))
    opened.pick("For participants", "Confidential reports…")
    opened.settle()
    assert len(list((tmp_path / "out").glob("*.pdf"))) == 2
    user.will_pick(tmp_path / "c.toml")
    opened.click("Save as…")
    opened.settle()
    saved = compare(load_comparison(tmp_path / "c.toml"))
    settings = saved.comparison.settings
    assert (saved.reference[0].sigma_pt, settings.report.author) == (5, "The pilot")
    assert [(visit.lab, visit.start.day) for visit in settings.schedule] == [("B", 12)]


def test_a_form_is_written_before_there_is_a_comparison(editor, user, tmp_path):
    editor.pick("For participants", "A form to fill in…")
    user.will_pick(tmp_path / "form.csv")
    editor.confirm({"Nominal pressures": "1 2 psi"})
    headings, first, _ = (tmp_path / "form.csv").read_text(encoding="utf-8").splitlines()
    assert headings.startswith("lab,date,nominal (psi),value up (psi),U up (psi),value down")
    assert first == ",,1.0,,,,,2"
