"""How a table is understood, with the means to set each column's meaning."""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import tomlkit
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from daq.editing import COMPARISON, CORRECTIONS, WEIGHTS, Tried, meanings_for, try_table, uses
from evaluation.base import InputError
from evaluation.tables import IGNORE, Account, ColumnAccount
from gui.base.latest import Latest
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.notes import Note
from gui.widgets.basic import named, row, tool_tip
from gui.widgets.choice import Choice
from gui.widgets.dialogs import Question

TABLES = "*.csv *.tsv *.txt *.dat *.lvm *.xlsx *.xls *.ods"
_USES = {
    COMPARISON: "Results of a comparison",
    CORRECTIONS: "A reference gauge's corrections",
    WEIGHTS: "A weight set",
}
_HEADINGS = ("Column", "Heading", "First cell", "Meaning", "Unit", "Remark")
_MEANING = _HEADINGS.index("Meaning")
_TEXT = (
    "Where a column is misunderstood, pick its meaning, or type it as a heading, like "
    "“reading (mbar)” or “U (k=2)”. The file is not changed."
)


@dataclass(frozen=True)
class TableFile:
    """A table, and how it is to be read."""

    file: Path
    use: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    settings: Mapping[str, str] = field(default_factory=dict)

    def typed(self) -> str:
        """The same choices for a bench or comparison file, or for the command line."""
        if self.use in _USES:
            columns = tomlkit.inline_table()
            columns.update(self.columns)
            keys = {"sheet": self.sheet, "columns": columns}
            return tomlkit.dumps({key: x for key, x in keys.items() if x}).strip()
        words = ["barobench", "evaluate", self.file.name, "--method", self.use or ""]
        words += ["--sheet", self.sheet] if self.sheet else []
        for option, pairs in (("--column", self.columns), ("--set", self.settings)):
            words += [word for key, x in pairs.items() for word in (option, f"{key}={x}")]
        # Double quotes, since Windows knows no others.
        return " ".join(
            w if shlex.quote(w) == w else '"' + w.replace('"', '\\"') + '"' for w in words
        )


class TableDialog(Question):
    """``verbs`` has the button's word for each use that ``done`` can go on with."""

    def __init__(
        self,
        parent: QWidget,
        reading: TableFile,
        verbs: Callable[[str], str | None],
        done: Callable[[TableFile], object],
    ) -> None:
        super().__init__(parent, f"How {reading.file.name} is understood", _TEXT, "Use it")
        self.reading, self._verbs, self._trying = reading, verbs, Latest(self, self._failed)
        self._columns, self._note = dict(reading.columns), Note()
        self.use = named(Choice(), "Read as")
        self.use.setEnabled(reading.use is None)
        self.use.activated.connect(self._try)
        self.sheet = named(
            QLineEdit(reading.sheet or "", placeholderText="The one that fits"), "Sheet"
        )
        self.settings = named(
            QLineEdit(placeholderText="Such as: unit=bar; resolution=0.01"), "Settings"
        )
        for each in (self.sheet, self.settings):
            each.editingFinished.connect(self._try)
        self.table = named(QTableWidget(0, len(_HEADINGS)), "Columns")
        self.table.setHorizontalHeaderLabels(_HEADINGS)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setMinimumHeight(250)
        self.table.verticalHeader().hide()
        header = self.table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setStretchLastSection(True)
        self.notes = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Rows and warnings")
        self.typed = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "To keep it")
        self.notes.setFixedHeight(8 * self.fontMetrics().height())
        self.typed.setFixedHeight(3 * self.fontMetrics().height() + 4)
        self.form.addRow("Read as", row(self.use))
        self.form.addRow("Sheet", self.sheet)
        self.form.addRow("Settings", self.settings)
        self.form.addRow(self.table)
        self.form.addRow("Rows", self.notes)
        self.form.addRow("To keep it", self.typed)
        self.form.addRow(self._note.label)
        # Enter ends the typing in a field, and must not close the dialog.
        for each_button in (self.confirm, self.cancel):
            each_button.setDefault(False)
            each_button.setAutoDefault(False)
        self.confirm.setEnabled(False)
        self.accepted.connect(lambda: done(self.reading))
        self.resize(900, 660)
        in_background(self, uses, self._offer, self._failed)

    def _offer(self, offered: list[str]) -> None:
        for use in offered:
            self.use.addItem(_USES.get(use, f"Readings for the method {use}"), use)
        self.use.setCurrentIndex(self.use.findData(self.reading.use))
        self._try()

    def _try(self) -> None:
        use = self.use.currentData()
        pairs = (text.partition("=") for text in self.settings.text().split(";") if text.strip())
        settings = {} if use in _USES else {key.strip(): x.strip() for key, _, x in pairs}
        sheet = self.sheet.text().strip() or None
        new = TableFile(self.reading.file, use, dict(self._columns), sheet, settings)
        if new != self.reading or not self.table.rowCount():
            self.reading = new
            self.confirm.setEnabled(False)
            self._trying.run(
                partial(try_table, new.file, use, new.columns, sheet, settings), self._show
            )

    def _show(self, tried: Tried) -> None:
        old = self.reading
        self.reading = TableFile(old.file, tried.use, old.columns, old.sheet, old.settings)
        self.use.setCurrentIndex(self.use.findData(tried.use))
        self.form.setRowVisible(self.settings, tried.use not in _USES)
        self.form.setRowVisible(
            self.sheet, not tried.account or bool(tried.account.sheet or old.sheet)
        )
        if tried.account:
            self._list(tried.account, meanings_for(tried.use))
            self.notes.setPlainText(_rows_and_warnings(tried.account, tried.problem is None))
        self.typed.setPlainText(typed := self.reading.typed())
        self.form.setRowVisible(self.typed, bool(typed))
        self._note.say(_in_dialog_words(tried.problem) if tried.problem else "")
        verb = self._verbs(tried.use)
        self.confirm.setText(verb or "Close")
        self.confirm.setEnabled(tried.problem is None or verb is None)

    def _failed(self, error: Exception) -> None:
        self._note.say(error_text(error))

    def _list(self, account: Account, meanings: list[str]) -> None:
        self.table.setRowCount(0)
        self.table.setRowCount(len(account.columns))
        headings = [column.heading for column in account.columns]
        for n, column in enumerate(account.columns):
            texts = (
                column.column,
                column.heading,
                column.first,
                "",
                column.unit or "",
                column.remark,
            )
            for place, text in enumerate(texts):
                cell = QTableWidgetItem(text[:60] if place < _MEANING else text)
                cell.setFlags(Qt.ItemFlag.ItemIsEnabled)
                cell.setToolTip(tool_tip(text))
                self.table.setItem(n, place, cell)
            unique = column.heading and headings.count(column.heading) == 1
            choice = self._choice(column, column.heading if unique else column.column, meanings)
            # An uncertainty that was split off its value has no heading of its own to set.
            choice.setEnabled(all(column.column != c.column for c in account.columns[:n]))
            self.table.setCellWidget(n, _MEANING, choice)

    def _choice(self, column: ColumnAccount, key: str, meanings: list[str]) -> Choice:
        choice = named(Choice(), f"Meaning of column {column.column}")
        choice.setEditable(True)
        choice.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        choice.setCompleter(None)  # type: ignore[arg-type]  # it would turn U into u
        choice.setMinimumWidth(190)
        choice.addItems(["", *meanings, IGNORE])
        shown = self._columns.get(key) or column.meaning or ""
        choice.setCurrentIndex(max(choice.findText(shown), 0))
        choice.setEditText(shown)

        def chosen() -> None:
            meaning = choice.currentText().strip()
            if meaning != shown:
                self._columns.pop(key, None)
                self._columns |= {key: meaning} if meaning else {}
                self._try()

        choice.activated.connect(chosen)
        if line := choice.lineEdit():
            line.editingFinished.connect(chosen)
        return choice


def _rows_and_warnings(account: Account, whole: bool) -> str:
    lines = [f"{account.rows} rows are {'used' if whole else 'found'}."]
    lines += [f"Left out: {each.what} ({each.why})." for each in account.left_out]
    others = (each for each in account.findings if each.code != "rows-left-out")
    return "\n".join((*lines, *(f"⚠ {text}" for text in others if whole)))


def _in_dialog_words(error: InputError) -> str:
    said = str(InputError(error.problem, place=error.place, remedy=error.remedy))
    return said.replace("--set ", "the setting ")
