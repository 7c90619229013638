"""First contact from the window: what barobench probe does, and taking over what it finds."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QDialog, QGridLayout, QLayout, QProgressBar, QWidget

from daq.editing import Draft, bench_of_one
from daq.probe import Check, Outcome, probe_instrument, save_transcript
from evaluation.base import InputError
from gui.base.preferences import preferences
from gui.base.theme import set_role
from gui.base.workers import in_background
from gui.content.errors import error_text, in_form_words
from gui.forms.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import STRETCH, button, column, enlarge, label, lay_out, row, scrolling
from gui.widgets.room import room_for

ports_in_use = threading.Lock()
"""A test or a probe that was stopped holds its port until its last exchange is over."""


def wait_for_ports() -> None:
    with ports_in_use:
        pass


class _Stopped(Exception):
    pass


@dataclass
class _Progress:
    """Written by the probing thread, and looked at by the window."""

    stop: threading.Event = field(default_factory=threading.Event)
    doing: str = "Waiting for the port"
    outcomes: list[Outcome] = field(default_factory=list)

    def probe(self, draft: Draft, names: Sequence[str]) -> None:
        with ports_in_use:
            try:
                for name in names:
                    self.outcomes.append(self._one(draft, name))
            except _Stopped:
                pass

    def _one(self, draft: Draft, name: str) -> Outcome:
        self._heed()
        try:
            bench = bench_of_one(draft, name)
            return probe_instrument(bench, name, report=self._note, heed=self._heed)
        except InputError as error:
            key = (error.place or "").rpartition(".")[2].replace("_", " ") or "form"
            return Outcome(name, "", (Check(key, False, in_form_words(error, {})),))

    def _note(self, text: str) -> None:
        self.doing = text

    def _heed(self) -> None:
        if self.stop.is_set():
            raise _Stopped


class ProbeDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, names: Sequence[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Test all" if len(names) > 1 else "First contact")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(QSize(760, 480).boundedTo(room_for(self)))
        self._document, self._names = document, names
        self._progress, self._shown = _Progress(), 0
        self.verdict = label("", "muted", wrap=True)
        self._bar = QProgressBar(maximum=0, textVisible=False)
        self._bar.setMaximumHeight(6)
        self._bar.setAccessibleName("Probing")
        self._holder = scrolling("Findings", QWidget())
        self._again = button("Probe again", self._start)
        self._save = button(
            "Save the transcript…", self._ask_where, tip="All the bytes, to send with a report."
        )
        close = button("Close", self.reject, "primary")
        close.setDefault(True)
        buttons = row(self._save, self._again, STRETCH, close)
        parts = column(self.verdict, self._bar, self._holder, buttons, grow=self._holder)
        lay_out(self, parts, 16)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show)
        self._start()

    def _start(self) -> None:
        progress = self._progress = _Progress()
        self.finished.connect(progress.stop.set)
        self.destroyed.connect(lambda: progress.stop.set())
        self._shown, self._grid, content = 0, QGridLayout(), QWidget()
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(2, 1)
        lay_out(content, column(self._grid, STRETCH), 4)
        self._holder.setWidget(content)
        self._be_busy(True)
        draft = self._document.draft
        self._task = in_background(
            self, lambda: progress.probe(draft, self._names), lambda _: self._judge(), self._failed
        )

    def _be_busy(self, busy: bool) -> None:
        self._show()
        self._bar.setVisible(busy)
        self._again.setEnabled(not busy)
        self._save.setEnabled(not busy and any(each.wire for each in self._progress.outcomes))
        (self._timer.start if busy else self._timer.stop)()

    def _say(self, text: str, role: str) -> None:
        self.verdict.setText(text)
        set_role(self.verdict, role)

    def _show(self) -> None:
        self._say(f"{self._progress.doing}… It is only asked; nothing is moved.", "muted")
        for outcome in self._progress.outcomes[self._shown :]:
            self._shown += 1
            self._add(outcome)

    def _judge(self) -> None:
        self._be_busy(False)
        outcomes = self._progress.outcomes
        if failed := [each.name for each in outcomes if not each.ok]:
            self._say(f"⚠ Not ready for a run: {', '.join(failed)}.", "error")
        elif outcomes:
            self._say("✓ All checks passed.", "good")
        else:
            self._say("No instrument of this bench has a wire.", "muted")

    def _failed(self, error: Exception) -> None:
        self._be_busy(False)
        self._say(f"⚠ {error_text(error)}", "error")

    def _add(self, outcome: Outcome) -> None:
        grid = self._grid
        heading = label(f"{outcome.name} at {outcome.address}".removesuffix(" at "))
        enlarge(heading, 15, bold=True)
        heading.setContentsMargins(0, 10 * (self._shown > 1), 0, 0)
        grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
        for check in outcome.checks:
            at, role = grid.rowCount(), "good" if check.ok else "error"
            detail = label(check.detail, "" if check.ok else role, wrap=True)
            detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            top = Qt.AlignmentFlag.AlignTop
            grid.addWidget(label("✓" if check.ok else "⚠", role), at, 0, top)
            grid.addWidget(label(check.name.capitalize(), "muted"), at, 1, top)
            detail.setAlignment(top)
            grid.addWidget(detail, at, 2)
        if outcome.keys or outcome.adapter:
            grid.addLayout(self._offers(outcome), grid.rowCount(), 2)

    def _offers(self, outcome: Outcome) -> QLayout:
        offers = []
        if outcome.keys:
            offers.append(button("Use these settings", lambda: self._take_settings(outcome)))
        if outcome.adapter:
            text = f"Address it as {outcome.adapter}".replace("&", "&&")
            offers.append(button(text, lambda: self._take_adapter(outcome)))
        return row(*offers, STRETCH)

    def _take_settings(self, outcome: Outcome) -> None:
        draft = self._document.draft
        # All on one port have one line; a terminator is each instrument's own.
        for name in self._sharing(outcome):
            for key, value in outcome.keys.get("line", {}).items():
                draft = draft.set(("instruments", name, "line", key), value)
        if terminator := outcome.keys.get("terminator"):
            draft = draft.set(("instruments", outcome.name, "terminator"), terminator)
        self._adopt(draft)

    def _take_adapter(self, outcome: Outcome) -> None:
        draft = self._document.draft
        for name in self._sharing(outcome):
            draft = draft.set(("instruments", name, "address"), outcome.adapter)
        self._adopt(draft)

    def _sharing(self, outcome: Outcome) -> list[str]:
        draft = self._document.draft
        address = draft.get("instruments", outcome.name, "address")
        names = draft.table("instruments")
        return [name for name in names if draft.get("instruments", name, "address") == address]

    def _adopt(self, draft: Draft) -> None:
        self._document.change(draft)
        self._progress.stop.set()
        self._task.cancel()
        self._start()

    def _ask_where(self) -> None:
        outcomes = [each for each in self._progress.outcomes if each.wire]
        name = outcomes[0].model if len(outcomes) == 1 else "bench"
        wish = preferences().folder / f"{name}-transcript.json"
        if path := dialogs.file_to_save(self, "Save the transcript", wish, "Transcripts (*.json)"):
            in_background(
                self,
                lambda: save_transcript(path, outcomes),
                lambda _: self._say(f"The transcript is in {path}", "muted"),
                lambda error: self._say(f"⚠ {error_text(error)}", "error"),
            )
