"""One point's uncertainty budget as bars: each input's share of the variance, the largest first."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame

from evaluation.results import Point
from gui.base.theme import theme
from gui.pages.results.content import budget_shares

MARGIN = 10


class BudgetChart(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Bar chart of the uncertainty budget")
        self.setProperty("role", "card")
        self.setMinimumSize(260, 120)
        self.shares: list[tuple[str, float]] = []

    def draw(self, point: Point | None) -> None:
        self.shares = budget_shares(point) if point else []
        self.setAccessibleDescription(", ".join(f"{n} {share:.0%}" for n, share in self.shares[:5]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.shares:
            return
        colours, metrics = theme().colours, self.fontMetrics()
        area, pitch = self.rect().adjusted(MARGIN, 4, -MARGIN, -4), metrics.height() + 7
        shares, room = self.shares, max(area.height() // pitch - 1, 2)
        if len(shares) > room:
            rest = shares[room - 1 :]
            shares = [*shares[: room - 1], (f"{len(rest)} others", sum(s for _, s in rest))]
        names = min(max(metrics.horizontalAdvance(n) for n, _ in shares) + 2, area.width() * 3 // 5)
        longest = area.width() - names - metrics.horizontalAdvance("100.0 %") - 2 * MARGIN
        largest, middle = max(s for _, s in shares) or 1.0, Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            line = QRect(area.left(), area.top(), area.width(), pitch)
            painter.setPen(QColor(colours.muted))
            painter.drawText(line, middle, "Share of the sum of squared contributions")
            painter.setPen(QColor(colours.text))
            for name, share in shares:
                line.translate(0, pitch)
                text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, names)
                name_area = QRect(line.left(), line.top(), names, pitch)
                painter.drawText(name_area, middle | Qt.AlignmentFlag.AlignRight, text)
                length = max(round(longest * share / largest), 1)
                bar = QRect(line.left() + names + MARGIN, line.top() + 4, length, pitch - 8)
                painter.fillRect(bar, QColor(colours.accent))
                after = line.adjusted(names + length + MARGIN + 6, 0, MARGIN, 0)
                painter.drawText(after, middle, f"{100 * share:.1f} %")
