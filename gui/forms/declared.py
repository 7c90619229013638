"""A value with its uncertainty, on one line, as a certificate states it."""

from typing import Any

from PySide6.QtWidgets import QWidget

from gui.forms.inputs import Input, Number, Quantity
from gui.forms.schema import Spec
from gui.widgets.basic import label, lay_out, row
from gui.widgets.choice import Choice

_KINDS = {"u": "Standard uncertainty", "U": "Expanded uncertainty", "half_width": "Half-width"}


class WithUncertainty(Input):
    wide = True

    def __init__(self, spec: Spec) -> None:
        super().__init__(QWidget())
        part = Spec("quantity", dimension=spec.dimension, required=spec.required)
        self._value, self._spread = Quantity(part, bare=True), Quantity(part, bare=True)
        self._k, self._k_label = Number(Spec("number", default=2)), label("k =")
        self._k.widget.setFixedWidth(50)
        self._kind = Choice()
        self._kind.addItems(list(_KINDS.values()))
        parts = (self._value.widget, label("±"), self._spread.widget, self._kind)
        lay_out(self.widget, row(*parts, self._k_label, self._k.widget))
        self.widget.setFocusProxy(self._value.widget)
        self._stray_k = False
        """The file has a k beside another kind than U. It is shown, so that it can be cleared."""
        self._kind.currentIndexChanged.connect(self._choose_kind)
        self._kind.currentIndexChanged.connect(self.changed)
        for each in (self._value, self._spread, self._k):
            each.changed.connect(self.changed)
            each.finished.connect(self.finished)

    def set_name(self, name: str) -> None:
        self._value.set_name(name)
        self._spread.set_name(f"{name}: uncertainty")
        self._kind.setAccessibleName(f"{name}: kind of uncertainty")
        self._k.set_name(f"{name}: coverage factor")

    def show(self, value: Any) -> None:
        table = value if isinstance(value, dict) else {"value": value}
        kind = next((key for key in _KINDS if key in table), "u")
        for part, key in ((self._value, "value"), (self._spread, kind), (self._k, "k")):
            part.show(table.get(key))
        self._kind.setCurrentIndex(list(_KINDS).index(kind))
        self._stray_k = "k" in table and kind != "U"
        self._show_k()

    def value(self) -> Any:
        kind = list(_KINDS)[self._kind.currentIndex()]
        table = {"value": self._value.value(), kind: self._spread.value()}
        table["k"] = self._k.value() if kind == "U" or self._stray_k else None
        return {key: each for key, each in table.items() if each is not None} or None

    def check(self) -> None:
        for each in (self._value, self._spread, self._k):
            each.check()

    def _choose_kind(self) -> None:
        self._stray_k = False
        self._show_k()

    def _show_k(self) -> None:
        for widget in (self._k_label, self._k.widget):
            widget.setVisible(self._stray_k or list(_KINDS)[self._kind.currentIndex()] == "U")
