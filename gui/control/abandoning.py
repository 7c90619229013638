"""Giving up an unfinished run, so that the first page no longer offers it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from daq.results import annotate
from gui.base.preferences import preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.widgets.dialogs import ReasonDialog, tell

ABANDONED = "abandoned"
"""The kind of recent files under which they are remembered."""


def abandon(page: QWidget, run: Path, done: Callable[[], object]) -> None:
    def store(who: str, reason: str) -> None:
        preferences().add_recent(run, ABANDONED)
        in_background(
            page,
            lambda: annotate.add_note(run, f"Abandoned: {reason}", who=who),
            lambda _: done(),
            not_noted,
        )

    def not_noted(error: Exception) -> None:
        tell(page, "The reason was not stored", error_text(error))
        done()

    text = (
        f"Give up {run.name}? It is no longer offered here, and your reason is noted in it. "
        "Nothing is deleted, and it can still be opened or resumed from the list."
    )
    ReasonDialog(page, "Abandon the run", text, store).show()
