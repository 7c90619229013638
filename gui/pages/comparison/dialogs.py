"""Putting a comparison together from files, leaving a laboratory out, and making a form."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from evaluation.base import InputError
from evaluation.comparison import Comparison, Form, form_of, typed_form
from gui.base.preferences import preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.notes import Note
from gui.forms.table_dialog import TABLES as TABLES
from gui.pages.comparison import content as work
from gui.widgets.basic import STRETCH, button, named, row, tool_tip
from gui.widgets.dialogs import Question


class AssembleDialog(Question):
    """It stays open until its files can be read, so that nothing has to be picked again."""

    def __init__(self, parent: QWidget, done: Callable[[Comparison], object]) -> None:
        text = (
            "Add each laboratory's run, digital certificate or form, "
            "or tables with the columns lab, "
            "nominal, value and u. "
            "Where no laboratory is typed, a file goes by its column lab, or else by its name."
        )
        super().__init__(parent, "Assemble a comparison", text, "Compare")
        self._done, self._note = done, Note()
        self._files: list[Path] = []
        self.title = named(QLineEdit(), "Title")
        self.table = named(QTableWidget(0, 2), "Files and their laboratories")
        self.table.setHorizontalHeaderLabels(["File", "Laboratory"])
        self.table.setColumnWidth(0, 340)
        self.table.setTabKeyNavigation(False)
        self.table.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.form.addRow("Title", self.title)
        self.form.addRow(self.table)
        self.form.addRow(
            row(button("Add files…", self._add), button("Remove", self._remove), STRETCH)
        )
        self.form.addRow(self._note.label)
        self.confirm.setEnabled(False)
        self.resize(620, 420)
        self.title.setFocus()

    def accept(self) -> None:
        self.table.setCurrentCell(-1, -1)  # ends the typing in a cell
        cells = [self.table.item(n, 1) for n in range(len(self._files))]
        labs = [cell.text().strip() if cell else "" for cell in cells]
        title, files = self.title.text().strip(), list(zip(self._files, labs, strict=True))
        self.confirm.setEnabled(False)
        self._note.say("")
        in_background(self, lambda: work.assemble(title, files), self._assembled, self._failed)

    def _assembled(self, comparison: Comparison) -> None:
        super().accept()
        self._done(comparison)

    def _failed(self, error: Exception) -> None:
        self.confirm.setEnabled(True)
        self._note.say(error_text(error))

    def _add(self) -> None:
        kinds = f"Runs, certificates, evaluations and tables (*.run *.xml *.json {TABLES})"
        names, _ = QFileDialog.getOpenFileNames(self, "Add files", str(preferences().folder), kinds)
        for file in (Path(name) for name in names if Path(name) not in self._files):
            cell, n = QTableWidgetItem(f"{file.parent.name}/{file.name}"), len(self._files)
            cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
            cell.setToolTip(tool_tip(str(file)))
            self._files.append(file)
            self.table.insertRow(n)
            self.table.setItem(n, 0, cell)
            self.table.setItem(n, 1, QTableWidgetItem())
        self.confirm.setEnabled(bool(self._files))

    def _remove(self) -> None:
        if (n := self.table.currentRow()) >= 0:
            del self._files[n]
            self.table.removeRow(n)
        self.confirm.setEnabled(bool(self._files))


class LeaveOutDialog(Question):
    def __init__(self, parent: QWidget, lab: str, done: Callable[[str], object]) -> None:
        text = (
            f"{lab} is still compared, but has no part in the reference value. The report says why."
        )
        super().__init__(parent, f"Leave {lab} out", text, "Leave out")
        self.reason = named(QLineEdit(maxLength=500), "Reason")
        self.form.addRow("Reason", self.reason)
        self.reason.textChanged.connect(lambda text: self.confirm.setEnabled(bool(text.strip())))
        self.confirm.setEnabled(False)
        self.accepted.connect(lambda: done(self.reason.text().strip()))
        self.reason.setFocus()


class FormDialog(Question):
    """The open comparison's points, or others that are typed."""

    def __init__(
        self, parent: QWidget, comparison: Comparison | None, done: Callable[[Form], object]
    ) -> None:
        text = "A spreadsheet for each participant to fill in. Add what comes back with “Assemble”."
        super().__init__(parent, "A form to fill in", text, "Write…")
        self._done, self._note = done, Note()
        self._own = own = form_of(comparison) if comparison else None
        self.points = named(QLineEdit(placeholderText="0 2.5 5 bar"), "Nominal pressures")
        self.unit = named(
            QLineEdit(placeholderText="That of the pressures; 1 for a ratio"), "Unit of the results"
        )
        self.both_ways = named(QCheckBox("Rising and falling"), "Rising and falling")
        self.both_ways.setChecked(own.both_ways if own else True)
        if own:
            self.points.setText(" ".join((*(f"{p:.10g}" for p in own.nominals), own.nominal_unit)))
            self.unit.setText(own.unit or "1")
        self._first = self.points.text(), self.unit.text()
        for field in (self.points, self.unit):
            self.form.addRow(field.accessibleName(), field)
        self.form.addRow("", self.both_ways)
        self.form.addRow(self._note.label)

    def accept(self) -> None:
        typed, form = (self.points.text(), self.unit.text()), self._own
        try:
            if form is None or typed != self._first:
                new = typed_form(typed[0], typed[1].strip() or None)
                form = replace(new, title=form.title, gauges=form.gauges) if form else new
        except InputError as error:
            self._note.say(error_text(error))
            return
        form = replace(form, both_ways=self.both_ways.isChecked())
        super().accept()
        self._done(form)
