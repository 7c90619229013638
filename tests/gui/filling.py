"""Working the editors' forms by clicks and keys, by the names that a screen reader would speak."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QMessageBox, QWidget

from gui.base import workers


class Editor:
    def __init__(self, user, monkeypatch, name):
        self.user, self._monkeypatch = user, monkeypatch
        monkeypatch.setattr("gui.pages.editor.page.CHECK_DELAY_MS", 0)
        monkeypatch.setattr("gui.pages.editor.filing.RESCUE_DELAY_MS", 0)
        user.window.show_page(name)
        self.page = user.page(name)
        self.settle()

    def settle(self):
        """Work that is delivered starts a check after a delay, and that is more work."""
        QTest.qWait(1)
        self.user.wait(lambda: not workers.busy() and not self._delays())

    def _delays(self):
        return [t for t in self.page.findChildren(QTimer) if t.isSingleShot() and t.isActive()]

    def open(self, source):
        self.page.open(source)
        self.settle()

    def go(self, *keys):
        outline = self.page.outline
        outline.scrollToItem(item := outline.item_for(keys))
        place = outline.visualItemRect(item).center()
        QTest.mouseClick(outline.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def field(self, name, within=None):
        widgets = (within or self.page).findChildren(QWidget)
        (only,) = (each for each in widgets if each.accessibleName() == name and each.isVisible())
        return only

    def fill(self, values, within=None):
        for name, text in values.items():
            field = self.field(name, within)
            if isinstance(field, QComboBox) and not field.isEditable():
                self.user.choose(field, text)
                continue
            field = field.lineEdit() if isinstance(field, QComboBox) else field
            field.setFocus()
            field.selectAll()
            QTest.keyClick(field, Qt.Key.Key_Delete)
            QTest.keyClicks(field, text)

    def button(self, text, within=None):
        buttons = (within or self.page).findChildren(QAbstractButton)
        return next(b for b in buttons if text in (b.text(), b.accessibleName()) and b.isVisible())

    def click(self, text, within=None):
        button = self.button(text, within)
        # A check box takes clicks on its box only.
        place = button.rect().center()
        place.setX(8)
        assert button.isEnabled()
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=place)

    def pick(self, text, entry):
        """From a button's menu."""
        menu = self.button(text).menu()
        menu.popup(self.page.pos())
        menu.setActiveAction(next(each for each in menu.actions() if each.text() == entry))
        QTest.keyClick(menu, Qt.Key.Key_Return)

    def confirm(self, values):
        dialog = self.user.dialog()
        self.fill(values, dialog)
        self.user.click(dialog.confirm)
        self.settle()

    def save(self, path):
        self.user.will_pick(path)
        self.page.outline.setFocus()
        self.user.press("Ctrl+S")
        self.settle()

    def will_answer(self, answer):
        """When asked whether to save."""
        choice = getattr(QMessageBox.StandardButton, answer)
        self._monkeypatch.setattr(QMessageBox, "question", lambda *_: choice)

    def verdict(self):
        self.settle()
        return self.page.verdict.text()

    def warnings(self, within=None):
        self.settle()
        labels = (within or self.page.form).findChildren(QLabel)
        return [each.text() for each in labels if each.isVisible() and each.text().startswith("⚠")]
