"""The ``barobench-gui`` command."""

import argparse
import os
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gui.system import complain, diagnosis

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from gui.shell.window import MainWindow

DEMO = "cdg"
SWITCH_INTERVAL = 0.0005
"""Seconds. Each call into Qt waits this long for a thread that computes; the default is 5 ms."""


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    try:
        application = _application()
    except ImportError as error:
        complain(diagnosis(str(error)))
        return 1
    try:
        window = open_window(options.run, options.demo)
    except Exception as error:  # without a console, nothing else would say so
        traceback.print_exc()
        complain(f"Barobench cannot open its window ({type(error).__name__}: {error}).")
        return 1
    return serve(application, window)


def open_window(run: Path | None = None, demo: bool = False) -> "MainWindow":
    from PySide6.QtCore import Qt
    from PySide6.QtGui import QGuiApplication

    from gui.base.preferences import preferences
    from gui.base.theme import theme
    from gui.control.requests import calibration
    from gui.shell.window import MainWindow

    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = preferences().recall("theme", "dark" if system_is_dark else "light") == "dark"
    theme().apply(dark)
    window = MainWindow()
    window.show()
    if demo:
        window.start(calibration(DEMO))
    elif run:
        window.open_run(run)
    return window


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "barobench-gui", description="Run, replay and evaluate calibrations in a window."
    )
    either = parser.add_mutually_exclusive_group()
    either.add_argument("run", nargs="?", type=Path, metavar="RUN", help="a run file to open")
    either.add_argument("--demo", action="store_true", help="calibrate on a simulated bench")
    return parser.parse_args(arguments)


def _application() -> "QApplication":
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    said: list[str] = []

    def listen(kind: QtMsgType, _: object, text: str) -> None:
        said.append(text)
        if kind == QtMsgType.QtFatalMsg:
            complain(diagnosis("\n".join(said)))
            os._exit(1)  # Qt aborts as soon as this returns

    qInstallMessageHandler(listen)
    application = QApplication(["Barobench"])
    qInstallMessageHandler(None)
    return application


def serve(application: "QApplication", window: "MainWindow") -> int:
    from pyqtgraph.util.garbage_collector import GarbageCollector

    from daq.run import on_signals
    from gui.shell.faults import FaultReporter
    from gui.shell.session_end import guard_session_end

    FaultReporter(window).install()
    sys.setswitchinterval(SWITCH_INTERVAL)
    # Python would collect on any thread, and a widget must die on this one. The collector's timer
    # also lets Python handle signals while Qt is idle.
    collector = GarbageCollector(interval=0.5)
    guard_session_end(application, window)
    with on_signals(lambda _: window.shut_down("Barobench was told to quit.")):
        status = application.exec()
        collector.timer.stop()
        window.stop_and_wait("The window was closed.")
    return status


if __name__ == "__main__":
    sys.exit(main())
