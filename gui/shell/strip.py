"""The run's state and its Abort button, above every other page."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame

from gui.base.theme import set_role
from gui.content.situation import CALLS, Situation
from gui.control.commands import action_button
from gui.widgets.basic import ElidedLabel, button, enlarge, label, lay_out, row
from gui.widgets.line_badge import LineBadge

NARROW = 800
"""Pixels, below which the bar at the left is the only way to the run."""


class Strip(QFrame):
    show_requested = Signal()

    def __init__(self, abort: QAction) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setStyleSheet("#banner { border-radius: 0; border-width: 0 0 1px 0; }")
        self.word, self.text = label(), ElidedLabel()
        self.line = LineBadge()
        self._simulated = label("SIMULATED", "simulated")
        enlarge(self.word, 18, bold=True)
        self.abort = action_button(abort, "danger")
        self.go = button("Show the run", self.show_requested.emit)
        lay_out(
            self,
            layout := row(
                self.go,  # at the left, where no page has a button that these could replace
                self.abort,
                self.word,
                self.text,
                self.line,
                self._simulated,
                grow=self.text,
                spacing=12,
            ),
        )
        layout.setContentsMargins(16, 5, 12, 5)
        self.setMinimumWidth(1)  # it must not widen the window past a small screen
        self.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.go.setVisible(self.width() >= NARROW)

    def show_situation(self, situation: Situation, simulated: bool, active: bool) -> None:
        self._simulated.setVisible(simulated)
        self.abort.setVisible(active)
        self.word.setText(situation.word)
        self.text.setText(situation.text)
        set_role(self, situation.role)
        for each in (self.word, self.text):
            set_role(each, situation.role if situation.role in CALLS else "")
