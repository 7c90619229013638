"""The rows from which the certificate's forms are made."""

from collections.abc import Mapping
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from gui.widgets.basic import button, lay_out, row
from gui.widgets.choice import Choice
from gui.widgets.dialogs import file_to_open

Field = TypeVar("Field", bound=QWidget)


class FileField(QWidget):
    def __init__(self, title: str, kinds: str, hint: str = "") -> None:
        super().__init__()
        self._title, self._kinds = title, kinds
        self.edit = QLineEdit(placeholderText=hint)
        self.edit.setAccessibleName(title)
        browse = button("…", self._browse, tip="Choose the file")
        browse.setAccessibleName(f"Choose the file: {title}")
        browse.setAutoDefault(False)
        browse.setFixedWidth(44)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.edit)
        lay_out(self, row(self.edit, browse, grow=self.edit, spacing=4))

    def _browse(self) -> None:
        if path := file_to_open(self, self._title, self._kinds):
            self.edit.setText(str(path))
            self.edit.editingFinished.emit()


def add(form: QFormLayout, name: str, field: Field) -> Field:
    field.setAccessibleName(name)
    form.addRow(name, field)
    return field


def line(hint: str = "") -> QLineEdit:
    return QLineEdit(placeholderText=hint, maxLength=2000)


def lines(count: int, hint: str = "") -> QPlainTextEdit:
    made = QPlainTextEdit(placeholderText=hint, tabChangesFocus=True)
    made.setFixedHeight(count * made.fontMetrics().lineSpacing() + 14)
    return made


def choice(texts: Mapping[str, str]) -> Choice:
    """``texts`` gives each value its words."""
    made = Choice()
    for value, text in texts.items():
        made.addItem(text, value)
    return made


def scrolled(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area
