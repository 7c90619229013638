"""The Replay page: the run's own views, with a time slider, speeds and a jump to any step."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QHideEvent, QShortcut
from PySide6.QtWidgets import QSlider

from gui.base.preferences import display, preferences
from gui.content.display import clock_text
from gui.content.situation import Situation
from gui.pages.page import Page
from gui.pages.replay.content import replayed
from gui.pages.replay.player import Player
from gui.pages.run.view import RunView
from gui.widgets.basic import button, column, label, lay_out, named, row
from gui.widgets.choice import Choice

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
        parts = (self.play, self.back, self.on, self.slider, self.clock, self.speed)
        lay_out(self, column(self.view, row(*parts, grow=self.slider), grow=self.view), 12)
        self.player.changed.connect(self._refresh)
        preferences().unit_changed.connect(self._refresh)
        self.slider.actionTriggered.connect(self._slide)
        self.speed.activated.connect(self._set_speed)
        self.view.steps.clicked.connect(self._jump)
        self.view.steps.activated.connect(self._jump)
        for key, each in (("Space", self.play), ("Alt+Left", self.back), ("Alt+Right", self.on)):
            QShortcut(key, self).activated.connect(each.click)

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
        if not (tape and moment):
            self.view.empty(self.path)
            self.clock.clear()
            word = "⚠ Not opened" if player.problem else "… Reading"
            self.view.banner.show_situation(Situation("held", word, player.problem))
            return
        self.view.banner.show_situation(replayed(moment.digest, tape.problem, display()))
        self.view.refresh(moment.digest, player.time, self.path)
        self.clock.setText(clock_text(player.time, "%Y-%m-%d %H:%M:%S"))
        if not (self.slider.isSliderDown() or player.seeking):
            share = (player.time - tape.start) / ((tape.end - tape.start) or 1.0)
            self.slider.setValue(round(share * POSITIONS))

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
