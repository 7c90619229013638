"""What a reader of the results should know: warnings, exclusions, departures and notes."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QWidget

from daq.results.evaluate import describe_exclusion
from daq.results.observe import Observer
from daq.runfile.describe import describe
from evaluation.results.model import Evaluation
from gui.widgets.basic import STRETCH, button, column, lay_out, row
from gui.widgets.table import TextTable


class Remarks(QWidget):
    withdrawal_requested = Signal(int)
    """The number of the exclusion's record."""

    def __init__(self) -> None:
        super().__init__()
        self.table = TextTable("Remarks")
        self.table.setWordWrap(True)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.withdraw = button("&Withdraw the exclusion…", self._withdraw)
        lay_out(self, column(self.table, row(STRETCH, self.withdraw)))
        self._exclusions: list[int] = []
        self.table.selected.connect(self._select)

    def show_run(self, observer: Observer | None, evaluation: Evaluation | None) -> None:
        rows: list[tuple[str, str]] = []
        self._exclusions = list(observer.exclusions) if observer else []
        if observer:
            own = [describe_exclusion(observer, each) for each in observer.exclusions.values()]
            found = [t for t in evaluation.exclusions if t not in own] if evaluation else []
            rows += [("Exclusion", text) for text in (*own, *found)]
            rows += [("Warning", text) for text in (evaluation.warnings if evaluation else ())]
            rows += [("Departure", text) for text in observer.departures]
            rows += [("Note", describe(note)) for note in observer.notes]
        self.table.set_rows(("Kind", "Text"), rows)
        self.withdraw.setVisible(bool(self._exclusions))
        self._select()

    def _select(self) -> None:
        chosen = self.table.selected_row()
        self.withdraw.setEnabled(chosen is not None and chosen < len(self._exclusions))

    def _withdraw(self) -> None:
        self.withdrawal_requested.emit(self._exclusions[self.table.selected_row() or 0])
