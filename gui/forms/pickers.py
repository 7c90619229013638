"""Inputs that are picked from: one of a list, several in order, or yes and no."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QSizePolicy

from daq.editing import as_list
from gui.forms.inputs import Input, shown
from gui.forms.schema import Spec
from gui.widgets.choice import Choice

Source = Callable[[], Sequence[Any]]
"""The choices as they are now."""


class Switch(Input):
    def __init__(self, default: bool) -> None:
        self.box, self._default = QCheckBox(), default
        super().__init__(self.box)
        self.box.clicked.connect(self.changed)

    def show(self, value: Any) -> None:
        self.box.setChecked(self._default if value is None else bool(value))

    def value(self) -> Any:
        return None if self.box.isChecked() == self._default else self.box.isChecked()


class One(Input):
    def __init__(self, spec: Spec, source: Source, names: Mapping[Any, str]) -> None:
        self.box = narrow_choice()
        super().__init__(self.box)
        self._spec, self._source, self._names = spec, source, names
        self._values: list[Any] = []
        self.box.currentIndexChanged.connect(self.changed)

    def show(self, value: Any) -> None:
        spec = self._spec
        value = next(iter(as_list(value)), spec.default)
        blank = value is None or None in self._values or not (spec.default or spec.required)
        values = [*([None] if blank else []), *self._source()]
        values += [] if value in values else [value]
        with QSignalBlocker(self.box):
            if values != self._values:
                self._values = values
                self.box.clear()
                self.box.addItems([self._name(each) for each in values])
            self.box.setCurrentIndex(values.index(value))

    def value(self) -> Any:
        return self._values[self.box.currentIndex()]

    def refresh(self) -> None:
        self.show(self.value())

    def _name(self, value: Any) -> str:
        if value is None:
            return self._names.get("", "Choose…" if self._spec.required else "None")
        return self._names.get(shown(value), shown(value))


class Suggested(Input):
    """Any text, with a list of likely ones."""

    def __init__(self, source: Source, placeholder: str = "") -> None:
        self.box = narrow_choice()
        super().__init__(self.box)
        self._source = source
        self.box.setEditable(True)
        self.box.setInsertPolicy(Choice.InsertPolicy.NoInsert)
        # Completion would turn a typed COM1 into COM10, and mPa into MPa.
        self.box.setCompleter(None)  # type: ignore[arg-type]
        if line := self.box.lineEdit():
            line.setPlaceholderText(placeholder)
        self.box.editTextChanged.connect(self.changed)

    def show(self, value: Any) -> None:
        self.refresh()
        with QSignalBlocker(self.box):
            self.box.setCurrentIndex(self.box.findText(shown(value)))
            self.box.setEditText(shown(value))

    def value(self) -> Any:
        return self.box.currentText().strip() or None

    def refresh(self) -> None:
        texts, text = list(self._source()), self.box.currentText()
        if texts != [self.box.itemText(n) for n in range(self.box.count())]:
            with QSignalBlocker(self.box):
                self.box.clear()
                self.box.addItems(texts)
                self.box.setCurrentIndex(self.box.findText(text))
                self.box.setEditText(text)


class Several(Input):
    """Names in the order in which they were ticked."""

    wide = True

    def __init__(self, source: Source, names: Mapping[Any, str] | None = None) -> None:
        self.button = QPushButton()
        super().__init__(self.button)
        self._source, self._names = source, names or {}
        self._chosen: list[Any] = []
        self._menu = QMenu(self.button)
        self._menu.aboutToShow.connect(self._fill)
        self.button.setMenu(self._menu)
        self.button.setStyleSheet("QPushButton { text-align: left; padding: 5px 0; }")
        self.button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show(self, value: Any) -> None:
        self._chosen = as_list(value)
        # The style sheet's padding is lost on a button that has a menu.
        listed = ", ".join(map(self._name, self._chosen))
        self.button.setText("  " + (listed or self._names.get("", "None")))

    def value(self) -> Any:
        return self._chosen or None

    def _fill(self) -> None:
        self._menu.clear()
        offered = list(self._source())
        for name in (*offered, *(each for each in self._chosen if each not in offered)):
            action = self._menu.addAction(self._name(name))
            action.setCheckable(True)
            action.setChecked(name in self._chosen)
            action.triggered.connect(lambda ticked, name=name: self._tick(name, ticked))
        if self._menu.isEmpty():
            self._menu.addAction("There is nothing to choose yet").setEnabled(False)

    def _name(self, value: Any) -> str:
        return literal(self._names.get(shown(value), shown(value)))

    def _tick(self, name: Any, ticked: bool) -> None:
        self.show([each for each in self._chosen if each != name] + [name] * ticked)
        self.changed.emit()


def narrow_choice() -> Choice:
    """One whose longest entry does not widen the form."""
    box = Choice()
    box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    box.setMaxVisibleItems(20)
    return box


def literal(text: str) -> str:
    """For a button or a menu, where a single ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def searchable(choice: Choice, hint: str) -> Choice:
    """It can be typed in, and offers the entries that hold what is typed."""
    choice.setEditable(True)
    choice.setInsertPolicy(Choice.InsertPolicy.NoInsert)
    line, completer = choice.lineEdit(), choice.completer()
    assert line and completer
    line.setPlaceholderText(hint)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
    return choice
