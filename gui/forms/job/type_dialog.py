"""A new gauge type, which is saved for later jobs."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QWidget

from daq.editing import save_type, with_value
from evaluation.base import InputError, validate
from evaluation.setup import Catalogue, GaugeType
from gui.base.workers import in_background
from gui.content.errors import error_text, in_form_words
from gui.widgets.basic import STRETCH, button, column, label, lay_out, named, row, show_text

_FIELDS = {
    "description": ("Description", "Bourdon gauge, 100 mm"),
    "manufacturer": ("Manufacturer", ""),
    "model": ("Model", ""),
    "range_start": ("Range from", "Zero, unless you say"),
    "full_scale": ("Range to", "With its unit, such as 10 bar"),
    "resolution": ("Resolution", "One digit, or what can be read of a division"),
    "division": ("Between two marks", "Of a dial, such as 0.2 bar"),
    "accuracy_class": ("Class", "Per cent of the span, such as 1.6"),
    "expected.repeatability.absolute": ("Usual repeatability", "If known: U is foreseen with it"),
    "expected.hysteresis": ("Usual hysteresis", "If known, such as 0.01 bar"),
}


class TypeDialog(QDialog):
    def __init__(self, parent: QWidget, saved: Callable[[str, Catalogue], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("New gauge type")
        self.setMinimumWidth(500)
        self._saved, form = saved, QFormLayout()
        self.name = named(QLineEdit(placeholderText="As you will pick it"), "Name")
        form.addRow("Name", self.name)
        self._lines = {}
        for key, (title, hint) in _FIELDS.items():
            self._lines[key] = named(QLineEdit(placeholderText=hint), title)
            form.addRow(title, self._lines[key])
        self.dial, self.on_marks = QCheckBox("It is a dial"), QCheckBox("Set it on its marks")
        form.addRow("", row(self.dial, self.on_marks, STRETCH))
        self.message, self.save = (
            label("", "error", wrap=True),
            button("Save", self._save, "primary"),
        )
        self.message.hide()
        self.save.setDefault(True)
        buttons = row(STRETCH, self.save, button("Cancel", self.reject))
        lay_out(self, column(form, self.message, buttons), 16)

    def _save(self) -> None:
        name = self.name.text().strip()
        typed: dict[str, object] = {}
        for key, line in self._lines.items():
            if text := line.text().strip():
                typed = with_value(typed, tuple(key.split(".")), text)
        if grade := typed.get("accuracy_class"):
            typed["accuracy_class"] = _number(str(grade))
        typed |= {
            "dial": self.dial.isChecked() or None,
            "on_marks": self.on_marks.isChecked() or None,
        }
        try:
            for key in (key for key in ("full_scale", "resolution") if key not in typed):
                raise InputError("it is needed", place=key, remedy="Type it with its unit")
            kind = validate(typed, GaugeType)
        except InputError as error:
            title = _FIELDS.get(error.place or "", ("",))[0]
            words = in_form_words(error, {key: each[0] for key, each in _FIELDS.items()})
            show_text(self.message, f"{title}: {words}" if title else words)
            self._lines.get(error.place or "", self.name).setFocus()
            return

        def done(catalogue: Catalogue) -> None:
            self._saved(name, catalogue)
            self.accept()

        in_background(
            self,
            lambda: save_type(name, kind),
            done,
            lambda e: show_text(self.message, error_text(e)),
        )


def _number(text: str) -> float | str:
    try:
        return float(text.replace(",", ".").removesuffix("%"))
    except ValueError:
        return text
