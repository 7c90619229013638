"""Typing the last value again, while the bench stays where it is."""

from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QWidget

from daq.bench import dimension_for
from daq.runfile import Correction
from evaluation.base import InputError
from gui.base.preferences import display, preferences
from gui.content.at_the_point import query_again, retypable
from gui.content.stepping_in import typed_text
from gui.control.live import LiveRun
from gui.widgets.basic import label, named
from gui.widgets.choice import Choice
from gui.widgets.dialogs import Question
from gui.widgets.quantity import QuantityField

REASON = "Typed again at the bench."


class RetypeDialog(Question):
    def __init__(self, parent: QWidget, live: LiveRun) -> None:
        text = "Nothing moves. Both values stay in the run. Up and Down choose an earlier one."
        super().__init__(parent, "Retype a value", text, "Retype")
        digest, self._live = live.digest, live
        self._typed = retypable(digest)
        self._queried: tuple[int, float] | None = None
        self.which = named(Choice(), "Typed value")
        for event in self._typed:
            shown = digest.display(display(), event.source)
            number = digest.observer.step_of(event.seq)
            step = digest.state.header.steps[number - 1] if number else digest.state.step
            where = f", at {shown.step(step)}" if step else ""
            self.which.addItem(f"{typed_text(digest.observer, event, shown)}{where}")
        self.value = named(QuantityField("pressure"), "Right value")
        self.problem = label(role="error", wrap=True)
        for name, field in (("Typed", self.which), ("Right value", self.value), ("", self.problem)):
            self.form.addRow(name, field)
        self.which.currentIndexChanged.connect(self._choose)
        QShortcut("Up", self).activated.connect(lambda: self._move(-1))
        QShortcut("Down", self).activated.connect(lambda: self._move(1))
        self._choose()
        self.value.setFocus()

    def accept(self) -> None:
        event, live = self._typed[self.which.currentIndex()], self._live
        try:
            if not live.active:
                raise InputError("the run has ended", remedy="Correct the value under Results")
            if (value := self.value.value()) is None:
                raise InputError("the right value is missing", remedy="Type it")
            if asked := live.digest.asked_for.get(event.seq):
                asked.parse(value)
        except InputError as error:
            self.problem.setText(f"⚠ {str(error)[0].upper()}{str(error)[1:]}")
            self.value.selectAll()
            return
        doubt = query_again(live.digest, event, value, display())
        if doubt and self._queried != (event.seq, value):
            self._queried = event.seq, value
            self.problem.setText(f"⚠ {doubt} Type it again, or press Enter if it is right.")
            self.value.selectAll()
            self.fit()
            return
        who = live.digest.state.header.job.operator or preferences().recall("who") or "the operator"
        live.control.add(Correction(event.seq, value, event.value, event.unit, str(who), REASON))
        super().accept()

    def _move(self, way: int) -> None:
        self.which.setCurrentIndex((self.which.currentIndex() + way) % len(self._typed))

    def _choose(self) -> None:
        event = self._typed[self.which.currentIndex()]
        asked = self._live.digest.asked_for.get(event.seq)
        unit = self._live.unit_for(asked) if asked else None
        self.value.dimension, self.value.default_unit = dimension_for(event.unit), unit
        self.value.setPlaceholderText(
            f"in {unit}, unless you type a unit" if unit else "with its unit"
        )
