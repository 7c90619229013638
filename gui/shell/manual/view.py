"""One page of the manual, with its pictures fitted to the window."""

import posixpath
from dataclasses import asdict
from string import Template

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from gui.base.theme import theme
from gui.shell.manual.book import Book

MARGIN = 22
TEXT_PIXELS = 15
MOST_MARKS = 500
SHEET = Template("""
h1, h2, h3 { font-weight: 600; margin-bottom: 8px; }
h2 { margin-top: 28px; }
h3 { margin-top: 20px; }
p { margin-top: 8px; margin-bottom: 8px; }
li { margin-top: 3px; margin-bottom: 3px; }
a { color: $accent; }
table { border-collapse: collapse; margin-top: 8px; margin-bottom: 8px; }
th, td { border: 1px solid $border; padding: 5px 8px; }
th { background-color: $window; text-align: left; }
code, pre { background-color: $window; font-family: Consolas, 'DejaVu Sans Mono', monospace; }
pre { white-space: pre-wrap; }
blockquote { background-color: $warning_tint; margin-left: 20px; margin-right: 20px; }
""")


class PageView(QTextBrowser):
    def __init__(self, book: Book) -> None:
        super().__init__(openLinks=False)
        self._book, self.page, self._html, self._marked = book, "", "", ""
        self._fitted_to = 0
        self._refit = QTimer(self, singleShot=True, interval=120)
        self._refit.timeout.connect(self._redraw)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        font = self.font()
        font.setPixelSize(TEXT_PIXELS)
        self.setFont(font)
        theme().changed.connect(self._redraw)

    def show_html(self, page: str, html: str, marked: str = "") -> None:
        """``page`` is that from which its links and pictures are counted."""
        self.page, self._html, self._marked = page, html, marked
        self._fitted_to = self.viewport().width()
        self.clear()  # or the pictures keep their old size
        self.document().setDefaultStyleSheet(SHEET.substitute(asdict(theme().colours)))
        self.document().setDocumentMargin(MARGIN)
        self.setHtml(html)
        self.document().documentLayout().blockBoundingRect(self.document().lastBlock())
        self._mark(marked.split())

    def bring_a_mark_into_view(self) -> None:
        """The first from here on, which may lie far down in a long table."""
        places = [self.cursorRect(mark.cursor).top() for mark in self.extraSelections()]
        first, height = min((y for y in places if y >= 0), default=0), self.viewport().height()
        if first > 0.9 * height:
            self.verticalScrollBar().setValue(
                self.verticalScrollBar().value() + first - height // 3
            )

    def resolve(self, link: QUrl) -> str:
        """A link's file, counted from the manual's folder."""
        beside = posixpath.join(posixpath.dirname(self.page), link.path())
        return posixpath.normpath(beside) if link.path() else self.page

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture = QImage(str(self._book.place / self.resolve(QUrl(name))))
        room, ratio = self.viewport().width() - 2 * MARGIN - 2, self.devicePixelRatioF()
        if picture.width() > room > 0:
            smooth = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaledToWidth(int(room * ratio), smooth)
            picture.setDevicePixelRatio(ratio)
        picture.convertTo(QImage.Format.Format_RGB32)
        if not picture.isNull():  # framed, so that nobody takes it for the window itself
            with QPainter(picture) as painter:
                painter.setPen(QPen(QColor(theme().colours.muted), 2))
                painter.drawRect(QRectF(QPointF(), picture.deviceIndependentSize()))
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if "<img" in self._html and self.viewport().width() != self._fitted_to:
            self._refit.start()

    def _redraw(self) -> None:
        top = self.cursorForPosition(self.viewport().rect().topLeft()).position()
        at_the_top = self.verticalScrollBar().value() == 0
        self.show_html(self.page, self._html, self._marked)
        if not at_the_top:
            block = self.document().findBlock(top)
            place = self.document().documentLayout().blockBoundingRect(block)
            self.verticalScrollBar().setValue(int(place.top()))

    def _mark(self, words: list[str]) -> None:
        marks: list[QTextEdit.ExtraSelection] = []
        for word in (each for each in words if len(each) > 2):
            found = QTextCursor(self.document())
            while not (found := self.document().find(word, found)).isNull():
                marks.append(mark := QTextEdit.ExtraSelection())
                mark.cursor = found
                mark.format.setBackground(QColor(theme().colours.accent_tint))
        self.setExtraSelections(marks[:MOST_MARKS])
