"""The certificates that rest on a standard, and what its new certificate does to them."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from daq.laboratory import LaboratoryRecord, Traced
from gui.base.preferences import preferences
from gui.base.workers import Task, in_background
from gui.content.display import Message
from gui.content.errors import error_text
from gui.pages.laboratory.content import trace_summary, urgency
from gui.pages.laboratory.dialogs import SOURCES
from gui.widgets.basic import (
    button,
    column,
    label,
    lay_out,
    named,
    panel,
    row,
    show_message,
    splitter,
)
from gui.widgets.file_field import FileField
from gui.widgets.table import TextTable


class Trace(QWidget):
    certificate_wanted = Signal(str)
    _progressed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.folder: Path | None = None
        self._found: Sequence[Traced] = ()
        self._task: Task | None = None
        self._asked = object()
        self.standard = named(
            QLineEdit(placeholderText="Name, serial number or certificate"), "Standard"
        )
        self.new = FileField("Its new certificate", SOURCES, "A file, a registered number, or none")
        self.steady = QCheckBox("Steady drift")
        self.steady.setToolTip("Take its error as growing evenly from one certificate to the next")
        self.go, self.summary = button("Trace", self.trace, "primary"), label(wrap=True)
        self.table, self.points = (
            TextTable("Certificates that rest on it"),
            TextTable("Results that move"),
        )
        self.about = label(wrap=True)
        fields = label("Standard"), self.standard, label("New certificate"), self.new
        below = panel(column(self.about, self.points, grow=self.points))
        tables = splitter("laboratory-trace", {self.table: 260, below: 240}, vertical=True)
        lay_out(self, column(row(*fields, self.steady, self.go), self.summary, tables, grow=tables))
        for field in (self.standard, self.new.edit):
            field.returnPressed.connect(self.trace)
        self._progressed.connect(self.summary.setText)
        self.table.selected.connect(self._show_points)
        self.table.doubleClicked.connect(
            lambda index: self.certificate_wanted.emit(self._found[index.row()].certificate.number)
        )
        preferences().unit_changed.connect(self._show_points)
        self._take(
            (), Message("Name a standard to list the certificates that rest on it.", "muted")
        )

    def trace(self) -> None:
        folder, standard, steady = (
            self.folder,
            self.standard.text().strip(),
            self.steady.isChecked(),
        )
        new = self.new.edit.text().strip() or None
        if not (folder and standard):
            return
        self._asked = asked = object()

        def progress(done: float, total: float, _: str) -> None:
            if self._asked is not asked:
                raise InterruptedError
            self._progressed.emit(f"Evaluating {done + 1:.0f} of {total:.0f}…")

        if self._task:
            self._task.cancel()
        self._take((), Message("Tracing…", "muted"))
        self._task = in_background(
            self,
            lambda: LaboratoryRecord(folder).trace(
                standard, new, interpolate=steady and bool(new), progress=progress
            ),
            lambda found: self._take(found, trace_summary(found, standard)),
            lambda error: self._take((), Message(error_text(error), "error")),
        )

    def _take(self, found: Sequence[Traced], summary: Message) -> None:
        self._found = sorted(found, key=urgency)
        show_message(self.summary, summary)
        self.table.set_rows(Traced.HEADINGS, [each.row() for each in self._found])
        self.table.selectRow(0)
        self._show_points()

    def _show_points(self) -> None:
        chosen = self.table.selected_row()
        traced = None if chosen is None else self._found[chosen]
        self.points.set_rows(
            *(traced.points(preferences().unit) if traced and traced.affected else ((), ()))
        )
        text = ""
        if traced and traced.affected is not None:
            some = "these results move" if traced.affected else "no result moves"
            text = f"{traced.certificate.number}: {some} by more than U, or to another verdict."
        self.about.setText(traced.problem or text if traced else "")
