"""Putting right a value that was typed wrongly at the bench."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from daq.bench import dimension_for
from daq.results import Observer
from daq.runfile import Event, ReadingTaken
from evaluation.base import InputError
from gui.base.preferences import display
from gui.content.display import Display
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
        gauge: str,
        steps: Sequence[int],
        correct: Callable[[int, float, str, str], object],
    ) -> None:
        """``correct`` gets the reading's number, its right value in SI, who, and the reason."""
        text = "What was typed stays in the run, and the results name the correction."
        super().__init__(parent, "Correct", text, self._send)
        self._correct, typed = correct, typed_readings(observer)
        bench = observer.state.header.bench
        self._tables = bench.instruments
        self._readings = [event for step in steps for event in typed.get(step, ())]
        self.which = named(Choice(), "Typed value")
        for step in steps:
            for event in typed.get(step, ()):
                shown = Display(
                    (self._unit_of(event) or display().unit) if event.unit == "Pa" else None
                )
                self.which.addItem(f"Step {step}, {typed_text(observer, event, shown)}")
        own = [n for n, event in enumerate(self._readings) if event.source == gauge]
        self.which.setCurrentIndex(own[0] if own else 0)
        self.value = named(QuantityField("pressure"), "Right value")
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
        (self.which if len(self._readings) > 1 else self.value).setFocus()
        self._right_value()

    def _unit_of(self, reading: Event) -> str | None:
        """In which it was asked for, if the bench says so."""
        table = self._tables.get(reading.source)
        if table is None or reading.read_as(ReadingTaken).of:
            return None
        return table.own_unit or (table.model_extra or {}).get("unit")

    def _right_value(self) -> float | None:
        reading = self._readings[self.which.currentIndex()]
        self.value.dimension = dimension_for(reading.unit)
        self.value.default_unit = unit = self._unit_of(reading)
        self.value.setPlaceholderText(f"in {unit}, or with its unit" if unit else "with its unit")
        try:
            return self.value.value()
        except InputError:
            return None

    def _is_complete(self) -> bool:
        return self._right_value() is not None and super()._is_complete()

    def _send(self, who: str, reason: str) -> None:
        if (value := self._right_value()) is not None:
            self._correct(self._readings[self.which.currentIndex()].seq, value, who, reason)
