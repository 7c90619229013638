"""The form for what belongs to one certificate."""

from datetime import date
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from daq.results import TABLES
from evaluation.base import InputError
from evaluation.certificate import Particulars
from gui.base.preferences import PRESSURE_UNITS
from gui.pages.certificate.fields import add, choice, line, lines
from gui.widgets.basic import STRETCH, column, label, lay_out
from gui.widgets.dialogs import TOML_FILES
from gui.widgets.file_field import FileField

_LANGUAGES = {
    "": "As in the settings",
    "en": "English",
    "de": "German",
    "de+en": "German and English",
    "en+de": "English and German",
}
READINGS = f"Runs and tables (*.run {' '.join(f'*{ending}' for ending in TABLES)})"


class ParticularsForm(QWidget):
    changed = Signal()
    files_changed = Signal()
    """The runs must be read again."""

    def __init__(self) -> None:
        super().__init__()
        form = QFormLayout()
        self.number = add(form, "Number", line("Made from the run"))
        self.issued = add(form, "Date of issue", line("Today, or YYYY-MM-DD"))
        units = {"": "Automatic", **{unit: unit for unit in PRESSURE_UNITS[1:]}}
        self.unit = add(form, "Pressure unit", choice(units))
        self.language = add(form, "Language", choice(_LANGUAGES))
        self.budget = QCheckBox("Budgets as an annex")
        form.addRow("", self.budget)
        self.site = add(form, "Place", line("The laboratory"))
        self.conditions = add(form, "Conditions", line("As logged"))
        self.remarks = add(form, "Remarks", lines(2, "One on each line"))
        bench = FileField("A bench with corrected standards", TOML_FILES, "As recorded")
        self.standards = add(form, "Corrected bench", bench)
        form.addRow(label("After an adjustment", "heading"))
        self.as_found = add(form, "Run as found", FileField("The run as found", READINGS))
        self.adjustment = add(form, "What was done", line())
        form.addRow(label("Reissue", "heading"))
        self.replaces = add(form, "Replaces", line("The earlier number"))
        self.reason = add(form, "What changed", line())
        lay_out(self, column(form, STRETCH))

        files = (self.standards.edit, self.as_found.edit)
        for field in self.findChildren(QLineEdit):
            if field in files:
                field.editingFinished.connect(self.files_changed)
            else:
                field.textChanged.connect(self.changed)
        self.remarks.textChanged.connect(self.changed)
        self.unit.currentIndexChanged.connect(self.changed)
        self.language.currentIndexChanged.connect(self.changed)
        self.budget.toggled.connect(self.changed)

    def particulars(self) -> Particulars:
        """Raises InputError."""
        day = self.issued.text().strip()
        try:
            issued = date.fromisoformat(day) if day else None
        except ValueError:
            remedy = "Write it like 2025-03-14"
            raise InputError(f"{day!r} is no date", place="Date of issue", remedy=remedy) from None
        return Particulars(
            number=self.number.text(),
            issued=issued,
            replaces=self.replaces.text(),
            reason=self.reason.text(),
            adjustment=self.adjustment.text(),
            site=self.site.text(),
            conditions=self.conditions.text(),
            remarks=tuple(self.remarks.toPlainText().splitlines()),
            unit=self.unit.currentData() or None,
        )

    def fill(self, given: Particulars) -> None:
        """With what was typed for a certificate before, but for its number and its date."""
        for key in ("replaces", "reason", "adjustment", "site", "conditions"):
            getattr(self, key).setText(getattr(given, key))
        self.remarks.setPlainText("\n".join(given.remarks))
        self.unit.setCurrentIndex(max(0, self.unit.findData(given.unit or "")))

    def files(self) -> tuple[Path | None, Path | None]:
        """The corrected bench, and the run as found."""
        standards, as_found = (f.edit.text().strip() for f in (self.standards, self.as_found))
        return Path(standards) if standards else None, Path(as_found) if as_found else None

    def clear_gauge(self) -> None:
        """So that no two gauges get one number, or each other's remarks."""
        for field in (self.number, self.replaces, self.reason, self.adjustment, self.remarks):
            field.clear()

    def clear(self) -> None:
        self.remarks.clear()
        for field in self.findChildren(QLineEdit):
            field.clear()
