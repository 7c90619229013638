"""A table of text that is only read: numbers to the right, and rows that can be copied."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from gui.base.theme import theme
from gui.widgets.basic import tool_tip

Index = QModelIndex | QPersistentModelIndex
WIDEST_COLUMN = 520
NARROWEST_WORDS = 110
PADDING = 14
GAP = "  "
MOST_SPREAD = 50
"""Pixels that a column gains where there is room to spare."""
MEASURED_ROWS = 200
_NUMBER = re.compile(r"[+−-]?[\d.]+(e[+-]?\d+)?( ± \S+)?|∞|")
_ROOT = QModelIndex()


class _Model(QAbstractTableModel):
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    numeric: Sequence[bool] = ()
    roles: Sequence[str] = ()
    folded = False
    """Each heading has its unit on a second line."""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.gap(index.column()) + self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tool_tip(self.rows[index.row()][index.column()])
        if self.roles and (look := self.roles[index.row()]):
            colours = theme().colours
            if role == Qt.ItemDataRole.ForegroundRole:
                return QColor(getattr(colours, look))
            if role == Qt.ItemDataRole.BackgroundRole:
                return QColor(getattr(colours, f"{look}_tint", colours.window))
        return self._alignment(index.column(), role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headings):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            heading = self.headings[section]
            return self.gap(section) + (_folded(heading) if self.folded else heading)
        return self._alignment(section, role)

    def gap(self, column: int) -> str:
        """Words would touch the number before them, and read as its unit."""
        return GAP * (column > 0 and self.numeric[column - 1] and not self.numeric[column])

    def _alignment(self, column: int, role: int) -> Qt.AlignmentFlag | None:
        if role != Qt.ItemDataRole.TextAlignmentRole:
            return None
        side = Qt.AlignmentFlag.AlignRight if self.numeric[column] else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


def _folded(heading: str) -> str:
    return heading.replace(" (", "\n(", 1)


class TextTable(QTableView):
    selected = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self._widths: list[int] = []
        self._narrow: list[int] = []
        self.selectionModel().selectionChanged.connect(self.selected)

    @property
    def headings(self) -> Sequence[str]:
        return self._model.headings

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._model.rows

    def set_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], roles: Sequence[str] = ()
    ) -> None:
        """``roles`` colour the rows: ``bad``, ``warning``, ``muted`` or nothing."""
        model, scrolled = self._model, self.verticalScrollBar().value()
        self._widths = []  # the reset resizes the view
        model.beginResetModel()
        model.headings, model.rows, model.roles = headings, rows, roles
        model.numeric = [
            any(row[n] for row in rows) and all(_NUMBER.fullmatch(row[n]) for row in rows)
            for n in range(len(headings))
        ]
        model.endResetModel()
        measure = self.fontMetrics().horizontalAdvance
        self._widths = [
            min(max(map(measure, cells)) + PADDING, WIDEST_COLUMN)
            for cells in zip(headings, *rows[:MEASURED_ROWS], strict=True)
        ]
        self._narrow = [
            min(max(map(measure, (*_folded(top).split("\n"), *cells))) + PADDING, WIDEST_COLUMN)
            for top, *cells in zip(headings, *rows[:MEASURED_ROWS], strict=True)
        ]
        for n in range(len(headings)):
            self._widths[n] += measure(model.gap(n))
            self._narrow[n] += measure(model.gap(n))
        self._spread()
        self.verticalScrollBar().setValue(scrolled)

    def wrap(self) -> None:
        """For sentences: a row grows, and none is cut."""
        self.setWordWrap(True)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def selected_row(self) -> int | None:
        rows = self.selectionModel().selectedRows()
        return rows[-1].row() if rows else None

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def _spread(self) -> None:
        if widths := self._widths:
            # By the frame's width: the viewport's changes with the scroll bar that folding brings.
            folded = sum(widths) > self.width() - 2 * PADDING and self._narrow != widths
            if folded != self._model.folded:
                self._model.folded = folded
                self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(widths) - 1)
                self.updateGeometries()
            widths = self._squeezed(self._narrow if folded else widths)
            spare = max(self.viewport().width() - sum(widths), 0)
            # A last column of words takes what is left, and the others then stay narrow.
            wordy = not self._model.numeric[-1]
            extra = min(spare // len(widths), PADDING if wordy else MOST_SPREAD)
            for n, width in enumerate(widths):
                self.setColumnWidth(n, width + extra)
            if wordy:
                self.setColumnWidth(len(widths) - 1, widths[-1] + spare - extra * (len(widths) - 1))

    def _squeezed(self, widths: list[int]) -> list[int]:
        """The widest columns of words give way, if that spares scrolling sideways."""
        room = self.width() - 2 * PADDING
        for most in range(max(widths), NARROWEST_WORDS - 1, -5):
            pairs = zip(widths, self._model.numeric, strict=True)
            less = [width if number else min(width, most) for width, number in pairs]
            if sum(less) <= room:
                return less
        return widths

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
            lines = (self.headings, *(self.rows[n] for n in chosen))
            QGuiApplication.clipboard().setText("\n".join("\t".join(line) for line in lines))
        else:
            super().keyPressEvent(event)
