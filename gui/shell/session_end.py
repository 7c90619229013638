"""A log-off or a restart. Windows may end the process before Qt's loop has returned."""

import sys

from PySide6.QtWidgets import QApplication, QWidget

from gui.shell.window import MainWindow


def guard_session_end(application: QApplication, window: MainWindow) -> None:
    def stop(*_: object) -> None:
        window.stop_and_wait("The desktop closed the window, as for a log-off.")

    application.commitDataRequest.connect(stop)
    application.aboutToQuit.connect(stop)
    window.running_changed.connect(lambda running: _hold_shutdown(window, running))


def _hold_shutdown(window: QWidget, held: bool) -> None:
    """With a reason on file, Windows waits for the window and tells the user why."""
    if sys.platform == "win32":
        import ctypes

        handle = ctypes.c_void_p(int(window.winId()))
        if held:
            ctypes.windll.user32.ShutdownBlockReasonCreate(handle, "A calibration is running.")
        else:
            ctypes.windll.user32.ShutdownBlockReasonDestroy(handle)
