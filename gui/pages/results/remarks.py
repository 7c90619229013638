"""What a reader of the results should know: warnings, exclusions, departures and notes."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gui.pages.results.content import Loaded
from gui.widgets.basic import STRETCH, button, column, lay_out, row
from gui.widgets.table import TextTable


class Remarks(QWidget):
    withdrawal_requested = Signal(int)
    """The number of the exclusion's record."""

    def __init__(self) -> None:
        super().__init__()
        self.table = TextTable("Remarks")
        self.table.wrap()
        self.withdraw = button("&Withdraw the exclusion…", self._withdraw)
        lay_out(self, column(self.table, row(STRETCH, self.withdraw)))
        self._exclusions: list[int] = []
        self.table.selected.connect(self._select)

    def show_run(self, loaded: Loaded | None) -> None:
        self._exclusions = list(loaded.observer.exclusions) if loaded else []
        self.table.set_rows(("Kind", "Text"), loaded.remarks() if loaded else [])
        self.withdraw.setVisible(bool(self._exclusions))
        self._select()

    def _select(self) -> None:
        chosen = self.table.selected_row()
        self.withdraw.setEnabled(chosen is not None and chosen < len(self._exclusions))

    def _withdraw(self) -> None:
        self.withdrawal_requested.emit(self._exclusions[self.table.selected_row() or 0])
