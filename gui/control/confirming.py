"""The questions before a bench moves: how high it will go, and whether to make it safe."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from daq.protocol import Reach
from gui.base.preferences import display
from gui.content.following import Request
from gui.control.requests import rescue
from gui.widgets.dialogs import Question
from gui.widgets.reach import ReachView


class StartDialog(Question):
    """Cancel has the keyboard, so that a second Enter does not confirm what nobody has read."""

    def __init__(self, parent: QWidget, ahead: Reach, start: Callable[[], object]) -> None:
        text = "Check that these are the gauges that are now on the bench."
        verb = "Start" if ahead.highest is None else f"Start, up to {ahead.top(display().pressure)}"
        super().__init__(parent, "Start the run?", text, verb)
        self.reach = ReachView(ahead)
        self.form.addRow(self.reach)
        self.cancel.setDefault(True)
        self.cancel.setFocus()
        self.accepted.connect(start)


class SafeDialog(Question):
    def __init__(self, parent: QWidget, run: Path, start: Callable[[Request], object]) -> None:
        text = (
            f"Bring the bench of {run.name} to its safe state?\n"
            "That is recorded in the run, which can still be resumed."
        )
        super().__init__(parent, "Make the bench safe", text, "Make safe")
        self.vent = QCheckBox("Vent the line too, if every gauge can bear that")
        self.form.addRow(self.vent)
        self.accepted.connect(lambda: start(rescue(run, self.vent.isChecked())))
