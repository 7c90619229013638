"""The questions before a bench moves: how high it will go, and whether to make it safe."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from daq.protocol.outlook import Reach
from gui.base.preferences import display
from gui.content.following import Request
from gui.control.requests import rescue
from gui.widgets.basic import enlarge, label
from gui.widgets.dialogs import Question


class StartDialog(Question):
    """Cancel has the keyboard, so that a second Enter does not confirm what nobody has read."""

    def __init__(self, parent: QWidget, ahead: Reach, start: Callable[[], object]) -> None:
        text = "Check that these are the gauges that are now on the bench."
        verb = (
            "Start"
            if ahead.highest is None
            else f"Start, up to {display().pressure(ahead.highest)}"
        )
        super().__init__(parent, "Start the run?", text, verb)
        self.highest = label(ahead.highest_words(display().pressure), wrap=True)
        enlarge(self.highest, 20, bold=True)
        self.ranges = label("\n".join(ahead.range_words(display().pressure)), wrap=True)
        enlarge(self.ranges, 15)
        self.form.addRow(self.highest)
        self.form.addRow(self.ranges)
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
