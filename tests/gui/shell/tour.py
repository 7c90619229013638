"""Every page, tab and dialog on one screen, measured and saved as pictures.

    python -m tests.gui.shell.tour FOLDER 1920 1080 2

takes the screen's pixels and its scale. It prints what is cut or out of reach, and then exits 1.
"""

import gc
import json
import math
import os
import re
import sys
import time
from pathlib import Path

from PySide6.QtCore import QEvent, QRect
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLabel,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from gui.base import workers

TASK_BAR, PATIENCE = 40, 60
OPENED = {"Bench": "cross-float-bench", "Protocol": "hydraulic", "Comparison": "euromet-m-p-k1a"}


def cut_off(window, may_scroll=False):
    """Texts that lack room, and forms that scroll sideways."""
    for each in window.findChildren(QWidget):
        if not each.isVisible() or each.window() is not window:
            continue
        if isinstance(each, QScrollArea) and each.horizontalScrollBar().maximum():
            if not (may_scroll and each.horizontalScrollBar().isVisible()):
                yield f"{each.accessibleName() or type(each.widget()).__name__} scrolls sideways"
        elif type(each) is QLabel and each.wordWrap():
            if each.text() and each.heightForWidth(each.width()) > each.height() + 2:
                yield each.text()
        elif type(each) is QLabel or isinstance(each, QAbstractButton):
            needed = each.fontMetrics().size(0, each.text().replace("&", "")).width()
            if needed > each.width():
                yield each.text()


def in_sight(widget):
    return widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()


class Tour:
    def __init__(self, folder):
        from gui.launch import open_window

        self.folder, self.window, self.faults, self.seen = folder, open_window(), [], 0
        self.room = self.window.screen().availableSize()
        self.small = self.room.width() < 1366

    def settle(self, until=None):
        quiet, deadline = 0, time.monotonic() + PATIENCE
        while quiet < 5:
            assert time.monotonic() < deadline, "The window does not come to rest."
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.01)
            idle = self.window.running or not workers.busy()
            quiet = quiet + 1 if idle and (until is None or until()) else 0

    def look(self, name, window):
        self.settle()
        self.seen += 1
        found = [*cut_off(window, self.small)]
        if not QRect(0, 0, self.room.width(), self.room.height() - 30).contains(window.rect()):
            found.append(f"{window.width()} × {window.height()} is larger than the screen")
        if window is self.window:
            found += ["Make safe is out of sight"] * (not in_sight(window.navigation.safe))
            found += ["it scrolls"] * bool(
                window.area.verticalScrollBar().maximum() and not self.small
            )
        self.faults += [f"{name}: {each}" for each in found]
        plain = re.sub(r"\W+", "-", name)
        window.grab().save(str(self.folder / f"{self.seen:02}-{plain}.png"))

    def visit(self, name, window=None):
        window = window or self.window
        self.look(name, window)
        for tabs in [each for each in window.findChildren(QTabWidget) if each.isVisible()]:
            first = tabs.currentIndex()
            for n in (n for n in range(tabs.count()) if n != first and tabs.isTabVisible(n)):
                tabs.setCurrentIndex(n)
                self.look(f"{name} › {tabs.tabText(n)}", window)
            tabs.setCurrentIndex(first)

    def page(self, name):
        self.window.show_page(name)
        page = self.window.pages.get(name)
        if name in OPENED:
            page.open(OPENED[name])
        paused = time.monotonic() + 1  # an editor checks once typing has paused
        self.settle(lambda: time.monotonic() > paused)
        self.visit(name)
        return page

    def ask(self, *openers):
        """Each is a button's text on the page that is shown, or a call."""
        for opener in openers:
            if isinstance(opener, str):
                buttons = self.window.pages.currentWidget().findChildren(QAbstractButton)
                next(b for b in buttons if b.text().replace("&", "") == opener).click()
            else:
                opener()
            self.settle()
            dialogs = [
                each
                for each in QApplication.topLevelWidgets()
                if each.isVisible() and each is not self.window
            ]
            self.faults += [f"{opener} opens nothing"] * (not dialogs)
            for dialog in dialogs:
                self.visit(f"Dialog {dialog.windowTitle() or opener}", dialog)
                dialog.close()

    def menu(self, *texts):
        menus = (each.menu() for each in self.window.menuBar().actions())
        actions = {a.text().replace("&", ""): a for menu in menus for a in menu.actions()}
        self.ask(*(actions[text].trigger for text in texts))


def walk(tour):
    from daq import builtin, load_bench, load_job
    from daq.laboratory import LaboratoryRecord
    from evaluation.base import choose_record
    from gui.control.confirming import StartDialog
    from gui.control.requests import by_hand, calibration
    from gui.pages.comparison.dialogs import FormDialog, LeaveOutDialog
    from gui.pages.laboratory.dialogs import CreateDialog
    from tests.daq.laboratory.support import make_record, make_run

    window, folder = tour.window, tour.folder
    tour.page("Start")
    (job,) = Path(builtin.__file__).parent.rglob("standing-job.toml")
    window.set_up()
    tour.visit("New calibration")
    setup = window.pages.get("Set-up")
    setup.bench.choose("standing-bench")
    setup.bench.picked.emit()
    tour.settle()
    QFileDialog.getOpenFileName = lambda *_: (str(job), "")
    setup.arrivals.open.click()
    tour.visit("New job")
    tour.ask("New type…", lambda: StartDialog(setup, setup.checked.ahead, print).show())

    bench, run = load_bench("standing-bench"), folder / "job.run"
    window.start(by_hand(bench, folder / "hand.run", simulate=True, job=load_job(job), speed=20))
    answers = window.pages.get("Run").view.banner.answers
    tour.settle(lambda: answers.prompt or window.live.takes_orders)
    tour.visit("By hand")
    tour.page("Start")
    window.live.interrupt("The tour goes on.", attended=False)
    tour.settle(lambda: not window.running)
    window.start(calibration("dkd-r-6-1-c", bench, run, job=load_job(job), speed=math.inf))
    tour.settle(lambda: not window.running)
    tour.page("Run")
    tour.page("Replay")
    tour.page("Results")
    tour.ask("Exclude the point…", "Correct a typed value…", "Note…")
    tour.page("Certificate")
    tour.ask("Customer and items…", "Laboratory…")
    tour.page("Start")
    tour.ask(lambda: window.make_safe(run), window.making_safe.action.trigger)
    tour.ask(lambda: window.resume(make_run(folder / "cut.run", upto=30)))
    tour.menu("Away from the desk…", "About", "Manual")

    page = tour.page("Bench")
    tour.ask(page._add_instrument)
    tour.page("Protocol")
    page = tour.page("Comparison")
    comparison = page.controls.comparison
    tour.ask("Assemble…", "Details…", lambda: FormDialog(page, comparison, print).show())
    tour.ask(lambda: LeaveOutDialog(page, "A laboratory", print).show())
    (table := folder / "t.csv").write_text("reference (bar),indication (bar)\n1,1.1\n", "utf-8")
    QFileDialog.getOpenFileName = lambda *_: (str(table), "")
    tour.menu("Read a table…")

    choose_record(make_record(folder / "record").folder)
    (folder / "runs").mkdir()
    for year in (2020, 2021, 2022):
        run = make_run(folder / "runs" / f"{year}.run", f"{year}-03-02")
    window.open_run(run)
    tour.settle()
    tour.ask(tour.page("Certificate").record.issue.click)
    LaboratoryRecord(folder / "record").issue(run, who="The operator")
    tour.page("History").open(folder / "runs")
    tour.visit("History of a gauge")
    page = tour.page("Laboratory")
    tour.ask(page.certificates.approve.click, "Withdraw…", "Register…")
    tour.ask(lambda: CreateDialog(page, folder).show())


def main(folder, width, height, scale="1"):
    folder = Path(folder).absolute()
    folder.mkdir(parents=True)
    screen = {"width": int(width), "height": int(height) - TASK_BAR * int(scale), "logicalDpi": 96}
    (folder / "screen.json").write_text(json.dumps({"screens": [screen]}), "utf-8")
    os.chdir(folder)  # a colon in the file's path would end the option
    os.environ["QT_QPA_PLATFORM"] = "offscreen:configfile=screen.json"
    os.environ |= {"QT_SCALE_FACTOR": scale, "BAROBENCH_HOME": str(folder / "home")}
    application = QApplication([])
    gc.disable()
    walk(tour := Tour(folder))
    print(*tour.faults, f"{tour.seen} views, {len(tour.faults)} faults", sep="\n", flush=True)
    application.quit()
    os._exit(bool(tour.faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
