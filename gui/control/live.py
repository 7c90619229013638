"""A run on a thread of its own, whose events the window takes in once a frame."""

from PySide6.QtCore import QObject, QTimer, Signal

from daq.run import Outcome
from gui.base.workers import in_background
from gui.content.calls import Call
from gui.content.errors import error_text
from gui.content.following import FollowedRun, Request

FRAME_MS = 100


class LiveRun(FollowedRun, QObject):
    begun = Signal()
    """The instruments have answered, and the file is being written."""
    changed = Signal()
    """Once a frame, also without news, so that the readings age."""
    annotated = Signal()
    called = Signal(Call)
    ended = Signal()

    def __init__(self, request: Request, parent: QObject | None = None) -> None:
        QObject.__init__(self, parent)
        FollowedRun.__init__(self, request)
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self.frame)

    def start(self) -> None:
        self._timer.start()
        self._task = in_background(self, self.run, self._finished, self._failed)

    def wait(self) -> None:
        """Block until the bench is safe and the file is closed."""
        self._task.thread.join()

    def frame(self) -> None:
        had_begun, was_active = self.has_begun, self.active
        annotated = self.take_in()
        if self.has_begun and not had_begun:
            self.begun.emit()
        while self.calls:
            self.called.emit(self.calls.popleft())
        if annotated:
            self.annotated.emit()
        if was_active and not self.active:
            self._timer.stop()
            self.ended.emit()
        self.changed.emit()

    def _finished(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.frame()

    def _failed(self, error: Exception) -> None:
        self._finished(Outcome("failed", error_text(error)))
