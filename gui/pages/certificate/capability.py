"""The lines of a laboratory's scope, as a form."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from gui.pages.certificate.fields import choice
from gui.widgets.basic import STRETCH, button, column, label, lay_out, row
from gui.widgets.quantity import QuantityField

_CHOICES = {
    "mode": ("Mode", {"": "any", "absolute": "absolute", "gauge": "gauge"}),
    "medium": ("Medium", {"": "any", "gas": "gas", "liquid": "liquid"}),
    "combine": ("U is their", {"": "sum", "quadrature": "quadrature", "larger": "larger"}),
}
_QUANTITIES = {
    "low": ("From", "pressure", "0 bar"),
    "high": ("To", "pressure", "20 bar"),
    "absolute": ("Absolute part", "pressure", "0.1 mbar"),
    "relative": ("Relative part", "fraction", "50 ppm"),
}
_ORDER = ("mode", "medium", *_QUANTITIES, "combine")
_WIDTH = 104


class CapabilityLine(QWidget):
    def __init__(self, entries: Mapping[str, Any]) -> None:
        super().__init__()
        self.choices = {key: choice(texts) for key, (_, texts) in _CHOICES.items()}
        self.quantities = {key: QuantityField(kind) for key, (_, kind, _) in _QUANTITIES.items()}
        for key, box in self.choices.items():
            box.setCurrentIndex(max(0, box.findData(entries.get(key, ""))))
        for key, field in self.quantities.items():
            value = entries.get(key, "")
            field.setText(value if isinstance(value, str) else str(value or ""))
            field.setPlaceholderText(f"e.g. {_QUANTITIES[key][2]}")
        fields: dict[str, QWidget] = {**self.choices, **self.quantities}
        for key, widget in fields.items():
            widget.setAccessibleName(_title(key))
            widget.setFixedWidth(_WIDTH)
        self.remove = button("Remove", self.hide)
        self.remove.setAutoDefault(False)
        lay_out(self, row(*(fields[key] for key in _ORDER), self.remove, STRETCH, spacing=4))

    def entries(self) -> dict[str, str]:
        typed = {key: field.text().strip() for key, field in self.quantities.items()}
        typed |= {key: box.currentData() for key, box in self.choices.items()}
        return {key: typed[key] for key in _ORDER if typed[key]}


class CapabilityForm(QWidget):
    def __init__(self, lines: Sequence[Mapping[str, Any]]) -> None:
        super().__init__()
        headings = [label(_title(key), "muted") for key in _ORDER]
        for heading in headings:
            heading.setFixedWidth(_WIDTH)
        self._rows = column(row(*headings, STRETCH, spacing=4), spacing=4)
        self.lines: list[CapabilityLine] = []
        self.more = button("Add a line", lambda: self._add({}))
        self.more.setAutoDefault(False)
        about = "The least U, at k = 2. None is stated below it, and a point outside it is marked."
        parts = (label(about, wrap=True), self._rows, row(self.more, STRETCH), STRETCH)
        lay_out(self, column(*parts))
        for entries in lines:
            self._add(entries)

    def entries(self) -> list[dict[str, str]]:
        return [each.entries() for each in self.lines if not each.isHidden() and each.entries()]

    def _add(self, entries: Mapping[str, Any]) -> None:
        self.lines.append(CapabilityLine(entries))
        self._rows.addWidget(self.lines[-1])
        self.lines[-1].show()


def _title(key: str) -> str:
    return _CHOICES[key][0] if key in _CHOICES else _QUANTITIES[key][0]
