"""The run's steps, with a mark for those that are done, skipped or in hand."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListView

from daq.protocol import Step
from daq.runfile import RunState
from evaluation.base import format_duration
from gui.base.theme import theme
from gui.content.display import Display
from gui.widgets.basic import tool_tip
from gui.widgets.table import Index

_ROOT = QModelIndex()
_SIGNS = {"done": "✓", "skipped": "–", "out of tolerance": "✕", "in hand": "▶", "to do": ""}


class _Model(QAbstractListModel):
    state: RunState | None = None
    rows = 0
    shown = Display()
    failed: Collection[int] = ()
    excluded: Collection[int] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.rows

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if self.state is None:
            return None
        step = self.state.header.steps[index.row()]
        status = "in hand" if step is self.state.step else self.state.done.get(step.number, "to do")
        status = "out of tolerance" if step.number in self.failed else status
        match role:
            case Qt.ItemDataRole.DisplayRole:
                out = ", excluded" * (step.number in self.excluded)
                return f"{step.number}.\u2002{self.shown.step(step)}{out}"
            case Qt.ItemDataRole.DecorationRole:
                return _sign(status)
            case Qt.ItemDataRole.AccessibleTextRole:
                return f"Step {step.number}, {status}: {self.shown.step(step)}"
            case Qt.ItemDataRole.ToolTipRole:
                return tool_tip(
                    f"{self.shown.step(step)}\n{status}; about {format_duration(step.seconds)}"
                )
            case Qt.ItemDataRole.BackgroundRole if step.number in self.failed:
                return QColor(theme().colours.bad_tint)
            case Qt.ItemDataRole.ForegroundRole if step.number in self.state.done:
                return QColor(theme().colours.muted)
            case Qt.ItemDataRole.FontRole if status == "in hand":
                font = QFont()
                font.setBold(True)
                return font
        return None


class StepList(QListView):
    def __init__(self) -> None:
        super().__init__(uniformItemSizes=True)
        self.setAccessibleName("Steps")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self._model = _Model(self)
        self.setModel(self._model)
        self._place = (0, 0)

    def build(self, state: RunState) -> None:
        self._model.beginResetModel()
        self._model.state, self._place = state, (0, 0)
        self._model.rows = len(state.header.steps)
        self._model.endResetModel()

    def mark_failed(self, steps: Collection[int]) -> None:
        self._model.failed = steps
        self.viewport().update()

    def mark_excluded(self, steps: Collection[int]) -> None:
        self._model.excluded = steps

    def refresh(self, state: RunState, shown: Display) -> None:
        if len(state.header.steps) != self._model.rows:  # orders by hand join the plan
            self.build(state)
            self.scrollToBottom()
        self._model.state, self._model.shown = state, shown
        place = (state.step.number if state.step else 0, len(state.done))
        if place != self._place:
            self._place = place
            self.viewport().update()
            if state.step and not self.underMouse():
                self.scrollTo(self._model.index(place[0] - 1), self.ScrollHint.PositionAtCenter)

    def selected_step(self) -> Step | None:
        chosen, state = self.selectedIndexes(), self._model.state
        return state.header.steps[chosen[0].row()] if chosen and state else None


def _sign(status: str) -> QIcon:
    colours, picture = theme().colours, QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        font = painter.font()
        font.setPixelSize(26)
        painter.setFont(font)
        inks = {"done": colours.good, "skipped": colours.warning, "out of tolerance": colours.bad}
        painter.setPen(inks.get(status, colours.accent))
        painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, _SIGNS[status])
    return QIcon(picture)
