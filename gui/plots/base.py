"""A plot that follows the theme, and can be marked as simulated."""

import html
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPixmap

from gui.base.theme import theme


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """Whole numbers as they are, with no factor taken out. In log mode it is given logarithms."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1)

    def tickValues(self, low: float, high: float, size: float) -> Any:
        if not self.logMode:
            return super().tickValues(low, high, size)
        low, high = sorted((low, high))
        if high - low < 1:
            plain = self.tickSpacing(10**low, 10**high, size)[0][0]
            counts = range(math.ceil(10**low / plain), math.floor(10**high / plain) + 1)
            return [(plain, [math.log10(n * plain) for n in counts if n > 0])]
        step = math.ceil((high - low) * (28 if self.orientation == "left" else 60) / max(size, 1))
        within = (1, 2, 5) if high - low < 2.5 else (1,)
        decades = range(math.floor(low / step) * step, math.ceil(high) + 1, step)
        return [
            (1.0, [t for d in decades for m in within if low <= (t := d + math.log10(m)) <= high])
        ]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            return [f"{10**value:.9g}" for value in values]
        ticks = [round(value / spacing) * spacing for value in values]
        if 1e-6 <= spacing < 1e-3:  # "5e-05" is taken for 5 from across the room
            return [f"{tick:z.7f}".rstrip("0").rstrip(".") for tick in ticks]
        return [f"{tick:z.10g}" for tick in ticks]


class ThemedPlot(pg.PlotWidget):  # type: ignore[misc]
    """Logarithms are taken by the caller: pyqtgraph's error bars and regions have no log mode."""

    def __init__(self, name: str, bottom: Any = None) -> None:
        axes = {"left": NumberAxis("left"), "bottom": bottom or NumberAxis("bottom")}
        super().__init__(axisItems=axes, enableMenu=False)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hideButtons()
        self.setMouseEnabled(x=False, y=False)
        self.showGrid(x=True, y=True, alpha=0.12)
        self.plotItem.layout.setContentsMargins(4, 8, 12, 4)
        self._titles = {"left": "", "bottom": ""}
        self._mark = pg.TextItem("SIMULATED", anchor=(0.5, 0.5))
        self._mark.setParentItem(self.plotItem.vb)
        self._mark.setZValue(-1000)
        self._mark.hide()
        self.plotItem.vb.sigResized.connect(self._centre_mark)
        theme().changed.connect(self._recolour)
        self._recolour()

    def set_simulated(self, simulated: bool) -> None:
        self._mark.setVisible(simulated)

    def set_title(self, side: str, text: str) -> None:
        if self._titles[side] != text:
            self._titles[side] = text
            self.getAxis(side).setLabel(html.escape(text))

    def set_log(self, side: str, log: bool) -> None:
        axis = self.getAxis(side)
        if axis.logMode != log:
            axis.logMode, axis.picture = log, None
            axis.update()

    def _centre_mark(self) -> None:
        area, font = self.plotItem.vb.boundingRect(), QFont()
        font.setPixelSize(int(min(max(area.width() / 11, 12), 44)))
        font.setBold(True)
        self._mark.setFont(font)
        self._mark.setPos(area.center())

    def _recolour(self) -> None:
        colours = theme().colours
        self.setBackground(colours.surface)
        self._mark.setColor(faint(colours.simulated, 34))
        for side in self._titles:
            self.getAxis(side).setPen(colours.muted)
            self.getAxis(side).setTextPen(colours.muted)


def faint(colour: str, alpha: int) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


def curve_colour(index: int) -> str:
    curves = theme().colours.curves
    return curves[index % len(curves)]


def swatch(colour: str) -> QIcon:
    picture = QPixmap(14, 4)
    picture.fill(QColor(colour))
    return QIcon(picture)
