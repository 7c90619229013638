"""Moves through a stored run: at a speed, to a time, or to a step."""

import time
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from daq.runfile import Kind
from gui.base.workers import Task, in_background
from gui.content.errors import error_text
from gui.control.live import FRAME_MS
from gui.pages.replay.content import Moment, Tape, is_due


class Player(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tape: Tape | None = None
        self.moment: Moment | None = None
        self.problem = ""
        self.speed = 100.0
        self.time = 0.0
        """Of the moment that is shown."""
        self._task: Task | None = None
        self._wanted: tuple[float, int | None] | None = None
        self._ticked = 0.0
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def seeking(self) -> bool:
        return self._task is not None

    def open(self, path: Path) -> None:
        if self._task:
            self._task.cancel()
        again = self.tape is not None and self.tape.path == path
        place = (self.time, self.moment.digest.state.last_seq) if again and self.moment else None
        self.tape = self.moment = None
        self._wanted = place  # a run that was added to stays where it was
        self.problem = ""
        self._task = in_background(self, lambda: Tape(path), self._opened, self._failed)
        self.stop()

    def play(self) -> None:
        if self.tape:
            if self.time >= self.tape.end:
                self.seek(self.tape.start)
            self._ticked = time.monotonic()
            self._timer.start()
            self.changed.emit()

    def stop(self) -> None:
        self._timer.stop()
        self.changed.emit()

    def seek(self, moment: float, seq: int | None = None) -> None:
        """Of the requests made while one is being read, only the last is kept."""
        tape = self.tape
        if tape is None:
            return
        moment = min(max(moment, tape.start), tape.end)
        if self._task:
            self._wanted = moment, seq
        else:
            self._task = in_background(
                self,
                lambda: tape.at(moment, seq),
                lambda at: self._arrived(at, moment),
                self._failed,
            )

    def jump_to(self, step: int) -> None:
        if self.tape and (event := self.tape.steps.get(step)):
            self.seek(event.time, event.seq)

    def _opened(self, tape: Tape) -> None:
        self.tape, self._task = tape, None
        wanted, self._wanted = self._wanted, None
        self.seek(*(wanted or (tape.start, None)))

    def _arrived(self, moment: Moment, when: float) -> None:
        self.moment, self.time, self._task = moment, when, None
        if wanted := self._wanted:
            self._wanted = None
            self.seek(*wanted)
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self.tape = self.moment = self._task = None
        self.problem = error_text(error)
        self.stop()

    def _tick(self) -> None:
        if self._task or not (self.tape and self.moment):
            return
        now, digest, ahead = time.monotonic(), self.moment.digest, self.moment.ahead
        goal = min(self.time + (now - self._ticked) * self.speed, self.tape.end)
        self._ticked = now
        if ahead and ahead[0].kind == Kind.RESUMED:  # nothing happened in the gap
            goal = max(goal, ahead[0].time)
        while ahead and is_due(ahead[0], goal):
            digest(ahead.popleft())
        if goal >= self.tape.end:
            self._timer.stop()
        if ahead or digest.state.last_seq >= self.tape.last_seq:
            self.time = goal
            self.changed.emit()
        else:
            self.seek(goal)
