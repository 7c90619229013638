"""A gauge's results against pressure, with U as error bars."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from evaluation.results import GaugeResult, pressure_unit, shown_unit, titled
from gui.base.preferences import preferences
from gui.base.theme import theme
from gui.plots.base import ThemedPlot, curve_colour

LOG_FROM = 100.0
SHORT_TITLE = 16
_MARKERS = {None: ("o", ""), "up": ("t1", "▲ up"), "down": ("t", "▼ down")}


class ResultCurve(ThemedPlot):
    picked = Signal(int)
    """The index of the point that was clicked."""

    def __init__(self) -> None:
        super().__init__("Plot of the results against pressure")
        self.bars: list[Any] = []
        self.limits: list[Any] = []
        self._places: list[tuple[float, float]] = []
        self._ring = pg.ScatterPlotItem(size=18, brush=None)

    def draw(
        self,
        gauge: GaugeResult | None,
        brief: bool = False,
        limits: Sequence[Sequence[tuple[float, float]]] = (),
    ) -> None:
        self.clear()
        self.bars, self.limits, self._places = [], [], []
        self._ring.clear()
        if gauge is None or not gauge.points:
            return
        pressure, per_pascal = shown_unit("Pa", preferences().unit or pressure_unit([gauge]))
        unit, factor = shown_unit(gauge.unit, pressure)
        x = np.array([point.nominal for point in gauge.points]) * per_pascal
        y, bars = np.array([(point.value, point.U) for point in gauge.points]).T * factor
        log = bool(0 < LOG_FROM * x.min() <= x.max())
        x = np.log10(x) if log else x
        self._places = list(zip(x, y, strict=True))
        width, key = float(np.ptp(x)) or abs(float(x[0])) or 1.0, []
        for direction, (symbol, words) in _MARKERS.items():
            chosen = [n for n, point in enumerate(gauge.points) if point.direction == direction]
            if chosen:
                chosen.sort(key=x.__getitem__)
                colour = curve_colour(direction == "down")
                self._series(chosen, x[chosen], y[chosen], bars[chosen], width / 70, symbol, colour)
                key.append(words)
        seen = [*(y - bars), *(y + bars)]
        for line in limits:
            at, limit = np.array(line).T * [[per_pascal], [factor]]
            pen = pg.mkPen(theme().colours.bad, style=Qt.PenStyle.DashLine)
            self.limits.append(pg.PlotCurveItem(np.log10(at) if log else at, limit, pen=pen))
            self.addItem(self.limits[-1])
            seen += list(limit)
        key += ["╌ tolerance"] * bool(limits)
        self.addItem(self._ring)
        self.set_log("bottom", log)
        self.set_title("bottom", "\u2003".join([titled("Pressure", pressure), *key]).strip())
        title = titled(gauge.quantity.capitalize(), unit)
        self.set_title("left", unit if brief and len(title) > SHORT_TITLE else title)
        across = (x.min() - width / 20, x.max() + width / 20)
        self.setRange(xRange=across, yRange=(min(seen), max(seen)), padding=0.04)

    def mark(self, index: int | None) -> None:
        self._ring.clear()
        if index is not None and index < len(self._places):
            self._ring.addPoints(pos=[self._places[index]], pen=pg.mkPen(theme().colours.text))

    def _series(
        self, indices: list[int], x: Any, y: Any, bars: Any, cap: float, symbol: str, colour: str
    ) -> None:
        self.bars.append(pg.ErrorBarItem(x=x, y=y, height=2 * bars, beam=cap, pen=colour))
        marks = pg.ScatterPlotItem(
            x, y, data=indices, symbol=symbol, size=9, pen=None, brush=colour
        )
        marks.sigClicked.connect(lambda _, points, __: self.picked.emit(int(points[0].data())))
        for item in (self.bars[-1], pg.PlotCurveItem(x, y, pen=colour, antialias=True), marks):
            self.addItem(item)
