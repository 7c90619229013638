"""An error that nothing expected: it goes to the log file and is shown, and the run goes on."""

import contextlib
import logging
import sys
import threading
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget
from shiboken6 import isValid

from gui.base.preferences import home_folder
from gui.content.errors import EXPECTED
from gui.widgets.dialogs import tell

_log = logging.getLogger("barobench")


def log_file() -> Path:
    return home_folder() / "barobench.log"


class FaultReporter(QObject):
    _happened = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.box: QMessageBox | None = None
        self._window = window
        self._seen: set[tuple[type, str]] = set()
        self._happened.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        with contextlib.suppress(OSError):  # a full disk is no reason not to show the error
            log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), "a", 2_000_000, 2, "utf-8", delay=True)
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
        logging.getLogger().addHandler(handler)
        sys.excepthook = self.report
        threading.excepthook = lambda args: self.report(
            args.exc_type, args.exc_value, args.exc_traceback
        )

    def report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """From any thread."""
        if isinstance(error, EXPECTED):
            self._happened.emit(str(error))
        elif (kind, str(error)) not in self._seen:  # a fault in a frame comes ten times a second
            self._seen.add((kind, str(error)))
            with contextlib.suppress(OSError):
                _log.error("Unexpected error", exc_info=(kind, error or kind(), trace))
            self._happened.emit(
                f"Barobench met an unexpected error ({kind.__name__}: {error}).\n\n"
                "A run in progress goes on, and is recorded as before. "
                f"Please report the error, with the file {log_file()}"
            )

    def _show(self, text: str) -> None:
        if self.box and isValid(self.box) and self.box.isVisible():
            self.box.setText(text)
        else:
            self.box = tell(self._window, "Barobench", text)
