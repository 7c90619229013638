"""The Results page: a run's table, curve and budgets, with exclusion and export."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QWidget

from daq.results import open_run, write_results
from evaluation.results import budget_table, parameter_rows, write_plot
from gui.base.preferences import display
from gui.base.theme import set_role
from gui.base.workers import Task, in_background
from gui.content.display import Display
from gui.content.errors import error_text
from gui.content.stepping_in import typed_readings
from gui.control.amendments import Amendments
from gui.pages.page import Page, Shell
from gui.pages.results.budget import BudgetChart
from gui.pages.results.content import Loaded, load
from gui.pages.results.further import FurtherTabs
from gui.pages.results.gauges import GaugeViews
from gui.pages.results.readings import Readings
from gui.pages.results.remarks import Remarks
from gui.widgets.basic import (
    ElidedLabel,
    button,
    column,
    label,
    lay_out,
    named,
    row,
    show_text,
    splitter,
)
from gui.widgets.dialogs import file_to_save
from gui.widgets.heading import Heading
from gui.widgets.table import TextTable

TABLES = "Workbook (*.xlsx);;CSV (*.csv)"
PICTURES = "PNG (*.png);;PDF (*.pdf);;SVG (*.svg)"
_SPELT_OUT = {"dof": "Degrees of freedom"}


class ResultsPage(Page):
    resume_requested = Signal(Path)
    certificate_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.path = Path()
        self.loaded: Loaded | None = None
        self.amendments = Amendments(self)
        self._typed: set[int] = set()
        self._task: Task | None = None
        self.heading, self.views = Heading(), GaugeViews(self)
        self.notice, self.status = label(role="notice", wrap=True), ElidedLabel("muted")
        self.budget, self.chart, self.remarks = TextTable("Budget"), BudgetChart(), Remarks()
        self.parameters = TextTable("Results for the whole gauge")
        self.parameters.wrap()  # the name of a load lists its weights
        self.tabs = named(QTabWidget(), "Details of the results")
        self.tabs.addTab(splitter("budget", {self.budget: 870, self.chart: 320}), "Budget")
        self.readings = Readings()
        self.tabs.addTab(self.readings, "Readings")
        self.tabs.addTab(self.parameters, "Whole gauge")
        self.tabs.addTab(self.remarks, "Remarks")
        self.further = FurtherTabs(self.tabs)
        upper = splitter("results", {self.views.table: 760, self.views.curve: 430})
        body = splitter("results-rows", {upper: 290, self.tabs: 290}, vertical=True)
        lay_out(self, column(self.heading, self._tools(), self.notice, body, grow=body), 12)
        self.views.changed.connect(self._show_point)
        self.remarks.withdrawal_requested.connect(lambda n: self.amendments.withdraw(self.path, n))
        self.readings.exclusion_requested.connect(lambda step: self._exclude([step.number]))
        self.readings.correction_requested.connect(lambda step: self._correct([step.number]))
        self.amendments.stored.connect(self._stored)
        self.amendments.refused.connect(self._refused)

    def attach(self, shell: Shell) -> None:
        self.amendments.live_run = shell.writer_of
        self.amendments.stored.connect(shell.run_amended)
        self.resume_requested.connect(shell.resume)
        self.certificate_requested.connect(lambda: shell.certify(self.views.chooser.currentText()))

    def set_run(self, path: Path, monte_carlo: bool = False) -> None:
        if self._task:
            self._task.cancel()
        if path != self.path:
            self.path = path
            self._show(None)
        self._say("Drawing by Monte Carlo…" if monte_carlo else "Verifying and evaluating…")
        self._task = in_background(self, partial(load, path, monte_carlo), self._show, self._unread)

    def _tools(self) -> QWidget:
        self.exclude = button("E&xclude the point…", lambda: self._exclude(self._steps()))
        self.note = button("&Note…", lambda: self.amendments.note(self.path))
        self.correct = button("Correct a &typed value…", lambda: self._correct(self._steps()))
        self.check = button("&Monte Carlo", lambda: self.set_run(self.path, monte_carlo=True))
        self.check.setToolTip("Check each interval by drawing, after JCGM 101")
        self.export = QPushButton("&Export  ")
        self.export.setMenu(menu := QMenu(self.export))
        self.export_results = menu.addAction(
            "Results and budgets…", partial(self._export_results, True)
        )
        self.export_in_si = menu.addAction(
            "The same in SI, for programs…", partial(self._export_results, False)
        )
        self.export_plot = menu.addAction("Plot…", self._export_plot)
        self.export_run = menu.addAction(
            "The whole run: readings, points and events…", self._export_run
        )
        self.resume = button("Re&sume…", lambda: self.resume_requested.emit(self.path))
        self.certificate = button("&Certificate", self.certificate_requested.emit, "primary")
        buttons = (
            self.exclude,
            self.correct,
            self.note,
            self.check,
            self.export,
            self.resume,
            self.certificate,
        )
        tools = QWidget()
        lay_out(
            tools, row(label("Gauge"), self.views.chooser, self.status, *buttons, grow=self.status)
        )
        return tools

    def _show(self, loaded: Loaded | None) -> None:
        self.loaded, evaluation = loaded, loaded.evaluation if loaded else None
        # In a run that is still going, a mistyped point is repeated instead.
        correctable = loaded and not self.amendments.live_run(self.path)
        self._typed = set(typed_readings(loaded.observer)) if loaded and correctable else set()
        self.correct.setVisible(bool(self._typed))
        self.readings.show_run(loaded, self._typed)
        self.views.show(evaluation, loaded.stated if loaded else None)
        self.remarks.show_run(loaded)
        self.tabs.setTabText(
            self.tabs.indexOf(self.remarks),
            f"Remarks ({n})" if (n := len(self.remarks.table.rows)) else "Remarks",
        )
        for each in (
            self.check,
            self.certificate,
            self.export_results,
            self.export_in_si,
            self.export_plot,
        ):
            each.setEnabled(evaluation is not None)
        for each in (self.note, self.export):
            each.setEnabled(loaded is not None)
        resumable = bool(loaded and loaded.unfinished)
        self.resume.setVisible(resumable and not self.amendments.live_run(self.path))
        show_text(self.notice, loaded.notice if loaded else "")
        if loaded:
            self._say(f"✓ All {loaded.fingerprint.partition(':')[0]} records are sound")

    def _unread(self, error: Exception) -> None:
        self._show(None)
        self._refused(error)

    def _refused(self, error: Exception) -> None:
        self._say("")
        show_text(self.notice, f"⚠ {error_text(error)}")

    def _say(self, text: str, role: str = "muted") -> None:
        self.status.setText(text)
        set_role(self.status, role)

    def _show_point(self) -> None:
        gauge, point = self.views.gauge, self.views.point
        if gauge and gauge.points and point is None:
            self.views.table.selectRow(0)  # which leads here again
            return
        if loaded := self.loaded:
            name = gauge.name if gauge else None
            self.heading.show_run(self.path, loaded.observer.state.header, loaded.job, name)
        else:
            self.heading.show_run(self.path)
        headings: list[str] = []
        rows: list[list[str]] = []
        if gauge and point:
            headings, rows = budget_table(gauge, gauge.points.index(point), display().unit)
        self.budget.set_rows([_SPELT_OUT.get(each, each) for each in headings], rows)
        self.chart.draw(point)
        self.exclude.setEnabled(point is not None)
        self.correct.setEnabled(bool(point and self._typed.intersection(point.steps)))
        shown = Display(display().unit or (gauge.own_unit if gauge else None))
        at = f" at {shown.point(point.nominal, point.direction)}" if point else ""
        self.tabs.setTabText(0, f"Budget{at}")
        self.parameters.set_rows(*parameter_rows(gauge, display().unit) if gauge else ((), ()))
        self.tabs.setTabVisible(self.tabs.indexOf(self.parameters), bool(self.parameters.rows))
        self.further.show(gauge, self.loaded.evaluation if self.loaded else None)
        self.readings.show_gauge(gauge)

    def _steps(self) -> Sequence[int]:
        return self.views.point.steps if self.views.point else ()

    def _exclude(self, steps: Sequence[int]) -> None:
        if self.loaded and self.views.gauge and steps:
            self.amendments.exclude(self.path, self.loaded.observer, self.views.gauge.name, steps)

    def _correct(self, steps: Sequence[int]) -> None:
        if self.loaded and self.views.gauge and steps:
            self.amendments.correct(self.path, self.loaded.observer, self.views.gauge.name, steps)

    def _stored(self) -> None:
        self.set_run(self.path)

    def _export_results(self, as_shown: bool) -> None:
        if self.loaded and self.loaded.evaluation:
            write = partial(
                write_results,
                self.loaded.evaluation,
                run=self.path,
                as_shown=as_shown,
                unit=display().unit,
            )
            self._write("results.xlsx", TABLES, write)

    def _export_plot(self) -> None:
        if self.loaded and self.loaded.evaluation:
            self._write("plot.png", PICTURES, partial(write_plot, self.loaded.evaluation))

    def _export_run(self) -> None:
        bench = self.loaded and self.loaded.observer.state.header.bench
        path, unit = self.path, display().unit or (bench.unit_for() if bench else None)
        self._write("run.xlsx", TABLES, lambda out: open_run(path).export(out, unit))

    def _write(self, ending: str, kinds: str, write: Callable[[Path], object]) -> None:
        suggested = self.path.with_name(f"{self.path.stem}-{ending}")
        if out := file_to_save(self, "Export", suggested, kinds):
            self._say(f"Writing {out.name}…")
            done = f"✓ Written to {out.parent}"
            in_background(
                self, lambda: write(out), lambda _: self._say(done, "good"), self._refused
            )
