"""Approving a draft and registering a standard. A refusal leaves the dialog as it was typed."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from daq.laboratory import LaboratoryRecord
from gui.base.preferences import preferences
from gui.content.rewording import plain
from gui.pages.laboratory.content import Sheet, typed_day
from gui.widgets.acts import ActDialog
from gui.widgets.file_field import FileField

SOURCES = "A certificate's data (*.xml *.csv *.xlsx *.ods *.xls *.txt *.toml);;All files (*)"


class ApproveDialog(ActDialog):
    def __init__(self, parent: QWidget, folder: Path, sheet: Sheet) -> None:
        number, objections = sheet.certificate.number, sheet.review.objections
        text = (
            f"Approving {number} makes its PDF and DCC, in your name. They never change. "
            "A typed name proves nothing about who you are; a key does."
        )
        super().__init__(
            parent, f"Approve {number}", "\n\n".join((text, *map(plain, objections))), "Approve"
        )
        self._folder, self._sheet = folder, sheet
        self.reason = self.add(
            "Reason", QLineEdit(placeholderText="Why its results hold all the same")
        )
        self.form.setRowVisible(self.reason, bool(objections))
        self.key = self.add(
            "Key", FileField("Your key", "PKCS#12 (*.p12 *.pfx)", "None: it is not signed")
        )
        self.key.edit.setText(str(preferences().recall("laboratory/key", "")))
        self.password = self.add("Password", QLineEdit(echoMode=QLineEdit.EchoMode.Password))
        self.who.clear()  # the name that is remembered is most often the operator's

    def work(self, who: str) -> Callable[[], object]:
        key = self.key.edit.text().strip()
        preferences().remember("laboratory/key", key)
        folder, sheet, reason, password = (
            self._folder,
            self._sheet,
            self.reason.text(),
            self.password.text(),
        )
        return lambda: LaboratoryRecord(folder).approve(
            sheet.certificate.number,
            who=who,
            reason=reason,
            key=key or None,
            password=password,
            reviewed=sheet.review,
        )


class RegisterDialog(ActDialog):
    def __init__(self, parent: QWidget, folder: Path, name: str) -> None:
        text = (
            "For a standard's next certificate, keep its name. What is left empty is taken from "
            "the file. A meter or a thermometer needs no file."
        )
        super().__init__(parent, "Register a standard", text, "Register")
        self._folder = folder
        self.name = self.add(
            "Standard", QLineEdit(name, placeholderText="The name by which benches refer to it")
        )
        hint = "A DCC, a table, a bench, or one of our numbers"
        self.source = self.add("Its figures", FileField("The certificate's data", SOURCES, hint))
        self.papers = {
            key: self.add(
                title, QLineEdit(placeholderText="YYYY-MM-DD" * (key in ("calibrated", "due")))
            )
            for key, title in {
                "certificate": "Certificate",
                "calibrated_by": "Calibrated by",
                "calibrated": "Calibrated on",
                "due": "Due on",
                "description": "Description",
                "serial": "Serial number",
            }.items()
        }
        self.attach = self.add(
            "Also keep", FileField("The certificate as issued", "All files (*)", "Such as its PDF")
        )
        self.adjusted = self.add("", QCheckBox("It was adjusted since the certificate before"))
        self.reason = self.add(
            "Correction",
            QLineEdit(placeholderText="Why, if this certificate is registered already"),
        )

    def work(self, who: str) -> Callable[[], object]:
        given: dict[str, Any] = {key: field.text().strip() for key, field in self.papers.items()}
        for key in ("calibrated", "due"):
            given[key] = typed_day(given[key], self.papers[key].accessibleName())
        given |= {"adjusted": self.adjusted.isChecked(), "reason": self.reason.text()}
        given["attach"] = list(filter(None, [self.attach.edit.text().strip()]))
        folder, name, source = self._folder, self.name.text(), self.source.edit.text().strip()
        return lambda: LaboratoryRecord(folder).register(name, source or None, who=who, **given)


class CreateDialog(ActDialog):
    def __init__(self, parent: QWidget, folder: Path) -> None:
        text = (
            f"{folder} is no laboratory's record yet. A new one takes this PC's laboratory "
            "settings. In its numbers, {n:04} is the count, with four digits."
        )
        super().__init__(parent, "Make a record", text, "Make it")
        self._folder = folder
        self.numbers = self.add("Numbers", QLineEdit("K-{year}-{n:04}"))
        self.first = self.add("First count", QSpinBox(minimum=1, maximum=999_999_999))

    def work(self, who: str) -> Callable[[], object]:
        folder, numbers, first = self._folder, self.numbers.text(), self.first.value()
        return lambda: LaboratoryRecord.create(folder, who=who, numbers=numbers, first_number=first)
