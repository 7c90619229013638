"""Labels, buttons and rows, made in one line each."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from gui.base.preferences import preferences
from gui.base.theme import set_role
from gui.content.display import Message

W = TypeVar("W", bound=QWidget)

STRETCH = None
Part = QWidget | QLayout | None
"""Of a row or a column. ``STRETCH`` takes up the room that is left."""


class ElidedLabel(QLabel):
    """One line that gives way to its neighbours. The whole text is in its tool tip."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def setText(self, text: str) -> None:
        if (line := text.replace("\n", " ")) != self.text():
            super().setText(line)
            self.setToolTip(tool_tip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, area.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Plain text always, because it may be a user's."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


def named(widget: W, name: str) -> W:
    """With the name that a screen reader speaks."""
    widget.setAccessibleName(name)
    return widget


def scrolling(name: str, content: QWidget) -> QScrollArea:
    """The content takes the width that there is, and scrolls sideways only for lack of it."""
    area = named(QScrollArea(widgetResizable=True), name)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(content)
    return area


def show_text(widget: QLabel, text: str) -> None:
    """A label that is there only while it has something to say."""
    widget.setText(text)
    widget.setVisible(bool(text))


def show_message(widget: QLabel, message: Message) -> None:
    widget.setText(message.text)
    set_role(widget, message.role)


def enlarge(widget: QWidget, pixels: int, bold: bool = False) -> None:
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    widget.setFont(font)


def tool_tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def button(text: str, action: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def row(*parts: Part, grow: Part = None, spacing: int = 8) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, parts, grow, spacing)
    return layout


def column(*parts: Part, grow: Part = None, spacing: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, grow, spacing)
    return layout


def panel(layout: QLayout, role: str = "", margin: int = 0) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    lay_out(frame, layout, margin)
    return frame


def lay_out(widget: QWidget, layout: QLayout, margin: int = 0) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def splitter(key: str, parts: dict[QWidget, int], vertical: bool = False) -> QSplitter:
    """``parts`` gives each its first size. Where the user drags it is remembered under ``key``."""
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    made.setHandleWidth(10)
    made.setChildrenCollapsible(False)
    for index, (part, size) in enumerate(parts.items()):
        made.addWidget(part)
        made.setStretchFactor(index, size)
    made.setSizes(list(parts.values()))
    if stored := preferences().recall(f"layout/{key}"):
        made.restoreState(stored)
    made.splitterMoved.connect(lambda: preferences().remember(f"layout/{key}", made.saveState()))
    return made


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], grow: Part, spacing: int) -> None:
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part, int(part is grow))
        else:
            layout.addLayout(part, int(part is grow))


def lead_to(field: QWidget | None) -> None:
    """Puts the keyboard there, on whichever tab it is."""
    inner = field
    while inner and (outer := inner.parentWidget()):
        tabs = outer.parentWidget()
        if isinstance(tabs, QTabWidget) and tabs.indexOf(inner) >= 0:
            tabs.setCurrentWidget(inner)
        inner = outer
    if field:
        field.setFocus()
