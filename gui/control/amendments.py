"""Adding to a run afterwards: exclusions, corrections and notes, each with who and why."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from daq.results import Observer, annotate
from daq.runfile import Exclusion, Note, Payload
from gui.base.workers import in_background
from gui.control.correction import CorrectionDialog
from gui.control.exclusion import ExclusionDialog
from gui.control.live import LiveRun
from gui.widgets.dialogs import ReasonDialog


class Amendments(QObject):
    stored = Signal()
    refused = Signal(Exception)

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
        self.live_run: Callable[[Path], LiveRun | None] = lambda _: None
        """Gives the run in progress that writes a file, if there is one."""

    def exclude(self, path: Path, observer: Observer, gauge: str, steps: Sequence[int]) -> None:
        def exclude(steps: list[int], name: str | None, who: str, reason: str) -> None:
            self._add(
                path,
                annotate.checked_exclusion(observer, steps, who, reason, name),
                lambda: annotate.exclude_steps(path, steps, who=who, reason=reason, gauge=name),
            )

        ExclusionDialog(self._page, observer, gauge, steps, exclude).show()

    def withdraw(self, path: Path, record: int) -> None:
        def withdraw(who: str, reason: str) -> None:
            self._add(
                path,
                Exclusion(who, reason, withdraws=record),
                lambda: annotate.withdraw_exclusion(path, record, who=who, reason=reason),
            )

        text = f"What record {record} left out counts again. Both records stay in the run."
        ReasonDialog(self._page, "Withdraw the exclusion", text, withdraw).show()

    def correct(self, path: Path, observer: Observer, gauge: str, steps: Sequence[int]) -> None:
        def correct(reading: int, value: float, who: str, reason: str) -> None:
            self._append(
                lambda: annotate.correct_reading(path, reading, value, who=who, reason=reason)
            )

        CorrectionDialog(self._page, observer, gauge, steps, correct).show()

    def note(self, path: Path, who: str = "") -> None:
        def add(who: str, text: str) -> None:
            self._add(path, Note(text, who), lambda: annotate.add_note(path, text, who=who))

        text = "It is stored with the run, for good."
        ReasonDialog(self._page, "Add the note", text, add, what="Note", who=who).show()

    def _add(self, path: Path, annotation: Payload, append: Callable[[], int]) -> None:
        """A run in progress is its file's only writer, so it is asked to add the record."""
        if live := self.live_run(path):
            live.control.add(annotation)
        else:
            self._append(append)

    def _append(self, append: Callable[[], int]) -> None:
        in_background(self, append, lambda _: self.stored.emit(), self.refused.emit)
