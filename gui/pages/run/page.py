"""The Run page: the views of the run in progress, and what the operator can ask of it."""

from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QToolTip

from daq.runfile import Prompt
from gui.base.preferences import display
from gui.base.theme import set_role
from gui.content.at_the_point import query
from gui.content.by_hand import is_asking
from gui.control.commands import action_button
from gui.control.live import LiveRun
from gui.control.simulation import operator_choice, speed_choice
from gui.pages.page import Page, Shell
from gui.pages.run.view import RunView
from gui.widgets.basic import STRETCH, button, column, label, lay_out, panel, row


class RunPage(Page):
    resume_requested = Signal()
    results_requested = Signal()
    back_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.live: LiveRun | None = None
        self._path = Path()
        self.view = RunView()
        self.speed, self.operator = speed_choice(), operator_choice()
        self.speed.activated.connect(self._set_simulation)
        self.operator.activated.connect(self._set_simulation)
        self._speed = panel(row(label("Speed"), self.speed))
        self.buttons: dict[QAction, QPushButton] = {}
        self._pause: QPushButton | None = None
        self._actions = row()
        self.back = button("Go back", self.back_requested.emit, "primary")
        self.resume = button("Resume…", self.resume_requested.emit, "primary")
        self.results = button("Open the results", self.results_requested.emit, "primary")
        for each in (self.back, self.resume, self.results):
            each.hide()  # or the window would grow to hold them all
        controls = row(
            self._speed, self.operator, STRETCH, self._actions, self.back, self.resume, self.results
        )
        lay_out(self, column(self.view, controls, grow=self.view), 12)
        self.view.banner.answers.answered.connect(self._answer)
        self.view.hand.ordered.connect(self._order)
        self.view.diagram.picked.connect(self._pick)

    def attach(self, shell: Shell) -> None:
        self.resume_requested.connect(lambda: shell.resume(self._path))
        self.results_requested.connect(lambda: shell.open_run(self._path))
        self.back_requested.connect(shell.go_back)
        commands = shell.commands
        commands.selection = self.view.steps.selected_step
        commands.selection_used.connect(self.view.steps.clearSelection)
        for action in commands.actions:
            self.buttons[action] = action_button(action, "danger" * (action is commands.abort))
            self._actions.addWidget(self.buttons[action])
            self.buttons[action].hide()
        self._pause = self.buttons[commands.pause]

    def set_live(self, live: LiveRun) -> None:
        self.live, self._path = live, live.path
        self.view.empty(live.path)
        answers = self.view.banner.answers
        answers.unit_for = live.unit_for
        answers.query = lambda prompt, value: query(live.digest, prompt, value, display())
        live.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        live = self.live
        if live is None or not self.isVisible():
            return
        state = live.digest.state
        header = state.header if live.has_begun else None
        self.view.banner.show_situation(
            live.situation(display()), state.prompt if live.asking else None
        )
        if header:
            self.view.refresh(live.digest, live.now(), live.path)
        free = live.takes_orders and not is_asking(state, live.digest.channels)
        self.view.hand.offer(live.digest if live.takes_orders else None, free)
        self.view.diagram.workable = free
        virtual = bool(live.active and header and header.seed is not None)
        served = bool(live.active and header and header.bench.simulator)
        monitor = bool(header and header.monitor)
        self.speed.setCurrentIndex(self.speed.findData(live.speed))
        self.operator.setCurrentIndex(int(not live.control.scripted))
        self._speed.setVisible(virtual)
        self.operator.setVisible((virtual or served) and not monitor)
        for action, each in self.buttons.items():
            each.setVisible(live.active and action.isVisible())
        if self._pause:
            set_role(self._pause, "primary" * (state.status == "paused"))
        over = not live.active and not monitor and bool(live.path.name)
        complete = bool(header and (state.status == "complete" or header.by_hand))
        self.resume.setVisible(over and not complete and (bool(header) or live.request.resumes))
        stored = live.path.name and (header or live.request.resumes)
        self.back.setVisible(not (live.active or monitor or stored))
        self.results.setVisible(over and complete)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self._take_focus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self._take_focus()
        else:
            super().keyPressEvent(event)

    def _take_focus(self) -> None:
        self.view.hand.take_focus()
        self.view.banner.answers.take_focus()

    def _order(self, order: str, words: str) -> None:
        if self.live:
            self.live.order(order, words)

    def _pick(self, name: str, place: QPoint) -> None:
        if self.view.diagram.workable:
            self.view.hand.menu_for(name, place)
        elif self.live and self.live.active and self._pause and self._pause.isVisible():
            QToolTip.showText(place, "To work the bench by hand, pause the run with F5.", self)

    def _answer(self, prompt: Prompt, answer: str | float, unit: str) -> None:
        if self.live:
            self.live.answer(prompt, answer, unit)

    def _set_simulation(self) -> None:
        if self.live:
            self.live.set_speed(self.speed.currentData())
            self.live.control.scripted = self.operator.currentIndex() == 0
