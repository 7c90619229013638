"""A list of things to tick."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem


class CheckList(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)

    def set_items(self, texts: Iterable[str], ticked: bool) -> None:
        self.clear()
        for text in texts:
            item = QListWidgetItem(text)
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            self.addItem(item)

    def fit(self, most_rows: int = 8) -> None:
        self.setFixedHeight(max(self.sizeHintForRow(0), 0) * min(self.count(), most_rows) + 6)

    def ticked(self) -> list[int]:
        rows = range(self.count())
        return [n for n in rows if self.item(n).checkState() == Qt.CheckState.Checked]
