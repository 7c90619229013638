"""A table of text that is only read: numbers to the right, and rows that can be copied."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from gui.widgets.basic import tool_tip

Index = QModelIndex | QPersistentModelIndex
WIDEST_COLUMN = 320
_NUMBER = re.compile(r"[+-]?[\d.]+(e[+-]?\d+)?|∞|")
_ROOT = QModelIndex()


class _Model(QAbstractTableModel):
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    numeric: Sequence[bool] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tool_tip(self.rows[index.row()][index.column()])
        return self._alignment(index.column(), role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headings):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.headings[section]
        return self._alignment(section, role)

    def _alignment(self, column: int, role: int) -> Qt.AlignmentFlag | None:
        if role != Qt.ItemDataRole.TextAlignmentRole:
            return None
        side = Qt.AlignmentFlag.AlignRight if self.numeric[column] else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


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
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.selectionModel().selectionChanged.connect(self.selected)

    @property
    def headings(self) -> Sequence[str]:
        return self._model.headings

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._model.rows

    def set_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        model, scrolled = self._model, self.verticalScrollBar().value()
        model.beginResetModel()
        model.headings, model.rows = headings, rows
        model.numeric = [
            bool(rows) and all(_NUMBER.fullmatch(row[n]) for row in rows)
            for n in range(len(headings))
        ]
        model.endResetModel()
        self.resizeColumnsToContents()
        for n in range(len(headings)):
            self.setColumnWidth(n, min(self.columnWidth(n) + 6, WIDEST_COLUMN))
        self.horizontalHeader().setStretchLastSection(bool(rows) and not model.numeric[-1])
        self.verticalScrollBar().setValue(scrolled)

    def selected_row(self) -> int | None:
        rows = self.selectionModel().selectedRows()
        return rows[-1].row() if rows else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
            lines = (self.headings, *(self.rows[n] for n in chosen))
            QGuiApplication.clipboard().setText("\n".join("\t".join(line) for line in lines))
        else:
            super().keyPressEvent(event)
