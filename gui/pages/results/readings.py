"""The table of readings, series by series, with Correct and Exclude on its rows."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from daq.bench import Layout
from daq.protocol import Step
from evaluation.results import GaugeResult
from gui.base.preferences import display
from gui.base.workers import Task, in_background
from gui.content.errors import error_text
from gui.pages.results.by_series import Line, lines_of, rows_of
from gui.pages.results.content import Loaded
from gui.widgets.basic import ElidedLabel, button, column, lay_out, row
from gui.widgets.table import TextTable

ALONE = "Each row is judged alone, and without its uncertainty. The certificate judges the means."


class Readings(QWidget):
    exclusion_requested = Signal(Step)
    correction_requested = Signal(Step)

    def __init__(self) -> None:
        super().__init__()
        self.table, self.hint = TextTable("Readings"), ElidedLabel("muted")
        self.table.setSelectionMode(TextTable.SelectionMode.SingleSelection)
        self.exclude = button("Exclude this row…", lambda: self._ask(correct=False))
        self.correct = button("Correct this row…", lambda: self._ask(correct=True))
        tools = row(self.hint, self.correct, self.exclude, grow=self.hint)
        lay_out(self, column(self.table, tools, grow=self.table))
        self.lines: list[Line] = []
        self._loaded: Loaded | None = None
        self._gauge: GaugeResult | None = None
        self._all: dict[str, list[Line]] = {}
        self._typed: set[int] = set()
        self._task: Task | None = None
        self.table.selected.connect(self._select)
        self.table.activated.connect(self.correct.click)

    def show_run(self, loaded: Loaded | None, typed: set[int]) -> None:
        """``typed`` are the steps with a value that can be corrected."""
        if self._task:
            self._task.cancel()
        self._loaded, self._typed, self._all, self._task = loaded, typed, {}, None
        self.correct.setVisible(bool(typed))
        if self.isVisible():
            self._work_out()

    def show_gauge(self, gauge: GaugeResult | None) -> None:
        self._gauge = gauge
        self.lines = self._all.get(gauge.name, []) if gauge else []
        if gauge and self._loaded and self.lines:
            unit = Layout(self._loaded.observer.state.header.bench).units.get(gauge.name, "Pa")
            headings, rows = rows_of(gauge, self.lines, unit, display())
            self.table.set_rows(headings, rows, [line.role for line in self.lines])
        else:
            self.table.set_rows((), ())
        judged = any(line.verdict and line.verdict.limits for line in self.lines)
        self.hint.setText(ALONE * judged)
        self._select()

    def showEvent(self, event: QShowEvent) -> None:
        self._work_out()

    def _work_out(self) -> None:
        """Only for whoever looks: it takes an evaluation for each series."""
        if (loaded := self._loaded) and loaded.evaluation and not self._task:
            self._task = in_background(
                self,
                lambda: lines_of(loaded.observer, loaded.job),
                self._take,
                lambda error: self.hint.setText(error_text(error)),
            )

    def _take(self, lines: dict[str, list[Line]]) -> None:
        self._all = lines
        self.show_gauge(self._gauge)

    def _chosen(self) -> Line | None:
        chosen = self.table.selected_row()
        return self.lines[chosen] if chosen is not None and chosen < len(self.lines) else None

    def _select(self) -> None:
        line = self._chosen()
        self.exclude.setEnabled(bool(line and not line.excluded))
        self.correct.setEnabled(bool(line and line.step.number in self._typed))

    def _ask(self, correct: bool) -> None:
        if line := self._chosen():
            (self.correction_requested if correct else self.exclusion_requested).emit(line.step)
