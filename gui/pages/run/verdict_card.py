"""The last point against its tolerance, to be read from two metres."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

from daq.protocol import Step
from gui.base.preferences import display
from gui.base.theme import set_role
from gui.base.workers import Task, in_background
from gui.content.digest import Digest
from gui.pages.results.verdicts import Verdict, judge, points_done, prepare
from gui.widgets.basic import ElidedLabel, column, enlarge, label, lay_out, show_text

MOST_OTHERS = 4


class VerdictCard(QFrame):
    judged = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("verdict")
        self.where, self.word, self.error = ElidedLabel(), label(), ElidedLabel()
        self.share, self.others = ElidedLabel(), label()
        self.word.setAccessibleName("The last point against its tolerance")
        enlarge(self.where, 14, bold=True)
        enlarge(self.word, 44, bold=True)
        enlarge(self.error, 24, bold=True)
        parts = (self.where, self.word, self.error, self.share, self.others)
        for each in parts:
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        lay_out(self, column(*parts, spacing=0), 6)
        self.verdicts: dict[int, list[Verdict]] = {}
        """By step."""
        self._digest: Digest | None = None
        self._task: Task | None = None
        self._seq = 0
        self._amended: object = None
        self.hide()

    def build(self, digest: Digest) -> None:
        if digest.state.header.protocol.evaluation:
            in_background(self, prepare)
        if self._task:
            self._task.cancel()
        self.verdicts, self._task, self._seq = {}, None, -1
        self.hide()

    def refresh(self, digest: Digest) -> None:
        self._digest = digest
        if not self._task and digest.results_seq != self._seq:
            self._seq = digest.results_seq
            self._judge_next(digest)

    def show_last(self) -> None:
        digest = self._digest
        points = points_done(digest.state) if digest else []
        verdicts = self.verdicts.get(points[-1].number) if points else None
        if not (digest and verdicts):
            self.setVisible(self.isVisible() and bool(self._task and points))
            return
        step, (worst, *others) = points[-1], verdicts
        shown = digest.display(display(), worst.gauge)
        self.where.setText(f"{worst.gauge}, {shown.step(step)}")
        show_text(self.word, "" if worst.limits is None else "✕ OUT" if worst.fails else "✓ IN")
        self.error.setText(worst.error_text(shown))
        self.share.setText(
            f"{_share(worst)} its tolerance" if worst.limits else "No tolerance given"
        )
        lines = [
            f"{each.gauge[:14]}  {each.error_text(digest.display(display(), each.gauge))}"
            + (" ✕" if each.fails else " ✓") * bool(each.limits)
            for each in others[:MOST_OTHERS]
        ]
        more = len(others) - len(lines)
        show_text(self.others, "\n".join([*lines, *[f"and {more} with less"] * bool(more)]))
        role = "" if worst.limits is None else "out" if worst.fails else "in"
        for each in (self, self.where, self.word, self.error, self.share, self.others):
            set_role(each, role)
        self.show()

    def _judge_next(self, digest: Digest) -> None:
        """The newest first. Earlier ones are caught up with only where they can fail."""
        observer, header = digest.observer, digest.state.header
        points = points_done(digest.state) if header.protocol.evaluation else []
        amended = (*(each.seq for each in observer.corrections.values()), *observer.exclusions)
        amended += (digest.repeats,)
        kept = {step.number for step in points} if amended == self._amended else set()
        self.verdicts = {n: each for n, each in self.verdicts.items() if n in kept}
        self._amended = amended
        can_fail = any(item.tolerance for item in header.job.gauges.values())
        wanted = [s for s in (points if can_fail else points[-1:]) if s.number not in self.verdicts]
        if wanted:
            done = partial(self._take, wanted[-1])
            work = partial(judge, digest.snapshot(), wanted[-1])
            self._task = in_background(self, work, done, lambda _: done([]))
        self.show_last()
        self.judged.emit()

    def _take(self, step: Step, verdicts: list[Verdict]) -> None:
        self._task, self.verdicts[step.number] = None, verdicts
        if self._digest:
            self._judge_next(self._digest)


def _share(verdict: Verdict) -> str:
    return (
        f"{verdict.share:.0%}".replace("%", " % of")
        if verdict.share < 10
        else f"{verdict.share:.0f} times"
    )
