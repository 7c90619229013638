"""The gauges in a folder of runs, each with its drift over the years."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QFileDialog, QHeaderView, QLineEdit, QProgressBar

from daq.results import Archive, gauge_histories
from evaluation.history import History, output
from evaluation.results import titled
from gui.base.preferences import preferences
from gui.base.workers import Task, in_background
from gui.content.errors import error_text
from gui.pages.history.content import HEADINGS, matching, notice_of, rows_of
from gui.pages.history.plot import ControlPlot, DriftPlot
from gui.pages.page import Page, Shell
from gui.widgets import dialogs
from gui.widgets.basic import (
    ElidedLabel,
    button,
    column,
    label,
    lay_out,
    panel,
    row,
    show_text,
    splitter,
)
from gui.widgets.table import TextTable

MOST_REASONS = 15
_PICTURES = "PNG picture (*.png);;SVG picture (*.svg);;PDF (*.pdf)"


class HistoryPage(Page):
    _progressed = Signal(int, int)

    def __init__(self) -> None:
        super().__init__()
        self.history: History | None = None
        self._folder: Path | None = None
        self._archive = Archive((), ())
        self._listed: list[History] = []
        self._task: Task | None = None

        self.name, self.notice = ElidedLabel("muted"), label(role="notice", wrap=True)
        self.progress = QProgressBar(format="%v of %m runs")
        self.progress.setMaximumWidth(180)
        self.search = QLineEdit(
            placeholderText="Find a serial number, customer or order", clearButtonEnabled=True
        )
        self.search.setAccessibleName("Find a serial number")
        self.gauges, self.table = TextTable("Gauges"), TextTable("Results and drift")
        self.gauges.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.left_out = button("", self._tell_left_out)
        self.heading, self.advice = ElidedLabel("heading"), label(wrap=True)
        self.by_time = DriftPlot("Results over the years", by_time=True)
        self.by_pressure = DriftPlot("Results against pressure", by_time=False)
        self.chart = ControlPlot()
        self.line = QLineEdit(readOnly=True)
        self.line.setAccessibleName("The drift, for the bench file")
        self.copy = button("Copy", lambda: QGuiApplication.clipboard().setText(self.line.text()))
        self.save_plot = button("Save plot…", self._save_plot)
        self._lay_out()

        self._progressed.connect(self._show_progress)
        self.search.textChanged.connect(self._list)
        self.gauges.selected.connect(self._show)
        self.table.selected.connect(self._show_chart)
        preferences().unit_changed.connect(self._show)
        self._take(self._archive, "Choose a folder of runs to see each gauge's drift.")

    def attach(self, shell: Shell) -> None:
        def open_latest() -> None:
            if self.history:
                shell.open_run(Path(self.history.latest.source))

        self.gauges.activated.connect(open_latest)
        self.gauges.setToolTip("A double click opens the gauge's latest run")

    def open(self, folder: Path) -> None:
        self._folder = folder
        self.name.setText(str(folder))

        def progress(done: float, total: float, _: str) -> None:
            if self._folder != folder:
                raise InterruptedError  # another folder was chosen meanwhile
            self._progressed.emit(int(done), int(total))

        def failed(error: Exception) -> None:
            self._take(Archive((), ()), error_text(error))

        if self._task:
            self._task.cancel()
        self._take(Archive((), ()), "Verifying and evaluating the runs…")
        self._task = in_background(
            self, lambda: gauge_histories(folder, progress=progress), self._take, failed
        )

    def showEvent(self, event: QShowEvent) -> None:
        if self._folder is None:
            self._read_again()

    def _lay_out(self) -> None:
        choose = button("Choose a folder…", self._choose)
        buttons = (choose, button("Read again", self._read_again), self.save_plot)
        head = row(label("History", "title"), self.name, self.progress, *buttons, grow=self.name)
        left = panel(column(self.search, self.gauges, self.left_out, grow=self.gauges))
        plots = panel(row(self.chart, self.by_time, self.by_pressure))
        views = splitter("history-views", {plots: 320, self.table: 200}, vertical=True)
        line = row(self.line, self.copy, grow=self.line)
        right = panel(column(self.heading, views, self.advice, line, grow=views))
        body = splitter("history", {left: 420, right: 780})
        lay_out(self, column(head, self.notice, body, grow=body, spacing=10), 16)

    def _choose(self) -> None:
        start = str(self._folder or preferences().folder)
        if name := QFileDialog.getExistingDirectory(self, "A folder of runs", start):
            preferences().remember("history/folder", name)
            self.open(Path(name))

    def _read_again(self) -> None:
        chosen = self._folder or preferences().recall("history/folder")
        if chosen or preferences().folder.exists():  # it is made with the first run
            self.open(Path(chosen or preferences().folder))

    def _show_progress(self, done: int, total: int) -> None:
        self.progress.setRange(0, total)
        self.progress.setValue(done)
        self.progress.show()

    def _take(self, archive: Archive, notice: str = "") -> None:
        self._archive = archive
        self.progress.hide()
        show_text(self.notice, notice or notice_of(archive))
        self.left_out.setText(f"{len(archive.left_out)} left out: why?")
        self.left_out.setVisible(bool(archive.left_out))
        self._list()

    def _list(self) -> None:
        self._listed = matching(self._archive, self.search.text())
        self.gauges.set_rows(HEADINGS, rows_of(self._listed))
        self.gauges.horizontalHeader().setStretchLastSection(False)
        self.gauges.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.gauges.selectRow(0)
        self._show()

    def _show(self) -> None:
        chosen, unit = self.gauges.selected_row(), preferences().unit
        self.history = history = None if chosen is None else self._listed[chosen]
        self.heading.setText(output.title(history) if history else "")
        self.advice.setText(output.advice(history) if history else "")
        self.line.setText(output.bench_line(history) if history else "")
        self.table.set_rows(*(output.rows(history, unit) if history else ([], [])))
        self.save_plot.setEnabled(bool(history))
        for widget in (self.line, self.copy):
            widget.setVisible(bool(self.line.text()))
        for plot in (self.by_time, self.by_pressure):
            plot.setVisible(bool(history))
        self.chart.setVisible(bool(history and history.controls))
        if history is None:
            return
        if history.controls:
            self.by_time.hide()
            self.by_pressure.hide()
            alarming = [n for n, each in enumerate(history.controls) if each.latest_signals]
            self.table.selectRow(alarming[0] if alarming else len(history.controls) - 1)
            self._show_chart()
        pressure, _, shown, _ = output.units(history, unit)
        self.by_time.show_curves(output.over_time(history, unit))
        self.by_time.set_title("bottom", "Date")
        self.by_pressure.show_curves(
            output.over_pressure(history, unit), output.spans_decades(history)
        )
        self.by_pressure.set_title("bottom", titled("Pressure", pressure))
        for plot in (self.chart, self.by_time, self.by_pressure):
            plot.set_title("left", titled(history.quantity.capitalize(), shown))
            plot.set_simulated(history.simulated)

    def _show_chart(self) -> None:
        """That of the table's selected row."""
        charts = output.control_charts(self.history, preferences().unit) if self.history else []
        if (chosen := self.table.selected_row()) is not None and chosen < len(charts):
            self.chart.show_chart(charts[chosen])
            self.chart.set_title("bottom", f"Date of the check at {charts[chosen].name}")

    def _tell_left_out(self) -> None:
        reasons = self._archive.left_out
        box = dialogs.tell(self, "Left out", "\n".join(reasons[:MOST_REASONS]), warning=False)
        if len(reasons) > MOST_REASONS:
            box.setDetailedText("\n".join(reasons))

    def _save_plot(self) -> None:
        history, unit = self.history, preferences().unit
        suggested = (self._folder or preferences().folder) / "history.png"
        if history and (file := dialogs.file_to_save(self, "Save the plot", suggested, _PICTURES)):
            in_background(self, lambda: output.write_plot([history], file, unit))
