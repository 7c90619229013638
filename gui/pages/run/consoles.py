"""The run's log in words, and the bytes on its wires."""

from collections.abc import Callable, Sequence
from itertools import takewhile

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from daq.runfile import Event
from gui.content.digest import LOG_LINES, Digest
from gui.pages.run.content import wire_lines
from gui.widgets.basic import STRETCH, column, label, lay_out, row
from gui.widgets.choice import Choice


class Console(QPlainTextEdit):
    def __init__(self, name: str, lines_of: Callable[[Event], list[str]]) -> None:
        super().__init__(readOnly=True, maximumBlockCount=LOG_LINES)
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self._lines_of = lines_of
        self._events: Sequence[Event] | None = None
        self._last, self._at_end = 0, True
        self.verticalScrollBar().actionTriggered.connect(self._scrolled)
        self.verticalScrollBar().rangeChanged.connect(self._keep_up)

    def restart(self) -> None:
        self._events = None

    def follow(self, events: Sequence[Event]) -> None:
        if events is not self._events:
            self._events, self._last = events, 0
            self.clear()
        if new := list(takewhile(lambda event: event.seq > self._last, reversed(events))):
            self._last = new[0].seq
            if lines := [line for event in reversed(new) for line in self._lines_of(event)]:
                self.appendPlainText("\n".join(lines))
                self._keep_up()

    def _scrolled(self) -> None:
        bar = self.verticalScrollBar()
        self._at_end = bar.sliderPosition() == bar.maximum()

    def _keep_up(self) -> None:
        """With the newest line, unless the user has scrolled back."""
        if self._at_end:
            self.verticalScrollBar().setValue(self.verticalScrollBar().maximum())


class WireConsole(QWidget):
    """It only listens: a typed command would bypass the interlocks and the record."""

    def __init__(self) -> None:
        super().__init__()
        self.text = Console("Instrument traffic", self._lines)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.which, self.hold = Choice(), QCheckBox("Hold")
        self.which.setAccessibleName("Instrument whose traffic is shown")
        self.which.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.which.activated.connect(self._choose)
        tools = row(self.which, self.hold, STRETCH, label("→ sent    ← received", "muted"))
        lay_out(self, column(tools, self.text, spacing=4))
        self._digest: Digest | None = None

    def build(self, digest: Digest) -> None:
        self.which.clear()
        wired = [name for name in digest.channels.units if name in digest.channels.wired]
        self.which.addItems(["All instruments", *wired])

    def refresh(self, digest: Digest) -> None:
        self._digest = digest
        if self.isVisible() and not self.hold.isChecked():
            self.text.follow(digest.wire)

    def _choose(self) -> None:
        self.text.restart()
        if self._digest:
            self.text.follow(self._digest.wire)

    def _lines(self, event: Event) -> list[str]:
        if self.which.currentIndex() > 0 and event.source != self.which.currentText():
            return []
        return wire_lines(event)
