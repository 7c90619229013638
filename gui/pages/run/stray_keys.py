"""Keys that were meant for something else, when a prompt comes while the operator types."""

import math
import time

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

UNREAD = 0.4
"""Seconds. An answer that comes so soon after its prompt was not given to that prompt."""
TYPING = 1.5
"""Seconds after a letter or a digit in which its writer is taken to be typing still."""
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class StrayKeys(QObject):
    """It sees the keys of whichever widget has the focus, and keeps stray ones from ``guarded``.

    A filter on the whole application would be called for every event of every frame.
    """

    dropped = Signal()

    def __init__(self, guarded: QWidget) -> None:
        super().__init__(guarded)
        self._guarded = guarded
        self._typed_at = self._asked_at = -math.inf
        self._takes_text = False
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)
        self._follow(None, application.focusWidget())

    def begin(self, takes_text: bool) -> None:
        """The focus comes unasked. The rest of what is being typed is only a part of a value."""
        self._asked_at = time.monotonic()
        self._takes_text = takes_text and not self._is_typing()

    def is_too_soon(self) -> bool:
        return time.monotonic() - self._asked_at < UNREAD

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        ours = isinstance(watched, QWidget) and self._guarded.isAncestorOf(watched)
        enter, space = event.key() in _ENTER, event.key() == Qt.Key.Key_Space
        if ours and event.isAutoRepeat() and (enter or space):
            return True
        written = bool(event.text()) and event.text().isprintable() and _is_plain(event)
        if event.key() == Qt.Key.Key_Tab and ours and self._takes_text:  # on to the button
            self._typed_at = -math.inf
        if not (enter or written):
            return False
        typing, in_field = self._is_typing(), watched.inherits("QLineEdit")
        if ours and in_field and not typing:
            self._takes_text = True
        stray = ours and typing and not (in_field and self._takes_text)
        if enter:  # it ends what was being typed
            self._typed_at = -math.inf
        elif typing or in_field or not space:
            self._typed_at = time.monotonic()
        if stray:
            self._asked_at = time.monotonic()
            self.dropped.emit()
        return stray

    def _is_typing(self) -> bool:
        return time.monotonic() - self._typed_at < TYPING

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if old:
            old.removeEventFilter(self)
        if new:
            new.installEventFilter(self)


def _is_plain(event: QKeyEvent) -> bool:
    """Alt and a letter press a button. With Control too it is AltGr, which writes."""
    held = event.modifiers() & (
        Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.ControlModifier
    )
    return held not in (Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ControlModifier)
