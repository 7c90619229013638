"""The band across the top: what the run is doing, how far it is, and the prompt to answer."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar

from daq.runfile import Prompt, RunState
from gui.base.theme import set_role, theme
from gui.content.situation import CALLS, Situation
from gui.pages.run.answers import Answers
from gui.pages.run.content import progress_of, weights_text
from gui.widgets.basic import (
    STRETCH,
    column,
    enlarge,
    label,
    lay_out,
    named,
    panel,
    row,
    scrolling,
    show_text,
)
from gui.widgets.line_badge import LineBadge

LOWEST, HIGHEST = 72, 170
"""Of the text, in pixels. A longer one scrolls."""
SHORT_TEXT = 70


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.word, self.text = label(), label(wrap=True)
        self.weights, self.detail = label(wrap=True), label(wrap=True)
        self.place = label(wrap=True)
        enlarge(self.place, 20, bold=True)
        enlarge(self.detail, 14)
        self.word.setAccessibleName("State of the run")
        self.word.setMinimumWidth(290)  # room for the badge, so that the text stays put
        enlarge(self.word, 30, bold=True)
        enlarge(self.weights, 22, bold=True)
        self._words = panel(
            column(STRETCH, self.place, self.weights, self.text, self.detail, STRETCH, spacing=2)
        )
        self._scroll = scrolling("What the run says", self._words)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.installEventFilter(self)
        for part in (self._words, self._scroll.viewport()):
            part.setAutoFillBackground(False)
        self.count, self.left = label(), label()
        enlarge(self.count, 15, bold=True)
        self._bar = named(QProgressBar(maximum=1000, textVisible=False), "Progress")
        self._bar.setProperty("role", "thin")
        self._bar.setFixedSize(250, 6)
        self._progress = panel(
            column(STRETCH, self.count, self._bar, self.left, STRETCH, spacing=5)
        )
        self.answers = Answers()
        self.line = LineBadge()
        state = column(STRETCH, self.word, row(self.line, STRETCH), STRETCH, spacing=2)
        parts = (state, self._scroll, self._progress, self.answers)
        lay_out(self, layout := row(*parts, grow=self._scroll, spacing=18))
        layout.setContentsMargins(18, 8, 16, 8)
        self._shown: tuple[Situation, Prompt | None] | None = None
        theme().changed.connect(self._size_text)  # a new style sheet brings back the first font

    def show_situation(self, situation: Situation, prompt: Prompt | None = None) -> None:
        """``prompt`` is the one that the user is to answer."""
        if (situation, prompt) == self._shown:
            return
        before, self._shown = self._shown, (situation, prompt)
        if before == (replace(situation, detail=before[0].detail) if before else None, prompt):
            show_text(self.detail, situation.detail)  # a countdown
            self._fit()
            return
        self.word.setText(situation.word)
        show_text(self.weights, weights_text(prompt.task) if prompt else "")
        show_text(self.place, situation.place)
        show_text(self.text, situation.text)
        show_text(self.detail, situation.detail)
        self.answers.ask(prompt)
        set_role(self, situation.role)
        for each in self.findChildren(QLabel):
            if each is not self.line:
                set_role(each, situation.role if situation.role in CALLS else "")
        self._size_text()

    def show_progress(self, state: RunState | None, now: float = 0.0) -> None:
        self._progress.setVisible(state is not None and self.answers.prompt is None)
        if state:
            progress = progress_of(state, now)
            self.count.setText(progress.count)
            self.left.setText(progress.left)
            self._bar.setVisible(progress.share is not None)
            self._bar.setValue(round(1000 * (progress.share or 0.0)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The text's width changes with the window's, and with the buttons beside it."""
        if isinstance(event, QResizeEvent) and event.size().width() != event.oldSize().width():
            QTimer.singleShot(0, self, self._fit)
        return False

    def _size_text(self) -> None:
        brief = len(self.text.text()) <= SHORT_TEXT and not self.weights.text()
        enlarge(self.text, 20 if brief else 15)
        self._fit()

    def _fit(self) -> None:
        if layout := self.layout():
            layout.activate()
        needed = self._words.heightForWidth(self._scroll.width())
        self._scroll.setFixedHeight(min(max(needed, LOWEST), HIGHEST))
