"""Calling an operator who is away from the desk: a notice, a sound, and the user's own command."""

import logging
import math
import shutil
import struct
import time
import wave
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QEvent, QObject, QProcess, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QFrame, QStyle, QSystemTrayIcon, QWidget
from shiboken6 import isValid

from gui.base.preferences import home_folder, preferences
from gui.base.theme import set_role
from gui.content.calls import Call
from gui.widgets.basic import column, enlarge, label, lay_out

AT_THE_DESK = 10.0
"""Seconds after a key or a click in which only an alarm sounds."""
COMMAND_SECONDS = 60.0
MOST_COMMANDS = 8
"""At a time."""
LONGEST_NOTICE = 300
PLAYERS = ("paplay", "pw-play", "aplay")
"""Most Linux desktops have no bell."""
_RATE = 8000

_log = logging.getLogger("barobench")


def is_on(what: str) -> bool:
    return str(preferences().recall(f"calls/{what}", "true")).lower() == "true"


def command() -> str:
    """Only from the user's own settings: no bench, protocol or run can name one."""
    return str(preferences().recall("calls/command", "")).strip()


class Caller(QObject):
    clicked = Signal()
    command_ended = Signal(str)
    """What went wrong, or nothing."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window, self._touched = window, -math.inf
        self.notice = Notice(window)
        self.notice.clicked.connect(self.clicked)
        self._tray: QSystemTrayIcon | None = None

    def watch(self) -> None:
        """For keys and clicks, which all pass the window's handle. Once it is shown."""
        if handle := self._window.windowHandle():
            handle.installEventFilter(self)

    def call(self, call: Call) -> None:
        self.run_command(command(), call)
        if call.alarm or time.monotonic() - self._touched > AT_THE_DESK:
            self.attract(call, is_on("notice"), is_on("sound"))

    def attract(self, call: Call, notice: bool, sound: bool) -> None:
        QApplication.alert(self._window)
        if sound:
            _sound()
        # In front, the band says it better, and a notice would cover the buttons.
        if notice and not self._window.isActiveWindow():
            self._show(call)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.KeyRelease, QEvent.Type.MouseButtonPress):
            self._touched = time.monotonic()
        elif event.type() == QEvent.Type.FocusIn:
            self.notice.hide()
        return False

    def run_command(self, line: str, call: Call) -> None:
        """With no shell, and the event on its input, so that no text of a run becomes a command."""
        if not (words := QProcess.splitCommand(line)):
            return
        running = [each for each in self.findChildren(QProcess) if each.processId()]
        if len(running) >= MOST_COMMANDS:
            self._report(f"{words[0]} was not called: {MOST_COMMANDS} calls have not ended yet.")
            return
        process = QProcess(self)
        process.setStandardOutputFile(QProcess.nullDevice())
        process.errorOccurred.connect(partial(self._not_started, process))
        process.finished.connect(partial(self._finished, process))
        QTimer.singleShot(round(COMMAND_SECONDS * 1000), process, process.kill)
        process.start(words[0], words[1:])
        if process.state() != QProcess.ProcessState.NotRunning:
            process.write(call.as_json())
            process.closeWriteChannel()

    def wait(self, seconds: float = 3.0) -> None:
        """Before the window closes, so that the run's last call gets out."""
        deadline = time.monotonic() + seconds
        for process in self.findChildren(QProcess):
            process.waitForFinished(max(round(1000 * (deadline - time.monotonic())), 1))

    def _not_started(self, process: QProcess, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._report(f"{process.program()} could not be started. Give its whole path.")
            process.deleteLater()

    def _finished(self, process: QProcess, code: int, how: QProcess.ExitStatus) -> None:
        if not isValid(process):  # the window has closed, and has ended it
            return
        said = bytes(process.readAllStandardError().data()).decode("utf-8", "replace").strip()
        ended = f"ended with status {code}" if how == how.NormalExit else "was stopped"
        failed = code or how != how.NormalExit
        self._report(f"{process.program()} {ended}. {said[-LONGEST_NOTICE:]}" if failed else "")
        process.deleteLater()

    def _report(self, problem: str) -> None:
        if problem:
            _log.warning("The command for calls failed: %s", problem)
        self.command_ended.emit(problem.strip())

    def _show(self, call: Call) -> None:
        if not (QSystemTrayIcon.isSystemTrayAvailable() and QSystemTrayIcon.supportsMessages()):
            self.notice.show_call(call)
            return
        if self._tray is None:
            icon = self._window.style().standardIcon(QStyle.StandardPixmap.SP_ComputerIcon)
            self._tray = QSystemTrayIcon(icon, self, toolTip="Barobench", visible=True)
            self._tray.messageClicked.connect(self.clicked)
        kinds = QSystemTrayIcon.MessageIcon
        kind = kinds.Critical if call.alarm else kinds.Information
        self._tray.showMessage(call.title, call.text[:LONGEST_NOTICE], kind)


class Notice(QFrame):
    """For a desktop that has none of its own. It stays until it is clicked, and takes no key."""

    clicked = Signal()

    def __init__(self, window: QWidget) -> None:
        kinds = Qt.WindowType
        super().__init__(None, kinds.ToolTip | kinds.WindowStaysOnTopHint)
        window.destroyed.connect(self.deleteLater)
        self.setObjectName("banner")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setFixedWidth(420)
        self.title, self.text = label(wrap=True), label(wrap=True)
        enlarge(self.title, 18, bold=True)
        lay_out(self, column(self.title, self.text), 14)

    def show_call(self, call: Call) -> None:
        self.title.setText(call.title)
        self.text.setText(call.text[:LONGEST_NOTICE])
        for each in (self, self.title, self.text):
            set_role(each, "alarm" if call.alarm else "call")
        self.resize(self.width(), self.heightForWidth(self.width()))
        room = self.screen().availableGeometry()
        self.move(room.right() - self.width() - 12, room.top() + 12)
        self.show()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.hide()
        self.clicked.emit()


def _sound() -> None:
    player = next(filter(None, map(shutil.which, PLAYERS)), None)
    if player and QApplication.platformName() != "offscreen":
        with suppress(OSError):
            QProcess.startDetached(player, [_chime()])
    QApplication.beep()


def _chime() -> str:
    path, length = home_folder() / "call.wav", _RATE // 3
    if not path.is_file():
        samples = [
            round(20_000 * math.sin(math.tau * pitch * n / _RATE) * (1 - n / length))
            for pitch in (880, 660, 880)
            for n in range(length)
        ]
        with path.open("wb") as file, wave.open(file, "wb") as sound:
            sound.setparams((1, 2, _RATE, 0, "NONE", ""))
            sound.writeframes(struct.pack(f"<{len(samples)}h", *samples))
    return str(path)
