"""Questions to the user. None but the file dialogs is modal, so that Abort stays in reach."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from gui.base.preferences import preferences
from gui.widgets.basic import STRETCH, button, column, label, lay_out, panel, row
from gui.widgets.room import Overflow, keep_on_screen, room_for

RUN_FILES = "Runs (*.run)"
TOML_FILES = "Barobench files (*.toml)"
LONG_TEXT = 300


class Question(QDialog):
    """A sentence, a form to add rows to, and two buttons."""

    def __init__(self, parent: QWidget, title: str, text: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(560)
        self.form = QFormLayout()
        self.confirm = button(verb, self.accept, "primary")
        self.cancel = button("Cancel", self.reject)
        buttons = row(STRETCH, self.cancel, self.confirm)
        self._body: QWidget = panel(column(label(text, wrap=True), self.form, spacing=14))
        self._parts = column(self._body, buttons, grow=self._body, spacing=14)
        lay_out(self, self._parts, 16)
        self.confirm.setDefault(True)

    def fit(self) -> None:
        """Qt sizes a dialog as if its text wrapped at a narrower width."""
        self.adjustSize()
        if self.hasHeightForWidth():
            self.resize(self.width(), self.heightForWidth(self.width()))
        self._stay_in_reach()

    def showEvent(self, event: QShowEvent) -> None:
        if not (event.spontaneous() or self.testAttribute(Qt.WidgetAttribute.WA_Resized)):
            self.fit()
        self._stay_in_reach()
        super().showEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():  # a message came
            self._stay_in_reach()
        return super().event(event)

    def _stay_in_reach(self) -> None:
        """On a small screen all but the buttons scrolls."""
        room = room_for(self)
        needed = self._parts.minimumSize()
        wrapped = self._parts.minimumHeightForWidth(min(self.width(), room.width()))
        too_large = needed.width() > room.width() or max(needed.height(), wrapped) > room.height()
        if too_large and not isinstance(self._body, Overflow):
            focused, wanted = self.focusWidget(), self.size().expandedTo(needed)
            self._body = Overflow(self._body, wraps=True)
            self._parts.insertWidget(0, self._body, 1)
            self._body.show()
            self.setMinimumSize(0, 0)
            self.resize(wanted.width(), max(wanted.height(), wrapped))
            if focused:
                focused.setFocus()
        keep_on_screen(self)


class ReasonDialog(Question):
    """Asks who and why. ``done`` gets both, and neither is empty."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        text: str,
        done: Callable[[str, str], object],
        *,
        what: str = "Reason",
        who: str = "",
    ) -> None:
        super().__init__(parent, title, text, title)
        self.words = QLineEdit(maxLength=2000)
        self.who = QLineEdit(who or str(preferences().recall("who", "")), maxLength=200)
        for name, field in ((what, self.words), ("Your name", self.who)):
            self.form.addRow(name, field)
            field.setAccessibleName(name)
            field.textChanged.connect(self._check)
        self._done = done
        self.accepted.connect(self._deliver)
        self.confirm.setEnabled(False)
        self.words.setFocus()

    def _is_complete(self) -> bool:
        return bool(self.words.text().strip() and self.who.text().strip())

    def _check(self) -> None:
        self.confirm.setEnabled(self._is_complete())

    def _deliver(self) -> None:
        preferences().remember("who", self.who.text().strip())
        self._done(self.who.text().strip(), self.words.text().strip())


def tell(parent: QWidget | None, title: str, text: str, warning: bool = True) -> QMessageBox:
    icon = QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information
    box = QMessageBox(icon, title, text, QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if len(text) > LONG_TEXT:  # Qt would wrap it into a column that is taller than a small screen
        box.setStyleSheet("#qt_msgbox_label { min-width: 520px; }")
    box.setModal(False)
    box.show()
    return box


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(preferences().folder), kinds)
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggested: Path, kinds: str) -> Path | None:
    """``kinds`` is like ``"Workbook (*.xlsx);;CSV (*.csv)"``. A bare name gets an ending."""
    name, kind = QFileDialog.getSaveFileName(parent, title, str(suggested), kinds)
    if not name:
        return None
    if Path(name).suffix:
        return Path(name)
    path = Path(name + (kind.rpartition("*")[2].rstrip(")") or suggested.suffix))
    # The dialog asked about replacing the bare name only.
    return file_to_save(parent, title, path, kinds) if path.exists() else path
