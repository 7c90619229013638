"""Readings against time, linear or logarithmic, with the target and its band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt

from gui.base.preferences import display
from gui.base.theme import theme
from gui.content.display import Display, Scale
from gui.content.summary import Floats, Summary
from gui.plots.base import ThemedPlot, faint
from gui.plots.time_axis import DAY, TimeAxis

FLOOR_DECADES = 0.7
"""How far under the smallest positive value a log plot puts zero and negative ones."""


@dataclass(frozen=True, slots=True)
class Curve:
    summary: Summary
    colour: str
    dots: bool = False
    """Typed readings are too far apart to be joined."""
    held: bool = False
    """A setting: its last value holds until now."""
    latest: tuple[float, float] | None = None
    """The time and value of a reading that was taken for the eye, and is in no summary."""


class _Line(pg.PlotCurveItem):  # type: ignore[misc]
    """It is told its bounds, since to find them would cost as much as to draw it."""

    _bounds = QRectF()

    def set_bounds(self, bounds: QRectF) -> None:
        self.prepareGeometryChange()
        self._bounds = bounds

    def boundingRect(self) -> QRectF:
        return QRectF(self._bounds)


class TrendPlot(ThemedPlot):
    def __init__(self) -> None:
        super().__init__("Plot of the readings against time", TimeAxis())
        self.setMouseEnabled(x=True, y=False)
        self.disableAutoRange()
        self.setLimits(xMin=DAY, xMax=1e10, minXRange=5, maxXRange=3650 * DAY)
        self.getAxis("left").setWidth(74)
        self._lines: list[Any] = []
        self._looks: list[tuple[str, bool]] = []
        self._dots = pg.ScatterPlotItem(pen=None, size=5)
        self.band = pg.LinearRegionItem(orientation="horizontal", movable=False)
        self.floor = pg.InfiniteLine(
            angle=0, label="zero or less", labelOpts={"position": 0.01, "anchors": [(0, 0), (0, 0)]}
        )
        self.limits = [pg.InfiniteLine(angle=0) for _ in range(2)]
        for item in (self.band, self.floor, self._dots, *self.limits):
            self.addItem(item, ignoreBounds=True)
            item.hide()
        theme().changed.connect(self._colour_guides)
        self._colour_guides()

    def draw(
        self,
        curves: Sequence[Curve],
        span: tuple[float, float],
        *,
        now: float = math.inf,
        unit: str = "Pa",
        log: bool = False,
        band: tuple[float, float] | None = None,
        units: Display | None = None,
        limits: Sequence[float] = (),
        least: float = 0.0,
    ) -> None:
        """Nothing later than ``now`` is shown. ``band`` and ``limits`` are the target's, in SI.

        The axis reaches at least ``least`` above zero, or it would be all of a vented line's noise.
        """
        start, end = span[0], min(span[1], now)
        pixels = max(int(self.plotItem.vb.width()), 100)
        outlines = [_outline(curve, start, end, pixels) for curve in curves]
        values = np.concatenate(
            [np.array([*(band or ()), *limits], float), *(y for _, y in outlines)]
        )
        values = values[np.isfinite(values)]
        if least and not log and np.abs(values).max(initial=0.0) < least:
            values = np.append(values, (0.0, least))
        scale = (units or display()).scale(unit, float(np.abs(values).max(initial=0.0)))
        shown = values * scale.factor + scale.offset
        floor = _floor_under(shown) if log else None
        self._set_curves(curves, [(x, _placed(y, scale, floor)) for x, y in outlines])
        self.band.setVisible(band is not None)
        if band:
            self.band.setRegion(tuple(_placed(np.array(band), scale, floor)))
        for line, limit in zip_longest(self.limits, _placed(np.array(limits), scale, floor)):
            line.setVisible(limit is not None)
            if limit is not None:
                line.setValue(limit)
        self.floor.setVisible(log and bool((shown <= 0).any()))
        if floor is not None:
            self.floor.setValue(floor)
        self.set_log("left", log)
        self.set_title("left", scale.unit)
        self.setRange(xRange=span, yRange=_range(_placed(values, scale, floor)), padding=0)
        for line in self._lines:
            line.set_bounds(self.viewRect())

    def _set_curves(self, curves: Sequence[Curve], places: Sequence[tuple[Floats, Floats]]) -> None:
        looks = [(curve.colour, curve.held) for curve in curves]
        if looks != self._looks:
            for line in self._lines:
                self.removeItem(line)
            # One pixel wide: any wider pen costs ten times as much.
            self._looks, self._lines = (
                looks,
                [
                    _Line(pen=pg.mkPen(colour, width=1, dash=[4, 4] if held else None))
                    for colour, held in looks
                ],
            )
            for line in self._lines:
                self.addItem(line, ignoreBounds=True)
        dots: list[dict[str, Any]] = []
        for curve, line, (x, y) in zip(curves, self._lines, places, strict=True):
            there = np.isfinite(y)
            line.setVisible(not curve.dots)
            line.setData(x, y, connect="all" if there.all() else "finite")
            if (alone := there if curve.dots else _alone(x, there)).any():
                dots.append({"x": x[alone], "y": y[alone], "brush": pg.mkBrush(curve.colour)})
        self._dots.setVisible(bool(dots))
        if dots:
            self._dots.clear()
            for each in dots:
                self._dots.addPoints(**each)

    def _colour_guides(self) -> None:
        colours = theme().colours
        self.band.setBrush(faint(colours.muted, 36))
        for edge in self.band.lines:
            edge.setPen(faint(colours.muted, 110))
        self.floor.setPen(pg.mkPen(colours.muted, style=Qt.PenStyle.DotLine))
        for line in self.limits:
            line.setPen(pg.mkPen(colours.bad, style=Qt.PenStyle.DashLine))
        self.floor.label.setColor(colours.muted)


def _outline(curve: Curve, start: float, end: float, pixels: int) -> tuple[Floats, Floats]:
    x, y = curve.summary.outline(start, end, pixels)
    if curve.held and len(x):
        return np.append(np.maximum(x, start), end), np.append(y, y[-1])
    if curve.latest and (x[-1] if len(x) else start) < curve.latest[0] <= end:
        return np.append(x, curve.latest[0]), np.append(y, curve.latest[1])
    return x, y


def _floor_under(values: Floats) -> float:
    positive = values[values > 0]
    return math.log10(positive.min() if len(positive) else 1.0) - FLOOR_DECADES


def _placed(values: Floats, scale: Scale, floor: float | None) -> Floats:
    shown = values * scale.factor + scale.offset
    return shown if floor is None else np.log10(np.maximum(shown, 10**floor))


def _range(places: Floats) -> tuple[float, float]:
    low, high = (float(places.min()), float(places.max())) if len(places) else (0.0, 1.0)
    margin = (high - low) * 0.1 or abs(high) * 1e-3 or 1.0
    return low - margin, high + margin / 2


def _alone(x: Floats, there: Any) -> Any:
    """Values with a gap on either side, which a line would not show."""
    if there.all() and len(x) > 2:
        return ~there
    edges = np.flatnonzero(np.diff(there, prepend=False, append=False)).reshape(-1, 2)
    alone = np.zeros(len(x), bool)
    for end in (edges[:, 0], edges[:, 1] - 1):
        alone[end[x[edges[:, 0]] == x[edges[:, 1] - 1]]] = True
    return alone
