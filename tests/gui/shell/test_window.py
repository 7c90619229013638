"""What holds for the whole window."""

import logging
import sqlite3
import sys
import threading

import pytest
from PySide6.QtCore import QObject
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QSplitter,
)

from daq.results import stages
from daq.runfile.verify import verify_run
from gui.base import workers
from gui.base.preferences import preferences
from gui.base.theme import DARK, LIGHT, theme
from gui.shell.faults import FaultReporter, log_file
from gui.shell.stack import PAGES
from gui.shell.window import MainWindow
from tests.gui.runs import finished_run
from tests.protocols.shortened import bench_of, shortened

DIAL = "dkd-r-6-1-c"


def test_every_page_opens_by_its_key_fits_a_laptop_and_names_its_controls(user, tmp_path):
    user.rehearse(DIAL, tmp_path / "dial.run", scripted=False)
    user.answer_until(lambda prompt: prompt.dimension)
    nameless = []
    for number, name in (*enumerate(PAGES, 1), ("N", "Set-up")):
        user.press(f"Ctrl+{str(number)[-1]}")
        user.wait(lambda: len(workers._tasks) == 1)
        page = user.window.pages.currentWidget()
        assert page is user.page(name)
        size = user.window.minimumSizeHint()
        assert size.width() <= 1366 and size.height() <= 700, name
        for kind in (
            QAbstractButton,
            QAbstractItemView,
            QComboBox,
            QLineEdit,
            QPlainTextEdit,
            QSlider,
        ):
            nameless += [(name, each) for each in page.findChildren(kind) if is_nameless(each)]
    assert nameless == []


def is_nameless(widget):
    part_of_another = isinstance(widget, QHeaderView) or isinstance(
        widget.parent(), QComboBox | QLineEdit
    )
    named = widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text())
    return widget.isVisible() and not (named or part_of_another)


def test_the_layout_the_unit_and_the_theme_are_remembered(user, tmp_path):
    user.open(finished_run(DIAL, tmp_path))
    user.window.resize(790, 640)
    user.page("Results").findChildren(QSplitter)[0].moveSplitter(150, 1)
    state = user.page("Results").findChildren(QSplitter)[0].saveState()
    user.choose(user.window.navigation.unit, "Torr")
    assert user.page("Results").views.table.headings[0] == "Nominal (Torr)"
    user.press("Ctrl+D")
    assert theme().dark and user.window.close()

    preferences().reload()
    user.window.deleteLater()
    user.window = MainWindow()
    assert preferences().recall("theme") == "dark"
    assert user.window.height() == 640
    assert user.window.navigation.unit.currentText() == "Torr"
    assert user.page("Results").findChildren(QSplitter)[0].saveState() == state


@pytest.mark.parametrize("colours", [LIGHT, DARK])
def test_text_has_the_contrast_that_wcag_asks_for(colours):
    def luminance(colour):
        parts = QColor(colour).getRgbF()[:3]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return sum(w * c for w, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True)) + 0.05

    inks = (colours.text, colours.muted, colours.good, colours.warning, colours.bad)
    pairs = [(ink, paper) for ink in inks for paper in (colours.window, colours.surface)]
    for pair in (
        *pairs,
        (colours.on_accent, colours.accent),
        (colours.on_accent, colours.simulated),
    ):
        darker, lighter = sorted(map(luminance, pair))
        assert lighter / darker >= 4.5, pair


def test_an_unexpected_error_is_shown_and_logged_and_the_run_goes_on(user, tmp_path, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    reporter = FaultReporter(user.window)
    reporter.install()
    user.rehearse(DIAL, tmp_path / "dial.run", speed=1.0)
    monkeypatch.setattr("gui.pages.run.readouts.readout", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in user.dialog().text()
    user.window.live.set_speed(float("inf"))
    user.wait(lambda: not user.window.running)
    assert verify_run(tmp_path / "dial.run").complete
    logging.getLogger().handlers[0].close()
    assert log_file().read_text("utf-8").count("Traceback") == 1


def test_files_and_sums_are_kept_off_the_gui_thread(user, tmp_path, monkeypatch):
    path, threads = finished_run(DIAL, tmp_path), set()

    def spy(name, real):
        def call(*arguments, **named):
            threads.add((name, threading.current_thread() is threading.main_thread()))
            return real(*arguments, **named)

        return call

    for module, name in ((sqlite3, "connect"), (stages, "evaluate")):
        monkeypatch.setattr(module, name, spy(name, getattr(module, name)))
    user.open(path)
    for keys in ("Ctrl+5", "Ctrl+1"):
        user.press(keys)
        user.settle()
    user.rehearse(DIAL, tmp_path / "dial.run")
    user.settle()
    assert threads == {("connect", False), ("evaluate", False)}


def test_the_editors_start_a_rehearsal_and_a_monitor_but_not_both_at_once(user):
    user.page("Protocol").rehearsal_requested.emit(shortened(DIAL), bench_of(DIAL))
    user.wait(lambda: user.window.live.has_begun)
    assert user.window.page == "Run" and user.window.run.parent.name == "simulated"
    user.page("Bench").monitor_requested.emit(bench_of(DIAL), True)
    assert "in progress" in user.dialog().windowTitle()
    user.dialog().close()
    user.hand_over()
    user.page("Bench").monitor_requested.emit(bench_of(DIAL), True)
    user.wait(lambda: "Monitoring" in user.banner.word.text())


def test_background_work_answers_on_the_gui_thread_unless_cancelled(qtbot):
    owner, heard = QObject(), []
    workers.in_background(owner, lambda: 1, lambda _: heard.append(threading.current_thread()))
    workers.in_background(owner, lambda: 2, heard.append).cancel()
    qtbot.waitUntil(lambda: not workers.busy())
    assert heard == [threading.main_thread()]
