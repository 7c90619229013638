"""The form for the laboratory's settings file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QTabWidget, QWidget

from evaluation.base import InputError
from evaluation.certificate import RULES, Laboratory, copy_template, save_laboratory
from gui.base.workers import in_background
from gui.content.errors import error_text, in_form_words
from gui.pages.certificate.capability import CapabilityForm
from gui.pages.certificate.fields import add, choice, line, lines, scrolled
from gui.widgets.basic import button, label, lead_to, panel, row, show_text
from gui.widgets.dialogs import Question
from gui.widgets.file_field import FileField
from gui.widgets.quantity import QuantityField

_TEXTS = {
    "country": ("Country", "Two letters, such as DE"),
    "authorised_by": ("Authorised by", ""),
    "authoriser_role": ("Their role", "Optional"),
    "email": ("E-mail", "Optional"),
    "phone": ("Telephone", "Optional"),
    "accreditation": ("Accreditation", "The body and the number, if any"),
}
_CHOICES = {
    "paper": ("Paper", {"a4": "A4", "us-letter": "US letter"}),
    "rounding": ("U is rounded", {"nearest": "to the nearest", "up": "up"}),
    "decision_rule": ("Decision rule", RULES),
}
_RISKS = {
    "false_accept_risk": ("Or false-accept risk", "Such as 2 %; it gives the guard band"),
    "in_tolerance": ("Items in tolerance", "Such as 90 %; with it the risk is the global one"),
}
_SWITCHES = {
    "uncertainty_ratio": "Test uncertainty ratio",
    "decimal_comma": "Decimal comma",
    "budget": "Budgets as an annex",
}
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.svg)"


class LaboratoryDialog(Question):
    """``typed`` is the file's entries. It closes only once they are saved."""

    saved = Signal()

    def __init__(self, parent: QWidget, path: Path, typed: Mapping[str, Any]) -> None:
        super().__init__(parent, "Laboratory", f"For every certificate. Kept in {path}", "Save")
        self._path = path
        identity, layout = QFormLayout(), QFormLayout()
        self.texts = {"name": add(identity, "Name", line())}
        self.address = add(identity, "Address", lines(3))
        self.texts |= {k: add(identity, name, line(hint)) for k, (name, hint) in _TEXTS.items()}
        self.texts["logo"] = add(identity, "Logo", FileField("Logo", _PICTURES, "Optional")).edit
        self.texts["language"] = add(layout, "Language", line("en, de, de+en, or a file"))
        self.choices = {k: add(layout, name, choice(each)) for k, (name, each) in _CHOICES.items()}
        self.guard_band = add(layout, "Guard band, times U", QuantityField("fraction"))
        self.risks = {key: add(layout, name, line(hint)) for key, (name, hint) in _RISKS.items()}
        self.switches = {key: QCheckBox(text) for key, text in _SWITCHES.items()}
        for switch in self.switches.values():
            layout.addRow("", switch)
        template = FileField("Template", "Typst templates (*.typ)", "The built-in one")
        self.texts["template"] = template.edit
        self.copy = button("Copy the built-in one", self._copy_template, tip="To edit it")
        self.copy.setAutoDefault(False)
        layout.addRow("Template", row(template, self.copy, grow=template))
        listed = typed.get("capability")
        self.capability = CapabilityForm(
            [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(panel(identity), "Identity")
        self.tabs.addTab(panel(layout), "Page and decisions")
        self.tabs.addTab(scrolled(self.capability), "Capability")
        self.problem = label(role="error", wrap=True)
        self.form.addRow(self.tabs)
        self.form.addRow(self.problem)
        self.problem.hide()
        self._fill({**Laboratory().model_dump(), **typed})
        self.resize(920, 480)

    def accept(self) -> None:
        try:
            entries = self._entries()
        except InputError as error:
            self._failed(error.at(place="guard_band"))
            return
        self.confirm.setEnabled(False)
        in_background(self, lambda: save_laboratory(self._path, entries), self._saved, self._failed)

    def _fill(self, entries: Mapping[str, Any]) -> None:
        self.address.setPlainText(str(entries["address"]))
        self.guard_band.setText(str(entries["guard_band"]))
        for key, field in self.texts.items():
            value = entries[key]
            field.setText(
                "+".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            )
        for key, field in self.risks.items():
            field.setText(str(entries[key] or ""))
        for key, box in self.choices.items():
            box.setCurrentIndex(max(0, box.findData(entries[key])))
        for key, switch in self.switches.items():
            switch.setChecked(entries[key] is True)

    def _entries(self) -> dict[str, Any]:
        guard_band = self.guard_band.value()
        return {
            **{key: field.text().strip() for key, field in self.texts.items()},
            **{key: field.text().strip() or None for key, field in self.risks.items()},
            **{key: box.currentData() for key, box in self.choices.items()},
            **{key: switch.isChecked() for key, switch in self.switches.items()},
            "language": self.texts["language"].text().strip() or "en",
            "address": self.address.toPlainText().strip(),
            "guard_band": Laboratory().guard_band if guard_band is None else guard_band,
            "capability": self.capability.entries(),
        }

    def _copy_template(self) -> None:
        def copied(file: Path) -> None:
            self.texts["template"].setText(str(file))

        in_background(self, lambda: copy_template(self._path.parent), copied, self._failed)

    def _saved(self, _: Laboratory) -> None:
        self.saved.emit()
        super().accept()

    def _failed(self, error: Exception) -> None:
        self.confirm.setEnabled(True)
        fields: dict[str, QWidget] = {**self.texts, **self.risks, **self.choices}
        fields |= {"guard_band": self.guard_band, "capability": self.capability}
        place = error.place or "" if isinstance(error, InputError) else ""
        key, *rest = re.findall(r"\w+", place) or [""]
        if isinstance(error, InputError) and (field := fields.get(key)):
            name = f"Capability, line {rest[0]}" if rest else field.accessibleName() or "Capability"
            show_text(self.problem, f"{name}: {in_form_words(error, {})}")
            lead_to(field)
        else:
            show_text(self.problem, error_text(error))
