"""F1: the manual, opened at whatever is in front."""

from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QMessageBox, QWidget

from gui.base.overrides import guard_overrides
from gui.base.preferences import display
from gui.control.live import LiveRun
from gui.shell.manual import topics
from gui.widgets.dialogs import tell

if TYPE_CHECKING:
    from gui.shell.manual.book import Book
    from gui.shell.manual.window import ManualWindow

WARNING_ROLES = ("notice", "error", "warning", "alarm", "call", "held", "refused")


class Shown(Protocol):
    page: str
    live: LiveRun | None


class Help(QObject):
    def __init__(self, window: QWidget, shown: Shown) -> None:
        super().__init__(window)
        self._window, self._shown = window, shown
        self.manual: ManualWindow | None = None

    def open(self, topic: str | None = None) -> None:
        """With no topic, at what is in front."""
        if not (manual := self.manual or self._build()):
            text = "This copy has no manual. Install Barobench again, or read its folder docs."
            tell(self._window, "Manual", text)
            return
        if topic is None and manual.isActiveWindow():
            return
        topic = topic or self._topic(manual.book)
        if manual.isMinimized():
            manual.showNormal()
        manual.show()
        manual.open(topic)
        manual.raise_()
        manual.activateWindow()

    def _build(self) -> "ManualWindow | None":
        from gui.shell.manual.book import Book, folder
        from gui.shell.manual.window import ManualWindow

        if place := folder():
            guard_overrides()
            self.manual = ManualWindow(Book(place))
            self.manual.stand_beside(self._window)
            self._window.destroyed.connect(self.manual.deleteLater)
        return self.manual

    def _topic(self, book: "Book") -> str:
        active = QApplication.activeWindow()
        front = active if isinstance(active, QDialog) else self._window
        if isinstance(front, QMessageBox):
            return book.explaining(front.text()) or topics.MESSAGE
        labels = [
            each
            for each in front.findChildren(QLabel)
            if each.isVisible() and each.window() is front
        ]
        warnings = (each.text() for each in labels if each.property("role") in WARNING_ROLES)
        titles = (each.text() for each in labels if each.property("role") == "title")
        page, live = self._shown.page, self._shown.live
        band = live.situation(display()) if live and front is self._window else None
        if band and not (page == "Run" or band.role == "alarm"):
            band = None
        found = (
            book.explaining(band.text) if band else None,
            *map(book.explaining, warnings),
            topics.BANDS.get(band.word.partition(" ")[2]) if band else None,
            topics.DIALOGS.get(type(front).__name__),
            *map(topics.TITLES.get, (front.windowTitle(), *titles)),
        )
        return next(filter(None, found), topics.PAGES[page])
