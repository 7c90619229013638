"""The one control that makes the bench safe, whatever the window is doing."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from gui.base.preferences import display, preferences
from gui.base.workers import in_background
from gui.content.recent import summarise
from gui.control.requests import bench_to_safety
from gui.pages.page import Shell
from gui.widgets.dialogs import Question, tell


class MakingSafe(QObject):
    def __init__(self, window: QWidget, shell: Shell) -> None:
        super().__init__(window)
        self._window, self._shell = window, shell
        tip = "Bring the bench to its safe state at once. A run is paused, and nothing is lost"
        self.action = QAction("&Make safe", self, statusTip=tip, autoRepeat=False)
        self.action.setShortcut("F11")
        self.action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        self.action.triggered.connect(self._make_safe)

    def _make_safe(self) -> None:
        shell, live = self._shell, self._shell.live
        if not (live and live.active):
            paths, shown = preferences().recent(), display()

            def left_unsafe() -> Path | None:
                runs = (summarise(path, shown) for path in paths)
                return next((run.path for run in runs if run.unsafe and not run.simulated), None)

            in_background(self, left_unsafe, self._with_no_run)
            return
        if live.has_begun and live.digest.state.header.monitor:
            # A log moves nothing, so it gives up its ports first.
            header = live.digest.state.header
            if header.seed is None and not live.stopping:
                request = bench_to_safety(header.bench)
                live.ended.connect(
                    partial(shell.start, request), Qt.ConnectionType.QueuedConnection
                )
            live.abort()
        else:
            live.make_safe()
        shell.show_page("Run")  # a valve may have to be worked by hand

    def _with_no_run(self, unsafe: Path | None) -> None:
        """No port is open, so the user is told which bench it will be."""
        benches = preferences().recent("benches")
        if unsafe:
            self._shell.make_safe(unsafe)
        elif benches:
            text = f"No run is in progress. Bring the bench {benches[0]} to its safe state?"
            question = Question(self._window, "Make the bench safe", text, "Make safe")
            question.accepted.connect(lambda: self._shell.start(bench_to_safety(benches[0])))
            question.show()
        else:
            text = "No run is in progress, and no bench of your own has been used here yet."
            tell(self._window, "Make the bench safe", text, warning=False)
