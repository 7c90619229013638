"""The buttons and the field with which a prompt is answered."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from daq.runfile import Prompt
from evaluation.base import SI_UNITS, InputError, split_quantity
from gui.pages.run.stray_keys import StrayKeys
from gui.widgets.basic import (
    STRETCH,
    button,
    clear,
    column,
    enlarge,
    label,
    lay_out,
    row,
    show_text,
)
from gui.widgets.quantity import QuantityField, quantity_text

MENU_KEYS = "frvh"
QUERY_WIDTH = 440
STRAY = "⚠ You were typing when this came.\nThose keys were not taken as its answer."


class Answers(QWidget):
    answered = Signal(Prompt, object, str)
    """With the choice or the value in SI, and the unit if one was typed."""

    def __init__(self) -> None:
        super().__init__()
        self.prompt: Prompt | None = None
        self.field: QuantityField | None = None
        self.buttons: dict[str, QPushButton] = {}
        self.hint = label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._row = row()
        lay_out(self, column(STRETCH, self._row, self.hint, STRETCH, spacing=3))
        self._keys = StrayKeys(self)
        self._keys.dropped.connect(self._say_dropped)
        self.unit_for: Callable[[Prompt], str | None] = lambda prompt: prompt.unit
        self.query: Callable[[Prompt, float], str] = lambda prompt, value: ""
        """Why a value looks like a slip. Such a one is taken only at the second Enter."""
        self._queried: str | float | None = None
        self.hide()

    def ask(self, prompt: Prompt | None) -> None:
        if prompt == self.prompt:
            return
        self.prompt, self.field, self.buttons = prompt, None, {}
        self._queried = None
        focused, band = QApplication.focusWidget(), self.parentWidget()
        if focused and band and self.isAncestorOf(focused):
            band.setFocus()  # or a key that comes late would press some other button
        clear(self._row)
        enlarge(self.hint, 12)
        self.hint.setMinimumWidth(0)
        self.setVisible(prompt is not None)
        if prompt is None:
            return
        self._keys.begin(takes_text=bool(prompt.dimension))
        self._row.addStretch(1)
        if prompt.dimension:
            self._add_field(prompt, prompt.dimension)
        else:
            show_text(self.hint, f"Enter: {prompt.choices[0]}")
        taken = set(MENU_KEYS)
        for choice in ("enter",) if prompt.dimension else prompt.choices:
            made = button(_with_key(choice, taken), partial(self._answer, choice), "answer")
            made.setAutoDefault(True)
            self.buttons[choice] = made
            self._add(made)
        self.take_focus()

    def take_focus(self) -> None:
        if self.prompt and self.isVisible():
            (self.field or next(iter(self.buttons.values()))).setFocus()

    def _say_dropped(self) -> None:
        if self.hint.text() != STRAY:
            show_text(self.hint, STRAY)
            QApplication.beep()

    def _add(self, widget: QWidget) -> None:
        self._row.addWidget(widget)
        widget.show()

    def _add_field(self, prompt: Prompt, dimension: str) -> None:
        unit = self.unit_for(prompt)
        self.field = field = QuantityField(dimension, unit)
        field.setFixedWidth(250)
        field.setAccessibleName(prompt.text)
        field.returnPressed.connect(partial(self._answer, ""))
        self._add(field)
        hint = f"In {unit}, unless you type a unit" if unit else "With its unit"
        if prompt.suggested is not None:
            unit = unit or SI_UNITS[dimension]
            field.setText(quantity_text(float(f"{prompt.suggested:.9g}"), dimension, unit))
            field.selectAll()
            hint = "Filled in from the simulated bench"
        show_text(self.hint, hint)

    def _answer(self, choice: str) -> None:
        prompt = self.prompt
        # A value that was typed since the prompt came shows that it has been read.
        written = bool(self.field and self.field.isModified())
        if prompt is None or (self._keys.is_too_soon() and not written):
            return
        try:
            value = self.field.value() if self.field else None
            answer = prompt.parse(value if value is not None else choice)
        except InputError as error:
            text = str(error)
            show_text(self.hint, f"⚠ {text[0].upper()}{text[1:]}")
            self.take_focus()
            if self.field:
                self.field.selectAll()
            QApplication.beep()
            return
        field = self.field
        typed = written or prompt.suggested is None or answer == self._queried
        if (
            field
            and typed
            and answer != self._queried
            and (doubt := self.query(prompt, float(answer)))
        ):
            self._queried = answer
            self._keys.begin(takes_text=True)  # a double Enter must not confirm it
            show_text(self.hint, f"⚠ {doubt}\nType it again, or press Enter if it is right.")
            enlarge(self.hint, 14, bold=True)
            self.hint.setMinimumWidth(QUERY_WIDTH)
            field.setFocus()
            field.setModified(False)
            field.selectAll()
            QApplication.beep()  # the eyes are on the dial
            return
        unit = split_quantity(field.text())[1] if field and typed else ""
        self.answered.emit(prompt, answer, unit)


def _with_key(choice: str, taken: set[str]) -> str:
    """The choice as a button's text, with an Alt key that no other has."""
    text = choice.capitalize()
    for place, letter in enumerate(choice):
        if letter not in taken:
            taken.add(letter)
            return f"{text[:place]}&{text[place:]}"
    return text
