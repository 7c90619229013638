"""A document's pages, one below the other, as wide as there is room."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from gui.base.theme import theme

GAP = 12
WIDEST_PAGE = 900


class Preview(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the certificate")
        # Always there: a bar that came and went would change the pages' size, and so itself.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.pages: Sequence[QImage] = ()
        self._text = ""

    def show_pages(self, pages: Sequence[QImage]) -> None:
        self.pages, self._text = pages, ""
        self._fit()

    def show_text(self, text: str) -> None:
        self.pages, self._text = (), text
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, room = theme().colours, self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(room, QColor(colours.window))
            painter.setPen(QColor(colours.muted))
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, self._text)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setPen(QColor(colours.border))
            for page, place in zip(self.pages, self._places(), strict=True):
                place.translate(0, -self.verticalScrollBar().value())
                if place.intersects(room):
                    painter.drawImage(place, page)
                    painter.drawRect(place)

    def _places(self) -> list[QRect]:
        width = max(1, min(self.viewport().width() - 2 * GAP, WIDEST_PAGE))
        left, top, places = (self.viewport().width() - width) // 2, GAP, []
        for page in self.pages:
            places.append(QRect(left, top, width, width * page.height() // page.width()))
            top = places[-1].bottom() + GAP
        return places

    def _fit(self) -> None:
        places, height = self._places(), self.viewport().height()
        self.verticalScrollBar().setPageStep(height)
        self.verticalScrollBar().setMaximum(
            max(0, places[-1].bottom() + GAP - height) if places else 0
        )
        self.viewport().update()
