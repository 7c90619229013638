"""Inputs that are typed into. Each shows one value of a file, and gives back what to store.

Text that cannot be read is stored as typed, so that it is not lost and the file's check sees it.
"""

import re
from collections.abc import Callable
from datetime import date
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QSizePolicy, QWidget

from daq.editing import as_list
from evaluation.base import SI_UNITS, InputError, parse_quantity, split_quantity
from gui.forms.schema import Spec
from gui.widgets.quantity import QuantityField, quantity_text

_USUAL_UNITS = {"fraction": "%", "temperature": "°C", "length": "mm"}
_SWITCH = {"on": True, "true": True, "off": False, "false": False}


class Input(QObject):
    changed = Signal()
    finished = Signal()
    wide = False

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        self.widget = widget

    def show(self, value: Any) -> None:
        raise NotImplementedError

    def value(self) -> Any:
        """None leaves the key out of the file."""
        raise NotImplementedError

    def check(self) -> None:
        """Raises InputError for text that cannot be read."""

    def refresh(self) -> None:
        """Something else in the file has changed."""

    def set_name(self, name: str) -> None:
        self.widget.setAccessibleName(name)


class Text(Input):
    def __init__(self, spec: Spec, line: QLineEdit | None = None) -> None:
        self.spec, self.line = spec, line or QLineEdit()
        super().__init__(self.line)
        self.line.setPlaceholderText("required" if spec.required else self.default_text())
        self.line.textEdited.connect(self.changed)
        self.line.editingFinished.connect(self.finished)

    def default_text(self) -> str:
        return "" if self.spec.default in (None, ()) else shown(self.spec.default)

    def show(self, value: Any) -> None:
        self.line.setText(shown(value))
        self.line.setCursorPosition(0)

    def value(self) -> Any:
        text = self.line.text().strip()
        try:
            return self.read(text) if text else None
        except InputError:
            return text

    def check(self) -> None:
        if text := self.line.text().strip():
            self.read(text)

    def read(self, text: str) -> Any:
        return text


class Number(Text):
    def read(self, text: str) -> Any:
        number, unit = split_quantity(text)
        if unit or (self.spec.kind == "integer" and not number.is_integer()):
            what = "a whole number" if self.spec.kind == "integer" else "a number with no unit"
            raise InputError(f"this takes {what}")
        return int(number) if number.is_integer() and abs(number) < 1e9 else number


class Date(Text):
    def default_text(self) -> str:
        return "year-month-day"

    def read(self, text: str) -> Any:
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise InputError("this is not a date", remedy="Write it like 2030-06-30") from None


class Anything(Text):
    """On, off, a number, or text such as a quantity."""

    def read(self, text: str) -> Any:
        if text.lower() in _SWITCH:
            return _SWITCH[text.lower()]
        number, unit = split_quantity(text)
        return text if unit else number


class Quantity(Text):
    def __init__(self, spec: Spec, bare: bool = False) -> None:
        """``bare`` is for a ratio, which nobody means in per cent."""
        self.field = (
            _LevelField("pressure") if spec.kind == "level" else QuantityField(spec.dimension)
        )
        self._bare = bare
        super().__init__(spec, self.field)

    def default_text(self) -> str:
        default, dimension = self.spec.default, self.spec.dimension
        if default is None:
            return ""
        unit = _USUAL_UNITS.get(dimension, SI_UNITS[dimension])
        return quantity_text(default, dimension, "min" if unit == "s" and default >= 60 else unit)

    def show(self, value: Any) -> None:
        if type(value) in (int, float) and not self._bare:
            if self.spec.dimension == "fraction":
                value = quantity_text(value, "fraction", "%")
            elif value == 0:
                value = f"0 {SI_UNITS[self.spec.dimension]}"
        super().show(value)
        self.field.check()

    def read(self, text: str) -> Any:
        return text

    def check(self) -> None:
        share = self.field.value()
        if self.spec.dimension == "fraction" and share and not self._bare:
            number, unit = split_quantity(self.field.text())
            if not unit:
                raise InputError(
                    f"with no sign this means {share * 100:g} %",
                    remedy=f"Write {number:g} % or {share * 100:g} %",
                )


class _LevelField(QuantityField):
    def value(self) -> float | None:
        return read_level(text) if (text := self.text().strip()) else None


class Lines(Input):
    """Text that may take several lines."""

    wide = True

    def __init__(self, lines: int = 2, placeholder: str = "") -> None:
        self.box = QPlainTextEdit(tabChangesFocus=True, placeholderText=placeholder)
        super().__init__(self.box)
        self.box.setFixedHeight(self.box.fontMetrics().lineSpacing() * lines + 14)
        self.box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.box.textChanged.connect(self.changed)

    def show(self, value: Any) -> None:
        self.box.setPlainText(shown(value))

    def value(self) -> Any:
        return self.box.toPlainText().strip() or None


class Listed(Lines):
    """A list. A comma parts its items only before a space, since it may be a decimal mark."""

    def __init__(self, read: Callable[[str], object] = str) -> None:
        super().__init__()
        self._read = read

    def show(self, value: Any) -> None:
        super().show("; ".join(map(shown, as_list(value))))

    def value(self) -> Any:
        parting = r"[;\n]" if self._read is str else r"[;\n\t]|, "
        items = (item.strip() for item in re.split(parting, self.box.toPlainText()))
        return [item for item in items if item] or None

    def check(self) -> None:
        for item in self.value() or ():
            self._read(item)


def read_level(text: str) -> float:
    if text in ("base", "vent"):
        return 0.0
    return parse_quantity(text, "fraction" if text.endswith("%") else "pressure")


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
