from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication

from daq.results import Archive
from daq.results.evaluate import evaluate_run
from evaluation.history import histories
from gui.base.preferences import preferences
from gui.pages.history.page import HistoryPage
from gui.plots.base import curve_colour
from tests.daq.results.certificate.runs import JOB, store
from tests.protocols.test_checks import monthly_checks


def test_a_gauges_drift_is_found_drawn_and_copied(qtbot, tmp_path):
    runs = [
        store(tmp_path / f"{year}.run", seed=seed, year=year, real=True, job=JOB)
        for seed, year in ((1, 2020), (2, 2024))
    ]
    store(tmp_path / "other.run", "cdg")
    store(tmp_path / "nameless.run", year=2021, real=True)
    preferences().set_folder(tmp_path)
    page = HistoryPage()
    qtbot.addWidget(page)
    page.resize(1200, 660)
    page.show()
    qtbot.waitUntil(lambda: len(page.gauges.rows) == 4, timeout=60_000)
    assert page.left_out.text().startswith("1 left out")

    qtbot.keyClicks(page.search, "s-1")
    assert [row[:3] for row in page.gauges.rows] == [("S-1", "A customer", "2")]
    preferences().set_unit("Pa")
    tops = [evaluate_run(run).gauges[0].points[-1].value for run in runs]
    assert page.by_time.curves[-1].values == tops
    picture, colour = page.by_time.grab().toImage(), QColor(curve_colour(2))
    upper_half = ((x, y) for x in range(picture.width()) for y in range(picture.height() // 2))
    assert any(picture.pixelColor(x, y) == colour for x, y in upper_half)
    qtbot.mouseClick(page.copy, Qt.MouseButton.LeftButton)
    assert QGuiApplication.clipboard().text().startswith("drift_per_year = { absolute")

    qtbot.keyClicks(page.search, "x")
    assert (page.history, page.table.rows) == (None, [])


def test_the_selected_row_of_checks_has_its_control_chart(qtbot, tmp_path, monkeypatch):
    archive = Archive(tuple(histories(monthly_checks(tmp_path))), ())
    monkeypatch.setattr("gui.pages.history.page.gauge_histories", lambda *_, **__: archive)
    preferences().set_unit("Pa")
    preferences().set_folder(tmp_path)
    page = HistoryPage()
    qtbot.addWidget(page)
    page.resize(1200, 660)
    page.show()
    qtbot.waitUntil(page.chart.isVisible)
    assert (page.chart.curve.name, page.chart.curve.signals) == ("500000 Pa", [11])
    assert [round(line, 1) for line in page.chart.curve.lines] == [50.8, 45.8, 55.8]
    page.table.selectRow(1)
    assert (page.chart.curve.name, page.by_time.isVisible()) == ("1000000 Pa", False)
