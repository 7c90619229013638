"""Working the main window by clicks and keys."""

import math

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit

from gui.base import workers
from gui.control.requests import calibration
from gui.shell.window import MainWindow
from tests.protocols.shortened import bench_of, shortened

PATIENCE = 60_000


class User:
    def __init__(self, qtbot, monkeypatch):
        self._qtbot, self._monkeypatch = qtbot, monkeypatch
        self.window = MainWindow()
        self.window.resize(1366, 700)
        self.window.show()
        self.activate(self.window)

    def leave(self):
        if self.window.running:
            self.window.live.interrupt("The test is over.", attended=False)
            self.wait(lambda: not self.window.running)
        self.settle()
        self.window.hide()
        self.window.deleteLater()

    def page(self, name):
        return self.window.pages.get(name)

    @property
    def state(self):
        return self.window.live.digest.state

    @property
    def banner(self):
        return self.page("Run").view.banner

    def wait(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        self.wait(lambda: not workers.busy())

    def activate(self, widget):
        widget.activateWindow()
        self.wait(widget.isActiveWindow)

    def click(self, button):
        self.wait(lambda: button.isVisible() and button.isEnabled())
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))

    def click_row(self, view, row):
        index = view.model().index(row, 0)
        view.scrollTo(index)
        QTest.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center()
        )

    def press(self, keys):
        """Wherever the keyboard's focus is."""
        self.activate(self.window)
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))

    def type(self, field, text):
        field.selectAll()
        QTest.keyClicks(field, text)

    def field(self, within, name):
        """By the name that a screen reader would speak."""
        fields = within.findChildren(QLineEdit)
        return next(each for each in fields if each.accessibleName().lower() == name.lower())

    def choose(self, choice, text):
        """From its open list."""
        index = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        choice.showPopup()
        choice.view().setCurrentIndex(choice.model().index(index, 0))
        QTest.keyClick(choice.view(), Qt.Key.Key_Return)
        assert choice.currentIndex() == index

    def will_pick(self, path):
        """In the next file dialog."""
        for name in ("getOpenFileName", "getSaveFileName"):
            self._monkeypatch.setattr(QFileDialog, name, lambda *_, **__: (str(path), ""))

    def dialogs(self):
        return [each for each in self.window.findChildren(QDialog) if each.isVisible()]

    def dialog(self):
        self.wait(self.dialogs)
        (only,) = self.dialogs()
        return only

    def give_reason(self, words, who="Operator"):
        dialog = self.dialog()
        assert not dialog.confirm.isEnabled()
        self.type(dialog.who, who)
        self.type(dialog.words, words)
        QTest.keyClick(dialog.words, Qt.Key.Key_Return)

    def rehearse(self, name, path, *, speed=math.inf, scripted=True, bench=None):
        bench = bench or bench_of(name)
        self.window.start(calibration(shortened(name), bench, path, speed=speed, scripted=scripted))
        self.wait(lambda: self.window.live.has_begun)

    def next_prompt(self, after=0):
        """None once the run has ended."""
        answers = self.banner.answers
        self.wait(lambda: not self.window.running or (answers.prompt and answers.prompt.id > after))
        return answers.prompt if self.window.running else None

    def answer_until(self, wanted):
        """Press Enter at each prompt before the one that is wanted."""
        prompt = self.next_prompt()
        while prompt and not wanted(prompt):
            self.press("Return")
            prompt = self.next_prompt(prompt.id)
        return prompt

    def hand_over(self):
        """To the scripted operator, at full speed, until the run ends."""
        self.choose(self.page("Run").speed, "Fastest")
        self.choose(self.page("Run").operator, "The scripted")
        self.wait(lambda: not self.window.running)

    def open(self, path):
        self.will_pick(path)
        self.press("Ctrl+O")
        self.wait(lambda: self.window.run == path)
        self.settle()
