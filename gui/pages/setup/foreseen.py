"""The foreseen uncertainty on the set-up page: one line, and a dialog with every point."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QTabBar, QWidget

from gui.base.latest import Latest
from gui.base.theme import set_role
from gui.content.errors import error_text
from gui.content.foreseen import Foreseen, Planned, Sheet, foreseen
from gui.forms.pickers import literal
from gui.widgets import dialogs
from gui.widgets.basic import (
    STRETCH,
    button,
    column,
    label,
    lay_out,
    named,
    panel,
    row,
    scrolling,
    show_text,
)
from gui.widgets.table import TextTable

TITLE = "Foreseen uncertainty"


def _gauges(planned: Planned) -> object:
    serials = [item.serial for item in planned.job.gauges.values()]
    return planned.bench.file, planned.bench.roles.get("gauges"), serials


class ForeseenLine(QWidget):
    """It is worked out in the background, and never holds up a start."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.more = label(wrap=True), button("Foreseen &U…", self._open)
        self.more.setToolTip("Each point's uncertainty, before the run")
        self.found: Foreseen | None = None
        self._asked: Planned | None = None
        self._like: Path | None = None
        self._dialog: ForeseenDialog | None = None
        self._latest = Latest(self, self._failed)
        lay_out(self, row(self.words, self.more, grow=self.words))
        self.hide()

    def foresee(self, planned: Planned | None) -> None:
        """None for what cannot run. An earlier run serves for as long as the gauges stay."""
        if not (planned and self._asked) or _gauges(planned) != _gauges(self._asked):
            self._like = None
        self._asked, like = planned, self._like
        self._latest.run(lambda: foreseen(planned, like) if planned else None, self._show)

    def _show(self, found: Foreseen | None) -> None:
        self.found = found
        self.words.setText(found.headline if found else "")
        set_role(self.words, "notice" if self.words.text().startswith("⚠") else "")
        self.more.setVisible(bool(found and found.sheets))
        self.setVisible(bool(self.words.text()))
        if self._dialog and found and found.sheets:
            self._dialog.take(found)
        elif self._dialog:
            self._dialog.close()

    def _failed(self, error: Exception) -> None:
        if self._like and self._asked:
            self._like = None
            dialogs.tell(self._dialog or self, TITLE, error_text(error))
            self.foresee(self._asked)
        else:
            self._show(Foreseen(f"⚠ U cannot be foreseen. {error_text(error)}", (), ""))

    def _open(self) -> None:
        if self.found:
            self._dialog = self._dialog or ForeseenDialog(self, self._as_in)
            self._dialog.take(self.found)
            self._dialog.show()
            self._dialog.raise_()

    def _as_in(self, run: Path) -> None:
        if self._asked:
            self._like = run
            self.foresee(self._asked)


class ForeseenDialog(dialogs.Question):
    def __init__(self, parent: QWidget, as_in: Callable[[Path], None]) -> None:
        text = "The expanded uncertainty U that this run should give. Pick a point for its budget."
        super().__init__(parent, TITLE, text, "As in an earlier run…")
        self.confirm.setToolTip("Expect these gauges to scatter as they did in that run")
        set_role(self.confirm, "")
        self.cancel.setText("Close")
        self.cancel.setDefault(True)
        self._sheets: tuple[Sheet, ...] = ()
        self._as_in = as_in
        self.gauges = named(QTabBar(expanding=False), "Gauges")
        self.points, self.budget = TextTable("Foreseen points"), TextTable("Budget of the point")
        self.words, self.notes = label(wrap=True), label("", "muted", wrap=True)
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        said = scrolling("What follows", panel(column(self.words, self.notes, STRETCH)))
        below = panel(row(said, self.budget, spacing=16))
        below.setFixedHeight(170)
        self.points.setMinimumHeight(170)
        self.form.addRow(panel(column(self.gauges, self.points, below, grow=self.points)))
        self.gauges.currentChanged.connect(self._show_gauge)
        self.points.selected.connect(self._show_budget)
        self.resize(1100, 620)

    def take(self, found: Foreseen) -> None:
        """The gauge in front stays there. At first that is one whose points will not do."""
        names = [sheet.gauge for sheet in found.sheets]
        before = self._sheets[self.gauges.currentIndex()].gauge if self._sheets else None
        first = next((n for n, sheet in enumerate(found.sheets) if "bad" in sheet.looks), 0)
        self._sheets = found.sheets
        with QSignalBlocker(self.gauges):
            while self.gauges.count():
                self.gauges.removeTab(0)
            for sheet in found.sheets:
                self.gauges.addTab("⚠ " * any(sheet.looks) + literal(sheet.gauge))
            self.gauges.setCurrentIndex(names.index(before) if before in names else first)
        show_text(self.notes, found.notes)
        self._show_gauge()

    def _show_gauge(self) -> None:
        sheet = self._sheets[self.gauges.currentIndex()]
        self.points.set_rows(*sheet.points, sheet.looks)
        self.words.setText(sheet.words)
        self._show_budget()

    def _show_budget(self) -> None:
        """Of the chosen point; else of the first that will not do."""
        sheet, chosen = self._sheets[self.gauges.currentIndex()], self.points.selected_row()
        if chosen is None or chosen >= len(sheet.budgets):
            chosen = sheet.looks.index("bad") if "bad" in sheet.looks else 0
        self.budget.set_rows(*sheet.budgets[chosen])

    def accept(self) -> None:
        """It stays open, to show what that changes."""
        if run := dialogs.file_to_open(self, "An earlier run of these gauges", dialogs.RUN_FILES):
            self._as_in(run)
