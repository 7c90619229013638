"""The manual's own window: its pages, the way back, and the search."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QWidget

from gui.shell.manual.book import INDEX, TROUBLE, Book, found_html
from gui.shell.manual.view import PageView
from gui.widgets.basic import button, column, lay_out, named, row

FIRST_WIDTH = 1000
FRAME = 36
"""Pixels that a title bar may take."""


@dataclass(slots=True)
class Visit:
    topic: str
    """Empty for the list of what a search has found."""
    words: str = ""
    scrolled: int | None = None


class ManualWindow(QWidget):
    """It has no parent, so that the main window can come in front of it with a prompt."""

    def __init__(self, book: Book) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.book, self.view = book, named(PageView(book), "Manual")
        self._visits: list[Visit] = []
        self._at = -1
        self.back = button("‹ Back", lambda: self._step(-1), tip="Alt+Left")
        self.forward = button("Forward ›", lambda: self._step(1), tip="Alt+Right")
        self.search = named(QLineEdit(clearButtonEnabled=True, maxLength=500), "Search the manual")
        self.search.setPlaceholderText("Search: type words or a message, and press Enter")
        self.search.setMinimumWidth(160)
        places = {"&Contents": INDEX, "&Troubleshooting": TROUBLE, "&Glossary": "glossary.md"}
        jumps = (button(text, partial(self.open, to)) for text, to in places.items())
        bar = row(self.back, self.forward, *jumps, self.search, grow=self.search)
        lay_out(self, column(bar, self.view), 10)
        for keys, call in (
            ("Alt+Left", self.back.click),
            ("Alt+Right", self.forward.click),
            ("Ctrl+F", self._begin_search),
            ("Esc", self.close),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(call)
        self.search.returnPressed.connect(self._search)
        self.view.anchorClicked.connect(self._follow)

    @property
    def topic(self) -> str:
        return self._visits[self._at].topic

    def stand_beside(self, window: QWidget) -> None:
        """At its lower right, where the band's word and Make safe stay in sight."""
        room = window.frameGeometry().intersected(window.screen().availableGeometry())
        self.resize(min(FIRST_WIDTH, int(room.width() * 0.8)), int(room.height() * 0.74))
        self.move(room.right() - self.width() - FRAME // 4, room.bottom() - self.height() - FRAME)

    def open(self, topic: str, words: str = "") -> None:
        """``words`` are marked on the page."""
        self._leave()
        if self._visits and (self.topic, self._visits[self._at].words) == (topic, words):
            self._at -= 1
        self._at += 1
        self._visits[self._at :] = [Visit(topic, words)]
        self._show()

    def _leave(self) -> None:
        if self._visits:
            self._visits[self._at].scrolled = self.view.verticalScrollBar().value()

    def _step(self, way: int) -> None:
        self._leave()
        self._at += way
        self._show()

    def _show(self) -> None:
        visit = self._visits[self._at]
        page, _, anchor = visit.topic.partition("#")
        try:
            if page:
                title, html = next(self.book.sections(page)).heading, self.book.html(page)
            else:
                title, html = "Search", found_html(visit.words, self.book.search(visit.words))
        except OSError:
            title, html = "", "<p>A page of the manual cannot be read. Install Barobench again.</p>"
        self.view.show_html(page, html, visit.words)
        if visit.scrolled is not None:
            self.view.verticalScrollBar().setValue(visit.scrolled)
        elif anchor:
            self.view.scrollToAnchor(anchor)
            self.view.bring_a_mark_into_view()
        self.setWindowTitle(" – ".join(filter(None, (title, "Barobench manual"))))
        self.back.setEnabled(self._at > 0)
        self.forward.setEnabled(self._at < len(self._visits) - 1)
        self.view.setFocus()

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
            return
        topic = "#".join(filter(None, (self.view.resolve(link), link.fragment())))
        self.open(topic, "" if self.topic else self._visits[self._at].words)

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _search(self) -> None:
        if words := self.search.text().strip():
            self.open("", words)
