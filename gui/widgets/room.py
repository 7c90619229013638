"""What does not fit a small screen scrolls, so that nothing is out of reach."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QScrollArea, QWidget

TITLE_BAR = 32
"""Pixels that a window's frame may take of the screen's height."""


class Overflow(QScrollArea):
    """Its content fills it, and scrolls only where it would fall below its least size.

    A plain scroll area gives wrapping content its preferred height, and so scrolls on any screen.
    """

    def __init__(self, content: QWidget, wraps: bool = False) -> None:
        """``wraps`` says that the content's least height depends on its width."""
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._content, self._wraps = content, wraps
        self.setWidget(content)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def fit(self) -> None:
        content, room = self._content, self.maximumViewportSize()
        least, bar = content.minimumSizeHint(), self.verticalScrollBar().sizeHint().width()
        width, height = room.width(), room.height()
        if least.height() > height - bar * (least.width() > width):
            width -= bar
        if least.width() > width:
            height -= bar
        width = max(width, least.width())
        layout = content.layout()
        wrapped = layout.minimumHeightForWidth(width) if layout and self._wraps else 0
        content.resize(width, max(height, least.height(), wrapped))

    def sizeHint(self) -> QSize:
        return self._content.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.fit()
        return super().eventFilter(watched, event)

    def _follow(self, _: QWidget | None, focused: QWidget | None) -> None:
        """A click must not move what is under the pointer."""
        by_key = QApplication.mouseButtons() == Qt.MouseButton.NoButton
        is_field = focused and focused.focusPolicy() != Qt.FocusPolicy.NoFocus
        if by_key and focused and is_field and self._content.isAncestorOf(focused):
            self.ensureWidgetVisible(focused, 20, 20)


def room_for(window: QWidget) -> QSize:
    """The most that its screen leaves inside a frame."""
    return window.screen().availableSize() - QSize(0, TITLE_BAR)


def keep_on_screen(window: QWidget) -> None:
    room, screen = room_for(window), window.screen().availableGeometry()
    if window.size().boundedTo(room) != window.size():
        window.setMinimumSize(window.minimumSize().boundedTo(room))
        window.resize(window.size().boundedTo(room))
        window.move(screen.left() + (room.width() - window.width()) // 2, screen.top())
