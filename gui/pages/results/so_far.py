"""The results of a run that is still going, filled in point by point."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget

from evaluation.results import Evaluation
from gui.base.workers import Task, in_background
from gui.content.digest import Digest
from gui.content.errors import error_text
from gui.pages.results.content import evaluate
from gui.pages.results.gauges import GaugeViews
from gui.pages.results.verdicts import limit_lines
from gui.widgets.basic import label, splitter

NOTHING_YET = "The results fill in here, point by point."


class ResultsSoFar(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.views = GaugeViews(self, brief=True)
        self.chooser = self.views.chooser
        self.message = label(NOTHING_YET, "muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self.message)
        self.addWidget(splitter("so-far", {self.views.table: 395, self.views.curve: 305}))
        self._digest: Digest | None = None
        self._task: Task | None = None
        self._seq = 0

    def build(self, digest: Digest) -> None:
        if self._task:
            self._task.cancel()
        self._task, self._seq = None, 0
        self._show(None)

    def refresh(self, digest: Digest) -> None:
        self._digest = digest
        if self._task or digest.results_seq == self._seq:
            return
        self._seq, state = digest.results_seq, digest.state
        measured = any(state.header.steps[n - 1].is_point for n in state.done)
        if measured and state.header.protocol.evaluation:
            observer = digest.snapshot()
            self._task = in_background(self, lambda: evaluate(observer), self._done, self._failed)
        else:
            self._show(None)

    def _done(self, evaluation: Evaluation | None, message: str = NOTHING_YET) -> None:
        self._task = None
        self._show(evaluation, message)
        if self._digest:
            self.refresh(self._digest)

    def _failed(self, error: Exception) -> None:
        self._done(None, f"No result yet: {error_text(error)}")

    def _show(self, evaluation: Evaluation | None, message: str = NOTHING_YET) -> None:
        if evaluation and (digest := self._digest):
            self.views.limits = {g.name: limit_lines(digest.state, g) for g in evaluation.gauges}
        self.views.show(evaluation)
        self.message.setText(message)
        self.setCurrentIndex(int(bool(evaluation and any(g.points for g in evaluation.gauges))))
        self.chooser.setVisible(self.isVisible() and self.chooser.count() > 1)
