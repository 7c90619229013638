"""The Replay page: the run's own views, with a time slider, speeds and a jump to any step."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QHideEvent, QShortcut
from PySide6.QtWidgets import QMenu, QSlider

from gui.base.preferences import display, preferences
from gui.content.display import clock_text
from gui.content.errors import error_text
from gui.content.situation import Situation
from gui.control.amendments import Amendments
from gui.pages.page import Page, Shell
from gui.pages.replay.content import replayed
from gui.pages.replay.player import Player
from gui.pages.run.view import RunView
from gui.widgets.basic import button, column, label, lay_out, named, row
from gui.widgets.choice import Choice
from gui.widgets.dialogs import tell

SPEEDS = (1, 10, 100, 1000, 10_000)
POSITIONS = 10_000


class ReplayPage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.path = Path()
        self.view, self.player = RunView(), Player(self)
        self.play = button("▶ Play", self._toggle, "primary", "Space")
        self.play.setMinimumWidth(100)
        self.back = button("‹ Step", lambda: self._step(-1), tip="The step before (Alt+Left)")
        self.on = button("Step ›", lambda: self._step(1), tip="The next step (Alt+Right)")
        self.back.setAccessibleName("The step before")
        self.on.setAccessibleName("The next step")
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Time")
        self.slider.setMaximum(POSITIONS)
        self.slider.setSingleStep(POSITIONS // 1000)
        self.slider.setPageStep(POSITIONS // 20)
        self.clock, self.speed = label(), Choice()
        self.speed.setAccessibleName("Speed of the replay")
        for speed in SPEEDS:
            self.speed.addItem(f"{speed} ×", speed)
        self.speed.setCurrentIndex(SPEEDS.index(int(self.player.speed)))
        self.exclude = button("E&xclude…", self._exclude, tip="Leave out this point, or the last")
        self.choices, self.amendments = QMenu(self), Amendments(self)
        self.amendments.refused.connect(lambda error: tell(self, "Not stored", error_text(error)))
        parts = (self.play, self.back, self.on, self.slider, self.clock, self.speed, self.exclude)
        lay_out(self, column(self.view, row(*parts, grow=self.slider), grow=self.view), 12)
        self.player.changed.connect(self._refresh)
        preferences().unit_changed.connect(self._refresh)
        self.slider.actionTriggered.connect(self._slide)
        self.speed.activated.connect(self._set_speed)
        self.view.steps.clicked.connect(self._jump)
        self.view.steps.activated.connect(self._jump)
        for key, each in (("Space", self.play), ("Alt+Left", self.back), ("Alt+Right", self.on)):
            QShortcut(key, self).activated.connect(each.click)

    def attach(self, shell: Shell) -> None:
        self.amendments.live_run = shell.writer_of
        self.amendments.stored.connect(shell.run_amended)

    def set_run(self, path: Path) -> None:
        self.path = path
        self.player.open(path)

    def hideEvent(self, event: QHideEvent) -> None:
        self.player.stop()

    def _refresh(self) -> None:
        player, tape, moment = self.player, self.player.tape, self.player.moment
        for each in (self.play, self.back, self.on, self.slider):
            each.setEnabled(moment is not None)
        self.play.setText("❚❚ Pause" if player.playing else "▶ Play")
        points = tape.points_shown(moment.digest.state) if tape and moment else None
        self.exclude.setEnabled(bool(points and tape and not tape.problem))
        if not (tape and moment):
            self.view.empty(self.path)
            self.clock.clear()
            word = "⚠ Not opened" if player.problem else "… Reading"
            self.view.banner.show_situation(Situation("held", word, player.problem))
            return
        self.view.banner.show_situation(replayed(tape, moment.digest, player.time, display()))
        self.view.steps.mark_excluded({n for out in tape.whole.excluded() for n in out.steps})
        self.view.refresh(moment.digest, player.time, self.path)
        self.clock.setText(clock_text(player.time, "%Y-%m-%d %H:%M:%S"))
        if not (self.slider.isSliderDown() or player.seeking):
            share = (player.time - tape.start) / ((tape.end - tape.start) or 1.0)
            self.slider.setValue(round(share * POSITIONS))

    def _exclude(self) -> None:
        tape, moment = self.player.tape, self.player.moment
        if not (tape and moment):
            return
        self.player.stop()
        self.choices.clear()
        for step in tape.points_shown(moment.digest.state):
            for name in tape.gauges_to_exclude(step):
                ask = partial(self.amendments.exclude, self.path, tape.whole, name, [step.number])
                where = moment.digest.display(display(), name).step(step)
                text = f"Step {step.number}: {where}, of {name}"
                self.choices.addAction(text.replace("&", "&&"), ask)
        match self.choices.actions():
            case []:
                tell(self, "Exclude", "This point is excluded already.", warning=False)
            case [only]:
                only.trigger()
            case _:
                self.choices.popup(self.exclude.mapToGlobal(self.exclude.rect().topLeft()))

    def _toggle(self) -> None:
        if self.player.playing:
            self.player.stop()
        else:
            self.player.play()

    def _slide(self) -> None:
        if tape := self.player.tape:
            share = self.slider.sliderPosition() / POSITIONS
            self.player.seek(tape.start * (1 - share) + tape.end * share)

    def _set_speed(self) -> None:
        self.player.speed = self.speed.currentData()

    def _jump(self, index: QModelIndex) -> None:
        self.player.jump_to(index.row() + 1)

    def _step(self, way: int) -> None:
        tape, moment = self.player.tape, self.player.moment
        if not (tape and moment):
            return
        state = moment.digest.state
        starts = sorted(tape.steps.values(), key=lambda event: way * event.seq)
        if event := next((e for e in starts if way * (e.seq - state.last_seq) > 0), None):
            self.player.seek(event.time, event.seq)
