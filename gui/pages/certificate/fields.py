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
    QWidget,
)

from gui.widgets.choice import Choice

Field = TypeVar("Field", bound=QWidget)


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
