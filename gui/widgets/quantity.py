"""The one field for numbers with units. It is text, so no locale and no wheel can change it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QStyle, QWidget

from evaluation.base import InputError, convert_from_si, parse_quantity


class QuantityField(QLineEdit):
    """Takes ``3e-6 Pa``, ``0,02 mbar`` or ``1 Torr``, and refuses what is ambiguous.

    ``dimension`` is a key of ``SI_UNITS``. A bare number is refused unless there is a
    ``default_unit``, which the caller must then show beside the field.
    """

    problem_changed = Signal(str)
    """What is wrong with the text once typing has ended, or "" as soon as it is mended."""

    def __init__(
        self, dimension: str, default_unit: str | None = None, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.dimension, self.default_unit = dimension, default_unit
        self.problem = ""
        icon = self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning)
        self._warning = self.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
        self._warning.setVisible(False)
        self.editingFinished.connect(self.check)
        self.textChanged.connect(self._recheck)

    def value(self) -> float | None:
        """In SI; None if the field is empty. Raises InputError."""
        text = self.text().strip()
        return parse_quantity(text, self.dimension, self.default_unit) if text else None

    def check(self) -> bool:
        """Whether the text can be read. If not, the field says why."""
        try:
            self.value()
        except InputError as error:
            self._show(str(error))
        else:
            self._show("")
        return not self.problem

    def _recheck(self) -> None:
        if self.problem:
            self.check()

    def _show(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            self._warning.setVisible(bool(problem))
            self._warning.setToolTip(problem)
            self.setAccessibleDescription(problem)
            self.problem_changed.emit(problem)


def quantity_text(value: float, dimension: str, unit: str) -> str:
    """An SI value as it would be typed."""
    return f"{convert_from_si(value, unit, dimension):.12g} {unit}".strip()
