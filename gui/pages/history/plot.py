"""A history's curves with their U, against time or against pressure."""

import math
from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from evaluation.history import ChartCurve, Curve
from gui.base.theme import theme
from gui.plots.base import NumberAxis, ThemedPlot, curve_colour

_SYMBOLS = ("o", "s", "t1", "t", "d", "+")


class YearAxis(NumberAxis):
    """Ticks on the first days of months, for values in years such as 2024.5."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        least = 12 * (high - low) * 75 / max(size, 1)
        months = next((n for n in (1, 3, 6) if n >= least), 12 * math.ceil(least / 12))
        counts = range(math.ceil(12 * low / months), math.floor(12 * high / months) + 1)
        return [(months / 12, [n * months / 12 for n in counts if low > 1])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        months = (divmod(round(12 * value), 12) for value in values)
        return [f"{y}" if spacing >= 1 else f"{y}-{month + 1:02}" for y, month in months]


class DriftPlot(ThemedPlot):
    def __init__(self, name: str, by_time: bool) -> None:
        super().__init__(name, YearAxis("bottom") if by_time else None)
        self._by_time, self._log = by_time, False
        self.curves: Sequence[Curve] = ()
        across = 3 if by_time else 2  # days are longer than pressures
        self._legend = pg.LegendItem(colCount=across, frame=False, verSpacing=-4, horSpacing=8)
        self.plotItem.layout.addItem(self._legend, 4, 1)
        theme().changed.connect(self._draw)

    def show_curves(self, curves: Sequence[Curve], log: bool = False) -> None:
        self.curves, self._log = curves, log
        self.set_log("bottom", log)
        self._draw()

    def _draw(self) -> None:
        self.plotItem.clear()
        self._legend.clear()
        self._legend.setLabelTextColor(theme().colours.text)
        for n, (curve, symbol) in enumerate(zip(self.curves, _SYMBOLS, strict=False)):
            x = np.array([*map(_in_years, curve.times)] if self._by_time else curve.pressures)
            x, y, colour = np.log10(x) if self._log else x, np.array(curve.values), curve_colour(n)
            self.addItem(pg.ErrorBarItem(x=x, y=y, height=2 * np.array(curve.U), pen=colour))
            marks = {"symbol": symbol, "symbolSize": 7, "symbolBrush": colour, "symbolPen": colour}
            self._legend.addItem(self.plot(x, y, pen=colour, **marks), curve.name)
        self.enableAutoRange()
        if self._by_time and self.curves:
            years = [_in_years(time) for curve in self.curves for time in curve.times]
            self.setXRange(min(years) - 0.1, max(years) + 0.1)


class ControlPlot(ThemedPlot):
    """The checks at one pressure, between their control limits. Signals are ringed."""

    def __init__(self) -> None:
        super().__init__("Control chart", YearAxis("bottom"))
        self.curve: ChartCurve | None = None
        theme().changed.connect(self._draw)

    def show_chart(self, curve: ChartCurve) -> None:
        self.curve = curve
        self._draw()

    def _draw(self) -> None:
        self.plotItem.clear()
        if (curve := self.curve) is None:
            return
        x, y = np.array([*map(_in_years, curve.times)]), np.array(curve.values)
        ends, colour = [x[0] - 0.05, x[-1] + 0.05], curve_colour(0)
        styles = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DashLine)
        for line, style in zip(curve.lines, styles, strict=False):
            self.plot(ends, [line, line], pen=pg.mkPen(theme().colours.text, style=style))
        self.plot(x, y, pen=colour, symbol="o", symbolSize=7, symbolBrush=colour, symbolPen=colour)
        ring = {"symbol": "o", "symbolSize": 16, "symbolBrush": None}
        pen = pg.mkPen(curve_colour(1), width=2)
        self.plot(x[curve.signals], y[curve.signals], pen=None, symbolPen=pen, **ring)
        self.enableAutoRange()
        self.setXRange(*ends)


def _in_years(time: datetime) -> float:
    return time.year + (time.month - 1 + (time.day - 1 + time.hour / 24) / 31) / 12
