"""The centre-zero needle of a zero indicator."""

import math

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from gui.base.preferences import display
from gui.base.theme import theme

SWING = 50.0
"""Degrees to either side."""


class Needle(QWidget):
    """It shows the reading less the indicator's last zero, on a scale that steps in decades."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(112)
        self.setAccessibleName("Needle of the zero indicator")
        self.value: float | None = None
        self.full_scale = 1.0
        self._null, self._live = 0.0, False

    def point(self, value: float | None, null: float, resolution: float, live: bool) -> None:
        """``null`` is the half width of the zone that counts as zero."""
        size = max(abs(value or 0.0), 3 * null, 10 * resolution, 1e-3)
        # It steps down late, so that the scale does not flicker at a decade's edge.
        if not 0.06 * self.full_scale < size <= self.full_scale:
            self.full_scale = 10.0 ** math.ceil(math.log10(size))
        self.value, self._null, self._live = value, null, live
        self.setAccessibleDescription("" if value is None else display().value(value, "Pa"))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, text = theme().colours, self.fontMetrics().height()
        radius = self.height() - text - 8.0
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.muted))
            foot = self.rect().adjusted(0, 0, 0, -2)
            end, below = display().value(self.full_scale, "Pa"), Qt.AlignmentFlag.AlignBottom
            painter.drawText(foot, below | Qt.AlignmentFlag.AlignLeft, f"−{end}")
            painter.drawText(foot, below | Qt.AlignmentFlag.AlignRight, f"+{end}")
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignHCenter, "0")
            painter.translate(self.width() / 2, self.height() - 6)
            if self._null:
                half, ring = SWING * self._null / self.full_scale, radius - 6
                painter.setPen(QPen(QColor(colours.good), 12, c=Qt.PenCapStyle.FlatCap))
                circle = QRectF(-ring, -ring, 2 * ring, 2 * ring)
                painter.drawArc(circle, round(16 * (90 - half)), round(32 * half))
            painter.setPen(QPen(QColor(colours.muted), 1))
            for tick in range(-10, 11):
                painter.drawLine(_ray(tick / 10, radius - (6 if tick % 5 else 12), radius))
            if self.value is not None:
                painter.setPen(QPen(QColor(colours.text if self._live else colours.border), 2.5))
                painter.drawLine(_ray(self.value / self.full_scale, 0, radius - 2))


def _ray(share: float, inner: float, outer: float) -> QLineF:
    angle = math.radians(SWING * share)
    x, y = math.sin(angle), -math.cos(angle)
    return QLineF(inner * x, inner * y, outer * x, outer * y)
