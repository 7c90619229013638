"""A question whose answer is carried out in somebody's name, and may be refused."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from evaluation.base import InputError
from gui.base.preferences import preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.widgets.basic import label, named, show_text
from gui.widgets.dialogs import Question

Field = TypeVar("Field", bound=QWidget)


class ActDialog(Question):
    """It stays open, as it was typed, until the work is done."""

    carried_out = Signal()

    def __init__(self, parent: QWidget, title: str, text: str, verb: str) -> None:
        super().__init__(parent, title, text, verb)
        self.problem = label(role="error", wrap=True)
        self.form.addRow(self.problem)
        self.problem.hide()
        self.who = self.add(
            "Your name", QLineEdit(str(preferences().recall("who", "")), maxLength=200)
        )
        self._working = False

    def add(self, name: str, field: Field) -> Field:
        self.form.insertRow(self.form.rowCount() - 1, name, named(field, name) if name else field)
        return field

    def work(self, who: str) -> Callable[[], object]:
        """What is to be done on another thread. It may raise InputError at once."""
        raise NotImplementedError

    def accept(self) -> None:
        try:
            if not (who := self.who.text().strip()):
                raise InputError("Type your name")
            work = self.work(who)
        except InputError as error:
            self._failed(error)
            return
        self._set_working(True)
        in_background(self, work, self._done, self._failed)

    def reject(self) -> None:
        if not self._working:  # the act would go on unseen
            super().reject()

    def _set_working(self, working: bool) -> None:
        self._working = working
        self.confirm.setEnabled(not working)
        self.cancel.setEnabled(not working)

    def _done(self, _: object) -> None:
        self._set_working(False)
        self.carried_out.emit()
        super().accept()

    def _failed(self, error: Exception) -> None:
        self._set_working(False)
        text = error_text(error)
        show_text(self.problem, text[:1].upper() + text[1:] if text.startswith("the ") else text)
        self.fit()
