"""Questions to the user. None but the file dialogs is modal, so that Abort stays in reach."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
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
from gui.widgets.basic import STRETCH, button, column, label, lay_out, row

RUN_FILES = "Runs (*.run)"
TOML_FILES = "TOML files (*.toml)"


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
        lay_out(self, column(label(text, wrap=True), self.form, buttons, spacing=14), 16)
        self.confirm.setDefault(True)

    def fit(self) -> None:
        """Qt sizes a dialog as if its text wrapped at a narrower width."""
        self.adjustSize()
        if self.hasHeightForWidth():
            self.resize(self.width(), self.heightForWidth(self.width()))

    def showEvent(self, event: QShowEvent) -> None:
        if not (event.spontaneous() or self.testAttribute(Qt.WidgetAttribute.WA_Resized)):
            self.fit()
        super().showEvent(event)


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
