"""Putting right a value that was typed wrongly at the bench."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from daq.bench import dimension_for
from daq.results import Observer
from evaluation.base import InputError
from evaluation.results import Point
from gui.base.preferences import display
from gui.content.stepping_in import typed_readings, typed_text
from gui.widgets.basic import label, named
from gui.widgets.choice import Choice
from gui.widgets.dialogs import ReasonDialog
from gui.widgets.quantity import QuantityField


class CorrectionDialog(ReasonDialog):
    def __init__(
        self,
        parent: QWidget,
        observer: Observer,
        point: Point,
        correct: Callable[[int, float, str, str], object],
    ) -> None:
        """``correct`` gets the reading's number, its right value in SI, who, and the reason."""
        text = "What was typed stays in the run, and the results name the correction."
        super().__init__(parent, "Correct", text, self._send)
        self._correct, typed = correct, typed_readings(observer)
        self._readings = [event for step in point.steps for event in typed.get(step, ())]
        self.which = named(Choice(), "Typed value")
        for step in point.steps:
            for event in typed.get(step, ()):
                self.which.addItem(f"Step {step}, {typed_text(observer, event, display())}")
        self.value = named(QuantityField("pressure"), "Right value")
        self.value.setPlaceholderText("with its unit")
        problem = label(role="error", wrap=True)
        for place, (name, field) in enumerate(
            (("Typed value", self.which), ("Right value", self.value), ("", problem))
        ):
            self.form.insertRow(place, name, field)
        self.which.activated.connect(self._check)
        self.value.textChanged.connect(self._check)
        self.value.problem_changed.connect(problem.setText)
        self.setTabOrder(self.which, self.value)
        self.setTabOrder(self.value, self.words)
        self.which.setFocus()

    def _right_value(self) -> float | None:
        self.value.dimension = dimension_for(self._readings[self.which.currentIndex()].unit)
        try:
            return self.value.value()
        except InputError:
            return None

    def _is_complete(self) -> bool:
        return self._right_value() is not None and super()._is_complete()

    def _send(self, who: str, reason: str) -> None:
        if (value := self._right_value()) is not None:
            self._correct(self._readings[self.which.currentIndex()].seq, value, who, reason)
