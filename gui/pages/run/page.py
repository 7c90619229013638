"""The Run page: the views of the run in progress, and what the operator can ask of it."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from gui.control.commands import Commands, action_button
from gui.control.live import WATCHABLE, LiveRun
from gui.pages.run.view import RunView
from gui.widgets.basic import STRETCH, button, column, label, lay_out, panel, row
from gui.widgets.choice import Choice

SPEEDS = {
    "Watchable": WATCHABLE,
    "Real time": 1.0,
    "10 ×": 10.0,
    "100 ×": 100.0,
    "1000 ×": 1000.0,
    "Fastest": math.inf,
}
OPERATORS = ("The scripted operator answers", "I answer the prompts")


class RunPage(QWidget):
    resume_requested = Signal()
    results_requested = Signal()
    back_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.live: LiveRun | None = None
        self.view = RunView()
        self.speed, self.operator = speed_choice(), operator_choice()
        self.speed.activated.connect(self._set_simulation)
        self.operator.activated.connect(self._set_simulation)
        self._speed = panel(row(label("Speed"), self.speed))
        self.buttons: dict[QAction, QPushButton] = {}
        self._actions = row()
        self.back = button("Go back", self.back_requested.emit, "primary")
        self.resume = button("Resume…", self.resume_requested.emit, "primary")
        self.results = button("Open the results", self.results_requested.emit, "primary")
        controls = row(
            self._speed, self.operator, STRETCH, self._actions, self.back, self.resume, self.results
        )
        lay_out(self, column(self.view, controls, grow=self.view), 12)
        self.view.banner.answers.answered.connect(self._answer)

    def set_commands(self, commands: Commands) -> None:
        commands.selection = self.view.steps.selected_step
        for action in commands.actions:
            self.buttons[action] = action_button(action, "danger" * (action is commands.abort))
            self._actions.addWidget(self.buttons[action])

    def set_live(self, live: LiveRun) -> None:
        self.live = live
        self.view.empty(live.path)
        live.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        live = self.live
        if live is None or not self.isVisible():
            return
        state = live.record.state
        header = state.header if live.has_begun else None
        self.view.banner.show_situation(live.situation(), state.prompt if live.asking else None)
        if header:
            self.view.refresh(live.record, live.now(), live.path)
        virtual = bool(live.active and header and header.seed is not None)
        served = bool(live.active and header and header.bench.simulator)
        monitor = bool(header and header.monitor)
        self.speed.setCurrentIndex(self.speed.findData(live.speed))
        self.operator.setCurrentIndex(int(not live.control.scripted))
        self._speed.setVisible(virtual)
        self.operator.setVisible((virtual or served) and not monitor)
        for action, each in self.buttons.items():
            each.setVisible(live.active and action.isVisible())
        over = not live.active and not monitor
        complete = bool(header) and state.status == "complete"
        self.resume.setVisible(over and not complete and (bool(header) or live.request.resumes))
        self.back.setVisible(over and not (header or live.request.resumes))
        self.results.setVisible(over and complete)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self.view.banner.answers.take_focus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self.view.banner.answers.take_focus()
        else:
            super().keyPressEvent(event)

    def _answer(self, prompt: int, answer: str | float) -> None:
        if self.live:
            self.live.control.answer(prompt, answer)

    def _set_simulation(self) -> None:
        if self.live:
            self.live.set_speed(self.speed.currentData())
            self.live.control.scripted = self.operator.currentIndex() == 0


def speed_choice() -> Choice:
    choice = Choice()
    choice.setAccessibleName("Speed of the simulated bench")
    choice.setToolTip("Watchable passes each long wait in a few seconds.")
    for name, speed in SPEEDS.items():
        choice.addItem(name, speed)
    return choice


def operator_choice() -> Choice:
    choice = Choice()
    choice.setAccessibleName("Who answers the prompts")
    choice.addItems(OPERATORS)
    return choice
