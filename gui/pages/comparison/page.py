"""A comparison between laboratories: open or assemble one, choose its method, write its report."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QMenu,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QTabWidget,
)

from daq.editing import COMPARISON
from evaluation.comparison import Comparison, builtin_names
from gui.base.latest import Latest
from gui.base.theme import set_role
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.pickers import literal
from gui.forms.table_dialog import TableDialog, TableFile
from gui.pages.comparison import content as work
from gui.pages.comparison.controls import Controls
from gui.pages.comparison.details import DetailsDialog
from gui.pages.comparison.dialogs import TABLES, AssembleDialog
from gui.pages.comparison.plots import Plots
from gui.pages.comparison.writing import Writing
from gui.pages.page import Page
from gui.widgets import dialogs
from gui.widgets.basic import (
    ElidedLabel,
    button,
    column,
    label,
    lay_out,
    named,
    panel,
    row,
    splitter,
)
from gui.widgets.table import TextTable

_WELCOME = (
    "Open a comparison file or a table of results, or assemble a comparison from the "
    "laboratories' runs, digital certificates and forms.\nTo see how it works, open one of the "
    "published comparisons."
)
_SHORT_TITLES = {"Degrees of equivalence": "Equivalence", "Reference values": "Reference"}


class _Overtaken(Exception):
    """The user has asked for something else meanwhile."""


class ComparisonPage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.shown: work.Compared | None = None
        self.tables: dict[str, TextTable] = {}
        self._share = 0.0
        self._loading = Latest(self, self._failed)
        self._evaluating = Latest(self, self._failed)
        self.controls, self.plots = Controls(), Plots()
        self.controls.changed.connect(self._evaluate)
        self.status = label(wrap=True)
        self._title, self._simulated = ElidedLabel("muted"), label("SIMULATED", "simulated")
        self._notes = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Notes")
        self._tabs = named(QTabWidget(), "Plots and tables")
        self._tabs.addTab(self.plots, "Plots")
        self._tabs.addTab(self._notes, "Notes")
        self._progress = QProgressBar(textVisible=False)
        self._progress.setMaximumSize(200, 8)
        set_role(self._progress, "thin")
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_progress)
        self._welcome = label(_WELCOME, "muted", wrap=True)
        self._welcome.setAlignment(Qt.AlignmentFlag.AlignCenter)
        # In a panel, so that their room stays free while the tabs are hidden.
        self._body = splitter("comparison", {self.controls: 230, panel(column(self._tabs)): 960})
        self._table: TableFile | None = None
        self._columns = button("Columns…", self._explain, tip="How the table is understood")
        self._details = button(
            "Details…", self._edit, tip="Report, transfer standard, scores, schedule"
        )
        self._details.setEnabled(False)
        self._writing = Writing(
            self, self._say, lambda: self.controls.comparison, self._timer.start
        )
        bar = row(
            label("Comparison", "title"),
            self._simulated,
            self._title,
            self._opener(),
            button("Assemble…", lambda: AssembleDialog(self, self._assembled).show()),
            self._columns,
            self._details,
            *self._writing.buttons,
            grow=self._title,
        )
        layout = column(bar, spacing=10)
        layout.addWidget(self._welcome, 1)
        layout.addWidget(self._body, 1)
        layout.addLayout(row(self.status, self._progress, grow=self.status))
        lay_out(self, layout, 16)
        for widget in (self._simulated, self._body, self._progress, self._columns):
            widget.hide()

    def open(self, source: str | PathLike[str]) -> None:
        """A built-in by its name, a comparison file or its folder, or a table."""
        path = Path(source)
        if path.suffix and path.suffix.lower() not in (".toml", ".run", ".json", ".xml"):
            self.open_table(TableFile(path, COMPARISON))
        else:
            self._load(None, partial(work.load, source))

    def open_table(self, table: TableFile) -> None:
        self._load(table, partial(work.load, table.file, table.columns, table.sheet))

    def _load(self, table: TableFile | None, load: Callable[[], Comparison]) -> None:
        self._table = table
        self._columns.setVisible(table is not None)
        self._say("Reading…", "muted")
        self._loading.run(load, self._take)

    def _explain(self) -> None:
        if self._table:
            TableDialog(self, self._table, lambda _: "Compare", self.open_table).show()

    def _assembled(self, comparison: Comparison) -> None:
        self._columns.hide()
        self._take(comparison)

    def _opener(self) -> QPushButton:
        opener = QPushButton("Open")
        opener.setMenu(menu := QMenu(opener))
        menu.addAction("From a file…", self._browse)
        menu.addSection("Published")

        def offer(names: list[str]) -> None:
            for name in names:
                menu.addAction(name, partial(self.open, name))

        in_background(self, builtin_names, offer)
        return opener

    def _browse(self) -> None:
        kinds = f"Comparisons and tables (*.toml {TABLES})"
        if file := dialogs.file_to_open(self, "Open a comparison", kinds):
            self.open(file)

    def _edit(self) -> None:
        if self.controls.comparison:
            DetailsDialog(self, self.controls.comparison, self._edited).show()

    def _edited(self, comparison: Comparison) -> None:
        if now := self.controls.comparison:  # laboratories may have been left out meanwhile
            self.controls.comparison = replace(comparison, laboratories=now.laboratories)
        self._title.setText(f"  {comparison.title}")
        self._evaluate()

    def _take(self, comparison: Comparison) -> None:
        for dialog in self.findChildren(DetailsDialog):
            dialog.reject()
        self._details.setEnabled(True)
        self._title.setText(f"  {comparison.title}")
        self._simulated.setVisible(comparison.simulated)
        self._welcome.hide()
        self._body.show()
        self.controls.set_comparison(comparison)
        self._tabs.hide()
        self._evaluate()

    def _evaluate(self) -> None:
        comparison, choices = self.controls.comparison, self.controls.choices
        if comparison is None:
            return

        def progress(done: float, total: float) -> None:
            self._share = done / total
            if self._evaluating.overtaken:
                raise _Overtaken

        def evaluate() -> work.Compared | None:
            with suppress(_Overtaken):
                return work.evaluate(comparison, choices, progress)
            return None

        self._share = 0.0
        self._writing.take(None)
        self._tabs.setEnabled(False)
        self._say("Evaluating…", "muted")
        self._timer.start()
        self._evaluating.run(evaluate, self._show)

    def _show(self, shown: work.Compared | None) -> None:
        if shown is None:
            return
        self.shown, outcome = shown, shown.outcome
        self._progress.hide()
        self._tabs.show()
        self._tabs.setEnabled(True)
        self._writing.take(outcome)
        count = len(outcome.findings)
        remarks = f"  ⚠ {count} remark{'s' * (count > 1)}: see Notes."
        self._say(shown.summary + remarks * bool(count), "")
        self.controls.show_outcome(outcome)
        self.plots.show_outcome(shown)
        self._notes.setPlainText(shown.notes)
        for title in self.tables.keys() - shown.tables.keys():
            table = self.tables.pop(title)
            self._tabs.removeTab(self._tabs.indexOf(table))
            table.deleteLater()
        for n, (title, (headings, rows)) in enumerate(shown.tables.items(), 1):
            if title not in self.tables:
                self.tables[title] = TextTable(title)
                self._tabs.insertTab(
                    n, self.tables[title], literal(_SHORT_TITLES.get(title, title))
                )
            self.tables[title].set_rows(headings, rows)

    def _failed(self, error: Exception) -> None:
        # What is shown belongs to other choices than those beside it.
        if not self._tabs.isEnabled():
            self._tabs.hide()
        self._say(f"⚠ {error_text(error)}", "error")

    def _show_progress(self) -> None:
        share = self._share if self._evaluating.running else self._writing.share
        self._progress.setVisible(share is not None)
        self._progress.setValue(round(100 * (share or 0)))
        if share is None:
            self._timer.stop()

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        set_role(self.status, role)
