"""What a pilot says about a comparison: the report's front, the scores and the schedule."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from evaluation.base import InputError
from evaluation.comparison import Comparison, with_settings
from gui.content.errors import in_form_words
from gui.forms.notes import Note
from gui.pages.comparison.fields import PAGES, VISIT, Field, changes, shown, visits
from gui.widgets.basic import label, lead_to, named
from gui.widgets.choice import Choice
from gui.widgets.dialogs import Question

SPARE_VISITS = 8


class DetailsDialog(Question):
    """It stays open until what is typed can be taken."""

    def __init__(
        self, parent: QWidget, comparison: Comparison, done: Callable[[Comparison], object]
    ) -> None:
        text = "The report is written with these, and “Save as” keeps them."
        super().__init__(parent, "Details of the comparison", text, "Apply")
        self._comparison, self._done, self._note = comparison, done, Note()
        self._readers: dict[Field, Callable[[], str | bool]] = {}
        self._widgets: dict[str, QWidget] = {}
        self.tabs = named(QTabWidget(), "Details")
        for title, (about, fields) in PAGES.items():
            page = QWidget()
            form = QFormLayout(page)
            if about:
                form.addRow(label(about, "muted", wrap=True))
            for field in fields:
                widget = named(self._widget(field, shown(comparison, field)), field.label)
                self._widgets[field.key] = widget
                form.addRow("" if isinstance(widget, QCheckBox) else field.label, widget)
            self.tabs.addTab(page, title)
        rows = visits(comparison)
        self.schedule = named(QTableWidget(len(rows) + SPARE_VISITS, len(VISIT)), "Schedule")
        self.schedule.setHorizontalHeaderLabels(list(VISIT.values()))
        self.schedule.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.schedule.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        self.schedule.verticalHeader().hide()
        for n, cells in enumerate(rows):
            for c, cell in enumerate(cells):
                self.schedule.setItem(n, c, QTableWidgetItem(cell))
        self.tabs.addTab(self.schedule, "Schedule")
        self.form.addRow(self.tabs)
        self.form.addRow(self._note.label)
        self.resize(700, 600)

    def _widget(self, field: Field, value: str | bool) -> QWidget:
        if isinstance(value, bool):
            box = QCheckBox(field.label)
            box.setChecked(value)
            self._readers[field] = box.isChecked
            return box
        if field.choices:
            choice, values = Choice(), list(field.choices)
            choice.addItems(list(field.choices.values()))
            choice.setCurrentIndex(values.index(value))
            self._readers[field] = lambda: values[choice.currentIndex()]
            return choice
        if field.long:
            text = QPlainTextEdit(value, tabChangesFocus=True)
            text.setMinimumHeight(44)
            self._readers[field] = text.toPlainText
            return text
        line = QLineEdit(value, placeholderText=field.hint)
        self._readers[field] = line.text
        return line

    def _of_schedule(self, error: InputError) -> QWidget | None:
        return self.schedule if (error.place or "").lower().startswith("schedule") else None

    def accept(self) -> None:
        table = self.schedule
        table.setCurrentCell(-1, -1)  # ends the typing in a cell
        rows = [
            [cell.text().strip() if (cell := table.item(n, c)) else "" for c in range(len(VISIT))]
            for n in range(table.rowCount())
        ]
        typed: dict[Field, Any] = {field: read() for field, read in self._readers.items()}
        try:
            changed = with_settings(self._comparison, changes(self._comparison, typed, rows))
        except InputError as error:
            names = {field.key: field.label for field in typed}
            where = names.get(error.place or "", error.place or "")
            labels = {key.rpartition(".")[2]: name for key, name in names.items()}
            self._note.say(f"{where}: " * bool(where) + in_form_words(error, labels))
            lead_to(self._widgets.get(error.place or "") or self._of_schedule(error))
            return
        super().accept()
        self._done(changed)
