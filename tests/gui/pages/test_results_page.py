import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from python_calamine import CalamineWorkbook

from daq.results.evaluate import evaluate_run
from daq.runfile.verify import verify_run
from tests.gui.runs import finished_run, stored


def nominals(page):
    return [row[0] for row in page.views.table.rows]


def test_a_point_is_excluded_with_a_reason_and_brought_back(user, tmp_path):
    path = finished_run("cdg", tmp_path)
    fingerprint = verify_run(path).fingerprint
    user.open(path)
    page = user.page("Results")
    user.choose(page.views.chooser, "s3")
    assert nominals(page) == ["0.1", "10", "300"]
    user.click_row(page.views.table, 1)
    user.click(page.exclude)
    user.give_reason("The door was open", who="Reviewer")
    user.settle()

    assert page.views.chooser.currentText() == "s3" and nominals(page) == ["0.1", "300"]
    (exclusion,) = stored(path, "exclusion")
    assert exclusion.data == {
        "steps": [9],
        "gauge": "s3",
        "who": "Reviewer",
        "reason": "The door was open",
    }
    assert verify_run(path, fingerprint).ok
    assert [p.nominal for p in evaluate_run(path).gauges[0].points] == [0.1, 10]

    page.tabs.setCurrentWidget(page.remarks)
    user.click_row(page.remarks.table, 0)
    assert "The door was open" in page.remarks.table.rows[0][1]
    user.click(page.remarks.withdraw)
    user.give_reason("It was another day")
    user.settle()
    assert nominals(page) == ["0.1", "10", "300"]
    assert stored(path, "exclusion")[1].data["withdraws"] == exclusion.seq


def test_a_point_of_a_run_in_progress_is_excluded_through_the_run(user, tmp_path):
    path = tmp_path / "dial.run"
    user.rehearse("dkd-r-6-1-c", path, scripted=False)
    user.answer_until(lambda _: user.state.step and user.state.step.number == 7)
    user.press("Ctrl+6")
    page = user.page("Results")
    user.wait(lambda: len(nominals(page)) == 3)
    assert page.notice.text().startswith("Partial") and not page.resume.isVisible()
    user.click_row(page.views.table, 2)
    user.click(page.exclude)
    user.give_reason("Misread")
    user.wait(lambda: len(nominals(page)) == 2)
    assert stored(path, "exclusion")[0].data["steps"] == [6] and user.window.running


def test_the_budget_and_the_bars_follow_the_selected_point(user, tmp_path):
    path = finished_run("cdg", tmp_path)
    user.open(path)
    page = user.page("Results")
    user.choose(page.views.chooser, "s3")
    user.click_row(page.views.table, 2)
    points = evaluate_run(path).gauges[2].points
    largest = max(points[2].budget, key=lambda line: line.contribution)
    assert page.tabs.tabText(0) == "Budget at 300 Pa"
    assert [row[0] for row in page.budget.rows[:-3]] == [line.name for line in points[2].budget]
    assert page.chart.shares[0][0] == largest.name
    assert sum(share for _, share in page.chart.shares) == pytest.approx(1)
    # Error bars have no log mode of their own: they must stand where their points do.
    (bars,) = page.views.curve.bars
    assert list(bars.opts["x"]) == pytest.approx([-1, 1, math.log10(300)])
    assert list(bars.opts["height"]) == pytest.approx([2 * point.U for point in points])
    QTest.keyClick(page.views.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].startswith("300\t")


def test_results_and_readings_are_exported_and_a_bad_place_is_told(user, tmp_path):
    user.open(finished_run("dkd-r-6-1-c", tmp_path))
    page = user.page("Results")
    for action, name in (
        (page.export_results, "shown.csv"),
        (page.export_in_si, "results.csv"),
        (page.export_run, "all.xlsx"),
    ):
        user.will_pick(tmp_path / name)
        action.trigger()
        user.settle()
        assert "Written" in page.status.text()
    assert "3000000" in (tmp_path / "results.csv").read_text("utf-8-sig")
    assert "\n3,0.000,0.012," in (tmp_path / "shown.csv").read_text("utf-8-sig")
    assert "Readings" in CalamineWorkbook.from_path(tmp_path / "all.xlsx").sheet_names
    user.will_pick(tmp_path / "results.csv" / "inside.csv")
    page.export_results.trigger()
    user.settle()
    assert page.notice.isVisible() and "results.csv" in page.notice.text()


def test_the_certificate_follows_a_correction_that_is_made_over_it(user, tmp_path):
    user.open(finished_run("dkd-r-6-1-c", tmp_path))
    user.click_row(user.page("Results").views.table, 1)
    user.click(user.page("Results").correct)
    user.window.show_page("Certificate")
    page = user.page("Certificate")
    user.wait(lambda: page.certificate)
    before = page.certificate.record.result.points[1].value
    user.type(user.dialog().value, "32 bar")
    user.give_reason("The logbook has 32.0")
    # One of the point's two readings rises by about 2 bar.
    moved = pytest.approx(before + 1e5, abs=3e4)
    user.wait(lambda: page.certificate and page.certificate.record.result.points[1].value == moved)


def test_a_mistyped_value_is_corrected_and_the_result_follows(user, tmp_path):
    path = finished_run("dkd-r-6-1-c", tmp_path)
    before = evaluate_run(path).gauges[0].points[1]
    user.open(path)
    page = user.page("Results")
    user.click_row(page.views.table, 1)
    user.click(page.correct)
    dialog = user.dialog()
    assert dialog.which.count() == 2  # on the way up, and on the way down
    user.type(dialog.value, "32 bar")
    user.give_reason("The logbook has 32.0")
    user.settle()

    (correction,) = stored(path, "correction")
    assert correction.data["value"] == 3.2e6 and correction.data["was"] == pytest.approx(3e6, 0.02)
    shift = (3.2e6 - correction.data["was"]) / 2
    assert float(page.views.table.rows[1][1]) * 1e6 == pytest.approx(before.value + shift, abs=1e3)


def test_an_adjusted_gauge_has_its_tabs_and_the_title_forgets_an_aborted_run(user, tmp_path):
    user.rehearse("dkd-r-6-1-c", tmp_path / "aborted.run", scripted=False)
    user.window.live.abort()
    user.wait(lambda: not user.window.running)
    assert user.window.windowTitle().startswith("Aborted")
    user.open(path := finished_run("adjust-and-verify", tmp_path))
    assert user.window.windowTitle() == "Barobench"
    page, (found,) = user.page("Results"), evaluate_run(path).as_found
    tables = page.further.tables
    assert len(tables["As found"].rows) == len(found.points)
    assert tables["As found"].rows[-1][1] != page.views.table.rows[-1][1]
    assert "span" in " ".join(text for (text,) in tables["Adjustment"].rows)
    assert page.tabs.isTabVisible(page.tabs.indexOf(tables["Adjustment"]))
